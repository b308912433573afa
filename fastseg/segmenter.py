"""The public Segmenter: chooses a method and holds the user's words. inner.py documents its inner calls."""

from __future__ import annotations

import _thread
import os

from fastseg.engine.calls import user_words as users
from fastseg.engine.oov.settings import BITS, label_bits, normal_oov, oov_bits, warn_of_unused
from fastseg.engine.output._objects import Cutter
from fastseg.errors import SettingError
from fastseg.lexicon.container import Container
from fastseg.lexicon.mapped import Lexicon

TYPE_CHECKING = False
if TYPE_CHECKING:
    import re
    from array import array
    from collections import Counter
    from collections.abc import Iterable, Mapping
    from typing import Any

    from numpy.typing import NDArray

    from fastseg.analysis._tag_filter import TagFilter
    from fastseg.analysis.counting import Counting
    from fastseg.analysis.keywords import Extractor
    from fastseg.engine.calls.lattices import LatticeSource
    from fastseg.engine.output.writer import Writer
    from fastseg.engine.run._tags import Labeller
    from fastseg.models import Model
    from fastseg.rules import Rules
    from fastseg.tokens import Edge

    Path = str | os.PathLike[str]

# In the order of Method in engine/run/_job.pxd.
METHODS = ("hybrid", "viterbi", "fmm", "bmm", "bimm")
GRANULARITIES = ("standard", "fine", "coarse")  # and of Granularity
_CORPUS_COUNTER_SLOTS = 1 << 22
# One for all segmenters, so that a fork can wait for it: a child must inherit no half-made change.
_WORDS_LOCK: Any = _thread.RLock()  # type: ignore[attr-defined]
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_WORDS_LOCK.acquire,
        after_in_parent=_WORDS_LOCK.release,
        after_in_child=_WORDS_LOCK._at_fork_reinit,
    )


