"""Word F1 of fastseg and its peers on the gold sets: python -m benchmarks.accuracy"""

from __future__ import annotations

import argparse
import itertools
import logging
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks import datasets
from benchmarks.timing import print_header, print_row
from fastseg import Lexicon, Segmenter
from fastseg.engine.oov.settings import BITS, HEURISTICS, oov_bits
from fastseg.files.sentences import Sentence
from fastseg.scoring import Scores, score
from fastseg.training.lexicons.edges import train_edges

Cut = Callable[[str], list[str]]


def peer_cuts() -> dict[str, Cut]:
    import jieba
    import rjieba
    import wapic

    jieba.setLogLevel(logging.ERROR)
    return {"jieba": jieba.lcut, "rjieba": rjieba.cut, "wapic": wapic.Segmenter().segment}


def scores_of(cut: Cut, gold: list[list[str]], known: Lexicon | None = None) -> Scores:
    return score(gold, [cut("".join(words)) for words in gold], known)


def f1_by_set(cut: Cut, data: Path) -> dict[str, float]:
    return {name: 100 * scores_of(cut, datasets.gold(data, name)).f1 for name in datasets.GOLD_SETS}


def peers(data: Path) -> None:
    ours = {"fastseg": Segmenter().cut}
    ours |= {f"fastseg, {method}": Segmenter(method=method).cut for method in ("viterbi", "bimm", "fmm")}
    ours["fastseg, viterbi, `oov=False`"] = Segmenter(method="viterbi", oov=False).cut
    print_header("F1", *datasets.GOLD_SETS, "mean", "Simplified")
    for name, cut in (ours | peer_cuts()).items():
        figures = f1_by_set(cut, data)
        simplified = [figure for name, figure in figures.items() if name not in datasets.TRADITIONAL_SETS]
        means = statistics.mean(figures.values()), statistics.mean(simplified)
        print_row(name, *(f"{figure:.2f}" for figure in (*figures.values(), *means)))


def heuristics(data: Path) -> None:
    """What a heuristic adds: the default set with it, less the default set without it."""
    golds, lexicon = [datasets.gold(data, name) for name in datasets.GOLD_SETS], Lexicon.open()

    def means(method: str, oov: set[str]) -> list[float]:
        results = [scores_of(Segmenter(method=method, oov=oov).cut, gold, lexicon) for gold in golds]
        return [
            100 * statistics.mean(getattr(result, name) for result in results)
            for name in ("f1", "oov_recall")
        ]

    print_header("method", "heuristic", "default", "mean F1", "OOV recall")
    for method in ("hybrid", "viterbi"):
        default = {name for name in HEURISTICS if oov_bits(True, method) & BITS[name]}
        base = means(method, default)
        print_row(method, "the default set", "", *(f"{figure:.2f}" for figure in base))
        for name in HEURISTICS:
            sign = 1 if name in default else -1
            gains = (
                sign * (ours - other)
                for ours, other in zip(base, means(method, default ^ {name}), strict=True)
            )
            print_row(method, name, "on" if name in default else "off", *(f"{gain:+.2f}" for gain in gains))


def training(data: Path) -> None:
    jieba, gsd = [datasets.jieba_words()], datasets.gsd(data, "train")
    gsd_test = [sentence.words for sentence in datasets.gsd(data, "test")]
    print_header("trained on", "words", "scored on", "F1", "training time")
    for name, corpus, lists, test_name, gold in (
        ("GSDSimp", gsd, [], "its test split", gsd_test),
        ("GSDSimp and jieba's list", gsd, jieba, "its test split", gsd_test),
        (
            "People's Daily and jieba's list",
            datasets.peoples_daily(),
            jieba,
            "pku",
            datasets.gold(data, "pku"),
        ),
    ):
        with tempfile.TemporaryDirectory() as scratch:
            start = time.perf_counter()
            train_edges(Path(scratch, "model.fsl"), corpus, word_lists=lists)
            seconds = time.perf_counter() - start
            f1 = 100 * scores_of(Segmenter(Path(scratch, "model.fsl")).cut, gold).f1
        print_row(
            name, f"{sum(len(words) for words, _ in corpus):,}", test_name, f"{f1:.2f}", f"{seconds:.0f} s"
        )


def person_scores(segmenter: Segmenter, sentences: list[Sentence]) -> tuple[float, float, float]:
    """Precision, recall and F1 of `person` tokens against whole names tagged nr."""
    right = found = expected = 0
    for words, tags in sentences:
        spans = itertools.pairwise([0, *itertools.accumulate(map(len, words))])
        names = {span for span, tag in zip(spans, tags or (), strict=True) if tag == "nr"}
        people = {
            (token.start, token.end) for token in segmenter.tokenize("".join(words)) if token.kind == "person"
        }
        right, found, expected = right + len(names & people), found + len(people), expected + len(names)
    return right / found, right / expected, 2 * right / (found + expected)


def people(data: Path) -> None:
    daily = datasets.peoples_daily()
    figures = person_scores(Segmenter(), datasets.whole_names(daily[len(daily) * 9 // 10 :]))
    print_header("whole personal names", "precision", "recall", "F1")
    print_row("last tenth of the People's Daily", *(f"{100 * figure:.1f}" for figure in figures))


def user_words(data: Path) -> None:
    gold = datasets.gold(data, "medical")
    print_header("THUOCL's medical list on the medical set", "F1")
    for name, force in (("without it", None), ("forced", True), ("`force=False`", False)):
        segmenter = Segmenter()
        if force is not None:
            segmenter.load_user_dict(data / "words" / "thuocl-medical.txt", force)
        print_row(name, f"{100 * scores_of(segmenter.cut, gold).f1:.2f}")


PARTS = {part.__name__: part for part in (peers, heuristics, training, people, user_words)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, default=datasets.DEFAULT_DATA, help="folder with gold/, gsd/ and words/"
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    args = parser.parse_args()
    for name in args.only:
        PARTS[name](args.data)


if __name__ == "__main__":
    main()
