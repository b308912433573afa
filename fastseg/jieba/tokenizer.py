"""jieba's Tokenizer class, with its argument names and return shapes, over fastseg's Segmenter."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, BinaryIO

from fastseg.errors import SettingError
from fastseg.jieba._reader import FULL, PRECISE, SEARCH
from fastseg.jieba.dictionary import LOCK, Dictionary
from fastseg.jieba.files import Path, Row, dictionary_rows, existing, strdecode

Text = str | bytes


class Tokenizer:
    """A segmenter with its own dictionary and added words. Threads may share one."""

    lock = LOCK
    granularity = "standard"

    def __init__(self, dictionary: Path | None = None) -> None:
        self.dictionary = None if dictionary is None else os.path.abspath(dictionary)
        self.user_word_tag_tab: dict[str, str] = {}
        self.tmp_dir = self.cache_file = None  # programs set these, but there is no cache
        self._loaded: Dictionary | None = None
        self._threads = 1

    def __repr__(self) -> str:
        return f"<Tokenizer dictionary={self.dictionary!r}>"

    def __getstate__(self) -> dict[str, Any]:
        """The words of one moment, whatever other threads add, and the dictionary without its folder."""
        with LOCK:
            return vars(self) | {
                "_loaded": self.FREQ.snapshot() if self.dictionary or self._loaded else None,
                "dictionary": self.dictionary and os.path.basename(self.dictionary),
                "user_word_tag_tab": self.user_word_tag_tab.copy(),
            }

    @property
    def initialized(self) -> bool:
        return self._loaded is not None

    @initialized.setter
    def initialized(self, is_loaded: bool) -> None:
        """Programs set it to False to have the dictionary read again."""
        with LOCK:
            self._loaded = self.FREQ if is_loaded else None

    @property
    def FREQ(self) -> Dictionary:
        """The words and their frequencies, to read only."""
        if (loaded := self._loaded) is None:
            with LOCK:
                loaded = self._loaded = self._loaded or Dictionary(self.dictionary, self.granularity)
        return loaded

    @property
    def total(self) -> int:
        return self.FREQ.total

    def initialize(self, dictionary: Path | None = None) -> None:
        """Load the dictionary now rather than on first use."""
        if dictionary and os.path.abspath(dictionary) != self.dictionary:
            self.set_dictionary(dictionary)
        self.check_initialized()

    def check_initialized(self) -> None:
        _ = self.FREQ

    def set_dictionary(self, dictionary_path: Path) -> None:
        """Use a word list or a compiled lexicon in place of the shipped one. The words added so far go."""
        with LOCK:
            self.dictionary, self._loaded = existing(dictionary_path), None

    def set_granularity(self, granularity: str) -> None:
        """The size of the words: fine, standard or coarse. `HMM=False` and `cut_all` have only one."""
        with LOCK:
            if self._loaded is None:
                self._loaded = Dictionary(self.dictionary, granularity)
            else:
                self._loaded.set_granularity(granularity)
            self.granularity = granularity

    def cut(
        self, sentence: Text, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> Iterator[str]:
        """The words. `cut_all` gives every known one, and `HMM=False` guesses no unknown ones."""
        mode = FULL if cut_all else PRECISE
        words = self.FREQ if self._loaded is None else self._loaded
        yield from words.reader.words(sentence, HMM and not cut_all, mode, self._threads)

    def lcut(
        self, sentence: Text, cut_all: bool = False, HMM: bool = True, use_paddle: bool = False
    ) -> list[str]:
        if type(self) is not Tokenizer:  # as in jieba, every call goes through a subclass's `cut`
            return list(self.cut(sentence, cut_all, HMM) if cut_all or not HMM else self.cut(sentence))
        words = self.FREQ if self._loaded is None else self._loaded  # the property would cost a call
        return words.reader.words(sentence, HMM and not cut_all, FULL if cut_all else PRECISE, self._threads)

    def cut_for_search(self, sentence: Text, HMM: bool = True) -> Iterator[str]:
        """The words, each after the known words of two and three characters inside it."""
        if type(self).cut is Tokenizer.cut:
            yield from self.FREQ.reader.words(sentence, HMM, SEARCH, self._threads)
        else:
            yield from (word for word, _, _ in self._spans_of_own_cut(sentence, HMM, True))

    def lcut_for_search(self, sentence: Text, HMM: bool = True) -> list[str]:
        if type(self) is not Tokenizer:
            return list(self.cut_for_search(sentence, HMM=HMM))
        words = self.FREQ if self._loaded is None else self._loaded
        return words.reader.words(sentence, HMM, SEARCH, self._threads)

    def tokenize(
        self, unicode_sentence: str, mode: str = "default", HMM: bool = True
    ) -> Iterator[tuple[str, int, int]]:
        """(word, start, end) for the words of `cut`, or in any other mode for those of `cut_for_search`."""
        text = unicode_sentence
        if not isinstance(text, str):
            raise SettingError(f"tokenize takes a str, not {type(text).__name__}")
        searches = mode != "default"
        if type(self).cut is Tokenizer.cut:
            yield from self.FREQ.reader.spans(text, HMM, SEARCH if searches else PRECISE, self._threads)
        else:
            yield from self._spans_of_own_cut(text, HMM, searches)

    def _spans_of_own_cut(self, text: Text, HMM: bool, searches: bool) -> Iterator[tuple[str, int, int]]:
        start = 0
        for word in self.cut(text, HMM=HMM):
            for size in range(2, min(4, len(word))) if searches else ():
                for offset in range(len(word) - size + 1):
                    if self.FREQ.get(inner := word[offset : offset + size]):
                        yield inner, start + offset, start + offset + size
            yield word, start, start + len(word)
            start += len(word)

    def get_DAG(self, sentence: str) -> dict[int, list[int]]:
        """For each position, those of the last characters of the known words that start there."""
        words = self.FREQ
        return words.reader.graph(strdecode(sentence), words.counts.get)

    def calc(
        self, sentence: str, DAG: Mapping[int, Sequence[int]], route: dict[int, tuple[float, int]]
    ) -> None:
        """Fill `route` with each position's best score and its word's last position, by frequency alone."""
        self.FREQ.counts.fill_route(sentence, DAG, route, math.log(self.total))

    def get_dict_file(self) -> BinaryIO:
        """The dictionary as UTF-8 lines of `word freq tag`, in memory, without the changes made to it."""
        words = self.FREQ.unchanged()
        lines = (
            f"{word} {count} {words.reader.lone_tag(word, {}, words.tags)}\n" for word, count in words.items()
        )
        file = io.BytesIO("".join(lines).encode())
        file.name = self.dictionary or "dict.txt"
        return file

    def load_userdict(self, f: Path | Iterable[Text]) -> None:
        """`add_word` for each `word [freq] [tag]` line of a path or an open file. A bad file adds nothing."""
        self._change(dictionary_rows(f))

    def add_word(self, word: Text, freq: float | str | None = None, tag: str | None = None) -> None:
        """Add a word for the model to weigh, more heavily the higher `freq` is. A `freq` of 0 deletes it."""
        if word := strdecode(word).strip():
            self._change([(word, None if freq is None else int(freq), tag)])

    def del_word(self, word: Text) -> None:
        self.add_word(word, 0)

    def suggest_freq(self, segment: Text | Sequence[Text], tune: bool = False) -> int:
        """The frequency that keeps a word whole, or given its parts, keeps them apart. `tune` makes it so."""
        words = self.FREQ
        if isinstance(segment, str | bytes):
            frequency = words.joining_frequency(strdecode(segment))
            if tune:
                self.add_word(segment)
            return frequency
        parts = [strdecode(part) for part in segment]
        frequency = min(words.expected_frequency(parts), words.get("".join(parts), 0))
        if tune and len(parts) > 1:
            self.del_word("".join(parts))
        return frequency

    def _change(self, rows: list[Row]) -> None:
        tags = self.user_word_tag_tab
        with LOCK:
            self.FREQ.change([(word, count, tag or tags.get(word)) for word, count, tag in rows])
            for word, _, tag in rows:
                if tag:
                    tags[word] = tag
