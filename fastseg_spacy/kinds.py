"""The component fastseg_oov: each token's kind, and spans of names, terms, dates and numbers."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import Any

import catalogue
import srsly.msgpack
from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup, Token

from fastseg import Segmenter, SettingError
from fastseg.entities import entities
from fastseg.inner import Inner
from fastseg.tagging.tagsets import to_universal
from fastseg.tokens import KINDS
from fastseg_spacy._passes import STARTS_TOKEN, ends_of_kinds, kinds_and_spans, spans_of
from fastseg_spacy.batching import Reader
from fastseg_spacy.tokenizer import origin_of

Candidate = tuple[int, int, "str | None"]

EXTENSION = "fastseg_kind"
# In `user_data`. `Doc.from_docs` warns of any key that does not look like a token's.
_KINDS_KEY: Any = ("._.", "fastseg_kinds", 0, None)
_NAMES = ("person", "place", "organization")
# The labels of OntoNotes, which spaCy's Chinese pipelines use.
_LABELS = {
    "person": "PERSON",
    "place": "LOC",
    "organization": "ORG",
    "date": "DATE",
    "time": "TIME",
    "number": "CARDINAL",
}


class KindLabeller(Reader):
    def __init__(self, nlp: Language, spans_key: str, ents: bool, labels: Mapping[str, str] | None) -> None:
        if unknown := set(labels or ()).difference(KINDS):
            raise SettingError(f"unknown kind {min(unknown)!r} in labels: choose from {', '.join(KINDS)}")
        labels = {kind: label for kind, label in {**_LABELS, **(labels or {})}.items() if label}
        self.__setstate__({"_nlp": nlp, "_spans_key": spans_key, "_ents": ents, "_labels": labels})

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._nlp, self._spans_key = state["_nlp"], state["_spans_key"]
        self._ents, self._labels = state["_ents"], state["_labels"]
        self._wanted = sum(1 << KINDS.index(kind) for kind in {*self._labels, "user"}.difference(_NAMES))
        _prepare_process()

    def read(self, segmenter: Segmenter, text: str) -> tuple[bytes, list[Candidate]]:
        kinds, tokens = kinds_and_spans(segmenter, text, self._wanted)
        names = entities(segmenter, text)
        return kinds, self._candidates(segmenter, text, names, tokens) if names or tokens else []

    def ends(self, reading: tuple[bytes, list[Candidate]]) -> bytearray:
        return ends_of_kinds(reading[0])

    def __call__(self, doc: Doc) -> Doc:
        kinds, candidates = self.reading_of(doc)
        doc.user_data[_KINDS_KEY] = kinds
        spans = spans_of(doc, candidates, len(kinds))
        doc.spans.data[self._spans_key] = SpanGroup(doc, name=self._spans_key, spans=spans)
        if self._ents and spans:
            _add_ents(doc, spans)
        return doc

    def _candidates(
        self, segmenter: Segmenter, text: str, names: list[Any], tokens: list[tuple[int, int, int]]
    ) -> list[Candidate]:
        """The user's terms outrank names, and those the other kinds."""
        terms, others = [], [(start, end, self._labels.get(kind)) for _, start, end, kind in names]
        for start, end, kind in tokens:
            if KINDS[kind] == "user" and (label := _term_label(Inner(segmenter).user_tag(text[start:end]))):
                terms.append((start, end, label))
            else:
                others.append((start, end, self._labels.get(KINDS[kind])))
        return terms + others


def _term_label(tag: str | None) -> str | None:
    """A user word's tag, unless that is a part of speech. SYM and PART are as often symptoms and parts."""
    is_own = tag and to_universal("", tag) == "X" and tag not in ("eng", "nx", "X")
    return tag if is_own or tag in ("SYM", "PART") else None


def _add_ents(doc: Doc, spans: list[Span]) -> None:
    """The entities already there win. The other tokens stay open to a later recognizer."""
    taken = {index for entity in doc.ents for index in range(entity.start, entity.end)}
    free = [span for span in spans if taken.isdisjoint(range(span.start, span.end))]
    doc.set_ents(free, default="unmodified")


def _own_key(token: Token) -> Any:
    """Where spaCy keeps a value that is set on one token."""
    return "._.", EXTENSION, token.idx, None


def _kind(token: Token) -> Any:
    """That of our token which holds this one, if one does."""
    doc, values = token.doc, token.doc.user_data
    if (own := _own_key(token)) in values:
        return values[own]
    if len(values.get(_KINDS_KEY, b"")) != doc[-1].idx + len(doc[-1].text_with_ws):  # a part, or Docs joined
        values[_KINDS_KEY], _ = kinds_and_spans(*origin_of(doc), 0)
    first, *rest = values[_KINDS_KEY][token.idx : token.idx + len(token)]
    return "other" if max(rest, default=0) >= STARTS_TOKEN else KINDS[first & ~STARTS_TOKEN]


def _set_kind(token: Token, kind: Any) -> None:
    token.doc.user_data[_own_key(token)] = kind


def _prepare_process() -> None:
    Token.set_extension(EXTENSION, getter=_kind, setter=_set_kind, force=True)
    _spare_registry_scans()


@functools.cache
def _spare_registry_scans() -> None:
    """srsly scans every registry and entry point for each message, which takes longer than 100 Docs do.

    Spans and kinds make five messages of a Doc's one when it leaves a worker, so keep the scan's result.
    """
    for name in "msgpack_encoders", "msgpack_decoders":
        if isinstance(registry := getattr(srsly.msgpack, name, None), catalogue.Registry):
            registry.get_all = _until_registries_change(registry.get_all)  # type: ignore[method-assign, assignment]


def _until_registries_change(scan: Callable[[], dict[str, Any]]) -> Callable[[], dict[str, Any]]:
    last: tuple[Any, dict[str, Any]] = None, {}

    def remembered() -> dict[str, Any]:
        nonlocal last
        if last[0] != catalogue.REGISTRY:
            last = catalogue.REGISTRY.copy(), scan()
        return last[1].copy()

    return remembered
