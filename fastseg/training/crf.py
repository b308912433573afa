"""Training Wu et al.'s CRF with CRFsuite, and exporting its weights for our decoder."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from fastseg.errors import FastsegError, SettingError
from fastseg.lexicon.container import Container
from fastseg.models import crf
from fastseg.models._crf import HIGHEST_VALUE
from fastseg.models._crf_columns import clause_stops
from fastseg.models.features._keymap import build_map, extend_keys, span_keys
from fastseg.models.units import Array, Units, word_spans
from fastseg.models.wordset import word_set
from fastseg.training.recipe import Recipe, chosen_features, require
from fastseg.training.tables import Weights, number_features
from fastseg.training.unsupervised.substrings import substrings, with_edges

SETTINGS = {
    "baseline": ("characters", "types"),
    "closed": ("characters", "types", "entropy", "variety"),
    "open": crf.FEATURES,
    "refined": crf.FEATURES,
}
OPTIMIZERS = {"sgd": 10, "lbfgs": 200}  # and their usual numbers of iterations
# The value of a feature that is not of characters. Up to 60 of them fire at every unit, much alike; at 1
# they swamp each step of the optimizer, and it needs many times the iterations.
_SMALL_VALUE = 0.25
_LEAST_BYTES_PER_FEATURE = 50  # in CRFsuite's file
_ENTROPY_LIMITS = (1.0, 2.0, 3.5, 5.0, 7.0)
_ENTROPY_VALUES = np.array([0, 1, 2, 4, 5, 6], np.uint32)
_VARIETY_LENGTHS = len(crf.COLUMNS["variety"])


def position_tags(cuts: Array) -> Array:
    """The index in crf.TAGS of each unit's tag."""
    starts, ends = word_spans(cuts)
    tags = np.minimum(np.arange(len(cuts)) - np.repeat(starts, ends - starts), crf.TAGS.index("M"))
    tags[ends - 1] = np.where(ends - starts == 1, crf.TAGS.index("S"), crf.TAGS.index("E"))
    return tags


def entropy_table(text: Array) -> bytes:
    """Each symbol's forward and backward conditional entropy, in the paper's six bands."""
    alphabet, dense = np.unique(text, return_inverse=True)
    pairs, counts = np.unique(dense[:-1].astype(np.int64) * len(alphabet) + dense[1:], return_counts=True)
    bands = []
    for given in np.divmod(pairs, len(alphabet)):
        share = counts / np.bincount(given, counts)[given]
        entropy = np.bincount(given, -share * np.log2(share), len(alphabet))
        bands.append(_ENTROPY_VALUES[np.digitize(entropy, _ENTROPY_LIMITS)])
    return build_map(extend_keys(np.zeros(len(alphabet), np.uint64), alphabet), *bands)


def variety_table(text: Array) -> bytes:
    """t for each string whose accessor variety is from 2**t up to 2**(t + 1), where t is not 0."""
    keys, values = [], []
    for _, found, rows in substrings(text, _VARIETY_LENGTHS, 2):
        variety = np.minimum(rows["left_variety"], rows["right_variety"])
        keys.append(found[variety > 1])
        values.append(np.log2(variety[variety > 1]).clip(0, HIGHEST_VALUE).astype(np.uint32))
    return build_map(np.concatenate(keys), np.concatenate(values))


def pair_table(units: Units, cuts: Array) -> bytes:
    """Every two adjacent words of the corpus, written as one."""
    starts, ends = word_spans(cuts)
    adjacent = units.stops[ends[:-1] - 1] == 0
    keys = span_keys(units.symbols, starts[:-1][adjacent], ends[1:][adjacent])
    return build_map(keys, np.ones(len(keys), np.uint32))


