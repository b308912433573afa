"""Lets the engine read many texts in a row in `nlp.pipe`, which hands a tokenizer one at a time.

Taking turns, it and spaCy would evict each other's tables from the processor's cache. What was read ahead
is used only if nothing has changed since, so the Docs are those that `nlp(text)` gives.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, cast

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from fastseg import Segmenter
from fastseg.inner import Inner
from fastseg_spacy._passes import HeldWords, token_ends
from fastseg_spacy.tokenizer import Tokenizer, origin_of

_BATCH = 256
_LONGEST = 1000  # a longer text is a batch in itself


class Reader:
    """A component whose work starts with `read`, which needs no Doc."""

    _nlp: Language

    def read(self, segmenter: Segmenter, text: str) -> Any:
        raise NotImplementedError

    def ends(self, reading: Any) -> Any:
        """What `token_ends` would give, if the reading tells."""
        return None

    def reading_of(self, doc: Doc) -> Any:
        if readings := getattr(doc.spans, "fastseg_readings", None):
            words, reading = readings.pop(self, (None, None))
            if words and words.are_current():
                return reading
        return self.read(*origin_of(doc, self._nlp))


def use_batches(nlp: Language) -> None:
    if "pipe" not in vars(nlp):
        nlp.pipe = functools.partial(pipe_in_batches, nlp)  # type: ignore[method-assign]


def pipe_in_batches(nlp: Language, texts: Iterable[Any], **options: Any) -> Iterator[Any]:
    """Stands in for one pipeline's `pipe`."""
    tokenizer = nlp.tokenizer
    if options.get("n_process", 1) == 1 and isinstance(tokenizer, Tokenizer):
        if tokenizer.segmenter.method == "neural":
            return _encode_together(nlp, tokenizer, texts, options)
        # A stream is left alone, since its next text may wait for the last Doc.
        if type(texts) in (list, tuple) and not options.get("as_tuples") and _may_read_ahead(nlp):
            disabled = options.get("disable", ())
            readers: list[Any] = [
                part for name, part in nlp.pipeline if isinstance(part, Reader) and name not in disabled
            ]
            texts = _read_ahead(nlp, cast(Sequence[Any], texts), readers)
    return type(nlp).pipe(nlp, texts, **options)


def _may_read_ahead(nlp: Language) -> bool:
    """Not if the user's code would notice."""
    return (
        type(nlp.tokenizer) is Tokenizer
        and not Inner(nlp.tokenizer.segmenter).needs_python
        and type(nlp).pipe is Language.pipe
        and getattr(nlp.make_doc, "__func__", None) is Language.make_doc
    )


def _read_ahead(nlp: Language, texts: Sequence[Any], readers: list[Reader]) -> Iterator[Any]:
    """Each text's Doc, or else the text itself, which `nlp.pipe` then takes or refuses in its turn."""
    tokenizer = cast(Tokenizer, nlp.tokenizer)
    segmenter = tokenizer.segmenter
    words = HeldWords(segmenter)
    ready: list[Any] = []
    for index, text in enumerate(texts):
        if (
            not words.are_current()
            or nlp.tokenizer is not tokenizer
            or tokenizer._segmenter is not segmenter
            or tokenizer._special_cases.pieces
        ):
            yield text
            continue
        if not ready:
            ready = _read_batch(segmenter, texts[index : index + _BATCH], readers, words)
        given, ends, readings = ready.pop()
        if given is not text or len(text) > nlp.max_length:
            yield text
            continue
        doc = tokenizer._doc(text, ends)
        if readers:
            doc.spans.fastseg_readings = readings  # type: ignore[attr-defined]
        yield doc


def _read_batch(
    segmenter: Segmenter, texts: Sequence[Any], readers: list[Reader], words: HeldWords
) -> list[Any]:
    """(text, its token ends, its readings), from the last text to the first."""
    texts = [text if type(text) is str and len(text) <= _LONGEST else "" for text in reversed(texts)]
    readings: list[dict[Reader, Any]] = [{} for _ in texts]
    ends = [None] * len(texts)
    for reader in readers:
        read = [reader.read(segmenter, text) for text in texts]
        for found, reading in zip(readings, read, strict=True):
            found[reader] = words, reading
        if ends[0] is None:
            ends = list(map(reader.ends, read))
    if ends[0] is None:
        ends = [token_ends(segmenter, text) for text in texts]
    return list(zip(texts, ends, readings, strict=True))


def _encode_together(
    nlp: Language, tokenizer: Tokenizer, texts: Iterable[Any], options: dict[str, Any]
) -> Iterator[Any]:
    usual = type(nlp).pipe
    for batch in minibatch(texts, options.get("batch_size") or nlp.batch_size):
        inputs = [text for text, _ in batch] if options.get("as_tuples") else batch
        if strings := [text for text in inputs if isinstance(text, str) and len(text) <= nlp.max_length]:
            with Inner(tokenizer.segmenter).prepared(strings):  # the components read them too
                docs = list(usual(nlp, batch, **options))
            yield from docs
        else:
            yield from usual(nlp, batch, **options)
