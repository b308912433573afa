"""fastseg in spaCy: a tokenizer and two components. See docs/spacy.md.

spaCy imports this package for every pipeline it makes, so fastseg itself is imported only on first use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

try:
    import spacy
except ModuleNotFoundError as error:
    if error.name != "spacy":
        raise
    raise ImportError("fastseg_spacy needs spaCy: run pip install spacy") from None

from fastseg_spacy.factories import TOKENIZER_NAME

if TYPE_CHECKING:
    from spacy.language import Language

    from fastseg import Segmenter
    from fastseg_spacy.tokenizer import Tokenizer

__all__ = ["Tokenizer", "blank", "set_tokenizer"]


def blank(segmenter: Segmenter | None = None, **settings: Any) -> Language:
    """A Chinese pipeline with only the tokenizer, made from a Segmenter or from settings."""
    return set_tokenizer(spacy.blank("zh"), segmenter, **settings)


def set_tokenizer(nlp: Language, segmenter: Segmenter | None = None, **settings: Any) -> Language:
    """Put the tokenizer into a pipeline and into its config, so that it is still there after saving."""
    from fastseg_spacy.tokenizer import Tokenizer

    tokenizer = Tokenizer(nlp.vocab, segmenter, **settings)
    tokenizer("")  # a bad file stops us here, before the pipeline changes
    nlp.tokenizer = tokenizer
    nlp.config["nlp"]["tokenizer"] = {"@tokenizers": TOKENIZER_NAME, **tokenizer._settings.as_config()}
    nlp.config["initialize"]["tokenizer"] = {}
    return nlp


def __getattr__(name: str) -> type:
    if name != "Tokenizer":
        raise AttributeError(f"module 'fastseg_spacy' has no attribute {name!r}")
    from fastseg_spacy.tokenizer import Tokenizer

    return Tokenizer