class Segmenter(Cutter):
    """Cuts text into words. Threads may share one, even while words are added. See docs/api.md."""

    def __init__(
        self,
        lexicon: Lexicon | Path | None = None,
        method: str | None = None,
        user_words: Iterable[str] = (),
        oov: bool | str | Iterable[str] = True,
        *,
        model: Model | Segmenter | Path | None = None,
        patterns: Iterable[str | re.Pattern[str]] = (),
        stop_words: Iterable[str] | os.PathLike[str] = (),
        keep_punctuation: bool = True,
        rules: Rules | Path | None = None,
        granularity: str = "standard",
    ) -> None:
        if isinstance(model, str | os.PathLike):
            model = load_model(model)
        if isinstance(model, Segmenter):  # a trained hybrid model is a lexicon
            if lexicon is not None:
                raise SettingError("this model is a lexicon itself: give it or the other lexicon, not both")
            lexicon, model = model.lexicon, None
        if model is not None and (method is not None or rules is not None):
            raise SettingError(
                "a trained model takes neither a method nor rules: they work on a lexicon's lattice"
            )
        self._lexicon = lexicon if isinstance(lexicon, Lexicon) else Lexicon.open(lexicon)
        self._model: Model | None = model
        self._method = _chosen_method(method, self._lexicon)
        self._granularity = _checked_granularity(granularity, self._lexicon, self.method)
        self._oov = normal_oov(oov)
        warn_of_unused(self._oov, self._method)
        self._patterns = users.compiled_patterns(patterns) if patterns else []
        self._keep_punctuation = bool(keep_punctuation)
        self._rules: Rules | None = None
        if rules is not None:
            from fastseg.rules import Rules

            if self._method not in ("hybrid", "viterbi"):
                raise SettingError(f"rules change scores, which the method {self._method} does not use")
            self._rules = rules if isinstance(rules, Rules) else Rules.load(rules)
        self._guided = bool(self._patterns) or model is not None or rules is not None
        self._configure(
            self._lexicon._tables,
            METHODS.index(self._method),
            oov_bits(self._oov, self._method),
            not keep_punctuation,
            self._guided,
            model is not None and model.spaced,
            rules is not None,
            GRANULARITIES.index(granularity),
        )
        finders = (
            tuple(pattern.search for pattern in self._patterns) if model is None and rules is None else None
        )
        self._configure_results(label_bits(self._oov, self._method), finders)
        self._entries: dict[str, users.Entry] = {}  # in the order of their last change
        self._tags: dict[str, str] = {}  # by folded word
        self._labels: Labeller | None = None  # loaded on first use
        self._change([(word, "forced", None, None) for word in _listed(user_words, "user_words")])
        if isinstance(stop_words, os.PathLike):
            from fastseg.files.wordlists import read_stop_words

            stop_words = read_stop_words(stop_words)
        self._stop_words = [
            users.checked_word(word) for word in _listed(stop_words, "stop_words") if word.strip()
        ]
        if self._stop_words:
            count = len(self._stop_words)
            self._mark_words(self._stop_words, [users.FLAGS["stop"]] * count, [0] * count)

    @property
    def lexicon(self) -> Lexicon:
        return self._lexicon

    @property
    def method(self) -> str:
        """The method's name, or the kind of the trained model in use."""
        return self._method if self._model is None else self._model.kind

    @property
    def granularity(self) -> str:
        return self._granularity

    def __call__(self, text: str) -> list[str]:
        """The same as `cut`, for libraries that want a function."""
        return self.cut(text)

    def cut_batch(self, texts: Iterable[str], threads: int | None = None) -> list[list[str]]:
        """`cut` for each text, in order. By default it uses every core."""
        from fastseg.engine.calls.batch import cut_batch

        return cut_batch(self, _listed(texts, "texts"), threads)

    def boundaries(self, text: str) -> NDArray:
        """The end of every token, dropped or not, as a NumPy array."""
        import numpy as np

        return np.frombuffer(self._token_ends(text), np.int64).copy()

    def lattice(self, text: str) -> list[Edge]:
        """Every possible token, by start and then by end."""
        from fastseg.engine.calls import _inspection as inspection
        from fastseg.tokens import KINDS, Edge

        self._require_lattice("lattice")
        edges = inspection.edges(self, text)
        return [Edge(start, end, text[start:end], score, KINDS[kind]) for start, end, score, kind, _ in edges]

    def nbest(self, text: str, n: int) -> list[tuple[list[str], float]]:
        """Up to `n` different cuts with their scores, best first."""
        from fastseg.engine.calls.nbest import best_cuts

        self._require_lattice("nbest")
        return best_cuts(self, text, n)

    def ambiguities(self, text: str) -> list[tuple[int, int]]:
        """The maximal ambiguous segments and the lone words between them, as (start, end)."""
        from fastseg.engine.calls import _inspection as inspection

        return inspection.segments(self, text)

    def sentences(self, text: str) -> list[str]:
        """The sentences of `text`, which join back to it."""
        from fastseg.analysis.sentences import sentences

        return sentences(text)

    def count(
        self,
        texts: Iterable[str],
        threads: int | None = None,
        *,
        min_length: int = 1,
        tags: str | Iterable[str] | None = None,
    ) -> Counter[str]:
        """How often `cut` gives each token in a text or many, whitespace aside. By default on every core."""
        from fastseg.analysis.counting import count

        count(counting := self._counting(tags), texts, threads, self._guided)
        return counting.result(min_length)

    def keywords(
        self,
        text: str,
        top: int | None = 10,
        *,
        tags: str | Iterable[str] | None = None,
        method: str = "tfidf",
    ) -> list[tuple[str, float]]:
        """The best words with their weights, by "tfidf" or "textrank". `tags` picks parts of speech."""
        return self._extractor(method, tags, None).keywords(text, top)

    def add_word(
        self, word: str, freq: float | None = None, tag: str | None = None, force: bool = True
    ) -> None:
        """Keep a word whole. With `force=False` the model weighs it, more heavily the higher `freq` is."""
        flag = "forced" if force else "weighted"
        self._change([(word, flag, freq, tag)])

    def remove_word(self, word: str) -> None:
        """Never output this word, whether it is the user's, the lexicon's or a guess."""
        self._change([(word, "removed", None, None)])

    def load_user_dict(
        self, path: Path, force: bool = True, *, encoding: str | None = None, errors: str = "strict"
    ) -> None:
        """`add_word` for each entry of a word list, in any form of docs/input.md. A bad file adds nothing."""
        from fastseg.files.wordlists import read_word_list

        flag = "forced" if force else "weighted"
        rows = zip(*read_word_list(path, encoding=encoding, errors=errors, phrases=True), strict=True)
        self._change([(word, flag, count, tag) for word, count, tag in rows])

    def __repr__(self) -> str:
        return f"<Segmenter {self.method}, {len(self._lexicon)} words, {len(self._entries)} of the user's>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self)._from_state, (
            self._state(with_rules=False),
            self._lexicon,
            self._model,
            self._rules,
        )

    def _state(self, with_rules: bool = True) -> dict[str, Any]:
        with _WORDS_LOCK:
            words = list(self._entries.values())
        return {
            "method": self._method if self._model is None else None,
            "oov": self._oov,
            "granularity": self._granularity,
            "words": words,
            "patterns": [[pattern.pattern, pattern.flags] for pattern in self._patterns],
            "stop_words": self._stop_words,
            "keep_punctuation": self._keep_punctuation,
            "rules": self._rules._to_text() if with_rules and self._rules is not None else None,
        }

    @classmethod
    def _from_state(
        cls,
        state: Mapping[str, Any],
        lexicon: Lexicon | Path | None = None,
        model: Model | Path | None = None,
        rules: Rules | None = None,
    ) -> Segmenter:
        import re

        if state["rules"] is not None:
            from fastseg.rules import Rules

            rules = Rules.parse(state["rules"])
        segmenter = cls(
            lexicon,
            state["method"],
            oov=state["oov"],
            model=model,
            patterns=[re.compile(pattern, flags) for pattern, flags in state["patterns"]],
            stop_words=state["stop_words"],
            keep_punctuation=state["keep_punctuation"],
            rules=rules,
            granularity=state.get("granularity", "standard"),
        )
        segmenter._change(state["words"])
        return segmenter

    def _change(self, entries: list[users.Entry]) -> None:
        entries = [(users.checked_word(word), flag, count, tag) for word, flag, count, tag in entries]
        strengths = [users.strength(count) for _, _, count, _ in entries]
        flags = [users.FLAGS[flag] for _, flag, _, _ in entries]
        if not entries:
            return
        with _WORDS_LOCK:
            self._mark_words([entry[0] for entry in entries], flags, strengths)
            for entry in entries:
                self._entries.pop(entry[0], None)
                self._entries[entry[0]] = entry
                if entry[3]:
                    self._tags[self._lexicon._tables.fold(entry[0])] = entry[3]
                elif self._tags:
                    self._tags.pop(self._lexicon._tables.fold(entry[0]), None)
            if self._labels is not None:
                from fastseg.tagging.labels import set_user_tags

                set_user_tags(self._labels, [(entry[0], entry[3]) for entry in entries])

    def _require_lattice(self, what: str) -> None:
        if self._model is not None:
            raise SettingError(f"{what} needs a lexicon's lattice, and a {self._model.kind} model has none")

    def _lattices(self) -> LatticeSource:
        from fastseg.engine.calls.lattices import LatticeSource

        order = 0 if self._method == "hybrid" else self._lexicon._container.meta["order"]
        merges = self._method == "viterbi" and bool(oov_bits(self._oov, "viterbi") & BITS["merge"])
        return LatticeSource(self, self._lexicon, order, merges, self._tag_words)

    def _labeller(self) -> Labeller:
        if self._labels is None:
            from fastseg.tagging.labels import new_labeller

            with _WORDS_LOCK:
                self._labels = self._labels or new_labeller(
                    self._lexicon._tables, self._model, self._tags.items()
                )
        return self._labels

    def _tag_filter(self, tags: str | Iterable[str] | None) -> TagFilter | None:
        if tags is None:
            return None
        from fastseg.analysis.tags import tag_filter

        return tag_filter(tags, self._labeller().names)

    def _counting(self, tags: str | Iterable[str] | None) -> Counting:
        from fastseg.analysis.counting import Counting

        return Counting(self, self._tag_filter(tags))

    def _extractor(self, method: str, tags: str | Iterable[str] | None, granularity: str | None) -> Extractor:
        import fastseg.analysis.keywords as keywords  # several times as quick as `from`

        has_sizes = self._lexicon._tables.has_sizes and self._method == "hybrid" and self._model is None
        size = GRANULARITIES.index(granularity or ("coarse" if has_sizes else "standard"))
        return keywords.Extractor(self, size, method, self._tag_filter(tags))

    def _tag_words(self, words: list[str], universal: bool = False) -> list[tuple[str, str]]:
        from fastseg.tagging.labels import tag_words

        own = [self._tags.get(self._lexicon._tables.fold(word)) for word in words] if self._tags else []
        return tag_words(self._labeller(), words, own, universal)

    def _guidance(self, text: str, with_ends: bool) -> tuple[array[int], array[int] | None]:
        """What the kernels cannot find alone: the patterns' matches, and the model's or the rules' cut."""
        from array import array

        spans = array("q", users.pattern_spans(self._patterns, text))
        if with_ends and self._model is not None:
            return spans, array("q", self._model.boundaries(text).tobytes())
        if with_ends and self._rules is not None:
            return spans, array("q", self._rules._best_ends(self._lattices(), text))
        return spans, None

    def _guidance_in_stretches(self, text: str) -> tuple[array[int], array[int] | None]:
        from fastseg.engine.calls import stretches

        if len(text) <= stretches.STRETCH or (self._model is None and self._rules is None):
            return self._guidance(text, True)
        ends = stretches.ends_in_stretches(lambda part: self._guidance(part, True)[1] or (), text)
        return self._guidance(text, False)[0], ends

    def _writer(self, whole_texts: bool = False, **settings: Any) -> Writer:
        from fastseg.engine.output.writer import Writer

        return Writer(
            self,
            (lambda text: self._guidance(text, True)) if whole_texts else self._guidance_in_stretches,
            drops=bool(self._stop_words) or not self._keep_punctuation,
            spaced=self._model is not None and self._model.spaced,
            ruled=self._rules is not None,
            **settings,
        )

    def _count_recurring(self, chunks: Iterable[bytes]) -> None:
        slots = memoryview(bytearray(8 * _CORPUS_COUNTER_SLOTS)).cast("Q")
        for chunk in chunks:
            self._count_strings(chunk, slots)
        self._use_counts(slots, oov_bits(self._oov, self._method) | BITS["recurring"])


