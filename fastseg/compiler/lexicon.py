"""Compiles word lists, segmented corpora and ARPA models into a lexicon file."""

from __future__ import annotations

import itertools
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import language_model
from fastseg.compiler.assembly import Parts, assemble
from fastseg.compiler.categories import categorize
from fastseg.compiler.class_model import class_counts
from fastseg.compiler.language_model import PSEUDO_WORDS, Ngrams
from fastseg.compiler.sources.private import is_factoid
from fastseg.compiler.sources.unpacking import Unpacked
from fastseg.compiler.vocabulary import Vocabulary, fold_listed, fold_words
from fastseg.errors import InputError, SettingError
from fastseg.files.arpa import read_arpa
from fastseg.files.notices import warn
from fastseg.files.sentences import Sentence, read_segmented
from fastseg.files.wordlists import WordList
from fastseg.files.wordlists.reading import read_list
from fastseg.lexicon import container
from fastseg.lexicon.container import Container
from fastseg.lexicon.entries import Entries
from fastseg.lexicon.folding import DEFAULT_FOLDS, fold_names, fold_table
from fastseg.limits import MAX_JUMP_DEPTH, MAX_WORD_LENGTH

Path = str | os.PathLike[str]
Arpa = Mapping[tuple[str, ...], tuple[float, float]]
DEFAULT_JUMP_DEPTH = 4
_LEAST_COUNT = 0.1  # a listed word stays possible even with a count of 0


class Listed(NamedTuple):
    """The rows of several word lists, folded."""

    words: list[str]
    counts: NDArray
    tags: list[str | None]

    @classmethod
    def of(cls, word_lists: Sequence[WordList], fold: Sequence[str]) -> Listed:
        chain = itertools.chain.from_iterable
        words = list(chain(rows.words for rows in word_lists))
        counts = list(chain(rows.counts for rows in word_lists))
        tags = list(chain(rows.tags for rows in word_lists))
        return cls(
            fold_listed(words, fold),
            np.nan_to_num(np.array(counts, float), nan=1).clip(_LEAST_COUNT, 1e18),
            tags,
        )


def compile_lexicon(
    output: Path,
    word_lists: Iterable[Path] = (),
    corpora: Iterable[Path] = (),
    arpa: Path | None = None,
    order: int | None = None,
    fold: str | Iterable[str] | None = None,
    jump_depth: int | None = None,
    form: str | None = None,
    **reading: Any,
) -> None:
    """A compiled lexicon may be among the lists, and then gives the defaults of `fold` and `jump_depth`.

    With `arpa`, its scores stand and the other sources only add words. `reading` has `encoding` and `errors`.
    """
    word_lists, corpora = list(word_lists), list(corpora)
    if order not in (None, 1, 2, 3):
        raise SettingError(f"the order must be 1, 2 or 3, not {order}")
    if not 0 <= (jump_depth or 0) <= MAX_JUMP_DEPTH:
        raise SettingError(f"the jump depth must be from 0 to {MAX_JUMP_DEPTH}, not {jump_depth}")
    sources = [
        Unpacked(Container.open(path))
        if container.is_container(path)
        else read_list(path, "lexicon", form=form, **reading).entries
        for path in word_lists
    ]
    compiled = [source for source in sources if isinstance(source, Unpacked)]
    fold = fold_names(fold if fold is not None else compiled[0].fold if compiled else DEFAULT_FOLDS)
    if jump_depth is None:
        jump_depth = compiled[0].file.meta["jump_depth"] if compiled else DEFAULT_JUMP_DEPTH
    bases = _bases(compiled, fold, bool(corpora or arpa))
    sentences = [sentence for path in corpora for sentence in read_segmented(path, **reading)]
    model = read_arpa(arpa, **reading) if arpa else None
    paths = [os.fspath(path) for path in (*word_lists, *corpora, *([arpa] if arpa else []))]
    listed = Listed.of([_weighed(source) for source in sources], fold)
    parts = gather(listed, sentences, fold, list(map(os.path.basename, paths)), order, jump_depth, model)
    if not len(parts.vocabulary):
        raise InputError(f"{', '.join(paths) or 'no source given'}: no words to compile")
    for path, source in zip(paths, sources, strict=False):
        if isinstance(source, WordList) and not source.words:
            warn(f"{path}: it holds no words")
    for base in bases:
        base.add_categories(parts)
    if bases and not (sentences or arpa):
        parts = bases[-1].with_language_model(parts, order)
    meta, sections = assemble(parts._replace(entries=entries_of(sources, sentences)))
    if bases and not sentences:
        sections |= bases[-1].class_model()
    container.write(output, meta | {"from_lists": not (bases or sentences or arpa)}, sections)


def _bases(compiled: Sequence[Unpacked], fold: Sequence[str], has_ngrams: bool) -> list[Unpacked]:
    """The lexicons that are more than their entries, lowest order first. Nothing of them may be lost."""
    bases = sorted((source for source in compiled if not source.is_list), key=lambda source: source.order)
    for base in bases:
        if base.is_trained:
            loss = "its trained model. Add words to it with --user-dict, or corrections with `fastseg adapt`"
        elif base.order > 1 and (has_ngrams or base is not bases[-1]):
            loss = "its n-grams, as another source has some too. Compile the corpora together"
        elif list(base.fold) != list(fold):
            loss = f"its folding ({','.join(base.fold) or 'none'}). Give the same --fold"
        else:
            continue
        raise InputError(
            f"{base.file.name}: compiling would lose {loss}; `fastseg export` gives its words alone"
        )
    return bases


