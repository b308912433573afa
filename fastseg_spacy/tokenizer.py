"""The spaCy tokenizer."""

from __future__ import annotations

import bisect
import functools
import threading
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
from fastseg.models import open_model
from fastseg.segmenter import restore
from fastseg_spacy._orths import OrthCache
from fastseg_spacy.numbers import widen_like_num
from fastseg_spacy.saving import Saved
from fastseg_spacy.settings import Settings
from fastseg_spacy.special_cases import Spec, SpecialCases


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
        # spacy.load makes the tokenizer before it reads the saved one, when the files named may be gone.
        if segmenter is None and not self._settings.names_files:
            segmenter = self._settings.build()
        self._segmenter = segmenter
        self._lock = threading.Lock()
        self._orths = OrthCache(vocab.strings.add)
        self._special_cases = SpecialCases({})
        widen_like_num(vocab)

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
        if not self._special_cases or not (cut := self._special_cases.apply(segmenter, text)):
            return self._doc(text, Inner(segmenter).token_ends(text))
        ends, special = cut
        doc = self._doc(text, ends)
        for start, (_, (word, norm)) in special.items():
            if norm is not None and (span := doc.char_span(start, start + len(word))):
                span[0].norm_ = norm
        return doc

    def _doc(self, text: str, ends: Any) -> Doc:
        try:
            words, spaces = self._orths.words_and_spaces(text, ends)
            return Doc(self.vocab, words, spaces)
        except KeyError:  # the end of a memory zone took a word out of the vocabulary
            return Doc(self.vocab, *self._orths.words_and_spaces(text, ends, cached=False))
        except UnicodeEncodeError as error:
            start = text.index(error.object[error.start])
            raise UnicodeEncodeError(
                "utf-8", text, start, start + 1, "spaCy cannot hold a lone surrogate"
            ) from None

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        """A Doc for each text, as spaCy's own tokenizer offers."""
        return map(self, texts)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        return Scorer.score_tokenization(examples)

    def __reduce__(self) -> tuple[Any, ...]:
        """The lexicon and the model go along, since their files may be gone when a worker starts."""
        segmenter = self.segmenter
        files = {name: bytes(file.data) for name, file in _own_files(segmenter).items()}
        inner = Inner(segmenter)  # its rules go apart, since a scorer can be pickled but not saved
        state = inner.state(with_rules=False)
        return _unpickle, (self.vocab, self._settings, state, files, inner.rules, self.rules)

    def _parts(self) -> tuple[dict[str, Any], dict[str, Container]]:
        segmenter = self.segmenter
        data = {
            "settings": self._settings.given,
            "segmenter": Inner(segmenter).state(),
            "special_cases": self.rules,
        }
        return data, _own_files(segmenter)

    def _restore(self, data: dict[str, Any], files: dict[str, Container]) -> None:
        special_cases = SpecialCases(data.get("special_cases", {}))
        self._segmenter = self._settings.applied_to(data["segmenter"], *_opened(files), data["settings"])
        self._special_cases = special_cases


def _plain_str(text: str) -> str:
    """For a subclass, such as NumPy's."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    return str.__str__(text)


def _own_files(segmenter: Segmenter) -> dict[str, Container]:
    files = {} if segmenter.lexicon._is_shipped else {"lexicon": segmenter.lexicon._container}
    if model := Inner(segmenter).model:
        files["model"] = model.container
    return files


def _opened(files: dict[str, Container]) -> tuple[Lexicon | None, Any]:
    lexicon = Lexicon(files["lexicon"]) if "lexicon" in files else None
    return lexicon, open_model(files["model"]) if "model" in files else None


def _unpickle(
    vocab: Vocab,
    settings: Settings,
    state: dict[str, Any],
    files: dict[str, bytes],
    rules: Any,
    special_cases: dict[str, Any] | None = None,
) -> Tokenizer:
    lexicon, model = _opened({name: Container.from_bytes(data) for name, data in files.items()})
    tokenizer = Tokenizer(vocab, restore(state, lexicon, model, rules))
    tokenizer._settings, tokenizer.rules = settings, special_cases
    return tokenizer


def segmenter_of(nlp: Language) -> Segmenter:
    """The pipeline's own, with its user's words; or under another tokenizer, the default."""
    return nlp.tokenizer.segmenter if isinstance(nlp.tokenizer, Tokenizer) else _default_segmenter()


@functools.cache
def _default_segmenter() -> Segmenter:
    return Segmenter()
