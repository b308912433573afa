"""The trained segmenters' kernels, each against a plain reference."""

import itertools
import math
import random
from collections import Counter, defaultdict

import numpy as np
import pytest
import regex

import fastseg
from fastseg.compiler.lexicon import compile_lexicon
from fastseg.models import crf
from fastseg.models._crf import CrfDecoder
from fastseg.models._crf_columns import Columns
from fastseg.models._keep_whole import join_units
from fastseg.models._units import slices, token_ends
from fastseg.models._word_search import MaxentDecoder, best_path
from fastseg.models._wordbreak import NODE, Tree, interval_vectors
from fastseg.models.features._cache import Scorer
from fastseg.models.features._keymap import KeyMap, build_map, extend_keys, span_keys
from fastseg.models.features._templates import OUTSIDE, Templates
from fastseg.models.units import Units, word_spans
from fastseg.models.wordset import word_set
from fastseg.training._softmax import adagrad_epoch
from fastseg.training.crf import position_tags
from fastseg.training.maxent import boundary_tags, word_character_keys
from fastseg.training.recipe import Recipe
from fastseg.training.tables import Weights
from fastseg.training.unsupervised._substrings import SubstringCounter

READER = Recipe().reader


def units_of(symbols, stops):
    """Each unit's type is its position, so that a test can give any position any value."""
    starts = np.arange(len(stops))
    return Units(symbols, starts.astype(np.uint8), stops, starts, starts + 1)


def decoded(decoder, symbols, stops):
    return decoder.decode("中" * len(stops), units_of(symbols, stops))


def random_texts(count=60, longest=8):
    """(generator, symbols, stops) over an alphabet of three."""
    for seed in range(count):
        generator = np.random.default_rng(seed)
        length = generator.integers(1, longest + 1)
        stops = (generator.random(length) < 0.15).astype(np.uint8)
        stops[-1] = 1
        yield generator, generator.integers(1, 4, length).astype(np.uint32), stops


def all_cuts(stops):
    for choice in itertools.product(*[(1,) if stop else (0, 1) for stop in stops]):
        yield np.array(choice, np.uint8)


def words_of(symbols, cuts):
    return [tuple(symbols[start:end].tolist()) for start, end in zip(*word_spans(cuts), strict=True)]


def random_words(generator, longest=3):
    sizes = generator.integers(1, longest + 1, 12)
    return sorted({tuple(generator.integers(1, 4, size).tolist()) for size in sizes})


def laid_out(words):
    ends = np.cumsum([len(word) for word in words])
    return np.array(sum(words, ()), np.uint32), ends - [len(word) for word in words], ends


def spans_in_runs(stops):
    for first, last in zip(*word_spans(stops), strict=True):
        yield from itertools.combinations(range(first, last + 1), 2)


def assert_best(cuts, stops, score):
    assert np.all(cuts >= stops)
    assert score(cuts) == pytest.approx(max(map(score, all_cuts(stops))), abs=1e-4)


@pytest.mark.parametrize("size", [0, 1, 2, 1000])
def test_key_map_is_a_dict(size):
    generator = np.random.default_rng(size)
    keys = generator.integers(1, 2**64, 2 * size + 1, np.uint64)
    values = generator.integers(0, 2**32, (2, size), np.uint32)
    found = KeyMap(build_map(keys[:size], *values)).lookup(keys)
    assert np.array_equal(found[:size], values.T)
    assert not found[size:].any()


def test_keys_that_files_hold_never_change():
    symbols = np.array([0x4E2D, 0x6587], np.uint32)
    assert span_keys(symbols, np.array([0]), np.array([2])).tolist() == [0x8B600D2B6DD38F1A]
    assert Templates([[(1, -1), (0, 2)]]).key(0, [5, OUTSIDE]) == 0x778FEE9668780925


