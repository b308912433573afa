"""The method `neural`: its F1, its speed, and what `adapt` learns from it: python -m benchmarks.neural

For its mistakes and cases, run python -m benchmarks.everyday --method neural.
"""

from __future__ import annotations

import argparse
import itertools
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import torch

from benchmarks import datasets
from benchmarks.accuracy import peer_cuts, scores_of
from benchmarks.everyday import mistakes_of, per_thousand
from benchmarks.timing import each, medians, print_header, print_row, processor_seconds
from fastseg import Segmenter
from fastseg.scoring import score
from fastseg.training.lexicons.adaptation import adapt as adapt_lexicon
from lexicons.recipe.labels.lac import LacSegmenter, LacTagger

TIMED_CHARACTERS, RUNS = 5000, 3


def _first(lines: list[str], characters: int | None) -> list[str]:
    totals = itertools.accumulate(map(len, lines))
    return [line for line, total in zip(lines, totals, strict=True) if not characters or total <= characters]


def gold(data: Path, characters: int | None) -> None:
    """With a limit, lines are taken at even steps through each set."""
    sets = []
    for name in datasets.GOLD_SETS:
        lines = datasets.gold(data, name)
        size = sum(len(word) for words in lines for word in words)
        sets.append(lines[:: max(size // (characters or size), 1)])
    print_header("F1", *datasets.GOLD_SETS, "mean")
    for method in ("hybrid", "neural"):
        cut = Segmenter(method=method).cut_batch
        figures = [100 * score(lines, cut(list(map("".join, lines)))).f1 for lines in sets]
        print_row(method, *(f"{figure:.2f}" for figure in (*figures, statistics.mean(figures))))


def speed(data: Path, characters: int | None) -> None:
    torch.set_num_threads(1)
    lines = _first(datasets.raw_lines(data / "timing" / "web.txt"), TIMED_CHARACTERS)
    neural, lac, tagger = Segmenter(method="neural"), LacSegmenter(), LacTagger()
    contenders = {
        "wapic": each(peer_cuts()["wapic"], lines),
        "LAC's segmenter, in NumPy": lambda: lac.start_chances(lines),
        "LAC's tagger, in NumPy": lambda: tagger.tag(lines),
        "neural, `cut_batch`": lambda: neural.cut_batch(lines),
        "neural, `cut`": each(neural.cut, lines),
    }
    seconds = medians(list(contenders.values()), RUNS, processor_seconds)
    print_header("one core", "characters a second", "times wapic's time")
    for name, taken in zip(contenders, seconds, strict=True):
        print_row(name, f"{sum(map(len, lines)) / taken:,.0f}", f"{taken / seconds[0]:.1f}")


def adapt(data: Path, characters: int | None) -> None:
    """The raw text and the scored lines are of one domain, and share no line."""
    print_header("domain", "raw characters", "measure", "default", "adapted")

    def compare(domain: str, raw: list[str], measure: str, figure: Callable[[Segmenter], float]) -> None:
        raw = _first(raw, characters)
        with tempfile.TemporaryDirectory() as scratch:
            adapt_lexicon(Segmenter(method="neural").cut_batch(raw), Path(scratch, "adapted.fsl"))
            figures = figure(Segmenter()), figure(Segmenter(Path(scratch, "adapted.fsl")))
        print_row(domain, f"{sum(map(len, raw)):,}", measure, *(f"{each:.2f}" for each in figures))

    def by_f1(lines: list[list[str]]) -> Callable[[Segmenter], float]:
        return lambda segmenter: 100 * scores_of(segmenter.cut, lines).f1

    for name in ("medical", "novel"):
        lines = datasets.gold(data, name)
        half = len(lines) // 2
        compare(name, list(map("".join, lines[:half])), "F1", by_f1(lines[half:]))
    web = datasets.everyday(data, "web")
    scored = {sentence.text for sentence in web}
    raw = [line for line in datasets.raw_lines(data / "timing" / "web.txt") if line not in scored]
    compare("web", raw, "mistakes", lambda segmenter: per_thousand(web, mistakes_of(segmenter.cut, web)))


PARTS = {part.__name__: part for part in (gold, speed, adapt)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, default=datasets.DEFAULT_DATA, help="folder with gold/ and timing/"
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--characters", type=int, help="encode about so many of each text, not all")
    args = parser.parse_args()
    for name in args.only:
        PARTS[name](args.data, args.characters)


if __name__ == "__main__":
    main()