def train_crf(
    sentences: Iterable[Sequence[str]],
    recipe: Recipe,
    *,
    setting: str | None = None,
    words: Sequence[str] = (),
    unlabelled: Iterable[str] = (),
    without: Collection[str] = (),
    cutoff: int = 1,
    optimizer: str = "sgd",
    iterations: int | None = None,
    l2: float = 0.5,
) -> bytes:
    """`unlabelled` text adds to the statistics, and in the refined setting its new words join the lexicon."""
    setting = setting or ("open" if words else "closed")
    features = chosen_features(SETTINGS[setting], without)
    if ("lexical" in features) != bool(words):
        raise SettingError(
            "a word list serves only the lexical features: use --setting open or refined, or leave it out"
            if words
            else f"the {setting} setting needs a word list: give one with --words"
        )
    if setting == "refined" and not words:
        raise SettingError("the refined setting needs the lexical features")
    require("pycrfsuite", "python-crfsuite")
    units, cuts = recipe.read_segmented(sentences)
    stops = clause_stops(units) & cuts
    extra_text = "\n".join(unlabelled)
    if extra_text and setting != "refined" and {"entropy", "variety"}.isdisjoint(features):
        raise SettingError("these features have no use for unlabelled text: choose --setting closed")
    extra = recipe.reader.read(extra_text)
    text = np.concatenate([with_edges(part.symbols, clause_stops(part)) for part in (units, extra)])
    sections: dict[str, Any] = {}
    if "entropy" in features:
        sections["entropy"] = entropy_table(text)
    if "variety" in features:
        sections["variety"] = variety_table(text)
    if "lexical" in features:
        listed = recipe.reader.read("\n".join(map(recipe.spell, words)))
        sections["lexical"] = word_set(listed.symbols, *word_spans(listed.stops))
    if setting == "refined":
        sections["pairs"] = pair_table(units, cuts)

    columns = crf.column_reader(features, sections.__getitem__).read(units._replace(stops=stops))
    used = [column for name in features for column in crf.COLUMNS[name]]
    keys = (keys for column in used for keys in crf.window_templates(column).keys(columns, stops).T)
    vocabulary, attributes = number_features(keys, cutoff)
    recipe.report(f"{len(attributes):,} units, {len(vocabulary):,} features")
    values = [
        1.0 if column in crf.COLUMNS["characters"] else _SMALL_VALUE for column in used for _ in crf.WINDOWS
    ]
    iterations = iterations or OPTIMIZERS[optimizer]
    sequences = labelled_sequences(attributes, values, position_tags(cuts), stops, recipe.seed)
    try:
        with tempfile.TemporaryDirectory(prefix="fastseg-") as folder:
            path = os.path.join(folder, "model.crfsuite")
            _check_room(_LEAST_BYTES_PER_FEATURE * len(vocabulary))
            run_crfsuite(path, sequences, optimizer, iterations, l2, recipe.report)
            _check_room(2 * os.path.getsize(path))  # it is read through a dump, which is smaller than this
            weights, sections["transitions"] = read_crfsuite(path, vocabulary)
    except OSError as error:
        raise FastsegError(
            f"cannot write temporary files: {error.strerror}: set TMPDIR to a folder with more room"
        ) from None
    # A variety is at most a count, and no other column goes above 6.
    highest = int(np.log2(np.unique(text, return_counts=True)[1].max()).clip(6, HIGHEST_VALUE))
    sections.update(sum_windows(weights, crf.small_columns(features), highest).sections())
    meta = {"setting": setting, "features": features, "refined": setting == "refined", "cutoff": cutoff}
    meta.update(optimizer=optimizer, iterations=iterations, l2=l2)
    if setting == "refined" and extra_text:
        model = crf.CrfModel(Container.from_bytes(recipe.pack("crf", meta, sections)))
        found = sorted(model._decoder.new_words(extra_text, extra))
        recipe.report(f"{len(found):,} new words from the unlabelled text")
        symbols = np.array([symbol for word in found for symbol in word], np.uint32)
        lasts = np.array([at == len(word) - 1 for word in found for at in range(len(word))], np.uint8)
        spans = word_spans(np.concatenate([listed.stops, lasts]))
        sections["lexical"] = word_set(np.concatenate([listed.symbols, symbols]), *spans)
    return recipe.pack("crf", meta, sections)


