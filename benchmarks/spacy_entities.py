"""Entities in spaCy, on MSRA's: python -m benchmarks.spacy_entities

The recognizers learn from one part of that set and are scored on another. Nothing from it ships.
"""

from __future__ import annotations

import argparse
import logging
import random
import statistics
from pathlib import Path

import jieba
import spacy
from spacy.language import Language
from spacy.matcher import PhraseMatcher
from spacy.training import Example

import fastseg_spacy
from benchmarks import datasets
from benchmarks.timing import print_header, print_row

Labelled = tuple[str, list[tuple[int, int, str]]]
TOKENIZERS = ("fine", "standard", "jieba", "char")
TRAINING_SENTENCES = 1000


def read(path: Path) -> list[Labelled]:
    sentences = []
    for line in datasets.raw_lines(path):
        text, entities = "", []
        for span, _, label in (part.rpartition("/") for part in line.split()):
            entities += [(len(text), len(text) + len(span), label)] * (label != "O")
            text += span
        sentences.append((text, entities))
    return sentences


def pipeline(tokenizer: str) -> Language:
    if tokenizer in ("jieba", "char"):
        return spacy.blank("zh", config={"nlp": {"tokenizer": {"segmenter": tokenizer}}})
    return fastseg_spacy.blank(granularity=tokenizer)


def print_fit(sentences: list[Labelled], tokenizers: list[str]) -> None:
    print_header("tokenizer", "gold spans", "with an end inside a token", "whole in `make_doc`")
    for name in tokenizers:
        nlp, total, inside, whole = pipeline(name), 0, 0, 0
        for text, entities in sentences:
            doc, gold = nlp(text), fastseg_spacy.make_doc(nlp, text, entities)
            found = {(span.start_char, span.end_char, span.label_) for span in gold.ents if gold.text == text}
            total += len(entities)
            inside += sum(doc.char_span(start, end) is None for start, end, _ in entities)
            whole += len(found.intersection(entities))
        print_row(name, total, inside, whole)


def print_term_lists(sentences: list[Labelled]) -> None:
    """The terms are the gold names themselves."""
    terms = sorted({text[start:end] for text, entities in sentences for start, end, _ in entities})
    print_header("`PhraseMatcher` on", "gold mentions missed")
    for name, nlp in (
        ("words", fastseg_spacy.blank()),
        ("words, with `user_words`", fastseg_spacy.blank(user_words=terms)),
        ("characters", spacy.blank("zh")),
    ):
        matcher, missed = PhraseMatcher(nlp.vocab), 0
        matcher.add("TERM", list(nlp.pipe(terms)))
        for text, entities in sentences:
            found = {(span.start_char, span.end_char) for span in matcher(nlp(text), as_spans=True)}
            missed += sum((start, end) not in found for start, end, _ in entities)
        print_row(name, missed)


def trained_f1(tokenizer: str, train: list[Labelled], test: list[Labelled], seed: int, epochs: int) -> float:
    """spaCy's default recognizer. It is scored by characters, so a span inside a token counts as missed."""
    spacy.util.fix_random_seed(seed)
    nlp = pipeline(tokenizer)
    nlp.add_pipe("ner")
    examples = [
        Example(nlp.make_doc(text), fastseg_spacy.make_doc(nlp, text, spans)) for text, spans in train
    ]
    optimizer = nlp.initialize(lambda: examples)
    for _ in range(epochs):
        random.shuffle(examples)
        for batch in spacy.util.minibatch(examples, 8):
            nlp.update(batch, drop=0.1, sgd=optimizer)
    right = given = 0
    for doc, (_, gold) in zip(nlp.pipe(text for text, _ in test), test, strict=True):
        given += len(doc.ents) + len(gold)
        right += sum((span.start_char, span.end_char, span.label_) in gold for span in doc.ents)
    return 200 * right / given


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=datasets.DEFAULT_DATA)
    parser.add_argument("--tokenizers", nargs="+", choices=TOKENIZERS, default=list(TOKENIZERS[:3]))
    parser.add_argument("--seeds", type=int, default=3, help="0 trains nothing")
    parser.add_argument("--epochs", type=int, default=6)
    args = parser.parse_args()
    jieba.setLogLevel(logging.ERROR)
    sentences = read(args.data / "entities" / "msra.txt")
    print_fit(sentences, args.tokenizers)
    print_term_lists(sentences)
    random.Random(0).shuffle(sentences)
    train, test = sentences[:TRAINING_SENTENCES], sentences[TRAINING_SENTENCES:]
    print_header("tokenizer", "mean F1", "each seed")
    for name in args.tokenizers if args.seeds else ():
        scores = [trained_f1(name, train, test, seed, args.epochs) for seed in range(args.seeds)]
        print_row(name, f"{statistics.mean(scores):.1f}", " ".join(f"{score:.1f}" for score in scores))


if __name__ == "__main__":
    main()
