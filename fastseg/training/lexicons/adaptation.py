"""Teaches a lexicon another standard, or some corrections, by a layer and a table of corrections."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fastseg.compiler import _prefixes, records
from fastseg.compiler.layers import EMPTY_LAYER, Layer, entries, tags_from_categories
from fastseg.errors import InputError, SettingError
from fastseg.files.sentences import had_space
from fastseg.lexicon import container
from fastseg.lexicon.mapped import Lexicon
from fastseg.scoring import score
from fastseg.segmenter import Segmenter
from fastseg.training.lexicons.gap_corrections import Corrections
from fastseg.training.lexicons.layers import learn_layer, with_cuts_inside

Path = str | os.PathLike[str]
Words = list[str]
# Fewer than these are corrections, which must change little else. More are a sample of a standard.
_SAMPLE_WORDS, _SMALL_SAMPLE_WORDS, _SMALL_SAMPLE_SENTENCES = 2000, 800, 30
_HELD_OUT_SHARE = 10
_RARE = 2e-4  # as a share of all tokens
_AFFINITY = 30  # how much oftener than by chance two words that someone would join stand together
_LAYER_SECTIONS = ("layers.adapted", "layers.adapted.signatures", "layers.adapted.weights")
_CORRECTIONS = "layers.corrections"


class Miss(NamedTuple):
    """A stretch that the adapted lexicon does not cut as the sentence does. Sentences count from 1."""

    sentence: int
    wanted: Words
    given: Words


class Adaptation(NamedTuple):
    """Word F1, from 0 to 1, on a tenth that was held out for it; None if there were too few words."""

    before: float | None
    after: float | None
    misses: list[Miss]


class _Student:
    """A lexicon, taken apart into what it was taught and the rest."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon, file = lexicon, lexicon._container
        self.meta = dict(file.meta)
        self._sections: dict[str, Any] = {name: file.section(name) for name in file.extents if name != "meta"}
        if "layers.words" not in file:
            tags = tags_from_categories(np.frombuffer(file.section("categories"), np.uint8))
            self._sections["layers.words"] = entries(
                tags, np.frombuffer(file.section("characters"), records.CHARACTER)
            )
        self._layer = EMPTY_LAYER
        if _LAYER_SECTIONS[0] in file:
            signatures, weights = map(file.section, _LAYER_SECTIONS[1:])
            if len(signatures) != 4 * len(weights):
                raise file.damaged("its adapted weights have the wrong size")
            self._layer = Layer(np.frombuffer(signatures, "<u4"), np.frombuffer(weights, np.int8))
        self._corrections = np.frombuffer(self._sections.get(_CORRECTIONS, b""), records.CORRECTION)
        taught = (*_LAYER_SECTIONS, _CORRECTIONS)
        self._base = self.segmenter(
            {name: data for name, data in self._sections.items() if name not in taught}
        )

    def segmenter(self, sections: dict[str, Any]) -> Segmenter:
        return Segmenter(Lexicon(container.Container.from_sections(self.meta, sections)))

    def learn(self, sentences: Sequence[Words], is_sample: bool) -> dict[str, Any]:
        """The sections of the lexicon that has learnt the sentences too."""
        sections, corrections = dict(self._sections), Corrections(self._base, self._corrections)
        if is_sample:
            sections |= self._sections_of(learn_layer(self._base, sentences, self._layer))
        else:
            corrections.learn_words(sentences, self.segmenter(sections), self._is_rare)
            sections[_CORRECTIONS] = corrections.table()
        corrections.learn_contexts(sentences, self.segmenter(sections))
        return sections | {_CORRECTIONS: corrections.table()}

    def _sections_of(self, layer: Layer) -> dict[str, Any]:
        """The features are kept beside their table, so that the lexicon can be adapted again."""
        table, old = layer.table(), np.frombuffer(self._sections["layers.words"], "<u2")
        words = _prefixes.keys_by_id(bytes(self._sections["trie"]))
        new = {"layers.words": with_cuts_inside(self._base, words, old, table, "adapted")}
        return new | dict(zip(_LAYER_SECTIONS, (table, *layer), strict=True))

    def _share(self, word: str) -> float:
        if word[0].isdigit():  # one number stands for all
            return 1
        known = self._lexicon._log_probability(word)
        return 0 if known is None else math.exp(min(known, 0))

    def _is_rare(self, first: str, second: str) -> bool:
        share = self._share(first)
        if second:
            share = min(share, self._share(second), _AFFINITY * share * self._share(second))
        return share < _RARE


