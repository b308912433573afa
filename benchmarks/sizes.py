"""The second look, the fine and the coarse size, and `adapt`: python -m benchmarks.sizes

This is the one place where a gold set is trained on. Nothing from it ships.
"""

from __future__ import annotations

import argparse
import itertools
import random
import statistics
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import fastseg
from benchmarks import datasets
from benchmarks.accuracy import Cut, peer_cuts, scores_of
from benchmarks.everyday import mistakes_of, per_thousand
from benchmarks.timing import FASTSEG, medians, print_header, print_row, process, processor_seconds
from fastseg import Lexicon, Segmenter
from fastseg.compiler.second_look import NETWORK
from fastseg.lexicon import container
from fastseg.scoring import score

TERM_LISTS = ("it", "caijing", "law", "medical", "food")
TERMS_PER_LIST = 1000
SAMPLE_SIZES = (3000, 10_000)
CORRECTIONS = 20
DOUBTS = (0, 24, 32, 40, 48, 64)


def share_whole(cut: Cut, terms: Sequence[str]) -> float:
    return statistics.mean(term in cut(f"我们聊到了{term}的情况") for term in terms)


def with_doubt(doubt: int, path: Path) -> Path:
    """The shipped lexicon, with its second look over another range of scores, or for 0 with none."""
    file = Lexicon.open()._container
    sections: dict[str, Any] = {name: file.section(name) for name in file.extents if name != "meta"}
    network = np.frombuffer(sections.pop("second.network"), NETWORK).copy()
    network["doubt"] = doubt
    container.write(path, file.meta, sections | ({"second.network": network.tobytes()} if doubt else {}))
    return path


def second_look(data: Path, scratch: Path) -> None:
    paths = [with_doubt(doubt, scratch / f"{doubt}.fsl") for doubt in DOUBTS]
    (text := scratch / "text.txt").write_bytes(8 * (data / "timing" / "mixed.txt").read_bytes())
    bulk = (*FASTSEG, "bulk", text, "--encoding", "utf-8", "--threads", "1", "--lexicon")
    times = medians([process(*bulk, path) for path in paths], 9, processor_seconds)
    everyday = [datasets.everyday(data, name) for name in ("dev", "web")]
    golds = [datasets.gold(data, name) for name in datasets.GOLD_SETS]
    print_header("second look within", "mistakes on dev", "on web", "mean F1", "share of `bulk`'s time")
    for doubt, path, seconds in zip(DOUBTS, paths, times, strict=True):
        cut = Segmenter(path).cut
        print_row(
            f"±{doubt // 8}" if doubt else "none",
            *(f"{per_thousand(lines, mistakes_of(cut, lines)):.2f}" for lines in everyday),
            f"{100 * statistics.mean(scores_of(cut, gold).f1 for gold in golds):.2f}",
            f"{1 - times[0] / seconds:.0%}",
        )


def sizes(data: Path) -> None:
    lists = [(data / "words" / f"thuocl-{name}.txt").read_text(encoding="utf-8") for name in TERM_LISTS]
    terms = [line.split("\t")[0] for text in lists for line in text.splitlines()[:TERMS_PER_LIST]]
    gsd, everyday = datasets.gold(data, "gsdsimp"), datasets.everyday(data)
    cuts = {size: Segmenter(granularity=size).cut for size in ("fine", "standard", "coarse")}
    print_header("", "F1 on gsdsimp", "terms kept whole", "mistakes in 1,000 characters")
    for name, cut in (cuts | {"jieba": peer_cuts()["jieba"]}).items():
        mistakes = per_thousand(everyday, mistakes_of(cut, everyday))
        print_row(
            name, f"{100 * scores_of(cut, gsd).f1:.1f}", f"{share_whole(cut, terms):.1%}", f"{mistakes:.1f}"
        )


def sample(sentences: list[list[str]], words: int) -> list[list[str]]:
    shuffled = random.Random(1).sample(sentences, len(sentences))
    totals = itertools.accumulate(map(len, shuffled), initial=0)
    return [sentence for sentence, before in zip(shuffled, totals, strict=False) if before < words]


def halves(data: Path) -> list[tuple[list[list[str]], list[list[str]]]]:
    golds = (datasets.gold(data, name) for name in datasets.GOLD_SETS)
    return [(gold[: len(gold) // 2], gold[len(gold) // 2 :]) for gold in golds]


def standards(data: Path, output: Path) -> None:
    print_header("F1 on the second half", *datasets.GOLD_SETS, "mean", "seconds")
    for words in (0, *SAMPLE_SIZES):
        figures, seconds = [], []
        for first, second in halves(data):
            start = time.perf_counter()
            if words:
                fastseg.adapt(sample(first, words), output)
            seconds.append(time.perf_counter() - start)
            figures.append(100 * scores_of(Segmenter(output if words else None).cut, second).f1)
        name = f"adapted on {words:,} words" if words else "as shipped"
        cells = (f"{figure:.2f}" for figure in (*figures, statistics.mean(figures)))
        print_row(name, *cells, f"{statistics.median(seconds):.1f}" if words else "")


def corrections(data: Path, output: Path) -> None:
    """A set's second half is on the same subject, so the corrected words come up in it again."""
    right, changed, changed_elsewhere = [], [], []
    elsewhere = (data / "timing" / "mixed.txt").read_text(encoding="utf-8").split("\n")[::50]
    for first, second in halves(data):
        wrong = [words for words in first if len(words) <= 50 and fastseg.cut("".join(words)) != words]
        chosen = random.Random(1).sample(wrong, CORRECTIONS)
        fastseg.adapt(chosen, output)
        cut, texts = Segmenter(output).cut, list(map("".join, second))
        right.append(sum(cut("".join(words)) == words for words in chosen))
        for shares, lines in ((changed, texts), (changed_elsewhere, elsewhere)):
            shares.append(1 - score(map(fastseg.cut, lines), map(cut, lines)).recall)
    print_header(f"adapted on {CORRECTIONS} sentences that were cut wrongly", *datasets.GOLD_SETS)
    print_row("come out right", *map(str, right))
    print_row("tokens changed in mixed text", *(f"{share:.2%}" for share in changed_elsewhere))
    print_row("tokens changed in the set's second half", *(f"{share:.2%}" for share in changed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, default=datasets.DEFAULT_DATA, help="folder with gold/, everyday/ and words/"
    )
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as scratch:
        second_look(data, Path(scratch))
        sizes(data)
        standards(data, Path(scratch, "adapted.fsl"))
        corrections(data, Path(scratch, "adapted.fsl"))


if __name__ == "__main__":
    main()
