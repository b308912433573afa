"""Trains the gap model, which the shipped lexicon has. It needs millions of words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.assembly import Parts, assemble
from fastseg.compiler.gap_weights import CHARACTER_GAPS, PAIR_GAPS, SHAPE_COUNT, WORD_LANES, GapWeights
from fastseg.compiler.vocabulary import BOUNDARY_SYMBOL, code_points
from fastseg.lexicon import container
from fastseg.lexicon.folding import fold_table
from fastseg.lexicon.mapped import Lexicon
from fastseg.segmenter import Segmenter
from fastseg.training.lexicons._gap_learner import GapLearner
from fastseg.training.lexicons.gap_features import GapFeatures

JOINED, CUT, EITHER = range(3)  # the label of a gap; nothing is learnt from the last
_SETTLING_EPOCHS = 2


class Settings(NamedTuple):
    epochs: int = 5
    seed: int = 1
    rate: float = 0.1
    dropout: float = 0.125  # how often a pair's or a word's own weights are hidden, so that the classes learn
    least_pair_count: int = 3
    pair_count: int = 120_000  # kept, besides those that begin a word; each takes 18 bytes of the hot table


class Gaps(NamedTuple):
    """Sentences end to end. `labels[i]` is for the gap before character `i`, and there is one more."""

    codes: NDArray  # uint32
    starts: NDArray  # int64: of each sentence, and the end of the last
    labels: NDArray  # uint8

    @classmethod
    def of(cls, sentences: Iterable[Sequence[str]]) -> Gaps:
        """Whitespace must be among the words. A sentence of over 4,000 characters is passed over."""
        sentences = list(sentences)
        ends = np.cumsum([0, *(len(word) for words in sentences for word in words)])
        labels = np.full(ends[-1] + 1, JOINED, np.uint8)
        labels[ends] = CUT
        starts = ends[np.cumsum([0, *map(len, sentences)])].astype(np.int64)
        return cls(code_points("".join(map("".join, sentences))), starts, labels)

    @classmethod
    def joined(cls, parts: Sequence[Gaps]) -> Gaps:
        offsets = np.cumsum([0, *(len(part.codes) for part in parts)])
        starts = [part.starts[:-1] + offset for part, offset in zip(parts, offsets, strict=False)]
        labels = np.concatenate([*(part.labels[:-1] for part in parts), np.array([CUT], np.uint8)])
        return cls(
            np.concatenate([part.codes for part in parts]), np.concatenate([*starts, offsets[-1:]]), labels
        )


def _pairs(parts: Parts, text: Gaps) -> tuple[NDArray, NDArray]:
    """The text's pairs of symbols as the jump table's keys, and their counts."""
    symbols, folds = parts.vocabulary.symbols.astype(np.uint32), fold_table(parts.fold)
    symbols[list(folds)] = symbols[list(folds.values())]
    line = np.insert(symbols[text.codes], text.starts, BOUNDARY_SYMBOL)
    keys, counts = np.unique(line[:-1] | line[1:] << 16, return_counts=True)
    # Two boundaries have no weights, so that lines can be packed into one piece.
    usable = (keys & 0xFFFF > 0) & (keys >> 16 > 0) & (keys != BOUNDARY_SYMBOL * 0x10001)
    return keys[usable].astype(np.int64), counts[usable]


def _blank_lexicon(parts: Parts, keys: NDArray) -> tuple[Lexicon, NDArray]:
    """A lexicon whose jump table has these pairs too, and that table."""
    codes = np.concatenate([[0, ord(" ")], parts.vocabulary.alphabet])
    blank = GapWeights(
        codes,
        np.zeros((len(codes), CHARACTER_GAPS), np.int16),
        codes[np.stack([keys & 0xFFFF, keys >> 16], 1)],
        np.zeros((len(keys), PAIR_GAPS), np.int8),
        np.zeros(SHAPE_COUNT, np.int16),
        np.zeros((1, WORD_LANES), np.int8),
        np.zeros(len(parts.vocabulary), np.int64),
    )
    meta, sections = assemble(parts._replace(edges=None, gaps=blank))
    return Lexicon(container.Container.from_sections(meta, sections)), np.asarray(sections["jump2"])


def learn_gaps(
    parts: Parts,
    text: Gaps,
    classes: Sequence[NDArray],
    hiding: NDArray,
    settings: Settings = Settings(),  # noqa: B008 - a tuple
    held_out: Gaps | None = None,
    report: Callable[[str], None] | None = None,
) -> GapWeights:
    """Weights for the words and characters of `parts`.

    `classes` are columns of whole numbers by key id, such as a word's frequency band or tag in some list.
    `hiding` is the chance that a word counts as unknown where it is met, which is how the model learns to
    find the words that it will lack.
    """
    keys, counts = _pairs(parts, text)
    keys, counts = keys[counts >= settings.least_pair_count], counts[counts >= settings.least_pair_count]
    lexicon, table = _blank_lexicon(parts, keys)
    places = np.searchsorted(np.append(keys, 1 << 32), table["key"])
    pair_counts = np.append(counts, 0)[places] * (np.append(keys, -1)[places] == table["key"])

    count, both = len(text.starts) - 1, Gaps.joined([text, held_out]) if held_out else text
    learner = GapLearner(Segmenter(lexicon), settings.seed, *both)
    learner.rate, learner.dropout = settings.rate, settings.dropout
    matches = np.zeros(len(parts.vocabulary), np.int32)
    learner.count_matches(matches, count)
    features = GapFeatures(parts.vocabulary, table, pair_counts, classes, matches)
    learner.use_features(
        features.characters_at, features.shapes, features.pairs, features.words, hiding.astype(np.float32)
    )
    weights = average = features.first_weights()
    history = np.zeros((len(weights), 2), np.float32)
    generator = np.random.default_rng(settings.seed)
    for epoch in range(1, settings.epochs + 1):
        wrong, judged = learner.run(generator.permutation(count), weights, history)
        average = weights - history[:, 1] / np.float32(learner.progress)
        message = f"epoch {epoch}/{settings.epochs}: wrong gaps in 1,000: {1000 * wrong / judged:.2f}"
        if held_out:
            wrong, judged = learner.run(np.arange(count, len(both.starts) - 1), average)
            message += f", held out {1000 * wrong / judged:.2f}"
        if report:
            report(message)
        if epoch == max(settings.epochs // 2, 1):  # the later epochs make up for what goes, and alone count
            features.prune(average, settings.pair_count)
            weights[:], history[:, 1], learner.progress = average, 0, 0
        elif epoch == settings.epochs - _SETTLING_EPOCHS and epoch > settings.epochs // 2:
            features.fit_words_to_bytes(average)
            weights[:], history[:, 1], learner.progress = average, 0, 0
            history[features.words_at :, 0] = 1e30  # no step moves them now, so the pairs make up the rest
    return features.export(average)
