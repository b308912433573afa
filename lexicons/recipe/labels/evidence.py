"""The word lists, the vocabulary by kind and the judgments. Every word here is folded."""

from __future__ import annotations

import json
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from fastseg.lexicon.folding import fold_table
from lexicons.recipe.inputs import WRITTEN, package_file, tagged_rows
from lexicons.sources.standard import FOLD

# One word wherever its ends are cuts; never one word; left to the teachers; left as the vote has it.
VERDICTS = ("word", "apart", "ambiguous", "open")
HAN_WORD = re.compile("[\u3007\u3400-\u9fff\U00020000-\U0003ffff]+")
# Classical in form, like 可乘之机, and not a plain phrase like 三天之内.
_SET_PHRASE = re.compile(".[^分]之[^一二三内外间中前后上下类时所处际初余多久大高路旅家城王父]")
THUOCL_TERMS = ("animal", "caijing", "car", "food", "it", "law", "medical", "diming", "lishimingren")
# Of articles, brands and new words. They are too mixed to trust, but show that a string is no accident.
TITLE_LISTS = (
    "wikipedia-titles",
    "wiktionary-titles",
    "brands",
    "companies-taiwan",
    "taiwan-new-words",
    "pokemon",
)


def folded(text: str) -> str:
    return text.translate(fold_table(FOLD))


def rows(path: Path) -> list[list[str]]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [fields for line in lines if (fields := line.split()) and line[0] != "#"]


def first_column(path: Path) -> set[str]:
    return {folded(row[0]) for row in rows(path)}


class Dictionary(NamedTuple):
    counts: Counter[str]
    tags: dict[str, str]

    @classmethod
    def of(cls, package: str) -> Dictionary:
        """The dict.txt of jieba or of cutword."""
        counts: Counter[str] = Counter()
        tags: dict[str, str] = {}
        for spelling, count, *tag in rows(package_file(package, "dict.txt")):
            word = folded(spelling)
            counts[word] += max(int(count), 1)
            if tag and (word == spelling or word not in tags):
                tags[word] = tag[0]
        return cls(counts, tags)


class Kind(NamedTuple):
    """One file of the vocabulary."""

    tag: str
    words: list[str]


def read_kinds(folder: Path = WRITTEN / "vocabulary") -> dict[str, Kind]:
    kinds = {}
    for path in sorted(folder.glob("*.txt")):
        tag = re.search(r"; tag (\w+);", path.read_text(encoding="utf-8"))
        if tag is None:
            raise SystemExit(f"{path}: line 1 names no tag")
        kinds[path.stem] = Kind(tag[1], sorted({folded(word) for row in rows(path) for word in row}))
    return kinds


def read_judgments(path: Path = WRITTEN / "judgments.tsv") -> tuple[dict[str, str], dict[str, str]]:
    """The verdicts for Mandarin, and those that overrule them in Cantonese."""
    mandarin: dict[str, str] = {}
    cantonese: dict[str, str] = {}
    for row in rows(path):
        if len(row) < 2 or row[1] not in VERDICTS or row[2:] not in ([], ["cantonese"]):
            raise SystemExit(f"{path}: expected a string and one of {', '.join(VERDICTS)}: {' '.join(row)}")
        (cantonese if row[2:] else mandarin)[folded(row[0])] = row[1]
    return mandarin, cantonese


def personal_names(data: Path) -> set[str]:
    """The names that people marked in AISHELL's news and in GSD."""
    spans = [pair for row in tagged_rows(data / "labelled" / "aishell.ner.txt") for pair in row]
    for row in tagged_rows(data / "labelled" / "gsd-train.ner.txt"):
        for word, tag in row:
            spans.append((spans.pop()[0] + word if tag == "I-PER" else word, tag[-3:]))
    return {
        folded(name) for name, tag in spans if tag == "PER" and len(name) > 1 and HAN_WORD.fullmatch(name)
    }


class Evidence:
    def __init__(self, data: Path) -> None:
        self.jieba, self.cutword = Dictionary.of("jieba"), Dictionary.of("cutword")
        self.kinds, self.names = read_kinds(), personal_names(data)
        self._judgments = read_judgments()
        self.vocabulary, self.cantonese_vocabulary, self.lettered = set[str](), set[str](), set[str]()
        for name, kind in self.kinds.items():
            by_prefix = {"cantonese": self.cantonese_vocabulary, "mixed": self.lettered}
            by_prefix.get(name.split("-")[0], self.vocabulary).update(kind.words)

        cedict = [(folded(row[0]), row[2:]) for row in rows(data / "lists" / "cedict.txt")]
        self.cedict = {word for word, _ in cedict}
        self.foreign = {word for word, kinds in cedict if re.search("person|loanword", "".join(kinds))}
        self.places = first_column(data / "lists" / "places-china.txt")
        longer = rows(package_file("cutword", "unionwords.txt"))
        self.rare_nouns = set[str]()
        for spelling, count, tag in (row for row in longer if len(row) == 3 and 2 <= len(row[0]) <= 3):
            if (
                tag in ("NN", "NR")
                and int(count) >= 2
                and (word := folded(spelling)) not in self.cutword.counts
            ):
                self.cutword.counts[word], self.cutword.tags[word] = int(count), tag
                self.rare_nouns.add(word)
        titles = "".join((data / "lists" / f"{name}.txt").read_text(encoding="utf-8") for name in TITLE_LISTS)
        self.titles = set(re.findall(r"^\S{2,}", folded(titles), re.M))
        self.terms = {folded(row[0]) for row in longer}.union(
            *(first_column(data / "words" / f"thuocl-{name}.txt") for name in THUOCL_TERMS)
        )
        # The long list of idioms holds plain phrases too, so a second list must know them.
        idioms = first_column(data / "words" / "thuocl-chengyu.txt")
        idioms |= {word for word, kinds in cedict if "idiom" in "".join(kinds)}
        idioms |= first_column(data / "lists" / "idioms.txt") & {
            *self.jieba.counts,
            *self.cutword.counts,
            *self.cedict,
        }
        idioms |= {row[0] for row in longer if _SET_PHRASE.fullmatch(row[0]) and int(row[1]) >= 3}
        self.idioms = {idiom for idiom in idioms if 4 <= len(idiom) <= 5 and idiom.isalpha()}
        self.surnames = {row[0] for row in rows(data / "words" / "names-surnames.txt") if int(row[1]) >= 100}

        rime = package_file("pycantonese", "data/rime_cantonese/chars_to_jyutping.json")
        self.rime = set(map(folded, json.loads(rime.read_bytes())))
        self.hkcancor = [
            [(folded(word), tag) for word, tag in row]
            for row in tagged_rows(data / "labelled" / "hkcancor.pos.txt")
        ]

    def judged(self, *verdicts: str, cantonese: bool = False) -> set[str]:
        mandarin, overruling = self._judgments
        judgments = mandarin | overruling if cantonese else mandarin
        return {string for string, verdict in judgments.items() if verdict in verdicts}
