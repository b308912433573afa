"""The tagged corpora: open text as LAC tags it and fastseg cuts it, and the text that people labelled."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg import Segmenter
from fastseg.tagging.dictionary import TAGS
from fastseg.training.tagging.corpus import LINE_END, NUMBERS, Corpus, Vocabulary
from lexicons.recipe.labels.teachers import LAC_TAGS, cached, lac_tags
from lexicons.recipe.labels.texts import PRIVATE, read_texts, simplified
from lexicons.recipe.tags import standard
from lexicons.recipe.tags.lists import Lists

# How a token lies against LAC's words.
WHOLE, FIRST_PART, LATER_PART, ACROSS = range(4)
OTHER_STANDARD_SHARE = 0.15  # of each text, cut as LAC cuts it, for words that do not come from `cut`
_LABELS = (*LAC_TAGS, standard.NAME_PART)
_NAMES = {"PER": LAC_TAGS.index("PER") + 1, "LOC": LAC_TAGS.index("LOC") + 1}
_NAME_TAGS = [LAC_TAGS.index(tag) + 1 for tag in ("PER", "nr")]
_HIDDEN_NAME = re.compile("[一-鿿](?:某某?|[xX×]{2})")
_OTHER_NAME = LAC_TAGS.index("nz") + 1


class Aligned(NamedTuple):
    ids: NDArray
    keys: NDArray  # id << 8 | the tag of LAC's word in which the token starts << 2 | how it lies there
    in_name: NDArray  # whether LAC takes any of it for part of a personal name


class Corpora(NamedTuple):
    own: Corpus  # cut by fastseg
    others: Corpus  # cut by other standards
    public: NDArray  # for each word, whether it recurs outside the texts that name private people


def align(text: str, lac: NDArray, ends: NDArray, vocabulary: Vocabulary) -> Aligned:
    starts = np.append(0, ends[:-1])
    ids = vocabulary.ids(text[start:end] for start, end in pairwise([0, *ends.tolist()]))
    is_start = np.append(lac > 0, True)
    spans = np.cumsum(is_start) - 1
    outer = lac[is_start[:-1]][spans[:-1]] - 1
    place = np.where(is_start[starts], np.where(is_start[ends], WHOLE, FIRST_PART), LATER_PART)
    place[spans[starts] != spans[ends - 1]] = ACROSS
    in_name = np.logical_or.reduceat(np.isin(outer + 1, _NAME_TAGS), starts)
    in_name &= (place != WHOLE) | (ends - starts > 1)  # LAC takes many a lone character for a name
    return Aligned(ids, ids.astype(np.int64) << 8 | outer[starts] << 2 | place, in_name)


def with_gold_names(path: Path, cache: Path) -> tuple[str, NDArray]:
    """The text of a corpus of `span/KIND`, and LAC's tags with its people and places in place of LAC's."""
    text, spans = "", []
    for line in path.read_text(encoding="utf-8").splitlines():
        for span, _, label in (item.rpartition("/") for item in line.split()):
            start = spans.pop()[0] if label.startswith("I-") else len(text)
            text += span
            spans.append((start, len(text), label[-3:]))
        text += "\n"
    text = simplified(text)
    tags = cached(lac_tags, text, cache).copy()
    tags[np.isin(tags, _NAME_TAGS)] = _OTHER_NAME
    for start, end, label in spans:
        if label in _NAMES:
            tags[end] = tags[end] or 1
            tags[start:end] = 0
            tags[start] = _NAMES[label]
    return text, tags


def with_whole_hidden_names(text: str, lac: NDArray, ends: NDArray) -> NDArray:
    """A name that a court has half hidden is one word by our conventions, even where `cut` parts it."""
    spans = (match.span() for match in _HIDDEN_NAME.finditer(text))
    inside = [gap for start, end in spans if lac[start] == _NAMES["PER"] for gap in range(start + 1, end)]
    return ends[~np.isin(ends, inside) | np.append(lac > 0, True)[ends]]


def other_standard(text: str, lac: NDArray, lists: Lists) -> NDArray:
    """LAC's tags, with each surname parted from its given name as Peking University's standard has it."""
    lac = lac.copy()
    for start, end in pairwise(np.flatnonzero(lac).tolist()):
        if lac[start] == _NAMES["PER"] and end - start > 1 and not _HIDDEN_NAME.match(text, start):
            lac[[start, start + lists.surname_length(text[start:end])]] = len(_LABELS)
    return lac


def tags_for(keys: NDArray, vocabulary: Vocabulary, lists: Lists) -> NDArray:
    """The number of each aligned token's tag."""
    distinct, places, counts = np.unique(keys, return_inverse=True, return_counts=True)
    rows = [(vocabulary.words[key >> 8], _LABELS[key >> 2 & 63], key & 3) for key in distinct.tolist()]
    tags = [standard.whole_tag(word, lac, lists) if place == WHOLE else "" for word, lac, place in rows]
    usual: dict[str, Counter[str]] = {word: Counter() for word, _, _ in rows}
    for (word, _, _), tag, count in zip(rows, tags, counts.tolist(), strict=True):
        if tag:
            usual[word][tag] += count
    for index, (word, lac, place) in enumerate(rows):
        if place == ACROSS:
            tags[index] = "" if usual[word].total() > counts[index] else standard.listed_tag(word, lists)
        elif place != WHOLE:
            tags[index] = standard.part_tag(word, lac, place == FIRST_PART, usual[word], lists)
    return np.array([NUMBERS[tag] for tag in tags], np.uint8)[places]


