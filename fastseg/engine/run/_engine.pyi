from collections.abc import Callable
from typing import Any

from fastseg.engine.run._tags import Labeller
from fastseg.lexicon._tables import MappedTables

class Engine:
    def _configure(
        self,
        mapped: MappedTables,
        method: int,
        oov: int,
        drops_punctuation: bool,
        guided: bool,
        spaced: bool,
        ruled: bool,
        granularity: int,
    ) -> None: ...
    def _guidance(self, text: str, with_ends: bool, granularity: int | None = None) -> tuple[Any, ...]: ...
    def _configure_results(
        self, label_oov: int, finders: tuple[Callable[[str], object], ...] | None
    ) -> None: ...
    def _labeller(self) -> Labeller: ...
    def _mark_words(self, words: list[str], flags: list[int], strengths: list[int]) -> None: ...
    def _count_strings(self, data: bytes, slots: memoryview) -> None: ...
    def _use_counts(self, slots: memoryview, oov: int) -> None: ...
