"""Measure names: python -m benchmarks.entities [accuracy] [novel] [speed] [--neural]

The sets serve for scoring only. A name counts if its span and its kind are both exactly right.
"""

from __future__ import annotations

import argparse
import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks import datasets
from benchmarks.timing import each, medians, print_table
from fastseg import Segmenter

Spans = set[tuple[int, int, str]]
Finder = Callable[[Sequence[str]], list[Spans]]

KINDS = {"PER": "person", "LOC": "place", "ORG": "organization"}
RUNS = 7
TIMED_CHARACTERS = 1_000_000
MAIN_CHARACTERS = "宋江 李逵 武松 林冲 吴用 卢俊义 鲁智深 柴进 戴宗 公孙胜 花荣 燕青 杨志 晁盖"
COMMONEST = 50


def read_spans(path: Path) -> list[tuple[str, Spans]]:
    lines = []
    for line in path.read_text(encoding="utf-8").splitlines():
        text, spans = "", set()
        for span, _, label in (item.rpartition("/") for item in line.split()):
            if label in KINDS:
                spans.add((len(text), len(text) + len(span), KINDS[label]))
            text += span
        lines.append((text, spans))
    return lines


def read_people(path: Path) -> list[tuple[str, Spans]]:
    marked = map(datasets.Marked.parse, path.read_text(encoding="utf-8").splitlines())
    return [(line.text, {(*span, "person") for span in line.names}) for line in marked]


def by_segmenter(segmenter: Segmenter) -> Finder:
    """A call for each line."""
    return lambda texts: [{name[1:] for name in segmenter.entities(text)} for text in texts]


def by_kinds(texts: Sequence[str]) -> list[Spans]:
    segmenter = Segmenter()
    return [
        {token[1:] for token in segmenter.tokenize(text) if token.kind in KINDS.values()} for text in texts
    ]


def by_lac(texts: Sequence[str]) -> list[Spans]:
    from lexicons.recipe.labels.lac import LacTagger
    from lexicons.recipe.labels.texts import simplified

    results = []
    for pairs in LacTagger().tag(list(map(simplified, texts))):
        spans, start = set(), 0
        for word, tag in pairs:
            if tag in KINDS:
                spans.add((start, start + len(word), KINDS[tag]))
            start += len(word)
        results.append(spans)
    return results


def f1(gold: Sequence[Spans], found: Sequence[Spans], kinds: Sequence[str]) -> str:
    wanted, given = (
        {(number, span) for number, spans in enumerate(lines) for span in spans if span[2] in kinds}
        for lines in (gold, found)
    )
    return f"{200 * len(wanted & given) / (len(wanted) + len(given)):.1f}"


def accuracy(data: Path, neural: bool) -> None:
    finders = {"the kinds of tokens": by_kinds, "LAC": by_lac, "entities": by_segmenter(Segmenter())}
    if neural:
        finders["entities, neural"] = by_segmenter(Segmenter(method="neural"))
    every = list(KINDS.values())
    sets = [
        (read_spans(data / "entities" / "msra.txt"), [every, *([kind] for kind in every)]),
        (read_spans(data / "entities" / "weibo.txt"), [every]),
        (read_people(data / "everyday" / "web.tsv"), [["person"]]),
    ]
    rows = []
    for name, find in finders.items():
        rows.append([name])
        for lines, measures in sets:
            texts, gold = zip(*lines, strict=True)
            found = find(texts)
            rows[-1] += [f1(gold, found, kinds) for kinds in measures]
    header = ["", "MSRA", "its people", "its places", "its organizations", "Weibo", "people in web text"]
    print_table("F1 of names", header, rows)


def novel(data: Path, neural: bool) -> None:
    """The whole of 水浒传 in one call. A mention is any occurrence of the name's characters."""
    text = (data / "entities" / "shuihu.txt").read_text(encoding="utf-8")
    people = [name for name in Segmenter().entities(text) if name.kind == "person"]
    mentions = {match.span() for match in re.finditer(MAIN_CHARACTERS.replace(" ", "|"), text)}
    found = mentions.intersection((name.start, name.end) for name in people)
    print(
        f"\n{len(found) / len(mentions):.1%} of {len(mentions):,} mentions of 14 main characters are people"
    )
    commonest = Counter(name.text for name in people).most_common(COMMONEST)
    print("The commonest people:", *(f"{name} {count}" for name, count in commonest), sep="  ")


def speed(data: Path, neural: bool) -> None:
    import rjieba

    segmenter, rows = Segmenter(), []
    for name in ("mixed", "web"):
        text = (data / "timing" / f"{name}.txt").read_text(encoding="utf-8")[:TIMED_CHARACTERS]
        for form, texts in (("a call a line", text.splitlines()), ("one call", [text])):
            works = [each(segmenter.entities, texts), each(rjieba.tag, texts)]
            ours, theirs = medians(works, RUNS, time.process_time)
            rows.append([f"{name}, {form}", f"{len(text) / ours / 1e6:.1f}", f"{theirs / ours:.2f}"])
    print_table("Speed of `entities`", ["text", "M chars/s", "x rjieba.tag"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, novel, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(parts)} (default: all)")
    parser.add_argument("--data", type=Path, default=datasets.DEFAULT_DATA)
    parser.add_argument("--neural", action="store_true", help="also score the method neural, which is slow")
    args = parser.parse_args()
    if unknown := set(args.parts).difference(parts):
        parser.error(f"no part named {min(unknown)}")
    for name in args.parts or parts:
        parts[name](args.data, args.neural)


if __name__ == "__main__":
    main()
