"""The spaCy tokenizer."""

from __future__ import annotations

import bisect
import functools
import threading
import weakref
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from fastseg import Lexicon, Segmenter, SettingError
from fastseg.inner import Inner
from fastseg.lexicon.container import Container
from fastseg.lexicon.shipped import TAGGER_PATH
from fastseg.models.base import open_model
from fastseg.segmenter import restore
from fastseg.tagging.shipped import open_shipped
from fastseg_spacy._orths import OrthCache
from fastseg_spacy._passes import token_ends
from fastseg_spacy.lexemes import prepare
from fastseg_spacy.saving import Saved, calling_pipeline
from fastseg_spacy.settings import Settings
from fastseg_spacy.special_cases import Spec, SpecialCases

_BY_VOCAB: weakref.WeakValueDictionary[int, Tokenizer] = weakref.WeakValueDictionary()


class Tokenizer(Saved):
    """Makes a Doc whose text is the input. It takes a Segmenter, or the settings of docs/spacy.md."""

    _KIND = "spacy-tokenizer"

    def __init__(self, vocab: Vocab, segmenter: Segmenter | None = None, **settings: Any) -> None:
        self.vocab = vocab
        self._settings = Settings(settings)
        if segmenter is not None and not isinstance(segmenter, Segmenter):
            raise TypeError(f"expected a Segmenter, not {type(segmenter).__name__}: name each setting")
        if segmenter is not None and self._settings.given:
            raise SettingError("give a Segmenter or settings, not both")
        if segmenter is not None:
            self._settings = Settings.of(segmenter)
        elif not self._settings.names_files:
            # spacy.load makes the tokenizer before it reads the saved one, when the files named may be gone.
            segmenter = self._settings.build()
        self._segmenter = segmenter
        self._tagger_file: Container | None = None  # the saved copy, for rules that test tags
        self._lock = threading.Lock()
        self._orths = OrthCache(vocab.strings.add)
        self._special_cases = SpecialCases({})
        prepare(vocab)
        _BY_VOCAB[id(vocab)] = self

    @property
    def segmenter(self) -> Segmenter:
        """The words added to it take effect at once, and are saved with the pipeline."""
        with self._lock:
            if self._segmenter is None:
                self._segmenter = self._settings.build()
            return self._segmenter

    @property
    def rules(self) -> dict[str, Any]:
        """A copy of the special cases, under spaCy's name for them. Assigning replaces them all."""
        return self._special_cases.rules()

    @rules.setter
    def rules(self, rules: Mapping[str, Iterable[Spec]] | None) -> None:
        self._special_cases = SpecialCases(rules or {})

    def add_special_case(self, string: str, substrings: Iterable[Spec]) -> None:
        """Always cut `string` into these tokens: dicts with an `ORTH`, and perhaps a `NORM`."""
        with self._lock:
            self._special_cases.add(string, substrings)

    def explain(self, text: str) -> list[tuple[str, str]]:
        """(reason, token) for each token but whitespace: SPECIAL-1 and so on, or its kind in capitals."""
        doc = self(text)
        _, special = self._special_cases.apply(self.segmenter, text) or ((), {})
        usual = Inner(self.segmenter).all_tokens(text)

        def reason(start: int) -> str:
            if start in special:
                return f"SPECIAL-{special[start][0]}"
            return usual[bisect.bisect_right(usual, start, key=lambda token: token.end)].kind.upper()

        return [(reason(token.idx), token.text) for token in doc if not token.text.isspace()]

    def __call__(self, text: str) -> Doc:
        segmenter = self._segmenter or self.segmenter
        if type(text) is not str:
            text = _plain_str(text)
        cut = self._special_cases.pieces and self._special_cases.apply(segmenter, text)
        if not cut:
            return self._doc(text, token_ends(segmenter, text))
        doc = self._doc(text, cut[0])
        for start, (_, (word, norm)) in cut[1].items():
            if norm is not None and (span := doc.char_span(start, start + len(word))):
                span[0].norm_ = norm
        return doc

    def _doc(self, text: str, ends: Any) -> Doc:
        try:
            try:
                words, spaces = self._orths.words_and_spaces(text, ends)
                doc = Doc(self.vocab, words, spaces)
            except KeyError:  # the end of a memory zone took a word out of the vocabulary
                doc = Doc(self.vocab, *self._orths.words_and_spaces(text, ends, cached=False))
        except UnicodeEncodeError as error:
            start = text.index(error.object[error.start])
            raise UnicodeEncodeError(
                "utf-8", text, start, start + 1, "spaCy cannot hold a lone surrogate"
            ) from None
        # For origin_of. A Doc takes no attribute, and `user_data` would be saved with it.
        doc.spans.fastseg_origin = self, text  # type: ignore[attr-defined]
        return doc

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        """A Doc for each text, as spaCy's own tokenizer offers."""
        return map(self, texts)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        return Scorer.score_tokenization(examples)

    def __reduce__(self) -> tuple[Any, ...]:
        inner = Inner(self.segmenter)  # its rules go apart, since a scorer can be pickled but not saved
        files = {name: bytes(file.data) for name, file in self._files().items()}
        state = inner.state(with_rules=False)
        return _unpickle, (self.vocab, self._settings, state, files, inner.rules, self.rules)

    def _enter_config(self, nlp: Language) -> None:
        nlp.config["nlp"]["tokenizer"] = self._settings.as_config()
        nlp.config["initialize"]["tokenizer"] = {}

    def _files(self) -> dict[str, Container]:
        """All that decides the cuts, the shipped files too: trained components depend on them."""
        inner = Inner(self.segmenter)
        files = {"lexicon": self.segmenter.lexicon._container}
        if inner.model is not None:
            files["model"] = inner.model.container
        if inner.rules is not None and inner.rules._reads_tags():
            files["tagger"] = self._tagger_file or Container.open(TAGGER_PATH)
        if head := inner.neural_head:
            files["head"] = Container.from_sections({"kind": "neural-head"}, {"weights": head})
        return files

    def _use_saved(self, files: dict[str, Container]) -> None:
        """In place of the shipped tagger and neural head."""
        inner = Inner(self.segmenter)
        self._tagger_file = files.get("tagger") if inner.rules is not None else None
        if self._tagger_file is not None:
            inner.use_tagger(open_shipped(self._tagger_file))
        if "head" in files and self.segmenter.method == "neural":
            inner.use_neural_head(bytes(files["head"].section("weights")))

    def _parts(self) -> tuple[dict[str, Any], dict[str, Container]]:
        nlp = calling_pipeline()
        if nlp and nlp.config["nlp"]["tokenizer"]["@tokenizers"].startswith("spacy."):
            self._enter_config(nlp)  # it was assigned to `nlp.tokenizer`
        state = Inner(self.segmenter).state()
        return {
            "settings": self._settings.saved(),
            "segmenter": state,
            "special_cases": self.rules,
        }, self._files()

    def _restore(self, data: dict[str, Any], files: dict[str, Container]) -> None:
        special_cases = SpecialCases(data.get("special_cases", {}))
        nlp = calling_pipeline()
        config = nlp.config["nlp"]["tokenizer"] if nlp else None
        if config and not config["@tokenizers"].startswith("fastseg"):  # the user's own factory
            config = None
        self._settings, self._segmenter = self._settings.restored(data, *_opened(files), config)
        self._special_cases = special_cases
        self._use_saved(files)


