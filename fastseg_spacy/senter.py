"""The component fastseg_senter: sentences as `Segmenter.sentences` has them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from spacy.attrs import IDX, SENT_START
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example

from fastseg.analysis._sentences import sentence_ends
from fastseg_spacy._passes import write_sentence_starts
from fastseg_spacy.tokenizer import text_of

_COLUMNS: list[int | str] = [int(IDX), int(SENT_START)]


class Senter:
    def __init__(self, overwrite: bool) -> None:
        self._overwrite = overwrite

    def __call__(self, doc: Doc) -> Doc:
        rows: Any = doc.to_array(_COLUMNS)
        write_sentence_starts(rows, sentence_ends(text_of(doc)), self._overwrite)
        return doc.from_array(_COLUMNS[1:], rows[:, 1:])

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        scores = Scorer.score_spans(examples, "sents", has_annotation=_has_sentences)
        return {name: scores[name] for name in ("sents_p", "sents_r", "sents_f")}


def _has_sentences(doc: Doc) -> bool:
    return doc.has_annotation("SENT_START")
