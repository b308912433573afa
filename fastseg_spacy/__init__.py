"""fastseg in spaCy: a tokenizer and three components. See docs/spacy.md.

spaCy imports this package for every pipeline it makes, so fastseg itself is imported only on first use.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

try:
    import spacy
except ModuleNotFoundError as error:
    if error.name != "spacy":
        raise
    raise ImportError("fastseg_spacy needs spaCy: run pip install spacy") from None

from fastseg_spacy import factories  # noqa: F401 - registers the names

if TYPE_CHECKING:
    from spacy.language import Language

    from fastseg import Segmenter
    from fastseg_spacy.gold import make_doc
    from fastseg_spacy.tokenizer import Tokenizer

__all__ = ["Tokenizer", "blank", "make_doc", "set_tokenizer"]


def blank(segmenter: Segmenter | None = None, **settings: Any) -> Language:
    """A Chinese pipeline with only the tokenizer, made from a Segmenter or from settings."""
    return set_tokenizer(spacy.blank("zh"), segmenter, **settings)


def set_tokenizer(nlp: Language, segmenter: Segmenter | None = None, **settings: Any) -> Language:
    """Put the tokenizer into a pipeline and into its config, so that it is still there after saving."""
    from fastseg_spacy.batching import use_batches
    from fastseg_spacy.tokenizer import Tokenizer

    tokenizer = Tokenizer(nlp.vocab, segmenter, **settings)
    tokenizer("")  # a bad file stops us here, before the pipeline changes
    nlp.tokenizer = tokenizer
    tokenizer._enter_config(nlp)
    use_batches(nlp)
    return nlp


def __getattr__(name: str) -> Any:
    module = {"Tokenizer": "tokenizer", "make_doc": "gold"}.get(name)
    if module is None:
        raise AttributeError(f"module 'fastseg_spacy' has no attribute {name!r}")
    return getattr(importlib.import_module(f"fastseg_spacy.{module}"), name)
