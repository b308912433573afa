"""The class language model: how classes follow one another, and which characters make up names."""

from __future__ import annotations

import itertools
import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fastseg.compiler.language_model import fixed_point
from fastseg.compiler.records import Sections
from fastseg.files.sentences import Sentence
from fastseg.lexicon.folding import fold_table
from fastseg.lexicon.shipped import DATA_FOLDER

DEFAULT_COUNTS = os.path.join(DATA_FOLDER, "classes.json")
NAME_WEIGHTS = os.path.join(DATA_FOLDER, "name-weights.bin")
CLASSES = ("word", "factoid", "person", "place", "recurring", "other")
# In the order of Roles in native/_records.pxd.
NAME_ROLES = (
    "surname",
    "given_first",
    "given_last",
    "given_only",
    "foreign_first",
    "foreign_middle",
    "foreign_last",
    "place_body",
    "place_suffix",
)
ROLES = np.dtype([("code", "<u4"), ("odds", "i1", len(NAME_ROLES) + 2), ("cost", "u1")])
_LEAST_NAMES = 100  # fewer tagged names than this say too little to replace the default transitions
_BACKGROUND_SHARE = 0.02  # of each role's mass, spread as in ordinary text
_NEW_WORD_RATE = 0.01

ClassCounts = defaultdict[str, "defaultdict[str, float]"]


def empty_counts() -> ClassCounts:
    return defaultdict(lambda: defaultdict(float))


def tagged_words(sentence: Sentence, compound_surnames: Iterable[str] = ()) -> Iterator[tuple[str, str, int]]:
    """(word, tag, surname length), joining a surname to its given name where the corpus parts them."""
    words, tags = sentence.words, sentence.tags or [""] * len(sentence.words)
    index = 0
    while index < len(words):
        word, is_surname = words[index], len(words[index]) == 1 or words[index] in compound_surnames
        if is_surname and tags[index : index + 2] == ["nr", "nr"] and len(words[index + 1]) <= 2:
            yield word + words[index + 1], "nr", len(word)
            index += 2
        else:
            yield word, tags[index], 0
            index += 1


def count_name(counts: ClassCounts, name: str, surname_length: int, weight: float = 1) -> None:
    """A surname length of 0 marks a transliterated name."""
    if surname_length:
        given = name[surname_length:]
        counts["surname" if surname_length == 1 else "compound"][name[:surname_length]] += weight
        for role, character in zip(("given_first", "given_last")[: len(given)], given, strict=True):
            counts[role if len(given) == 2 else "given_only"][character] += weight
        return
    for part in name.split("·"):
        for index, character in enumerate(part if len(part) > 1 else ""):
            role = (
                "foreign_first"
                if index == 0
                else "foreign_last"
                if index == len(part) - 1
                else "foreign_middle"
            )
            counts[role][character] += weight


def count_place(counts: ClassCounts, place: str, weight: float = 1) -> None:
    if len(place) > 2:
        counts["place_suffix"][place[-1]] += weight
        for character in place[:-1]:
            counts["place_body"][character] += weight


def count_corpus(counts: ClassCounts, sentences: Sequence[Sentence]) -> None:
    """Count a corpus with PKU tags."""
    corpus = [list(tagged_words(sentence, counts["compound"])) for sentence in sentences]
    entries = Counter(entry for sentence in corpus for entry in sentence)
    for word, tag, surname_length in entries:
        if tag == "nr" and (
            surname_length or len(word) > 3 or (len(word) == 3 and word[0] not in counts["common"])
        ):
            count_name(counts, word, surname_length)
        elif tag == "nr" and len(word) == 3:
            count_name(counts, word, 1)
        elif tag == "ns":
            count_place(counts, word)
    count_transitions(counts, [[(word, tag) for word, tag, _ in sentence] for sentence in corpus])