def hkcancor(path: Path) -> Iterator[list[tuple[str, str]]]:
    """Its tags add a digit for Cantonese forms, a letter for subclasses and an x for foreign words."""
    for line in path.read_text(encoding="utf-8").splitlines():
        pairs = [item.rpartition("/")[::2] for item in line.split()]
        tags = [re.sub(r"\d$|(?<=v)[uk]$|(?<=j).*", "", tag) for _, tag in pairs]
        yield [(word, tag * (tag in TAGS)) for (word, _), tag in zip(pairs, tags, strict=True)]


def cantonese_tags(ids: NDArray, guessed: NDArray, spoken: Corpus, lists: Lists) -> NDArray:
    """LAC knows no Cantonese, and takes it for names: believe it only on Mandarin's longer words."""
    counts, words = spoken.counts(), spoken.vocabulary.words
    tags = np.full(len(words), NUMBERS[""], np.uint8)
    is_mandarin = np.zeros(len(words), bool)
    for index in np.unique(ids).tolist():
        word, row = words[index], counts[index]
        is_mandarin[index] = len(word) > 1 and lists.jieba.get(word, "nr")[:2] != "nr"
        is_clear = row.max() > max(2, 0.8 * row.sum()) and TAGS[row.argmax()] != "nr"
        tags[index] = row.argmax() if is_clear else NUMBERS[lists.cantonese.get(word, "")]
    is_believed = is_mandarin[ids] & (guessed != NUMBERS["nr"]) & (tags[ids] == NUMBERS[""])
    return np.where(is_believed, guessed, tags[ids])


def no_names(corpus: Corpus, is_plain: NDArray, lists: Lists) -> NDArray:
    """Tag the untagged tokens that might pass for people and are none, so that they teach the difference."""
    counts, person = corpus.counts(), NUMBERS["nr"]
    is_doubtful = counts[:, person] >= 0.02 * counts.sum(1)
    counts[:, person] = 0
    chosen = is_plain & (corpus.tags == NUMBERS[""]) & is_doubtful[corpus.ids]
    return np.where(chosen, counts.argmax(1)[corpus.ids], corpus.tags).astype(np.uint8)  # "n" if it has none


def read_corpora(data: Path, cache: Path, lists: Lists, segmenter: Segmenter) -> Corpora:
    texts = {text.name: (simplified(text.text), text.ask(lac_tags, cache)) for text in read_texts(data)}
    texts["news-aishell"] = with_gold_names(data / "labelled" / "aishell.ner.txt", cache)
    texts["gsd"] = with_gold_names(data / "labelled" / "gsd-train.ner.txt", cache)
    vocabulary, own, others, in_cantonese = Vocabulary(), [], [], []
    public = []
    for name, (text, lac) in texts.items():
        is_cantonese = name.startswith("cantonese")
        split = 0 if is_cantonese else text.rfind("\n", 0, int(len(text) * OTHER_STANDARD_SHARE)) + 1
        ends = with_whole_hidden_names(text[split:], lac[split:], segmenter.boundaries(text[split:]))
        own.append(align(text[split:], lac[split:], ends, vocabulary))
        in_cantonese.append(np.full(len(own[-1].ids), is_cantonese))
        if split:
            tags = other_standard(text, lac[:split], lists)
            others.append(align(text, tags, np.append(np.flatnonzero(tags)[1:], split), vocabulary))
        if name not in PRIVATE:
            public += [own[-1].ids, *[others[-1].ids] * bool(split)]
    spoken = Corpus.of(hkcancor(data / "labelled" / "hkcancor.pos.txt"), vocabulary)
    ids, keys, in_name = map(np.concatenate, zip(*own, *others, strict=True))
    tags, cantonese = tags_for(keys, vocabulary, lists), np.flatnonzero(np.concatenate(in_cantonese))
    tags[cantonese], in_name[cantonese] = (
        cantonese_tags(ids[cantonese], tags[cantonese], spoken, lists),
        False,
    )
    tags = no_names(Corpus(vocabulary, ids, tags), ~in_name, lists)
    tags[ids == LINE_END] = NUMBERS[""]
    size = sum(len(part.ids) for part in own)
    rest = Corpus.joined([Corpus(vocabulary, ids[size:], tags[size:]), spoken])
    counts = np.bincount(np.concatenate([*public, spoken.ids]), minlength=len(vocabulary.words))
    return Corpora(Corpus(vocabulary, ids[:size], tags[:size]), rest, counts > 1)