def _checked(sentences: Iterable[Sequence[str]]) -> list[Words]:
    checked = []
    for number, sentence in enumerate([sentences] if isinstance(sentences, str) else sentences, 1):
        words = None if isinstance(sentence, str | bytes) else list(sentence)
        if words is None or not all(isinstance(word, str) for word in words):
            raise TypeError(f"sentence {number} must be a list of words, such as line.split()")
        checked.append(as_written([word for word in words if word]))
    if not any(word.strip() for words in checked for word in words):
        raise InputError("there are no words to learn from")
    return checked


def as_written(words: Words) -> Words:
    """The tokens of the raw text, with its spaces."""
    written = words[:1]
    for before, word in itertools.pairwise(words):
        written += [" ", word] if had_space(before, word) else [word]
    return written


def _f1(segmenter: Segmenter, sentences: Sequence[Words]) -> float:
    return score(sentences, (segmenter.cut("".join(words)) for words in sentences)).f1


def _misses(segmenter: Segmenter, sentences: Sequence[Words]) -> list[Miss]:
    misses = []
    for number, words in enumerate(sentences, 1):
        text = "".join(words)
        if (tokens := segmenter.cut(text)) == words:
            continue
        wanted, given = (
            dict(zip(itertools.accumulate(map(len, cut)), itertools.count(1))) | {0: 0}
            for cut in (words, tokens)
        )
        for start, end in itertools.pairwise(sorted(wanted.keys() & given.keys())):
            miss = Miss(number, words[wanted[start] : wanted[end]], tokens[given[start] : given[end]])
            if miss.wanted != miss.given and text[start:end].strip():
                misses.append(miss)
    return misses


def adapt(
    sentences: Iterable[Sequence[str]],
    output: Path,
    lexicon: Lexicon | Path | None = None,
    *,
    corrections: bool | None = None,
    sources: Sequence[str] = (),
) -> Adaptation:
    """Write a lexicon that cuts as the sentences do. See docs/words.md."""
    if not isinstance(lexicon, Lexicon | str | os.PathLike | None):
        raise SettingError(f"adapt starts from a Lexicon or its path, not {lexicon!r}")
    lexicon = lexicon if isinstance(lexicon, Lexicon) else Lexicon.open(lexicon)
    corpus, student = _checked(sentences), _Student(lexicon)
    size, count = sum(map(len, corpus)), sum(map(bool, corpus))
    is_sample = size >= _SAMPLE_WORDS or (size >= _SMALL_SAMPLE_WORDS and count > _SMALL_SAMPLE_SENTENCES)
    is_sample = is_sample if corrections is None else not corrections
    before = after = None
    if size >= _SAMPLE_WORDS and count >= _HELD_OUT_SHARE:
        full = [words for words in corpus if words]
        kept = count - count // _HELD_OUT_SHARE
        before = _f1(Segmenter(lexicon), full[kept:])
        after = _f1(student.segmenter(student.learn(full[:kept], is_sample)), full[kept:])
    sections = student.learn(corpus, is_sample)
    earlier = student.meta.get("sources")
    source = f"adapted to {size:,} words" + (f" of {', '.join(sources)}" if sources else "")
    student.meta["sources"] = [*(earlier if isinstance(earlier, list) else []), source]
    misses = _misses(student.segmenter(sections), corpus)
    container.write(output, student.meta, sections)
    return Adaptation(before, after, misses)
