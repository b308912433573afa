"""Why a text was cut as it was: its lattice, the best path, the runner-up and the ambiguous segments.

See docs/explain.md.
"""

from __future__ import annotations

from dataclasses import dataclass

from fastseg.errors import SettingError
from fastseg.explain import _html, _terminal
from fastseg.explain._analysis import analyse
from fastseg.explain._findings import Cut, Findings, Gap, Segment, Word
from fastseg.inner import Inner
from fastseg.segmenter import Segmenter

__all__ = ["Cut", "Explanation", "Gap", "Segment", "Word", "explain"]

_MAX_LENGTH = 2000


@dataclass(frozen=True, repr=False)
class Explanation(Findings):
    """Print it for a table, or leave it as a notebook cell's value for a picture."""

    def __str__(self) -> str:
        return _terminal.render(self)

    def __repr__(self) -> str:
        return f"<Explanation {self.tokens}>"

    def to_html(self) -> str:
        """One page that needs no other file and runs no script."""
        return _html.page(self)

    def _repr_html_(self) -> str:
        return _html.fragment(self)


def explain(text: str, segmenter: Segmenter | None = None, *, all_edges: bool = False) -> Explanation:
    """How `segmenter`, or else the default one, cuts `text`.

    The hybrid method weighs every short string as an unknown word. Those that are on no path shown are left
    out, unless `all_edges` is set.
    """
    if not isinstance(text, str):
        raise TypeError(f"expected the text first, as a str, not {type(text).__name__}")
    if len(text) > _MAX_LENGTH:
        raise SettingError(
            f"explain takes up to {_MAX_LENGTH:,} characters, not {len(text):,}: give it a sentence"
        )
    if segmenter is None:
        segmenter = Segmenter()
    if not isinstance(segmenter, Segmenter):
        raise SettingError(f"explain needs a Segmenter with a lexicon's lattice, not {segmenter!r}")
    with Inner(segmenter).prepared([text]):
        return Explanation(**vars(analyse(segmenter, text, all_edges)))