def test_templates_see_only_their_run():
    cells = [[(0, -2)], [(0, 0)], [(0, 1)], [(0, 0), (1, 1)], [(1, -1), (0, 2), (1, 0)], []]
    templates = Templates(cells)
    for generator, symbols, stops in random_texts(20, 150):
        symbols[::7] = 0x20000
        columns = np.stack([symbols, generator.permutation(symbols)])
        expected = [
            [
                templates.key(n, [columns[c, at + o] if first <= at + o < end else OUTSIDE for c, o in cell])
                for n, cell in enumerate(cells)
            ]
            for first, end in zip(*word_spans(stops), strict=True)
            for at in range(first, end)
        ]
        keys = templates.keys(columns, stops)
        assert keys.tolist() == expected

        known = np.unique(keys)[::2]
        matrix = generator.normal(size=(len(known), 3)).astype(np.float32)
        rows = dict(zip(known.tolist(), matrix, strict=True))
        sums = [sum((rows.get(key, 0) for key in row), np.zeros(3)) for row in expected]
        table = Weights.from_matrix(known, matrix).table(3)
        np.testing.assert_allclose(table.sum(keys), sums, atol=1e-5)
        np.testing.assert_allclose(table.score(templates, columns, stops), sums, atol=1e-5)
        np.testing.assert_allclose(Scorer(table, templates).score(columns, stops), sums, atol=1e-5)


def test_maxent_finds_the_likeliest_valid_sequence():
    templates, of_type = Templates([[(1, 0)]]), np.tile(np.arange(8, dtype=np.uint32), (2, 1))
    by_position = np.array([templates.key(0, [at]) for at in range(8)], np.uint64)
    for generator, symbols, stops in random_texts():
        listed, starts, ends = laid_out(random_words(generator))
        keys = np.unique(extend_keys(np.repeat(span_keys(listed, starts, ends), ends - starts), listed))
        keys = np.concatenate([keys, by_position])
        table = Weights.from_matrix(keys, generator.normal(0, 2, (len(keys), 4))).table(4)

        def log_probability(cuts, table=table, symbols=symbols):
            full = table.sum(np.column_stack([by_position[: len(cuts)], word_character_keys(symbols, cuts)]))
            return np.sum(full[np.arange(len(cuts)), boundary_tags(cuts)] - np.logaddexp.reduce(full, axis=1))

        words = KeyMap(word_set(listed, starts, ends))
        decoder = MaxentDecoder(READER, False, templates, of_type, table, words)
        assert_best(decoded(decoder, symbols, stops), stops, log_probability)


def test_maxent_words_are_20_units_at_most():
    always = Templates([[]])
    table = Weights.from_matrix(np.array([always.key(0, [])], np.uint64), np.array([[0, 9, 0, -9]])).table(4)
    decoder = MaxentDecoder(READER, False, always, np.zeros((1, 1), np.uint32), table, KeyMap(bytes(16)))
    assert decoder.boundaries("中" * 100).tolist() == [20, 40, 60, 80, 100]


def test_the_crf_finds_the_best_valid_sequence():
    templates = crf.window_templates(0)
    for generator, symbols, stops in random_texts():
        classes = generator.integers(0, 15, 8).astype(np.uint32)
        keys = templates.keys(symbols[None], stops)
        table = Weights.from_matrix(np.unique(keys), generator.normal(size=(len(np.unique(keys)), 6))).table(
            6
        )
        sums = generator.normal(size=(16, 16, 16, 6)).astype(np.float32)
        transitions = generator.normal(size=(6, 6)).astype(np.float32)
        runs = [[15, *run, 15] for run in words_of(classes, stops)]
        scores = table.sum(keys) + [
            sums[tuple(run[at : at + 3])] for run in runs for at in range(len(run) - 2)
        ]

        def total(cuts, scores=scores, transitions=transitions, stops=stops):
            tags = position_tags(cuts)
            steps = transitions[tags[:-1], tags[1:]] * (stops[:-1] == 0)
            return scores[np.arange(len(tags)), tags].sum() + steps.sum()

        tables = Columns(classes), templates, table, {1: sums.reshape(-1, 6)}, transitions
        assert_best(decoded(CrfDecoder(READER, False, *tables, None, None), symbols, stops), stops, total)


