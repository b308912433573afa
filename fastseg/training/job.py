"""Trains a model of any kind from files, and scores it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fastseg.compiler.sources.private import masked
from fastseg.errors import InputError
from fastseg.files.decoding import read_lines
from fastseg.files.sentences import Sentence, read_segmented, read_sentences
from fastseg.files.streams import display_name
from fastseg.files.wordlists import WordList
from fastseg.lexicon import container
from fastseg.segmenter import Segmenter
from fastseg.training import trainer_module
from fastseg.training.evaluation import Measures, evaluate
from fastseg.training.recipe import Recipe

_FROM_RAW_TEXT = ("pmi", "gibbs")


def _raw_lines(paths: Sequence[str], reading: Mapping[str, Any]) -> Iterator[str]:
    for path in paths:
        has_text = False
        for line in read_lines(path, **reading):
            has_text = has_text or bool(line.strip())
            yield masked(line)
        if not has_text:
            raise InputError(f"{display_name(path)}: it is empty: give raw text")


def _sentences(path: str, kind: str, **reading: Any) -> list[Sentence]:
    sentences = read_segmented(path, "use --kind pmi or gibbs", **reading)
    for number, sentence in enumerate(sentences if kind.startswith("pos-") else (), 1):
        if sentence.tags is None:
            raise InputError(
                f"{display_name(path)}: sentence {number} has no tags: a tagger needs word/tag or CoNLL-U"
            )
    return sentences


def train(
    kind: str,
    output: str,
    corpora: Sequence[str],
    recipe: Recipe,
    reading: Mapping[str, Any],
    *,
    format: str | None = None,
    dev: str | None = None,
    holdout: float | None = None,
    word_lists: Sequence[WordList] = (),
    unlabelled: Sequence[str] = (),
    **settings: Any,
) -> Measures | None:
    """The scores are on `dev`, or on the share `holdout` of the corpus. `settings` are the kind's own."""
    scored = read_sentences(dev, format=format, **reading) if dev else []
    segmented = () if kind in _FROM_RAW_TEXT else corpora
    corpus = [sentence for path in segmented for sentence in _sentences(path, kind, format=format, **reading)]
    if holdout:
        if len(corpus) < 2:
            raise InputError("--holdout needs a corpus of two or more sentences")
        kept = len(corpus) - max(1, round(holdout * len(corpus)))
        corpus, scored = corpus[:kept], corpus[kept:]
    known = {recipe.spell(word) for sentence in corpus for word in sentence.words}
    common = {name: getattr(recipe, name) for name in ("fold", "seed", "sources", "report")}
    if kind == "hybrid":
        from fastseg.training.lexicons.edges import train_edges

        epochs = {"epochs": settings["iterations"]} if "iterations" in settings else {}
        train_edges(output, corpus, word_lists=word_lists, dev=scored, **epochs, **common)
    else:
        corpus = [Sentence(list(map(masked, words)), tags) for words, tags in corpus]
        if kind.startswith("pos-"):
            from fastseg.training.tagging import train_tagger

            train_tagger(kind, output, corpus, factoids=recipe.factoids, **settings, **common)
        else:
            if kind == "crf":
                settings["words"] = [word for word_list in word_lists for word in word_list.words]
                settings["unlabelled"] = _raw_lines(unlabelled, reading)
            material = [words for words, _ in corpus] if corpus else _raw_lines(corpora, reading)
            container.save(
                output, getattr(trainer_module(kind), f"train_{kind}")(material, recipe, **settings)
            )
    recipe.report(f"wrote {output}")
    return evaluate(Segmenter(model=output), scored, known or None) if scored else None
