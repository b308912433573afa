"""The speed of the spaCy tokenizer and its components: python -m benchmarks.spacy_speed"""

from __future__ import annotations

import argparse
import logging
from collections import deque
from pathlib import Path

import jieba
import spacy
from spacy.language import Language

import fastseg_spacy
from benchmarks import datasets, timing

COMPONENTS = ("fastseg_senter", "fastseg_oov", "fastseg_tagger")


def with_jieba() -> Language:
    return spacy.blank("zh", config={"nlp": {"tokenizer": {"segmenter": "jieba"}}})


def with_component(name: str) -> Language:
    nlp = fastseg_spacy.blank()
    nlp.add_pipe(name)
    return nlp


def passes(pipelines: list[Language], lines: list[str], n_process: int = 1) -> timing.Work:
    """Each call takes the next pipeline of the list, and the last one stays."""
    return lambda: deque(
        (pipelines.pop() if pipelines[1:] else pipelines[0]).pipe(lines, n_process=n_process), 0
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--text", type=Path, default=datasets.DEFAULT_DATA / "timing" / "web.txt")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    lines = datasets.raw_lines(args.text)
    jieba.setLogLevel(logging.ERROR)
    jieba.initialize()

    def print_ratios(works: dict[str, timing.Work]) -> None:
        peer, *others = timing.medians(list(works.values()), args.runs, timing.processor_seconds)
        against, *names = works
        for name, seconds in zip(names, others, strict=True):
            timing.print_row(name, f"{seconds:.3f}", against, f"{peer:.3f}", f"{peer / seconds:.2f}")

    timing.print_header("work", "processor seconds", "against", "its seconds", "ratio")
    theirs, ours = ([make() for _ in range(args.runs)] for make in (with_jieba, fastseg_spacy.blank))
    peer, alone = passes(theirs, lines), passes(ours, lines)
    print_ratios({"spaCy's jieba segmenter": peer, "a new pipeline's first pass": alone})
    print_ratios({"spaCy's jieba segmenter": peer, "vocabulary warm": alone})
    works = {f"with `{name}`": passes([with_component(name)], lines) for name in COMPONENTS}
    for work in works.values():
        work()
    print_ratios({"our tokenizer alone": alone, **works})
    in_two = [passes([nlp], lines[:3000], 2) for nlp in (ours[0], with_component("fastseg_oov"))]
    print_ratios({"our tokenizer alone": in_two[0], "`fastseg_oov` in two processes, 3,000 lines": in_two[1]})


if __name__ == "__main__":
    main()