def _plain_str(text: str) -> str:
    """For a subclass, such as NumPy's."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    return str.__str__(text)


def _opened(files: dict[str, Container]) -> tuple[Lexicon, Any]:
    """A copy of the installed lexicon gives way to that, which processes share."""
    lexicon = Lexicon.open()
    if "lexicon" in files and files["lexicon"].checksum != lexicon._container.checksum:
        lexicon = Lexicon(files["lexicon"])
    return lexicon, open_model(files["model"]) if "model" in files else None


def _unpickle(
    vocab: Vocab,
    settings: Settings,
    state: dict[str, Any],
    files: dict[str, bytes],
    rules: Any,
    special_cases: dict[str, Any] | None = None,
) -> Tokenizer:
    opened = {name: Container.from_bytes(data) for name, data in files.items()}
    tokenizer = Tokenizer(vocab, restore(state, *_opened(opened), rules))
    tokenizer._settings, tokenizer.rules = settings, special_cases
    tokenizer._use_saved(opened)
    return tokenizer


def origin_of(doc: Doc, nlp: Language | None = None) -> tuple[Segmenter, str]:
    """The Segmenter of the Doc's pipeline, and the text. A component may have come from another, `nlp`."""
    tokenizer, text = getattr(doc.spans, "fastseg_origin", None) or (None, doc.text)
    if tokenizer is None:
        tokenizer = nlp.tokenizer if nlp and nlp.vocab is doc.vocab else _BY_VOCAB.get(id(doc.vocab))
        if not isinstance(tokenizer, Tokenizer):
            return _default_segmenter(), text
    return tokenizer._segmenter or tokenizer.segmenter, text


def text_of(doc: Doc) -> str:
    """`doc.text`, which makes an object for each token, only if the tokenizer left none."""
    return getattr(doc.spans, "fastseg_origin", (None, ""))[1] or doc.text


@functools.cache
def _default_segmenter() -> Segmenter:
    return Segmenter()
