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
    from fastseg.tokens import Edge, Token

__version__ = "0.1.0"
__all__ = [
    "Edge",
    "FastsegError",
    "InputError",
    "Lexicon",
    "LexiconError",
    "Segmenter",
    "SettingError",
    "Token",
    "cut",
    "load_model",
]
_default: Segmenter | None = None


def cut(text: str) -> list[str]:
    """The tokens of `text`, by the shipped lexicon and the default settings."""
    global _default
    if _default is None:
        _default = Segmenter()
    return _default.cut(text)


def __getattr__(name: str) -> type:
    if name not in ("Edge", "Token"):
        raise AttributeError(f"module 'fastseg' has no attribute {name!r}")
    from fastseg import tokens  # on first use, since it imports typing

    return getattr(tokens, name)
