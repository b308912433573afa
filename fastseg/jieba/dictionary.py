"""A Tokenizer's words: its lexicon, the changes made to it, and the Segmenters that cut with both."""

from __future__ import annotations

import copy
import math
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fastseg.engine.calls import user_words
from fastseg.inner import Inner
from fastseg.jieba._counts import Counts
from fastseg.jieba._phrases import Phrases
from fastseg.jieba._reader import Reader
from fastseg.jieba.files import BadFile, Row, dictionary_rows
from fastseg.lexicon import container
from fastseg.lexicon.folding import DEFAULT_FOLDS
from fastseg.lexicon.mapped import Lexicon
from fastseg.segmenter import Segmenter, restore

# A lexicon keeps probabilities. This turns them into counts of the size that jieba's users know.
_NOMINAL_TOTAL = 60_000_000
_DERIVED = "reader", "counts", "get", "_verdicts", "_plain", "plain", "_unchanged"
LOCK = threading.RLock()  # not one for each Tokenizer, which would keep it from being pickled
if hasattr(os, "register_at_fork"):  # or a child might inherit half a change, and a lock that nobody frees
    os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release)


def _compiled(rows: list[Row], path: str) -> Lexicon:
    """A lexicon in memory, so that no cache file is written."""
    from fastseg.compiler.assembly import assemble
    from fastseg.compiler.lexicon import Listed, gather, is_storable
    from fastseg.files.wordlists import WordList

    usable = [row for row in rows if row[1] != 0 and is_storable(row[0])]
    if not usable:
        raise BadFile(f"{path}: it holds no words")
    fold = DEFAULT_FOLDS
    words, counts, tags = map(list, zip(*usable, strict=True))
    parts = gather(Listed.of([WordList(words, counts, tags)], fold), [], fold, [])
    return Lexicon(container.Container.from_sections(*assemble(parts), os.path.basename(path)))


def _without_guesses(lexicon: Lexicon) -> Segmenter:
    return Segmenter(lexicon, "viterbi", oov=["factoids"])


class Dictionary(Mapping[str, int]):
    """Maps each word to its frequency, as jieba's `FREQ` does. A deleted word has 0."""

    _plain: Segmenter | None = None
    _unchanged: Segmenter | None = None
    _verdicts: dict[tuple[str, ...], bool]  # what `_joins` said since the last change

    def __init__(self, path: str | None, granularity: str = "standard") -> None:
        self._counts: dict[str, int] = {}  # those known exactly: a word list's, and the changes
        self._added: dict[str, float] = {}  # with the frequency given, or infinity for none
        self._replaced: dict[str, int] = {}  # a word list's counts, where a change overwrote them
        self.tags: dict[str, str] = {}
        self.total = self._first_total = _NOMINAL_TOTAL
        if path is None or container.is_container(path):
            self._lexicon = Lexicon.open(path)
        else:
            rows = dictionary_rows(path)
            self._lexicon = _compiled(rows, path)
            self._counts = {word: 1 if count is None else math.ceil(count) for word, count, _ in rows}
            self.tags = {word: tag for word, _, tag in rows if tag}
            self.total = self._first_total = sum(self._counts.values())
        self.guessing = Segmenter(self._lexicon, granularity=granularity)  # for HMM=True
        self._make_reader()

    @property
    def plain(self) -> Segmenter:
        """For HMM=False. Few programs ask for it, so until then only `guessing` takes the changes."""
        with LOCK:
            if self._plain is None:
                plain = _without_guesses(self._lexicon)
                Inner(plain).change_words(Inner(self.guessing).words())
                self._plain = plain
            return self._plain

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _DERIVED}

    def snapshot(self) -> Dictionary:
        """A copy to pickle, which later changes do not reach."""
        taken = object.__new__(Dictionary)
        for name, value in self.__getstate__().items():
            setattr(taken, name, copy.copy(value) if isinstance(value, dict | Segmenter) else value)
        return taken

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_replaced": {}} | state)
        self._make_reader()

    def unchanged(self) -> Dictionary:
        """This dictionary as it was read."""
        original = copy.copy(self)
        original._counts = {word: count for word, count in self._counts.items() if word not in self._added}
        original._counts |= self._replaced
        original._added, original.guessing = {}, Segmenter(self._lexicon)
        original._make_reader()
        return original

    def set_granularity(self, granularity: str) -> None:
        self.guessing = restore(Inner(self.guessing).state() | {"granularity": granularity}, self._lexicon)
        self._make_reader()

    def change(self, rows: Sequence[Row]) -> None:
        """Add words as weighted ones, and delete those with a count of 0. A bad row changes nothing."""
        entries: list[user_words.Entry] = []
        counts = {}
        for word, count, tag in rows:
            word = user_words.checked_word(word)
            entries.append((word, "removed" if count == 0 else "weighted", count, tag))
        Inner(self.guessing).change_words(entries)  # raises for a bad count
        if self._plain is not None:
            Inner(self._plain).change_words(entries)
        for word, _, count, _ in entries:
            counts[word] = self.joining_frequency(word) if count is None else math.ceil(count)
        added, new, characters = self._added, [], 0
        for word, _, count, _ in entries:
            if word not in added:
                new.append(word)
                characters += len(word)
                if word in self._counts:
                    self._replaced[word] = self._counts[word]
            added[word] = math.inf if count is None else count
        self._counts.update(counts)
        self.total += sum(counts.values())
        self._verdicts = {}
        if characters <= self.reader.phrases.room:
            self.reader.phrases.add(new)
        else:
            self._make_reader()

    def _make_reader(self) -> None:
        self._verdicts = {}
        self.counts = Counts(self._counts, self._lexicon._log_probability, self._first_total)
        self.get = self.counts.get  # type: ignore[method-assign]
        phrases = Phrases(self._joins, sum(map(len, self._added)))
        phrases.add(self._added)
        self.reader = Reader(self.guessing, lambda: self.plain, phrases)

    def _joins(self, tokens: tuple[str, ...]) -> bool:
        """Whether the tokens spell an added word that is likelier than they are, as jieba's search would ask.

        The model alone weighs a word by its characters too, and so turns down a phrase of common words.
        """
        verdicts = self._verdicts  # a change replaces it, and what is judged meanwhile goes with it
        if (verdict := verdicts.get(tokens)) is None:
            if not (frequency := self._added.get("".join(tokens))):
                return False
            verdict = verdicts[tokens] = frequency == math.inf or frequency > self.expected_frequency(tokens)
        return verdict

    def expected_frequency(self, words: Sequence[str]) -> int:
        """How often the words would stand in a row by chance."""
        return self.counts.expected(words, self.total)

    def joining_frequency(self, word: str) -> int:
        """The least frequency at which a word is likelier than its parts, or its own if that is higher."""
        if self._unchanged is None:
            self._unchanged = _without_guesses(self._lexicon)
        return max(self.expected_frequency(self._unchanged.cut(word)) + 1, self.counts.get(word, 1))

    def __getitem__(self, word: str) -> int:
        if (count := self.counts.get(word)) is None:
            raise KeyError(word)
        return count

    def __contains__(self, word: Any) -> bool:
        return self.counts.get(word) is not None

    def __iter__(self) -> Iterator[str]:
        yield from self._counts
        yield from (word for word in self._lexicon if word not in self._counts)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return True  # without counting the words
