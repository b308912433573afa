"""The public Segmenter. Each call hands itself to the job that answers it."""

from __future__ import annotations

from fastseg.core import Core, listed, open_trained
from fastseg.engine.calls.batch import cut_batch  # now, since a fork during a late import would hang
from fastseg.lexicon.mapped import Lexicon


class _Late:
    """A module that loads on first use. An import in each call would take as long as a short text does."""

    def __init__(self, name: str) -> None:
        self.__name__ = name

    def __getattr__(self, name: str) -> Any:
        module = __import__(self.__name__, fromlist=[name])  # importlib would slow the start
        return vars(self).setdefault(name, getattr(module, name))


TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import Counter
    from collections.abc import Iterable, Mapping
    from typing import Any

    from numpy.typing import NDArray

    from fastseg import entities
    from fastseg.analysis import _sentences, counting, keywords
    from fastseg.core import Path
    from fastseg.engine.calls import _inspection, nbest
    from fastseg.models.base import Model
    from fastseg.rules import Rules
    from fastseg.search import _terms, queries
    from fastseg.tokens import Edge, Token
else:
    _inspection, nbest = _Late("fastseg.engine.calls._inspection"), _Late("fastseg.engine.calls.nbest")
    _sentences, counting = _Late("fastseg.analysis._sentences"), _Late("fastseg.analysis.counting")
    entities, keywords = _Late("fastseg.entities"), _Late("fastseg.analysis.keywords")
    _terms, queries = _Late("fastseg.search._terms"), _Late("fastseg.search.queries")


class Segmenter(Core):
    """Cuts text into words. Threads may share one, even while words are added. See docs/api.md."""

    def __call__(self, text: str) -> list[str]:
        """The same as `cut`, for libraries that want a function."""
        return self.cut(text)

    def cut_batch(self, texts: Iterable[str], threads: int | None = None) -> list[list[str]]:
        """`cut` for each text, in order. By default it uses every core."""
        batch = listed(texts, "texts")
        if self._neural is None:
            return cut_batch(self, batch, threads)
        with self._prepared(batch):
            return cut_batch(self, batch, 1)

    def boundaries(self, text: str) -> NDArray:
        """The end of every token, dropped or not, as a NumPy array."""
        import numpy as np

        return np.frombuffer(self._token_ends(text), np.int64).copy()

    def lattice(self, text: str) -> list[Edge]:
        """Every possible token, by start and then by end."""
        self._require_lattice("lattice")
        return self._lattices().edges(text, self._all_tokens)

    def nbest(self, text: str, n: int) -> list[tuple[list[str], float]]:
        """Up to `n` different cuts with their scores, best first."""
        self._require_lattice("nbest")
        if self._rules is not None:
            cut = [token.text for token in self._all_tokens(text)]
            return self._rules._best_cuts(self._lattices(), text, n, cut)
        return nbest.best_cuts(self, text, n)

    def ambiguities(self, text: str) -> list[tuple[int, int]]:
        """The maximal ambiguous segments and the lone words between them, as (start, end)."""
        return _inspection.segments(self, text)

    def sentences(self, text: str) -> list[str]:
        """The sentences of `text`, which join back to it."""
        return _sentences.sentences(text)

    def count(
        self,
        texts: Iterable[str],
        threads: int | None = None,
        *,
        min_length: int = 1,
        tags: str | Iterable[str] | None = None,
    ) -> Counter[str]:
        """How often each word stands in a text or many. A filter never parts a negation from its word."""
        return counting.counter(self, texts, threads, min_length, tags)

    def keywords(
        self,
        text: str,
        top: int | None = 10,
        *,
        tags: str | Iterable[str] | None = None,
        method: str = "phrases",
    ) -> list[tuple[str, float]]:
        """The best key phrases with their weights, or single words by "tfidf" or "textrank"."""
        return keywords.Extractor(self, method, tags).keywords(text, top)

    def entities(self, text: str) -> list[Token]:
        """The people, places and organizations of `text`, in order and not overlapping."""
        return entities.entities(self, text)

    def terms(self, text: str) -> list[str]:
        """Folded characters, pairs and words for an index, with repeats. Queries take the same call."""
        return _terms.terms(self, text)

    def highlight(self, text: str, query: str) -> list[tuple[int, int]]:
        """Where the query's words stand in `text`, in either script, as merged (start, end)."""
        return queries.highlight(self, text, query)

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
        self,
        path: Path,
        force: bool = True,
        *,
        encoding: str | None = None,
        errors: str = "strict",
        form: str | None = None,
    ) -> None:
        """`add_word` for each entry of a list, in any form of docs/word-lists.md. A bad file adds nothing."""
        from fastseg.files.wordlists import read_user_words

        flag = "forced" if force else "weighted"
        self._change(read_user_words(path, flag, encoding=encoding, errors=errors, form=form))

    def save_user_dict(self, path: Path) -> None:
        """Write the user's words, weighted and removed ones too, as a list that `load_user_dict` reads."""
        from fastseg.files.wordlists.writing import save_user_words

        save_user_words(path, self._state(with_rules=False)["words"])

    def __repr__(self) -> str:
        return f"<Segmenter {self.method}, {len(self._lexicon)} words, {len(self._entries)} of the user's>"

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self._state(with_rules=False), self._lexicon, self._model, self._rules
        return type(self)._from_state, parts, self.__getstate__()

    def __getstate__(self) -> Any:
        """What a subclass has added. Core's own attributes are slots."""
        return vars(self) or None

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
            from fastseg.rules import _restore

            rules = _restore(state["rules"], None)
        segmenter = cls.__new__(cls)  # as pickle does, since a subclass may take other arguments
        Core.__init__(
            segmenter,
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


# The Segmenter of an `Inner.state`, from this release or an earlier one.
restore = Segmenter._from_state


def load_model(path: Path) -> Model | Segmenter:
    """Open what `train` wrote. The result has `cut`, and `tag` if it tags."""
    trained = open_trained(path)
    return Segmenter(trained) if isinstance(trained, Lexicon) else trained
