"""Reads a compiled lexicon back, to export it or to extend it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import categories, records
from fastseg.compiler.assembly import Parts
from fastseg.compiler.language_model import PSEUDO_WORDS, Ngrams
from fastseg.compiler.records import NAT, Sections
from fastseg.compiler.vocabulary import fold_listed
from fastseg.errors import InputError
from fastseg.files.wordlists import WordList
from fastseg.lexicon.container import Container
from fastseg.lexicon.entries import Entries, stored_entries
from fastseg.lexicon.folding import fold_names
from fastseg.lexicon.mapped import Lexicon

_TAGS = {categories.PERSON: "nr", categories.PLACE: "ns", categories.ORGANIZATION: "nt"}
_CLASS_MODEL = ("roles", "surnames", "transitions")
_TRAINED = ("hybrid.", "gaps.", "layers.")
_ROUNDING = 2 / NAT  # of a ratio of two stored probabilities


class Unpacked:
    def __init__(self, file: Container) -> None:
        if file.kind != "lexicon":
            raise InputError(f"{file.name}: a {file.kind!r} model holds no list of words")
        self.file, lexicon = file, Lexicon(file)
        self.fold, self.order = fold_names(file.meta.get("fold", ())), int(file.meta["order"])
        self.entries = stored = stored_entries(file)
        # Whether compiling its entries again gives it again.
        self.is_list = bool(file.meta.get("from_lists"))
        self.is_trained = any(name.startswith(_TRAINED) for name in file.extents)
        if self.is_list:
            return
        try:
            self.keys = [key for key, _ in sorted(lexicon.trie.iteritems(), key=lambda item: item[1])]
        except UnicodeDecodeError:
            raise file.damaged("its trie is unreadable") from None
        self._unigrams = np.frombuffer(file.section("unigrams"), records.UNIGRAM)
        self._categories = np.frombuffer(file.section("categories"), np.uint8)[: len(self.keys)]
        scores = self._unigrams["score"][: len(self.keys)] / NAT
        # A word with no entry has only its probability, so the rarest is said to have the count 1.
        self._odds = np.exp((scores - scores.min(initial=0)).clip(0, 600))
        spelt = set(fold_listed(stored.words, self.fold))
        for index in np.argsort(-self._odds, kind="stable").tolist():
            if self.keys[index] not in spelt:
                stored.words.append(self.keys[index])
                stored.counts.append(_rounded(float(self._odds[index])))
                stored.tags.append(_TAGS.get(self._categories[index] & 7))

    def as_list(self) -> WordList:
        """The folded words, with counts that give its probabilities."""
        total = sum(1 if count is None else count for count in self.entries.counts)
        counts = self._odds * (total / self._odds.sum())
        return WordList(self.keys, counts.tolist(), [None] * len(self.keys))

    def add_categories(self, parts: Parts) -> None:
        """`parts` has all of `as_list`. A new tag outranks an old category."""
        words, new = parts.vocabulary.ids_of(fold_listed(self.keys, self.fold)), parts.categories
        new[words] = np.where(new[words] & 7, new[words], self._categories)

    def with_language_model(self, parts: Parts, order: int | None) -> Parts:
        """Keep the probabilities of the words in `parts`, and take all the others from this lexicon."""
        size, old_size = len(parts.vocabulary), len(self.keys)
        pseudo = np.arange(size, size + len(PSEUDO_WORDS))[: len(self._unigrams) - old_size]
        ids = np.append(parts.vocabulary.ids_of(fold_listed(self.keys, self.fold)), pseudo)
        unigrams, scores = parts.language_model[0], self._unigrams["score"] / NAT
        unigrams.scores[:size] += np.logaddexp.reduce(scores[:old_size])  # the rest is the pseudo-words'
        unigrams.scores[pseudo] = scores[old_size : len(ids)]
        unigrams.backoffs[ids] = self._unigrams["backoff"][: len(ids)] / NAT
        model, by_slot = [unigrams], ids[:, None]
        for name in ("bigrams", "trigrams")[: min(self.order, order or 3) - 1]:
            ngrams, by_slot = self._ngrams(name, ids, by_slot)
            model.append(ngrams)
        if len(model) < self.order:
            model[-1].backoffs[:] = 0
        return parts._replace(language_model=model, factoid_ngrams=bool(self.file.meta.get("factoid_ngrams")))

    def _ngrams(self, name: str, ids: NDArray, histories: NDArray) -> tuple[Ngrams, NDArray]:
        """Those of one table, and the ids in each of its slots, by which the next table names a history."""
        table = np.frombuffer(self.file.section(name), records.NGRAM)
        keys = table["key"].astype(np.int64)
        try:
            by_slot = np.column_stack([histories[(keys >> 32) - 1], ids[keys & 0xFFFFFFFF]])
        except IndexError:
            raise self.file.damaged(f"its {name} are unreadable") from None
        used = np.flatnonzero(keys)
        used = used[np.lexsort(by_slot[used].T[::-1])]
        return Ngrams(by_slot[used], table["score"][used] / NAT, table["backoff"][used] / NAT), by_slot

    def class_model(self) -> Sections:
        return {name: bytes(self.file.section(name)) for name in _CLASS_MODEL}


def _rounded(count: float) -> float:
    return float(round(count)) if abs(count - round(count)) <= count * _ROUNDING else float(f"{count:.5g}")


def merged(entries: Entries) -> WordList:
    """Each spelling once, with the sum of its counts. A list's last tag wins, as it does in `tag`."""
    if len(set(entries.words)) == len(entries.words):
        return WordList(*entries[:3])
    rows: dict[str, tuple[float | None, str | None]] = {}
    for index, (word, count, tag) in enumerate(zip(*entries[:3], strict=True)):
        if word in rows:
            earlier, earlier_tag = rows[word]
            count = (1 if earlier is None else earlier) + (1 if count is None else count)
            tag = (tag or earlier_tag) if index < entries.listed else (earlier_tag or tag)
        rows[word] = count, tag
    return WordList(list(rows), [count for count, _ in rows.values()], [tag for _, tag in rows.values()])


def exported(path: str) -> WordList:
    return merged(Unpacked(Container.open(path)).entries)