def test_best_path_has_the_highest_sum():
    for generator, symbols, stops in random_texts():
        words = random_words(generator, 4)
        scores = generator.uniform(-6, 0, len(words))
        known = dict(zip(words, scores, strict=True))

        def total(cuts, known=known, symbols=symbols):
            unknown = {1: -4, 2: -7}
            return sum(known.get(w, unknown.get(len(w), -math.inf)) for w in words_of(symbols, cuts))

        table = KeyMap(word_set(*laid_out(words), scores))
        assert_best(best_path(table, symbols, stops, -4, -3, 2), stops, total)


def test_lexical_columns_hold_the_longest_matches():
    for generator, symbols, stops in random_texts(longest=40):
        words = sorted({*random_words(generator), tuple(symbols[:8].tolist())})
        expected = np.zeros((2, len(stops)), np.uint32)
        for start, end in spans_in_runs(stops):
            if end - start > 1 and tuple(symbols[start:end].tolist()) in words:
                for cell in (0, start), (1, end - 1):
                    expected[cell] = max(expected[cell], min(end - start, 6))
        columns = Columns(symbols, lexical=KeyMap(word_set(*laid_out(words)))).read(units_of(symbols, stops))
        assert np.array_equal(columns[crf.COLUMNS["lexical"]], expected)


def test_a_substring_is_marked_on_its_first_unit_alone():
    for generator, symbols, stops in random_texts(longest=80):
        words = random_words(generator, 5)
        values = np.arange(1, len(words) + 1, dtype=np.uint32)
        expected = np.zeros((5, len(stops)), np.uint32)
        for start, end in spans_in_runs(stops):
            if (word := tuple(symbols[start:end].tolist())) in words:
                expected[len(word) - 1, start] = values[words.index(word)]
        table = KeyMap(build_map(span_keys(*laid_out(words)), values))
        columns = Columns(symbols, variety=table).read(units_of(symbols, stops))
        assert np.array_equal(columns[crf.COLUMNS["variety"]], expected)


@pytest.mark.parametrize("minimum", [1, 2, 4])
def test_substring_statistics(minimum):
    def describe(neighbours):
        counts = Counter(symbol or object() for symbol in neighbours)  # each edge is a neighbour of its own
        shares = [count / len(neighbours) for count in counts.values()]
        return len(counts), -sum(share * math.log2(share) for share in shares)

    for seed in range(15):
        text = [0, *random.Random(seed).choices(range(4), [1, 5, 3, 2], k=8 * seed), 0]
        counter = SubstringCounter(np.array(text, np.uint32), minimum)
        for length in range(1, 6):
            places = defaultdict(list)
            for start in range(len(text) - length):
                if all(string := tuple(text[start : start + length])):
                    places[string].append(start)
            rows = {tuple(text[row["start"] :][:length]): row for row in counter.next_length()}
            assert set(rows) == {string for string in places if len(places[string]) >= minimum}
            for string, row in rows.items():
                assert row["count"] == len(places[string])
                for side, offset in ("left", -1), ("right", length):
                    expected = describe([text[start + offset] for start in places[string]])
                    assert (row[f"{side}_variety"], row[f"{side}_entropy"]) == pytest.approx(
                        expected, abs=1e-5
                    )


