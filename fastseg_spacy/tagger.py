"""The component fastseg_tagger: parts of speech for any tokenization."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from spacy.attrs import IDX, LENGTH, POS, TAG
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from xxhash import xxh3_64_hexdigest

from fastseg import Segmenter, SettingError
from fastseg.inner import Inner
from fastseg.lexicon.container import Container
from fastseg.models.base import open_model
from fastseg.models.pos import KINDS
from fastseg.tagging.tagsets import to_universal
from fastseg_spacy._passes import Tags
from fastseg_spacy.batching import Reader
from fastseg_spacy.saving import Saved
from fastseg_spacy.settings import from_config, without_folders
from fastseg_spacy.tokenizer import origin_of

_PLACES: list[int | str] = [int(IDX), int(LENGTH)]
_TAGS: list[int | str] = [int(TAG), int(POS)]
_SPACE = "_SP", "SPACE"


def _open_tagger(file: Container) -> Any:
    if file.kind not in KINDS:
        raise SettingError(f"{file.name}: a {file.kind} file cannot tag: train one of {', '.join(KINDS)}")
    return open_model(file)


def _fingerprint(path: str | None) -> str:
    """Knows a path again without holding it. A config keeps one that a variable names."""
    return xxh3_64_hexdigest(ascii(path).encode())


class Tagger(Saved, Reader):
    _KIND = "spacy-tagger"
    _known: tuple[Vocab, Sequence[str], list[int]] | None = None  # the last answer of `_ids`

    def __init__(self, nlp: Language, model: str | None, overwrite: bool) -> None:
        self._nlp, self._setting, self._overwrite = nlp, model, overwrite
        # Opened on first use, since spacy.load makes the component before it reads the saved model.
        self._path = model and os.path.abspath(model)
        self._model: Any = None

    def read(self, segmenter: Segmenter, text: str) -> Tags | None:
        return None if self._model or self._path else Tags(segmenter, text)

    def ends(self, reading: Tags | None) -> bytearray | None:
        return reading.ends() if reading else None

    def __call__(self, doc: Doc) -> Doc:
        tags = self.reading_of(doc)
        ids = self._ids(doc.vocab, tags.names) if tags else []
        if tags and self._overwrite and tags.set_if_few(doc, ids):
            return doc
        rows: Any = doc.to_array(_PLACES)
        if not (tags and tags.write(rows, ids)):
            inner = Inner(origin_of(doc, self._nlp)[0])
            ids = [doc.vocab.strings.add(tag) for pair in self._tags(doc, inner) for tag in pair]
            rows = np.array(ids, np.uint64).reshape(-1, 2)
        if not self._overwrite:
            earlier = doc.to_array(_TAGS)
            rows = np.where(earlier, earlier, rows)
        return doc.from_array(_TAGS, rows)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        examples = list(examples)
        return Scorer.score_token_attr(examples, "tag") | Scorer.score_token_attr(examples, "pos")

    def __getstate__(self) -> dict[str, Any]:
        setting = without_folders(self._setting)
        return self.__dict__ | {"_model": self.to_bytes(), "_setting": setting, "_path": None, "_known": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _model=None)
        self.from_bytes(state["_model"])

    def _ids(self, vocab: Vocab, names: Sequence[str]) -> list[int]:
        """spaCy's id for the tags of whitespace, and for each name of a tag."""
        known = self._known
        if not known or known[0] is not vocab or known[1] is not names or len(known[2]) != 2 + len(names):
            known = vocab, names, list(map(vocab.strings.add, [*_SPACE, *names]))
            # The end of a memory zone would take the strings away.
            if not vocab.in_memory_zone:  # type: ignore[attr-defined]
                self._known = known
        return known[2]

    def _tags(self, doc: Doc, inner: Inner) -> Iterator[tuple[str, str]]:
        """Both tags of any tokens. The Doc's spaces go back in, as `Segmenter.tag` would see them."""
        spaced: list[str] = []
        places = []
        for token in doc:
            word = token.text
            if not (word.isspace() and spaced and spaced[-1].isspace()):
                spaced.append(word)
            places.append(len(spaced) - 1)
            if token.whitespace_ and not word.isspace():
                spaced.append(" ")
        if (model := self._own_model()) is None:  # a Universal tag may depend on the context
            tags, universal = ([tag for _, tag in inner.tag_words(spaced, side)] for side in (False, True))
        else:
            pairs = zip(spaced, model.tag_words(spaced), strict=True)
            tags = [inner.user_tag(word) or tag for word, tag in pairs]
            universal = list(map(to_universal, spaced, tags))
        return (_SPACE if spaced[place].isspace() else (tags[place], universal[place]) for place in places)

    def _own_model(self) -> Any:
        if self._model is None and self._path:
            self._model = _open_tagger(Container.open(self._path))
        return self._model

    def _parts(self) -> tuple[dict[str, Any], dict[str, Container]]:
        model = self._own_model()
        data = {
            "settings": {"model": without_folders(self._setting)},
            "fingerprint": _fingerprint(self._setting),
        }
        return data, {} if model is None else {"model": model.container}

    def _restore(self, data: dict[str, Any], files: dict[str, Container]) -> None:
        is_saved = from_config(self._setting) == from_config(data["settings"]["model"])
        if is_saved or self._setting is None or _fingerprint(self._setting) == data.get("fingerprint"):
            self._model = _open_tagger(files["model"]) if "model" in files else None
            self._setting = self._setting or data["settings"]["model"]
