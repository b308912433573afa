"""Real clauses with some words swapped for others of their kind. The labels hold as they are.

Most words of a large list never occur in the text. This shows how far each class can be trusted.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from lexicons.recipe.entries import Entries
from lexicons.recipe.labels.corpus import TAGS, Labelled, is_cantonese
from lexicons.recipe.labels.texts import WORTH
from lexicons.recipe.made.spellings import CHAIN_WORD_COUNT, Pool, Spellings

Clause = list[tuple[str, str]]
CLAUSE_SHARE = 0.2  # of a text whose lines count once
CLAUSE_WORDS = 6  # a clause ends at the first mark after so many words
SWAPPED_SHARE = 0.4
VOCABULARY_SHARE = 0.25  # of the swaps
NAME_DRAWS = (1, 10)  # half the names are the most confusing of ten
CLOSING_SHARE = 0.25  # of the names, made to end in the start of a word
CHAIN_COPIES = 16
PRONOUNS = ("他", "她", "佢")
PEOPLED_TEXTS = (
    "everyday-sentences",
    "fiction-stories",
    "headlines-sports-entertainment",
    "kdconv",
    "news-aishell",
    "ntrex",
    "wiki-sentences",
)
DRUG_KINDS = ("drugs", "drug-brands", "herbs")
# Where a word of each tag can stand.
SLOTS = {
    "n": "n",
    "nz": "n",
    "nt": "n",
    "j": "n",
    "v": "v",
    "vn": "v",
    "a": "a",
    "z": "a",
    "b": "a",
    "d": "d",
}
SLOTS |= {"ns": "ns", "i": "v", "l": "v", "nr": "nr", "nrt": "nr", "nrfg": "nr"}
_MARKS = frozenset(",。!?;")


def clauses_of(labelled: Labelled, share: float) -> Iterator[Clause]:
    words, lines, tags = labelled.words()
    count = int(len(words) * min(share, 1))
    clause: Clause = []
    for word, tag, (line, next_line) in zip(
        words[:count], tags.tolist(), itertools.pairwise(lines.tolist()), strict=False
    ):
        clause.append((word, TAGS[tag]))
        if line != next_line or (word in _MARKS and len(clause) > CLAUSE_WORDS):
            yield clause
            clause = []


class Swapper:
    def __init__(self, entries: Entries, spellings: Spellings) -> None:
        self.spellings, self.random, self.evidence = spellings, spellings.random, entries.evidence
        evidence, listed = entries.evidence, defaultdict[str, dict[str, float]](dict)
        doubtful = evidence.judged("apart", "ambiguous", "open")
        for word, tag, seen in zip(entries.words, entries.tags, entries.seen.tolist(), strict=False):
            if tag in SLOTS and seen < 20 and entries.inner_cuts.get(word) == 0 and word not in doubtful:
                count = evidence.jieba.counts[word] + 3 * evidence.cutword.counts[word]
                listed[SLOTS[tag]][word] = min(count, 200) ** 0.6 * (2 if word in evidence.cedict else 1)
        self.listed = {slot: Pool(self.random, weights) for slot, weights in listed.items()}
        self.idiom = Pool(self.random, evidence.idioms - evidence.judged("apart"))
        self.vocabulary = [self._vocabulary(cantonese) for cantonese in (False, True)]
        self.drugs = {word for name in DRUG_KINDS for word in evidence.kinds[name].words}
        self.drug = Pool(self.random, self.drugs)
        self.drugs |= {"药物", "抗生素", "中药", "胰岛素", "降压药"}

    def _vocabulary(self, cantonese: bool) -> dict[str, Pool]:
        words = defaultdict(list)
        for name, kind in self.evidence.kinds.items():
            if is_cantonese(name) == cantonese:
                words[SLOTS.get(kind.tag, kind.tag)] += kind.words * (3 if name.startswith("mixed") else 1)
        return {
            slot: Pool(self.random, {word: each.count(word) for word in set(each)})
            for slot, each in words.items()
        }

    def texts(self, texts: Sequence[Labelled]) -> Iterator[list[str]]:
        for labelled in texts:
            for clause in clauses_of(labelled, CLAUSE_SHARE * WORTH.get(labelled.name, 1)):
                yield from self._swapped(clause, is_cantonese(labelled.name))
            if labelled.name in PEOPLED_TEXTS:
                yield from self._with_names(clauses_of(labelled, 1))
            if labelled.name in ("medical-qa", "health"):
                yield from self._with_drugs(clauses_of(labelled, 1))
        for clause in self.evidence.hkcancor:
            yield from self._swapped(clause, True)

    def _swapped(self, clause: Clause, cantonese: bool) -> Iterator[list[str]]:
        words = [word for word, _ in clause]
        swapped = list(words)
        for place, (word, tag) in enumerate(clause):
            slot = SLOTS.get(tag, tag)
            if word in PRONOUNS or (slot == "nr" and len(word) > 1):
                if self.random.random() < (0.2 if cantonese else 0.8):
                    swapped[place] = self._name("".join(words[:place])[-1:], "".join(words[place + 1 :])[:1])
            elif (
                len(word) > 1
                and self.random.random() < SWAPPED_SHARE
                and (draw := self._source(slot, cantonese))
            ):
                swapped[place] = draw()
        if swapped != words:
            yield swapped

    def _source(self, slot: str, cantonese: bool) -> Callable[[], str] | None:
        chance = self.random.random()
        if cantonese and chance < 0.7:
            return self.vocabulary[True].get(slot)
        if slot not in self.listed:
            return None
        if slot == "v" and chance < 0.1:
            return self.idiom
        if slot == "ns" and chance < 0.2:
            return self.spellings.transliteration
        return self.vocabulary[False].get(slot) if chance > 1 - VOCABULARY_SHARE else self.listed[slot]

    def _name(self, before: str, after: str) -> str:
        """A name whose end makes a word with its neighbour is the hard kind, so favour those."""
        if self.random.random() < 0.1:
            return self.listed["nr"]()
        counts = self.evidence.jieba.counts
        names = [self.spellings.personal_name() for _ in range(self.random.choice(NAME_DRAWS))]
        if self.random.random() < CLOSING_SHARE:
            names = [self.spellings.name_before(after)]
        if before.isalpha() and (not after.isalpha() or self.random.random() < 0.4):
            name = max(names, key=lambda name: counts[before + name[0]])
        else:
            name = max(names, key=lambda name: counts[name[-1] + after] * len(after))
        return self._name(before, after) if name in counts else name

    def _with_names(self, clauses: Iterator[Clause]) -> Iterator[list[str]]:
        """A few words on each side of a person, with other names in that place."""
        for clause in clauses:
            words = [word for word, _ in clause]
            for place, (word, tag) in enumerate(clause):
                if word in (*PRONOUNS, "我", "你") or (tag == "nr" and len(word) > 1):
                    before, after = words[max(place - 3, 0) : place], words[place + 1 : place + 4]
                    for copy in range(CHAIN_COPIES if self._is_chain(after) else 2):
                        lead = before if copy % 3 < 2 else []
                        yield [*lead, self._name("".join(lead)[-1:], "".join(after)[:1]), *after]

    def _is_chain(self, words: list[str]) -> bool:
        """Whether a common word spans the first cut. A name before it can then shift every cut by one."""
        return len(words) > 1 and self.evidence.jieba.counts[words[0][-1] + words[1][0]] >= CHAIN_WORD_COUNT

    def _with_drugs(self, clauses: Iterator[Clause]) -> Iterator[list[str]]:
        for clause in clauses:
            if any(word in self.drugs for word, _ in clause):
                for _ in range(2):
                    yield [
                        part
                        for word, _ in clause
                        for part in (self.prescription() if word in self.drugs else [word])
                    ]

    def prescription(self) -> list[str]:
        """A drug, perhaps with its salt and its form."""
        parts, chance = self.spellings.parts, self.random.random
        drug = self.drug() if chance() < 0.5 else self.spellings.drug()
        return [
            *[parts["drug-salts"]()] * (chance() < 0.15),
            drug,
            *[parts["dosage-forms"]()] * (chance() < 0.3),
        ]