def _weighed(source: WordList | Unpacked) -> WordList:
    if isinstance(source, WordList):
        return source
    return WordList(*source.entries[:3]) if source.is_list else source.as_list()


def entries_of(sources: Sequence[WordList | Unpacked], sentences: Sequence[Sentence]) -> Entries:
    """The rows of the lists, and then each word of the corpus with its count and its commonest tag."""
    tables = [Entries(*s, len(s.words)) if isinstance(s, WordList) else s.entries for s in sources]
    counts = Counter(word for sentence in sentences for word in sentence.words)
    tagged = Counter(pair for words, tags in sentences if tags for pair in zip(words, tags, strict=True))
    commonest = {word: tag for (word, tag), _ in reversed(tagged.most_common())}
    words = [word for word, _ in counts.most_common() if is_storable(word) and not is_factoid(word)]
    tables.append(Entries(words, [counts[word] for word in words], list(map(commonest.get, words)), 0))
    columns: list[Any] = [[], [], []]
    for is_listed, table in itertools.product((True, False), tables):
        parts: tuple[Any, ...] = table[:3]
        for column, own in zip(columns, parts, strict=True):
            column += own[: table.listed] if is_listed else own[table.listed :]
    return Entries._make([*columns, sum(table.listed for table in tables)])


def is_storable(word: str) -> bool:
    return len(word) <= MAX_WORD_LENGTH and word.split() == [word]


def gather(
    listed: Listed,
    sentences: Sequence[Sentence],
    fold: Sequence[str],
    sources: Sequence[str],
    order: int | None = None,
    jump_depth: int = DEFAULT_JUMP_DEPTH,
    arpa: Arpa | None = None,
    characters: Iterable[int] = (),
) -> Parts:
    tokens = fold_words([word for sentence in sentences for word in sentence.words], fold)
    if arpa:
        arpa = _folded_arpa(arpa, fold)
    factoids = set(filter(is_factoid, found := set(tokens)))
    found -= factoids
    found |= {word for key in arpa or () for word in key}.difference(PSEUDO_WORDS)
    vocabulary = Vocabulary([*listed.words, *filter(is_storable, found)], jump_depth, characters)
    listed_ids, size = vocabulary.ids_of(listed.words), len(vocabulary) + len(PSEUDO_WORDS)
    if arpa:
        model = _arpa_model(arpa, vocabulary, order or min(max(map(len, arpa)), 3))
    else:
        stream = token_stream(vocabulary, tokens, [len(sentence.words) for sentence in sentences], factoids)
        lengths = range(2, (order or (2 if sentences else 1)) + 1)
        model = language_model.estimate(
            np.bincount(listed_ids, listed.counts, size),
            np.bincount(stream, minlength=size),
            [language_model.count_ngrams(stream, length, len(vocabulary)) for length in lengths],
        )
    tags = (tag for sentence in sentences for tag in sentence.tags or [""] * len(sentence.words))
    tagged = ((token, tag) for token, tag in zip(tokens, tags, strict=True) if tag)
    categories = categorize(vocabulary, listed_ids, listed.tags, tagged)
    has_factoids = not arpa and any(word not in vocabulary.words for word in factoids)
    classes = class_counts(sentences)
    return Parts(vocabulary, fold, categories, model, classes, sources, factoid_ngrams=has_factoids)


def token_stream(
    vocabulary: Vocabulary, tokens: Sequence[str], sentence_lengths: Sequence[int], factoids: Set[str]
) -> NDArray:
    """The ids of folded tokens, with <s> and </s> around each sentence."""
    start, end, unknown, factoid = range(len(vocabulary), len(vocabulary) + len(PSEUDO_WORDS))
    known = dict.fromkeys(factoids, factoid) | vocabulary.ids if tokens else {}
    ids = np.array([known.get(token, unknown) for token in tokens], np.int64)
    borders = np.cumsum([0, *sentence_lengths])
    return np.insert(ids, np.repeat(borders, 2)[1:-1], np.tile([start, end], len(sentence_lengths)))


def _folded_arpa(arpa: Arpa, fold: Sequence[str]) -> Arpa:
    """Where folding makes two n-grams one, the likelier stays."""
    table = fold_table(fold)
    folded: dict[tuple[str, ...], tuple[float, float]] = {}
    for words, values in arpa.items():
        key = tuple("<unk>" if word == "<UNK>" else word.translate(table) for word in words)
        folded[key] = max(values, folded.get(key, values))
    return folded


def _arpa_model(arpa: Arpa, vocabulary: Vocabulary, order: int) -> list[Ngrams]:
    ids = vocabulary.ids | {word: len(vocabulary) + index for index, word in enumerate(PSEUDO_WORDS)}
    entries = {
        tuple(map(ids.__getitem__, key)): values for key, values in arpa.items() if ids.keys() >= set(key)
    }
    return language_model.from_arpa(entries, len(vocabulary) + len(PSEUDO_WORDS), order)