def load_model(path: Path) -> Model | Segmenter:
    """Open what `train` wrote. The result has `cut`, and `tag` if it tags."""
    return _open_model(Container.open(path))


def _open_model(container: Container) -> Model | Segmenter:
    if container.kind == "lexicon":
        return Segmenter(Lexicon(container))
    from fastseg.models import open_model

    return open_model(container)


def _chosen_method(method: str | None, lexicon: Lexicon) -> str:
    has_hybrid = "hybrid.words" in lexicon._container or "gaps.words" in lexicon._container
    if method is None:
        return "hybrid" if has_hybrid else "viterbi"
    if method not in METHODS:
        raise SettingError(f"unknown method {method!r}: choose one of {', '.join(METHODS)}")
    if method == "hybrid" and not has_hybrid:
        raise SettingError(
            f"{lexicon._container.name}: it has no hybrid model: use viterbi, or `fastseg train` one"
        )
    return method


def _checked_granularity(granularity: str, lexicon: Lexicon, method: str) -> str:
    if granularity not in GRANULARITIES:
        raise SettingError(f"unknown granularity {granularity!r}: choose fine, standard or coarse")
    if granularity == "standard":
        return granularity
    if method not in METHODS:
        lacking = f"a {method} model"
    elif not lexicon._tables.has_sizes:
        lacking = f"the lexicon {lexicon._container.name}"
    elif method != "hybrid":
        lacking = f"the method {method}"
    else:
        return granularity
    raise SettingError(
        f"{lacking} has one size of words: the granularity {granularity!r} needs the shipped lexicon, "
        "or one adapted from it, and the method hybrid"
    )


def _listed(strings: Iterable[str], name: str) -> list[str]:
    if isinstance(strings, str | bytes):
        raise TypeError(f"{name} must be a list of strings, not one string")
    return list(strings)
