"""A fast and accurate Chinese word segmenter.

The names in `__all__` are public, and so are `fastseg.explain`, `fastseg.integrations`, `fastseg.jieba` and
`fastseg.rules`.
"""

from __future__ import annotations

from fastseg.errors import FastsegError, InputError, LexiconError, SettingError

try:
    from fastseg.lexicon.mapped import Lexicon
    from fastseg.segmenter import Segmenter, load_model
except ModuleNotFoundError as error:
    if not (error.name or "").startswith("fastseg."):
        raise
    raise ImportError(
        "fastseg's kernels are not built: run `make build` or `pip install -e .` in the checkout"
    ) from None

TYPE_CHECKING = False
if TYPE_CHECKING:
    import os
    from collections.abc import Iterable, Sequence

    from fastseg.tokens import Edge, Token
    from fastseg.training.lexicons.adaptation import Adaptation

    STOP_WORDS: frozenset[str]  # read on first use

__version__ = "0.1.0"
__all__ = [
    "STOP_WORDS",
    "Edge",
    "FastsegError",
    "InputError",
    "Lexicon",
    "LexiconError",
    "Segmenter",
    "SettingError",
    "Token",
    "adapt",
    "cut",
    "load_model",
    "terms",
]
_default: Segmenter | None = None


def _made_default() -> Segmenter:
    global _default
    _default = Segmenter()
    return _default


def cut(text: str) -> list[str]:
    """The tokens of `text`, by the shipped lexicon and the default settings."""
    return (_default or _made_default()).cut(text)


def terms(text: str) -> list[str]:
    """The terms under which to index `text`, or to look it up. See docs/search.md."""
    return (_default or _made_default()).terms(text)


def adapt(
    sentences: Iterable[Sequence[str]],
    output: str | os.PathLike[str],
    lexicon: Lexicon | str | os.PathLike[str] | None = None,
    *,
    corrections: bool | None = None,
) -> Adaptation:
    """Write a lexicon that cuts as `sentences`, which are lists of words, do. See docs/words.md.

    With `corrections` it changes only the words shown; by default it does so for a small sample.
    The result has `before` and `after`, the F1 on held-out sentences or None, and the `misses`.
    """
    from fastseg.training.lexicons import adaptation

    return adaptation.adapt(sentences, output, lexicon, corrections=corrections)


def __getattr__(name: str) -> object:
    if name == "STOP_WORDS":
        from fastseg.lexicon.stop_words import stop_words

        return stop_words()
    if name not in ("Edge", "Token"):
        raise AttributeError(f"module 'fastseg' has no attribute {name!r}")
    from fastseg import tokens  # on first use, since it imports typing

    return getattr(tokens, name)
