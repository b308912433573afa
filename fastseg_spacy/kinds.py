"""The component fastseg_oov: each token's kind, and spans of names, dates and numbers."""

from __future__ import annotations

import bisect
from collections.abc import Iterator, Mapping
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

import fastseg
from fastseg.engine.calls._organizations import organization_spans
from fastseg.inner import Inner
from fastseg.tokens import KINDS
from fastseg_spacy.tokenizer import segmenter_of

EXTENSION = "fastseg_kind"
# The labels of OntoNotes, which spaCy's Chinese pipelines use.
_LABELS = {
    "person": "PERSON",
    "place": "LOC",
    "organization": "ORG",
    "date": "DATE",
    "time": "TIME",
    "number": "CARDINAL",
}
_KIND_OF_TAG = {"nr": "person", "ns": "place", "nt": "organization"}


def _declare_extension() -> None:
    if not Token.has_extension(EXTENSION):
        Token.set_extension(EXTENSION, default=None)


class KindLabeller:
    def __init__(self, nlp: Language, spans_key: str, ents: bool, labels: Mapping[str, str] | None) -> None:
        if unknown := set(labels or ()).difference(KINDS):
            raise fastseg.SettingError(
                f"unknown kind {min(unknown)!r} in labels: choose from {', '.join(KINDS)}"
            )
        self._nlp, self._spans_key, self._ents = nlp, spans_key, ents
        self._labels = {kind: label for kind, label in {**_LABELS, **(labels or {})}.items() if label}
        _declare_extension()

    def __call__(self, doc: Doc) -> Doc:
        _declare_extension()  # an unpickled component was never initialized in this process
        segmenter, text = segmenter_of(self._nlp), doc.text
        tokens = Inner(segmenter).all_tokens(text)
        _set_kinds(doc, tokens)
        found = [
            (start, end, self._labels[kind])
            for start, end, kind in self._entities(segmenter, text, tokens)
            if kind in self._labels
        ]
        # Under another tokenizer a name may start or end inside a token, and is then no span.
        spans = [
            span for start, end, label in found if (span := doc.char_span(start, end, label)) is not None
        ]
        doc.spans[self._spans_key] = spans
        if self._ents:
            _add_ents(doc, spans)
        return doc

    def _entities(
        self, segmenter: fastseg.Segmenter, text: str, tokens: list[fastseg.Token]
    ) -> Iterator[tuple[int, int, str]]:
        """The tokens, with the parts of an organization's name, of a date or of a time joined."""
        organizations = dict(organization_spans(segmenter, text)) if "organization" in self._labels else {}
        start, end, kind = 0, 0, ""
        for token in tokens:
            own = token.kind
            if own == "user":
                own = _KIND_OF_TAG.get(Inner(segmenter).user_tag(token.text) or "", own)
            if token.start < end or (own == kind and kind in ("date", "time")):
                end = max(end, token.end)
                continue
            yield start, end, kind
            if token.start in organizations:
                start, end, kind = token.start, organizations[token.start], "organization"
            else:
                start, end, kind = token.start, token.end, own
        yield start, end, kind


def _set_kinds(doc: Doc, tokens: list[fastseg.Token]) -> None:
    """A token of the Doc takes the kind of our token that holds it, if one does."""
    ends = [token.end for token in tokens]
    values: dict[Any, Any] = doc.user_data
    for token in doc:
        ours = tokens[bisect.bisect_right(ends, token.idx)]
        # This is where `token._` keeps a value, without the object that it makes for each access.
        values["._.", EXTENSION, token.idx, None] = (
            ours.kind if token.idx + len(token) <= ours.end else "other"
        )


def _add_ents(doc: Doc, spans: list[Span]) -> None:
    """The entities already there win. The other tokens stay open to a later recognizer."""
    taken = {index for entity in doc.ents for index in range(entity.start, entity.end)}
    free = [span for span in spans if taken.isdisjoint(range(span.start, span.end))]
    doc.set_ents(free, default="unmodified")
