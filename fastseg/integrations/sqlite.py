"""Chinese search in SQLite, for an FTS5 table with tokenize='ascii'. See docs/search.md."""

from __future__ import annotations

import sqlite3

from fastseg.errors import SettingError
from fastseg.integrations._fts import spaced, spaced_terms
from fastseg.search import queries
from fastseg.segmenter import Segmenter

__all__ = ["register"]

_MODES = {"any": (queries.ranking_terms, '" OR "'), "all": (queries.required_terms, '" AND "')}
_Value = str | bytes | int | float | None


def _text(value: _Value) -> str:
    return value.decode() if isinstance(value, bytes) else "" if value is None else str(value)


def register(db: sqlite3.Connection, segmenter: Segmenter | None = None) -> None:
    """Add the SQL functions fastseg_terms(text) and fastseg_query(text [, 'any' | 'all'])."""
    chosen = segmenter or Segmenter()

    def terms(text: _Value) -> str | None:
        return None if text is None else spaced_terms(chosen, _text(text))

    def query(text: _Value, mode: str = "any") -> str:
        if mode not in _MODES:
            raise SettingError(f"unknown mode {mode!r}: choose any or all")
        choose, operator = _MODES[mode]
        return '"' + spaced(choose(chosen, _text(text))).replace(" ", operator) + '"'

    db.create_function("fastseg_terms", 1, terms)
    db.create_function("fastseg_query", 1, query)
    db.create_function("fastseg_query", 2, query)