def _check_room(size: int) -> None:
    """CRFsuite does not check its writes, and crashes on what a full disk left of its file."""
    with tempfile.TemporaryFile() as probe:
        for start in range(0, size + 1, 1 << 20):
            probe.write(os.urandom(min(1 << 20, size + 1 - start)))  # zeros may take no room


def labelled_sequences(
    attributes: Array, values: Sequence[float], tags: Array, stops: Array, seed: int
) -> Iterator[tuple[list[dict[bytes, float]], list[str]]]:
    """The clauses as CRFsuite reads them, shuffled. An attribute's name is its number."""
    names = np.array([b"%d" % number for number in range(attributes.max() + 1)] + [b""], object)
    spans = np.column_stack(word_spans(stops))
    for start, end in np.random.default_rng(seed).permutation(spans).tolist():
        items = [dict(zip(row, values, strict=True)) for row in names[attributes[start:end]].tolist()]
        for item in items:
            item.pop(b"", None)  # a feature below the cutoff
        yield items, [crf.TAGS[tag] for tag in tags[start:end].tolist()]


def run_crfsuite(
    path: str,
    sequences: Iterable[tuple[list[dict[bytes, float]], list[str]]],
    optimizer: str,
    iterations: int,
    l2: float,
    report: Callable[[str], None],
) -> None:
    trainer_class: Any = require("pycrfsuite", "python-crfsuite").BaseTrainer

    class Trainer(trainer_class):
        done = 0

        def message(self, message: str) -> None:
            if message.startswith("Loss:") and self.done < iterations:
                self.done += 1
                report(f"iteration {self.done} of {iterations}: loss {float(message.split()[1]):,.0f}")

    trainer = Trainer("l2sgd" if optimizer == "sgd" else "lbfgs")
    # CRFsuite's penalty is c2 times the squared weights, without the half.
    trainer.set_params({"c2": l2 / 2, "max_iterations": iterations, "feature.possible_transitions": True})
    for items, tags in sequences:
        trainer.append(items, tags)
    trainer.train(path)


def read_crfsuite(path: str, vocabulary: Array) -> tuple[Weights, Array]:
    """The state weights, and the matrix of transition weights."""
    tagger = require("pycrfsuite", "python-crfsuite").Tagger()
    with tagger.open(path):
        learned = tagger.info()
    tag_index = {tag: index for index, tag in enumerate(crf.TAGS)}
    transitions = np.zeros((len(crf.TAGS), len(crf.TAGS)), np.float32)
    # The library cannot choose a tag that the corpus lacks, so neither may we.
    transitions[:, [index for tag, index in tag_index.items() if tag not in learned.labels]] = -1e4
    for (before, after), value in learned.transitions.items():
        transitions[tag_index[before], tag_index[after]] = value
    states = learned.state_features
    attributes = np.array([int(name) for name, _ in states], np.int64)
    labels = np.array([tag_index[tag] for _, tag in states], np.int64)
    return Weights(vocabulary[attributes], labels, np.array(list(states.values()), np.float32)), transitions


def sum_windows(weights: Weights, small_columns: Sequence[int], highest: int) -> Weights:
    """Replace the six templates of each column by one for triples, so that decoding makes one look-up."""
    table = weights.table(len(crf.TAGS))
    parts, replaced = [], [np.zeros(0, np.uint64)]
    for column in small_columns:
        # Values that training never saw still need their triples, for the sake of the other two cells.
        window_keys = crf.keys_of_triples(crf.window_templates(column), highest)
        triple_keys = crf.keys_of_triples(crf.triple_template(column), highest)[:, 0]
        parts.append(Weights.from_matrix(triple_keys, _SMALL_VALUE * table.sum(window_keys)))
        replaced.append(window_keys.ravel())
    kept = ~np.isin(weights.keys, np.concatenate(replaced))
    parts.append(Weights(*(array[kept] for array in weights)))
    return Weights(*map(np.concatenate, zip(*parts, strict=True)))
