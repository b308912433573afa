"""What fastseg's own jobs and front ends may ask of a Segmenter beyond its public calls. Internal.

Only this module touches a Segmenter's private members; tests/test_layout.py holds the rest to that.
"""

from __future__ import annotations

from fastseg.core import Core

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from contextlib import AbstractContextManager
    from typing import Any

    from fastseg.engine.calls.lattices import LatticeSource
    from fastseg.engine.calls.user_words import Entry
    from fastseg.engine.output.writer import Writer
    from fastseg.models.base import Model
    from fastseg.rules import Rules
    from fastseg.tokens import Token


class Inner:
    """A view of one Segmenter. It holds no state of its own, so make one wherever it is needed."""

    __slots__ = ("_segmenter",)

    def __init__(self, segmenter: Core) -> None:
        self._segmenter = segmenter

    # What it is made of

    @property
    def model(self) -> Model | None:
        return self._segmenter._model

    @property
    def rules(self) -> Rules | None:
        return self._segmenter._rules

    @property
    def needs_python(self) -> bool:
        """Whether patterns, rules, a model or the encoder run Python for each text, which holds the GIL."""
        return self._segmenter._guided

    @property
    def has_sizes(self) -> bool:
        core = self._segmenter
        return core.lexicon._tables.has_sizes and core._method == "hybrid" and core._model is None

    def state(self, with_rules: bool = True) -> dict[str, Any]:
        """The settings and the user's words as JSON data: everything but the lexicon and the model."""
        return self._segmenter._state(with_rules)

    def words(self) -> list[Entry]:
        """In the order of their last change."""
        return self.state(with_rules=False)["words"]

    def change_words(self, entries: list[Entry]) -> None:
        """Add or remove many words at once. A bad entry changes nothing."""
        self._segmenter._change(entries)

    def user_tag(self, word: str) -> str | None:
        return self._segmenter._tags.get(self._segmenter.lexicon._tables.fold(word))

    # Results

    def prepared(self, texts: Iterable[str]) -> AbstractContextManager[None]:
        """Wrap this round one thread's calls on a batch, so that the method neural encodes it together."""
        return self._segmenter._prepared(texts)

    def all_tokens(self, text: str) -> list[Token]:
        """`tokenize`, with the stop words and punctuation that it would drop."""
        return self._segmenter._all_tokens(text)

    def token_ends(self, text: str) -> Any:
        """`boundaries` as a buffer of int64, without NumPy."""
        return self._segmenter._token_ends(text)

    def tag_words(self, words: list[str], universal: bool = False) -> list[tuple[str, str]]:
        """Tag words that were cut elsewhere."""
        return self._segmenter._tag_words(words, universal)

    @property
    def tagger(self) -> Any:
        return self._segmenter._labeller().tagger

    def use_tagger(self, tagger: Any) -> None:
        """Tag with this instead of the shipped tagger. Call it before anything is tagged."""
        self._segmenter._tagger = tagger

    @property
    def neural_head(self) -> bytes | None:
        return None if self._segmenter._neural is None else self._segmenter._neural.head_bytes()

    def use_neural_head(self, data: bytes) -> None:
        """Score with this head instead of the shipped one."""
        from fastseg.neural.batches import Additions

        self._segmenter._neural = Additions(data)

    def tag_names(self) -> Sequence[str]:
        """Every tag that a word may get, in the order of the kernels' numbers."""
        return self._segmenter._labeller().names

    def lattices(self, purpose: str) -> LatticeSource:
        """Raises a `SettingError` that names the purpose if a trained model is in use."""
        self._segmenter._require_lattice(purpose)
        return self._segmenter._lattices()

    def cut_utf8(self, data: bytes | bytearray | memoryview, separator: bytes = b" ") -> bytes:
        """A line of output for each line of input. Raises UnicodeDecodeError."""
        from fastseg.engine.output._texts import Lines

        return b"".join(self.writer(separator=separator.decode()).lines(Lines(data)))

    def writer(self, *, whole_texts: bool = False, **settings: Any) -> Writer:
        """The settings are `format`, `separator`, `tags`, `universal`, `search` and `rewriter`.

        Unless `whole_texts`, rules and trained models take a huge text in stretches, to bound their memory.
        """
        return self._segmenter._writer(whole_texts, **settings)

    def count_recurring(self, chunks: Iterable[bytes]) -> None:
        """From now on, a string recurs if it does so anywhere in these chunks of whole UTF-8 lines."""
        self._segmenter._count_recurring(chunks)