@pytest.mark.parametrize("span", [2, 4, 8])
def test_interval_vectors_ask_each_unit_about_the_same_interval(span):
    for generator, rows, stops in random_texts(20, 20):
        chances = generator.random((4, span), np.float32)
        chances[0] = 0.5
        expected = [
            [
                chances[rows[unit], at - unit + span // 2] if first <= unit < end else 0.5
                for unit in range(at + 1 - span // 2, at + 1 + span // 2)
            ]
            for first, end in zip(*word_spans(stops), strict=True)
            for at in range(first, end)
        ]
        np.testing.assert_array_equal(interval_vectors(chances, rows, stops), expected)


@pytest.mark.parametrize("root", [(0, 0.5, 0, 1), (0, 0.5, 1, 2), (4, 0.5, 1, 1), (0, 0.5, -1, 1)])
def test_a_tree_with_a_loop_or_a_stray_index_is_refused(root):
    with pytest.raises(ValueError, match="not a tree"):
        Tree(np.array([root, (-1, 1, -1, -1)], NODE), 4)


def test_adagrad_follows_the_plain_rule():
    generator = np.random.default_rng(0)
    features = np.stack([generator.integers(-1, 3, 40), generator.integers(3, 5, 40)], 1).astype(np.int32)
    answers, order = generator.integers(0, 3, 40).astype(np.int32), generator.permutation(40)
    expected, sums, loss = np.zeros((5, 3)), np.full((5, 3), 0.01), 0.0
    for example in order:
        active = features[example][features[example] >= 0]
        chances = np.exp(expected[active].sum(axis=0))
        chances /= chances.sum()
        loss -= math.log(chances[answers[example]])
        gradient = chances - np.eye(3)[answers[example]] + 0.1 * expected[active]
        sums[active] += gradient**2
        expected[active] -= 0.3 * gradient / np.sqrt(sums[active])
    weights, squares = np.zeros(15, np.float32), np.full(15, 0.01, np.float32)
    layout = np.arange(0, 16, 3), np.tile(np.arange(3, dtype=np.int32), 5)
    decay = np.full(5, 0.1, np.float32)
    assert adagrad_epoch(features, answers, order, 3, *layout, weights, squares, decay, 0.3) == pytest.approx(
        loss, 1e-4
    )
    np.testing.assert_allclose(weights, expected.ravel(), atol=1e-4)


def test_units_leave_out_whitespace_and_tokens_put_it_back():
    generator = random.Random(0)
    for _ in range(200):
        text = "".join(generator.choices("中Ａa \n\u3000\0\ud800𠀀", k=generator.randrange(12)))
        units = READER.read(text)
        assert "".join(map(chr, units.symbols.tolist())) == "".join(text.split()).replace("Ａ", "a")
        for cuts, pattern in (units.stops, r"\s+|\S+"), (np.ones_like(units.stops), r"\s+|\S"):
            assert slices(text, token_ends(cuts, units.starts, units.ends, len(text))) == regex.findall(
                pattern, text
            )


def test_no_cut_is_left_inside_a_grapheme_cluster():
    generator = random.Random(0)
    alphabet = "中a1\u0301\u200d\ufe0f\u20e3👩💻\U0001f3fd🇨🇳\u0600\u1100\u1161\u11a8가क\u094d\U000e0100"
    for _ in range(2000):
        text = "".join(generator.choices(alphabet, k=6))
        cuts = np.ones(6, np.uint8)
        join_units(text, READER.read(text).starts, cuts, False)
        assert set(word_spans(cuts)[1]) <= {match.end() for match in regex.finditer(r"\X", text)}, ascii(text)
    text, cuts = "中🇨🇳🇫🇷 \u0301文", np.ones(7, np.uint8)
    join_units(text, READER.read(text).starts, cuts, False)
    assert cuts.tolist() == [1, 0, 1, 0, 1, 1, 1]


def test_factoids_are_the_engines(tmp_path):
    (tmp_path / "words.txt").write_text("无关", encoding="utf-8")
    compile_lexicon(tmp_path / "words.fsl", [tmp_path / "words.txt"])
    engine = fastseg.Segmenter(tmp_path / "words.fsl", method="fmm")
    generator = random.Random(0)
    pieces = [
        "http://",
        "HTTPS://",
        "ftp://",
        "www.",
        "000",
        "中",
        "23:59:01",
        "a@b.cn",
        ".js",
        *"aZéＡ×1１.．,%％‰",
    ] * 4
    pieces += map(chr, range(0x21, 0x7F))
    for _ in range(5000):
        text = "".join(generator.choices(pieces, k=6))
        cuts = np.ones(len(text), np.uint8)
        join_units(text, READER.read(text).starts, cuts, True)
        assert slices(text, word_spans(cuts)[1]) == engine.cut(text)
