"""Lets the method `neural` read many texts at once in `nlp.pipe`, which hands a tokenizer one at a time."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from typing import Any

from spacy.language import Language
from spacy.util import minibatch

from fastseg.inner import Inner
from fastseg_spacy.tokenizer import Tokenizer


def batch_if_neural(nlp: Language, method: str | None) -> None:
    if method == "neural":
        nlp.pipe = functools.partial(pipe_in_batches, nlp)  # type: ignore[method-assign]


def pipe_in_batches(nlp: Language, texts: Iterable[Any], **options: Any) -> Iterator[Any]:
    """Stands in for one pipeline's `pipe`."""
    usual = type(nlp).pipe
    if options.get("n_process", 1) != 1 or not isinstance(nlp.tokenizer, Tokenizer):
        yield from usual(nlp, texts, **options)
        return
    for batch in minibatch(texts, options.get("batch_size") or nlp.batch_size):
        inputs = [text for text, _ in batch] if options.get("as_tuples") else batch
        if strings := [text for text in inputs if isinstance(text, str) and len(text) <= nlp.max_length]:
            with Inner(nlp.tokenizer.segmenter).prepared(strings):  # the components read them too
                docs = list(usual(nlp, batch, **options))
            yield from docs
        else:
            yield from usual(nlp, batch, **options)
