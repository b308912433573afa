"""An open lexicon file."""

from __future__ import annotations

import os

from fastseg.errors import LexiconError
from fastseg.lexicon._tables import MappedTables
from fastseg.lexicon._trie import key_id
from fastseg.lexicon.container import Container
from fastseg.lexicon.shipped import LEXICON_PATH
from fastseg.limits import MAX_WORD_LENGTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    import marisa_trie

_NAT = 65536  # the unit of a score, as in compiler/records.py, which needs NumPy to import
_shipped: Lexicon | None = None


class Lexicon:
    """A compiled lexicon, mapped read-only. Open one with `Lexicon.open`; threads may share it."""

    def __init__(self, container: Container) -> None:
        if container.kind != "lexicon":
            raise LexiconError(
                f"{container.name}: a {container.kind!r} model, not a lexicon: use --model or load_model"
            )
        self._container = container
        self._tables = MappedTables(container)
        self._trie: marisa_trie.Trie | None = None
        self._tags: dict[str, str] | None = None

    @classmethod
    def open(cls, path: str | os.PathLike[str] | None = None) -> Lexicon:
        """Map and verify a file; without a path, the shipped lexicon. Raises `LexiconError`."""
        global _shipped
        if path is not None:
            return cls(Container.open(path))
        if _shipped is None:
            if not os.path.exists(LEXICON_PATH):
                raise LexiconError(f"{LEXICON_PATH}: not built yet: run `pip install -e .` in the checkout")
            _shipped = cls(Container.open(LEXICON_PATH))
        return _shipped

    @property
    def path(self) -> str | None:
        """The file's absolute path, or None for a lexicon restored from bytes."""
        return self._container.path

    @property
    def trie(self) -> marisa_trie.Trie:
        """The folded words, as a `marisa_trie.Trie` on the mapped bytes."""
        if self._trie is None:
            import marisa_trie

            class HeldTrie(marisa_trie.Trie):
                """`map` keeps no reference to its buffer, so this does."""

                def __reduce__(self) -> tuple[Any, ...]:
                    return marisa_trie.Trie, (), self.tobytes()

            trie = HeldTrie()
            trie.buffer = self._container.section("trie")
            try:
                trie.map(trie.buffer)
            except RuntimeError:
                raise self._container.damaged("its trie is unreadable") from None
            self._trie = trie
        return self._trie

    def __len__(self) -> int:
        return self._tables.word_count

    def __contains__(self, word: object) -> bool:
        """Look-up folds the word, as segmenting does."""
        return self._key(word) >= 0

    def __iter__(self) -> Iterator[str]:
        return iter(self.trie)

    def __repr__(self) -> str:
        return f"<Lexicon {self._container.name}: {len(self)} words>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._is_shipped:  # it is somewhere else on another machine
            return Lexicon.open, ()
        return _from_bytes, (bytes(self._container.data),)

    def _key(self, word: object) -> int:
        """The key id of the folded word, or -1."""
        if not isinstance(word, str):
            return -1
        key = self._tables.fold(word).encode("utf-8", "surrogatepass")
        return key_id(self._container.section("trie"), key)

    def _log_probability(self, word: object) -> float | None:
        """By the unigram model; None for what is not a word."""
        key = self._key(word)
        return self._container.section("unigrams").cast("i")[2 * key] / _NAT if key >= 0 else None

    @property
    def _listed_tags(self) -> dict[str, str]:
        """By folded word, those of its word lists. A corpus's are left out: they depend on context."""
        if self._tags is None:
            from fastseg.lexicon.entries import stored_entries

            words, _, tags, listed = stored_entries(self._container)
            pairs = zip(words[:listed], tags, strict=False)
            self._tags = {self._tables.fold(word): tag for word, tag in pairs if tag}
        return self._tags

    @property
    def _phrases(self) -> list[str]:
        """Its listed words that hold a space. No look-up passes one, so a Segmenter adds them as words."""
        file = self._container
        text = str(file.section("entries.phrases"), "utf-8", "replace") if "entries.phrases" in file else ""
        return [word for word in text.split("\n") if 0 < len(word.strip()) == len(word) <= MAX_WORD_LENGTH]

    @property
    def _is_shipped(self) -> bool:
        return self.path == LEXICON_PATH


def _reopen(path: str, checksum: int) -> Lexicon:
    return Lexicon(Container.reopen(path, checksum))


def _from_bytes(data: bytes) -> Lexicon:
    return Lexicon(Container.from_bytes(data))
