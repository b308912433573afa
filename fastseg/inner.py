"""What fastseg's own front ends may ask of a Segmenter beyond its public calls. Internal.

Only this module touches a Segmenter's private members; tests/test_layout.py holds the rest to that.
"""

from __future__ import annotations

from fastseg.segmenter import Segmenter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from typing import Any

    from fastseg.analysis.counting import Counting
    from fastseg.analysis.keywords import Extractor
    from fastseg.engine.calls.lattices import LatticeSource
    from fastseg.engine.calls.user_words import Entry
    from fastseg.engine.output.writer import Writer
    from fastseg.lexicon.mapped import Lexicon
    from fastseg.models import Model
    from fastseg.rules import Rules
    from fastseg.segmenter import Path
    from fastseg.tokens import Token


class Inner:
    """A view of one Segmenter. It holds no state of its own, so make one wherever it is needed."""

    __slots__ = ("_segmenter",)

    def __init__(self, segmenter: Segmenter) -> None:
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
        """Whether patterns, rules or a model run Python for each text, which holds the GIL."""
        return self._segmenter._guided

    def state(self, with_rules: bool = True) -> dict[str, Any]:
        """The settings and the user's words as JSON data: everything but the lexicon and the model."""
        return self._segmenter._state(with_rules)

    @staticmethod
    def restore(
        state: Mapping[str, Any],
        lexicon: Lexicon | Path | None = None,
        model: Model | Path | None = None,
        rules: Rules | None = None,
    ) -> Segmenter:
        """The Segmenter of a `state`, from this release or an earlier one."""
        return Segmenter._from_state(state, lexicon, model, rules)

    # The user's words

    def words(self) -> list[Entry]:
        """In the order of their last change."""
        return self.state(with_rules=False)["words"]

    def change_words(self, entries: list[Entry]) -> None:
        """Add or remove many words at once. A bad entry changes nothing."""
        self._segmenter._change(entries)

    def user_tag(self, word: str) -> str | None:
        return self._segmenter._tags.get(self._segmenter.lexicon._tables.fold(word))

    # Results

    def all_tokens(self, text: str) -> list[Token]:
        """`tokenize`, with the stop words and punctuation that it would drop."""
        return self._segmenter._all_tokens(text)

    def token_ends(self, text: str) -> Any:
        """`boundaries` as a buffer of int64, without NumPy."""
        return self._segmenter._token_ends(text)

    def tag_words(self, words: list[str], universal: bool = False) -> list[tuple[str, str]]:
        """Tag words that were cut elsewhere."""
        return self._segmenter._tag_words(words, universal)

    def lattices(self, purpose: str) -> LatticeSource:
        """Raises a `SettingError` that names the purpose if a trained model is in use."""
        self._segmenter._require_lattice(purpose)
        return self._segmenter._lattices()

    def cut_utf8(self, data: bytes | bytearray | memoryview, separator: bytes = b" ") -> bytes:
        """A line of output for each line of input. Raises UnicodeDecodeError."""
        from fastseg.engine.output._texts import Lines

        return b"".join(self.writer(separator=separator.decode()).lines(Lines(data)))

    def writer(self, *, whole_texts: bool = False, **settings: Any) -> Writer:
        """The settings are `format`, `separator`, `tags`, `universal` and `search`.

        Unless `whole_texts`, rules and trained models take a huge text in stretches, to bound their memory.
        """
        return self._segmenter._writer(whole_texts, **settings)

    def counting(self, tags: str | Iterable[str] | None) -> Counting:
        return self._segmenter._counting(tags)

    def extractor(self, method: str, tags: str | Iterable[str] | None, granularity: str | None) -> Extractor:
        """With no `granularity`, the words are coarse ones if the lexicon has them."""
        return self._segmenter._extractor(method, tags, granularity)

    def count_recurring(self, chunks: Iterable[bytes]) -> None:
        """From now on, a string recurs if it does so anywhere in these chunks of whole UTF-8 lines."""
        self._segmenter._count_recurring(chunks)
