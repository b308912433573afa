"""The engine with its settings: the method, the lexicon, and the user's words."""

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
    from collections.abc import Callable, Iterable
    from contextlib import AbstractContextManager
    from typing import Any

    from fastseg.engine.calls.lattices import LatticeSource
    from fastseg.engine.output.writer import Writer
    from fastseg.engine.run._tags import Labeller
    from fastseg.models.base import Model
    from fastseg.neural.batches import Additions
    from fastseg.rules import Rules

    Path = str | os.PathLike[str]
    Guidance = tuple[array[int] | None, array[int] | None, Any]

# In the order of Method in engine/run/_job.pxd.
METHODS = ("hybrid", "viterbi", "fmm", "bmm", "bimm")
NEURAL = "neural"  # to the kernels it is hybrid, with a guidance that adds to the scores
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


class Core(Cutter):
    """A Segmenter without its public calls. The jobs take one, and reach into it through inner.py."""

    __slots__ = (
        "_entries", "_granularity", "_guided", "_keep_punctuation", "_labels", "_lattice_source",
        "_lexicon", "_method", "_model", "_neural", "_oov", "_patterns", "_rules", "_stop_words",
        "_tagger", "_tags",
    )  # fmt: skip

    def __init__(
        self,
        lexicon: Lexicon | Path | None = None,
        method: str | None = None,
        user_words: Iterable[str] = (),
        oov: bool | str | Iterable[str] = True,
        *,
        model: Model | Core | Lexicon | Path | None = None,
        patterns: Iterable[str | re.Pattern[str]] = (),
        stop_words: Iterable[str] | os.PathLike[str] = (),
        keep_punctuation: bool = True,
        rules: Rules | Path | None = None,
        granularity: str = "standard",
    ) -> None:
        if isinstance(model, str | os.PathLike):
            model = open_trained(model)
        if isinstance(model, Core | Lexicon):  # a trained hybrid model is a lexicon
            if lexicon is not None:
                raise SettingError("this model is a lexicon itself: give it or the other lexicon, not both")
            lexicon, model = model if isinstance(model, Lexicon) else model.lexicon, None
        if model is not None and (method is not None or rules is not None):
            raise SettingError(
                "a trained model takes neither a method nor rules: they work on a lexicon's lattice"
            )
        self._lexicon = lexicon if isinstance(lexicon, Lexicon) else Lexicon.open(lexicon)
        self._model: Model | None = model
        self._method = _chosen_method(method, self._lexicon)
        self._neural: Additions | None = None
        self._granularity = _checked_granularity(granularity, self._lexicon, self.method)
        if method == NEURAL:
            from fastseg.neural.batches import Additions

            self._neural = Additions()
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
        finders: list[Callable[[str], object]] = [pattern.search for pattern in self._patterns]
        if self._rules is not None:
            finders.append(self._rules._finder(self._lexicon))
        guides_all = model is not None or method == NEURAL
        self._guided = guides_all or bool(finders)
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
        self._configure_results(label_bits(self._oov, self._method), None if guides_all else tuple(finders))
        self._lattice_source: LatticeSource | None = None
        self._entries: dict[str, users.Entry] = {}  # in the order of their last change
        self._tags: dict[str, str] = {}  # by folded word
        self._labels: Labeller | None = None  # loaded on first use
        self._tagger: object = None  # one that was saved, in place of the shipped one
        if phrases := self._lexicon._phrases:  # listed words with spaces, which no look-up crosses
            count = len(phrases)
            self._mark_words(phrases, [users.FLAGS["weighted"]] * count, [users.strength(None)] * count)
        self._change([(word, "forced", None, None) for word in listed(user_words, "user_words")])
        if isinstance(stop_words, os.PathLike):
            from fastseg.files.wordlists import read_stop_words

            stop_words = read_stop_words(stop_words)
        self._stop_words = [
            users.checked_word(word) for word in listed(stop_words, "stop_words") if word.strip()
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
        if self._model is not None:
            return self._model.kind
        return self._method if self._neural is None else NEURAL

    @property
    def granularity(self) -> str:
        return self._granularity

    def _state(self, with_rules: bool = True) -> dict[str, Any]:
        with _WORDS_LOCK:
            words = list(self._entries.values())
        return {
            "method": self.method if self._model is None else None,
            "oov": self._oov,
            "granularity": self._granularity,
            "words": words,
            "patterns": [[pattern.pattern, pattern.flags] for pattern in self._patterns],
            "stop_words": self._stop_words,
            "keep_punctuation": self._keep_punctuation,
            "rules": self._rules._to_text() if with_rules and self._rules is not None else None,
        }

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

                set_user_tags(self._labels, [(entry[0], self._own_tag(entry[0])) for entry in entries])

    def _require_lattice(self, what: str) -> None:
        if self._model is not None:
            raise SettingError(f"{what} needs a lexicon's lattice, and a {self._model.kind} model has none")

    def _lattices(self) -> LatticeSource:
        if self._lattice_source is None:
            from fastseg.engine.calls.lattices import LatticeSource

            order = 0 if self._method == "hybrid" else self._lexicon._container.meta["order"]
            merges = self._method == "viterbi" and bool(oov_bits(self._oov, "viterbi") & BITS["merge"])
            self._lattice_source = LatticeSource(self, self._lexicon, order, merges, self._tag_words)
        return self._lattice_source

    def _labeller(self) -> Labeller:
        if self._labels is None:
            from fastseg.tagging.labels import new_labeller

            with _WORDS_LOCK:
                self._labels = self._labels or new_labeller(
                    self._lexicon._tables,
                    self._tagger or self._model,
                    (self._lexicon._listed_tags | self._tags).items(),
                )
        return self._labels

    def _own_tag(self, word: str) -> str | None:
        """The user's, or else the one in the list that the lexicon was compiled from."""
        key = self._lexicon._tables.fold(word)
        return self._tags.get(key) or self._lexicon._listed_tags.get(key)

    def _tag_words(self, words: list[str], universal: bool = False) -> list[tuple[str, str]]:
        import fastseg.tagging.labels as labels  # several times as quick as `from`

        own = list(map(self._own_tag, words)) if self._tags or self._lexicon._listed_tags else []
        return labels.tag_words(self._labeller(), words, own, universal)

    def _guidance(self, text: str, with_ends: bool, granularity: int | None = None) -> Guidance:
        """What the kernels cannot find alone: patterns' matches, a model's or rules' cut, neural scores."""
        import array

        spans = array.array("q", users.pattern_spans(self._patterns, text)) if self._patterns else None
        if with_ends and self._model is not None:
            return spans, array.array("q", self._model.boundaries(text).tobytes()), None
        if with_ends and self._rules is not None:
            return spans, self._rules._best_ends(self._lattices(), text, granularity), None
        return spans, None, self._neural and self._neural.of(self, text)

    def _prepared(self, texts: Iterable[str]) -> AbstractContextManager[None]:
        if self._neural is not None:
            return self._neural.prepared(self, texts)
        import contextlib

        return contextlib.nullcontext()

    def _guidance_in_stretches(self, text: str, granularity: int | None) -> Guidance:
        from fastseg.engine.calls import stretches

        if len(text) <= stretches.STRETCH or (self._model is None and self._rules is None):
            return self._guidance(text, True, granularity)
        ends = stretches.ends_in_stretches(
            lambda part: self._guidance(part, True, granularity)[1] or (), text
        )
        return self._guidance(text, False)[0], ends, None

    def _writer(self, whole_texts: bool = False, **settings: Any) -> Writer:
        from fastseg.engine.output.writer import Writer

        size = 0 if settings.get("search") else None  # search tokens are the same at every size
        return Writer(
            self,
            lambda text: (
                self._guidance(text, True, size) if whole_texts else self._guidance_in_stretches(text, size)
            ),
            drops=bool(self._stop_words) or not self._keep_punctuation,
            spaced=self._model is not None and self._model.spaced,
            ruled=self._rules is not None,
            prepared=self._prepared,
            **settings,
        )

    def _count_recurring(self, chunks: Iterable[bytes]) -> None:
        slots = memoryview(bytearray(8 * _CORPUS_COUNTER_SLOTS)).cast("Q")
        for chunk in chunks:
            self._count_strings(chunk, slots)
        self._use_counts(slots, oov_bits(self._oov, self._method) | BITS["recurring"])


def open_trained(path: Path) -> Model | Lexicon:
    container = Container.open(path)
    if container.kind == "lexicon":
        return Lexicon(container)
    from fastseg.models.base import open_model

    return open_model(container)


def _chosen_method(method: str | None, lexicon: Lexicon) -> str:
    has_hybrid = "hybrid.words" in lexicon._container or "gaps.words" in lexicon._container
    if method is None:
        return "hybrid" if has_hybrid else "viterbi"
    if method == NEURAL:
        if "gaps.words" not in lexicon._container:
            raise SettingError(
                f"{lexicon._container.name}: the method neural needs the shipped lexicon, or one made from it"
            )
        return "hybrid"
    if method not in METHODS:
        raise SettingError(f"unknown method {method!r}: choose one of {', '.join(METHODS)}, {NEURAL}")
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


def listed(strings: Iterable[str], name: str) -> list[str]:
    if isinstance(strings, str | bytes):
        raise TypeError(f"{name} must be a list of strings, not one string")
    return list(strings)
