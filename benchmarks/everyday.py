"""Mistakes on everyday sentences, and the cases modelled on bug reports: python -m benchmarks.everyday"""

from __future__ import annotations

import argparse
import importlib.util
import json
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from benchmarks import datasets
from benchmarks.accuracy import Cut, peer_cuts
from benchmarks.datasets import Marked
from benchmarks.timing import print_header, print_row
from fastseg import Segmenter
from fastseg.errors import InputError

CASE_FILES = ("cases.jsonl", "cases-everyday.jsonl", "cases-reports.jsonl")
RULE_KINDS = frozenset(
    [
        "user_word",
        "removed_word",
        "dict_file",
        "factoid",
        "units",
        "whitespace",
        "unicode",
        "pdf_radicals",
        "long_input",
    ]
)
Case = dict[str, Any]
Settings = dict[str, Any]  # of a Segmenter


def cuts_of(text: str, tokens: Iterable[str]) -> set[int]:
    """The gaps at which tokens start or end. A segmenter may leave whitespace out."""
    cuts, position = set(), 0
    for token in tokens:
        start = text.index(token, position)
        position = start + len(token)
        cuts.update((start, position))
    return cuts - {0, len(text)}


def mistakes(sentence: Marked, cuts: set[int]) -> set[int]:
    """The gaps that every standard cuts and were left, and those that none cuts and were cut."""
    return (cuts ^ sentence.cuts) - sentence.optional


def mistakes_of(cut: Cut, sentences: Sequence[Marked]) -> list[set[int]]:
    return [mistakes(sentence, cuts_of(sentence.text, cut(sentence.text))) for sentence in sentences]


def per_thousand(sentences: Sequence[Marked], found: Sequence[set[int]]) -> float:
    return 1000 * sum(map(len, found)) / sum(len(sentence.text) for sentence in sentences)


def read_cases(folder: Path) -> list[Case]:
    texts = [(folder / name).read_text(encoding="utf-8") for name in CASE_FILES]
    return [json.loads(line) for text in texts for line in text.split("\n") if line]


def passes(case: Case, cut: Cut) -> bool:
    text = case["text"] * case.get("repeat", 1)
    tokens = cut(text)
    return (
        "".join(tokens) == text
        and set(tokens) >= set(case["must_contain"])
        and set(tokens).isdisjoint(case["must_not_contain"])
    )


def prepared(case: Case, settings: Settings) -> Segmenter:
    segmenter = Segmenter(**settings)
    if "dict_text" in case:
        with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the lists are odd on purpose
            path = Path(scratch, "words.txt")
            path.write_bytes(case["dict_text"].encode(case["dict_encoding"]))
            segmenter.load_user_dict(path)
    for word in case.get("user_words", ()):
        segmenter.add_word(word)
    for word in case.get("removed_words", ()):
        segmenter.remove_word(word)
    return segmenter


def fault(case: Case, settings: Settings | None = None) -> str:
    """What fastseg gave for a case that it failed, or nothing."""
    try:
        cut = prepared(case, settings or {}).cut
    except InputError as error:
        return str(error)
    return "" if passes(case, cut) else "/".join(cut(case["text"]))


def print_mistakes(title: str, found_by: dict[str, list[set[int]]], sentences: list[Marked]) -> None:
    genres = sorted({sentence.genre for sentence in sentences})
    print_header(title, "mistakes in 1,000 characters", "sentences with none", *genres)
    for name, found in found_by.items():
        pairs = list(zip(sentences, found, strict=True))
        by_genre = [zip(*(pair for pair in pairs if pair[0].genre == genre), strict=True) for genre in genres]
        print_row(
            name,
            f"{per_thousand(sentences, found):.2f}",
            f"{found.count(set()) / len(found):.1%}",
            *(f"{per_thousand(*part):.0f}" for part in by_genre),
        )


def print_cases(peers: dict[str, Cut], cases: list[Case], faults: list[str]) -> None:
    """The peers take user words each in its own way, so they get only the cases that rest on the model."""

    def share(results: list[bool]) -> str:
        return f"{sum(results)} of {len(results)} ({sum(results) / len(results):.0%})"

    def ours(by_rule: bool) -> str:
        pairs = zip(cases, faults, strict=True)
        return share([not given for case, given in pairs if (case["kind"] in RULE_KINDS) == by_rule])

    print_header("cases passed", "that rest on the model", "that rest on rules")
    print_row("fastseg", ours(False), ours(True))
    for name, cut in peers.items():
        print_row(name, share([passes(case, cut) for case in cases if case["kind"] not in RULE_KINDS]), "")


def print_faults(sentences: list[Marked], found: list[set[int]]) -> None:
    print("\n| is a wrong cut, and ^ a missing one")
    for sentence, gaps in zip(sentences, found, strict=True):
        for gap in sorted(gaps):
            mark = "^" if gap in sentence.cuts else "|"
            print(sentence.genre, sentence.text[:gap][-6:] + mark + sentence.text[gap:][:6], sep="\t")


def peers_with_lac() -> dict[str, Cut]:
    """LAC is installed only to remake the data."""
    if not importlib.util.find_spec("LAC"):
        return peer_cuts()
    from lexicons.recipe.labels.spans import words_of
    from lexicons.recipe.labels.teachers import lac_seg_starts

    return peer_cuts() | {"LAC": lambda text: words_of(text, lac_seg_starts(text) > 127)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data",
        type=Path,
        default=datasets.DEFAULT_DATA,
        help="folder with everyday/; the case files lie beside it",
    )
    parser.add_argument("--lexicon", type=Path, help="score this lexicon, not the shipped one")
    parser.add_argument("--method", help="score this method, such as neural")
    parser.add_argument("--no-peers", action="store_true", help="score fastseg alone")
    parser.add_argument(
        "--faults", action="store_true", help="list the mistakes on dev, and the failed cases"
    )
    args = parser.parse_args()
    settings = {"lexicon": args.lexicon, "method": args.method}
    peers = {} if args.no_peers else peers_with_lac()
    for name in ("web", "dev"):
        sentences = datasets.everyday(args.data, name)
        texts = [sentence.text for sentence in sentences]
        ours = mistakes_of(
            dict(zip(texts, Segmenter(**settings).cut_batch(texts), strict=True)).__getitem__, sentences
        )
        found_by = {"fastseg": ours} | {peer: mistakes_of(cut, sentences) for peer, cut in peers.items()}
        print_mistakes(name, found_by, sentences)
        if args.faults and name == "dev":
            print_faults(sentences, ours)
    cases = read_cases(args.data.parent)
    faults = [fault(case, settings) for case in cases]
    print_cases(peers, cases, faults)
    for case, given in zip(cases, faults, strict=True):
        if args.faults and given:
            print(case["kind"], given, case["must_contain"], sep="\t")


if __name__ == "__main__":
    main()
