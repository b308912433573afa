"""Training data whose tokens fit its entities."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterable

from spacy.language import Language
from spacy.tokens import Doc

from fastseg import InputError

Entity = tuple[int, int, str]


def make_doc(nlp: Language, text: str, entities: Iterable[Entity]) -> Doc:
    """The pipeline's tokens, cut also at both ends of each (start, end, label), with those as `doc.ents`."""
    spans = sorted({_trimmed(text, *entity) for entity in entities})
    for first, second in itertools.pairwise(spans):
        if second[0] < first[1]:
            raise InputError(f"the entities {first} and {second} overlap, and a Doc's cannot: {text[:40]!r}")
    cuts = [offset for start, end, _ in spans for offset in (start, end)]
    words: list[str] = []
    spaces, norms = [], {}
    for token in nlp.make_doc(text):
        start, end = token.idx, token.idx + len(token)
        inside = dict.fromkeys(cuts[bisect.bisect_right(cuts, start) : bisect.bisect_left(cuts, end)])
        if not inside and token.norm != token.lex.norm:  # a special case's
            norms[len(words)] = token.norm_
        words += [text[first:last] for first, last in itertools.pairwise([start, *inside, end])]
        spaces += [False] * len(inside) + [bool(token.whitespace_)]
    doc = Doc(nlp.vocab, words, spaces)
    for index, norm in norms.items():
        doc[index].norm_ = norm
    doc.set_ents([doc.char_span(*span) for span in spans])  # type: ignore[misc]
    return doc


def _trimmed(text: str, start: int, end: int, label: str) -> Entity:
    """spaCy's recognizer cannot learn an entity that starts or ends with whitespace."""
    name = text[start:end]
    if not (0 <= start < end <= len(text) and name.strip() and label):
        raise InputError(
            f"the entity {(start, end, label)} needs a label, and more than whitespace within the "
            f"{len(text)} characters of {text[:40]!r}"
        )
    return end - len(name.lstrip()), start + len(name.rstrip()), label