def count_transitions(counts: ClassCounts, corpus: Sequence[Sequence[tuple[str, str]]]) -> None:
    """A word of only one sentence stands for the unknown words of its class."""
    frequency = Counter(word for sentence in corpus for word, _ in sentence)
    counts["transitions"].clear()
    for sentence in corpus:
        previous, seen = "word", Counter(word for word, _ in sentence)
        for word, tag in sentence:
            current = _class_of(word, tag, frequency[word] == seen[word], seen[word] > 1)
            counts["transitions"][f"{previous} {current}"] += 1
            previous = current


def _class_of(word: str, tag: str, is_new: bool, recurs: bool) -> str:
    if (tag in ("m", "t", "nx") and is_new) or word[0].isdigit() or (word.isascii() and word.isalpha()):
        return "factoid"
    if not is_new:
        return "word"
    return {"nr": "person", "ns": "place"}.get(tag, "recurring" if recurs else "other")


def class_counts(sentences: Sequence[Sentence] = ()) -> ClassCounts:
    """The shipped counts, updated from a corpus if it tags enough names."""
    counts = empty_counts()
    with open(DEFAULT_COUNTS, encoding="utf-8") as stream:
        for role, table in json.load(stream).items():
            counts[role].update(table)
    tagged = [sentence for sentence in sentences if sentence.tags]
    if sum(sentence.tags.count("nr") for sentence in tagged if sentence.tags) >= _LEAST_NAMES:
        count_corpus(counts, tagged)
    return counts


def name_weights() -> np.ndarray:
    """The shipped classifier of names, which engine/oov/_name_features.pxd describes."""
    return np.fromfile(NAME_WEIGHTS, np.int8)


def add_class_model(counts: ClassCounts, sections: Sections) -> None:
    script = fold_table(["script"])
    simplified = {character for role in ("background", *NAME_ROLES) for character in counts[role]}
    codes = {ord(character) for character in simplified} | {
        code for code in script if chr(script[code]) in simplified
    }
    listed = [0, *sorted(code for code in codes if 0 < code <= 0xFFFF)]  # row 0 is for any other character
    characters = [chr(script.get(code, code)) for code in listed]

    def shares(role: str, floor: float) -> np.ndarray:
        table = counts[role]
        found = np.fromiter(map(table.get, characters, itertools.repeat(0)), float, len(characters))
        return (found + floor) / (sum(table.values()) or 1)

    # A rare character is likelier in a name than its absence from the counted names suggests.
    background = shares("background", 2)
    odds = [
        np.log(shares(role, 0.02 * (role != "surname")) / background + _BACKGROUND_SHARE)
        for role in NAME_ROLES
    ]
    odds[0] = np.where(shares("surname", 0) > 0, odds[0], -8)
    alone = shares("single", 0.5) * sum(counts["single"].values()) / counts["totals"]["tokens"]
    odds += [np.log(shares(role, 0.5) / alone * _NEW_WORD_RATE**0.5) for role in ("word_begin", "word_end")]
    sections["roles"] = table = np.zeros(len(listed), ROLES)
    table["code"] = listed
    table["odds"] = np.clip(np.rint(4 * np.stack(odds, 1)), -127, 127)
    table["cost"] = np.clip(np.rint(-4 * np.log(background)), 0, 255)

    spellings = defaultdict(list)
    for code, character in zip(listed, characters, strict=True):
        spellings[character].append(code)
    compounds = (name for name in counts["compound"] if len(name) == 2)
    pairs = {
        first << 16 | second
        for name in compounds
        for first in spellings[name[0]]
        for second in spellings[name[1]]
    }
    sections["surnames"] = np.array(sorted(pairs), "<u4")
    matrix = np.array(
        [[counts["transitions"].get(f"{a} {b}", 0) + 1 for b in CLASSES] for a in CLASSES], float
    )
    sections["transitions"] = fixed_point(np.log(matrix / matrix.sum(1, keepdims=True)))
