"""The words of a lexicon being compiled: their marisa trie, key ids and alphabet."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Sequence

import marisa_trie
import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import _prefixes as jump
from fastseg.errors import InputError
from fastseg.lexicon.folding import fold_table
from fastseg.limits import MAX_ALPHABET, MAX_WORD_LENGTH

BOUNDARY_SYMBOL = 1
FIRST_SYMBOL = 2
CODE_POINTS = 0x110000


def code_points(text: str) -> NDArray:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def fold_words(words: Sequence[str], fold: Sequence[str]) -> list[str]:
    """Fold many words at once, several times quicker than `str.translate`."""
    table = fold_table(fold)
    if not table or not words:
        return list(words)
    mapping = np.arange(CODE_POINTS, dtype="<u4")
    mapping[list(table)] = list(table.values())
    codes = code_points("\n".join(words))
    changed = np.flatnonzero(mapping[codes] != codes)
    if 20 * len(changed) > len(words):
        return mapping[codes].tobytes().decode("utf-32-le", "surrogatepass").split("\n")
    folded = list(words)  # with few changes, keeping the other strings is quicker still
    for index in np.searchsorted(np.flatnonzero(codes == ord("\n")), changed).tolist():
        folded[index] = words[index].translate(table)
    return folded


def fold_listed(words: Sequence[str], fold: Sequence[str]) -> list[str]:
    """A listed word may hold whitespace, which look-up takes for a plain space."""
    if re.search(r"[^\S ]", "".join(words)):
        words = [re.sub(r"\s", " ", word) for word in words]
    return fold_words(words, fold)


class Vocabulary:
    """`words` are folded and hold no whitespace. `characters` adds code points that only features use."""

    def __init__(self, words: Sequence[str], jump_depth: int, characters: Iterable[int] = ()) -> None:
        longest = max(words, key=len, default="")
        if len(longest) > MAX_WORD_LENGTH:
            raise InputError(f"the word {longest[:20]}... is longer than {MAX_WORD_LENGTH} characters")
        self.words = marisa_trie.Trie(
            words, num_tries=1, order=marisa_trie.LABEL_ORDER, cache_size=marisa_trie.TINY_CACHE
        )
        self.trie: bytes = self.words.tobytes()
        self.jump_depth = jump_depth
        codes = code_points("".join(words))
        # One level deeper than the table, since each prefix notes what may follow it.
        rows = np.empty((5, len(codes)), np.int64)
        self._fingerprints = np.empty(len(self.words), np.uint64)
        self.prefixes = rows[:, : jump.survey(self.trie, jump_depth + 1, rows, self._fingerprints)]

        uses = np.bincount(np.concatenate([codes, np.fromiter(characters, np.int64)]), minlength=0x21)
        uses[[code for code in np.flatnonzero(uses).tolist() if chr(code).isspace()]] = 0
        present = np.flatnonzero(uses)
        if len(present) > MAX_ALPHABET:
            raise InputError(
                f"the words use {len(present)} different characters; the limit is {MAX_ALPHABET}"
            )
        # Common characters first, so that their records share pages.
        self.alphabet = present[np.argsort(-uses[present], kind="stable")]
        self.symbols = np.zeros(CODE_POINTS, np.int32)
        self.symbols[self.alphabet] = FIRST_SYMBOL + np.arange(len(present))
        self.symbols[ord(" ")] = BOUNDARY_SYMBOL

    def __len__(self) -> int:
        return len(self.words)

    @functools.cached_property
    def keys(self) -> list[str]:
        return jump.keys_by_id(self.trie)

    @functools.cached_property
    def ids(self) -> dict[str, int]:
        return dict(zip(self.keys, range(len(self.keys)), strict=True))

    def ids_of(self, words: Sequence[str]) -> NDArray:
        """Every word must be a key. This spares making a string of each key, and a dict of them."""
        ids = np.empty(len(words), np.int64)
        if jump.find_ids(words, self._fingerprints, np.full(3 * len(self) + 1, -1, np.int32), ids):
            return ids
        return np.fromiter(map(self.ids.__getitem__, words), np.int64, len(words))
