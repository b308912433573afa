"""The component fastseg_tagger: parts of speech for any tokenization."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example

from fastseg import SettingError
from fastseg.inner import Inner
from fastseg.lexicon.container import Container
from fastseg.models import open_model
from fastseg.models.pos import KINDS
from fastseg.tagging.tagsets import to_universal
from fastseg_spacy.saving import Saved
from fastseg_spacy.tokenizer import segmenter_of


def _open_tagger(file: Container) -> Any:
    if file.kind not in KINDS:
        raise SettingError(f"{file.name}: a {file.kind} file cannot tag: train one of {', '.join(KINDS)}")
    return open_model(file)


class Tagger(Saved):
    _KIND = "spacy-tagger"

    def __init__(self, nlp: Language, model: str | None, overwrite: bool) -> None:
        self._nlp, self._setting, self._overwrite = nlp, model, overwrite
        # Opened on first use, since spacy.load makes the component before it reads the saved model.
        self._path = model and os.path.abspath(model)
        self._model: Any = None

    def __call__(self, doc: Doc) -> Doc:
        words = [token.text for token in doc]
        for token, word, (tag, pos) in zip(doc, words, self._tags(doc, words), strict=True):
            if self._overwrite or not token.tag:
                token.tag_ = "_SP" if word.isspace() else tag
            if self._overwrite or not token.pos:
                token.pos_ = "SPACE" if word.isspace() else pos
        return doc

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        examples = list(examples)
        return Scorer.score_token_attr(examples, "tag") | Scorer.score_token_attr(examples, "pos")

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_model": self.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _model=None)
        self.from_bytes(state["_model"])

    def _tags(self, doc: Doc, words: list[str]) -> list[tuple[str, str]]:
        """Both tags of each token. The Doc's spaces go back in, so that they are those of `Segmenter.tag`."""
        spaced: list[str] = []
        places = []
        for token, word in zip(doc, words, strict=True):
            if not (word.isspace() and spaced and spaced[-1].isspace()):
                spaced.append(word)
            places.append(len(spaced) - 1)
            if token.whitespace_ and not word.isspace():
                spaced.append(" ")
        inner, model = Inner(segmenter_of(self._nlp)), self._own_model()
        if model is None:  # a Universal tag may depend on the context
            own, universal = inner.tag_words(spaced), inner.tag_words(spaced, universal=True)
            return [(own[place][1], universal[place][1]) for place in places]
        pairs = zip(spaced, model.tag_words(spaced), strict=True)
        tags = [inner.user_tag(word) or tag for word, tag in pairs]
        return [(tags[place], to_universal(spaced[place], tags[place])) for place in places]

    def _own_model(self) -> Any:
        if self._model is None and self._path:
            self._model = _open_tagger(Container.open(self._path))
        return self._model

    def _parts(self) -> tuple[dict[str, Any], dict[str, Container]]:
        model = self._own_model()
        return {"settings": {"model": self._setting}}, {} if model is None else {"model": model.container}

    def _restore(self, data: dict[str, Any], files: dict[str, Container]) -> None:
        if self._setting in (None, data["settings"]["model"]):
            self._model = _open_tagger(files["model"]) if "model" in files else None
