"""Each method does what its paper says, and our decoders agree with the libraries that train them."""

import itertools

import numpy as np
import pycrfsuite
import pytest
from sklearn.tree import DecisionTreeClassifier

from fastseg.lexicon.container import pack
from fastseg.models import crf, maxent
from fastseg.models._keep_whole import join_units
from fastseg.models._wordbreak import Tree
from fastseg.models.features._templates import OUTSIDE
from fastseg.models.units import word_spans
from fastseg.models.wordset import word_set
from fastseg.training import crf as crf_training
from fastseg.training.loglinear import design_matrix, fit_classifier, fit_maxent
from fastseg.training.recipe import Recipe
from fastseg.training.tables import number_features
from fastseg.training.unsupervised.substrings import with_edges
from fastseg.training.wordbreak import break_chances, export_tree
from tests.helpers import model_samples as samples

RECIPE = Recipe()


def segmented(*lines):
    return RECIPE.read_segmented(line.split() for line in lines)


def spelled(units, starts, ends):
    return ["".join(map(chr, units.symbols[start:end])) for start, end in zip(starts, ends, strict=True)]


def crf_columns(text, feature, table):
    units = RECIPE.reader.read(text)
    return crf.column_reader([feature], lambda name: table).read(units)[crf.COLUMNS[feature]].tolist()


def raw_text(text):
    units = RECIPE.reader.read(text)
    return with_edges(units.symbols, units.stops)


def lexicon(*words):
    units = RECIPE.reader.read("\n".join(words))
    return word_set(units.symbols, *word_spans(units.stops))


def test_maxent_templates_are_ng_and_lows():
    def check(text, at, feature, expected):
        units, templates = RECIPE.reader.read(text), maxent.templates([feature])
        assert templates.keys(maxent.columns(units), units.stops)[at].tolist() == [
            templates.key(index, [ord(value) if isinstance(value, str) else value for value in values])
            for index, values in enumerate(expected)
        ]

    check("新华社记者", 2, "characters", "新华社记者")
    check("新华社记者", 2, "bigrams", ["新华", "华社", "社记", "记者"])
    check("新华社记者", 2, "skip", ["华记"])
    check("新华社记者", 0, "skip", [(OUTSIDE, "华")])
    check("好。", 1, "punctuation", [[1]])
    check("好。", 0, "punctuation", [[0]])
    check("九〇年代R", 2, "types", [[1, 1, 2, 4, 3]])


def test_the_cutoff_drops_rare_features():
    vocabulary, features = number_features(np.array([[7, 8, 7, 0, 0], [9, 9, 9, 5, 6]], np.uint64), 2)
    assert vocabulary.tolist() == [7, 9]
    assert features.tolist() == [[0, 1], [-1, 1], [0, 1], [-1, -1], [-1, -1]]


def test_w0c0_keeps_a_known_word_whole():
    # The windows of 丙 and 丁 are the same in both sentences, so only the word can tell them apart.
    corpus = [["甲乙丙丁戊己庚"]] * 5 + [["子乙", "丙", "丁戊己丑"], ["寅乙", "丙", "丁戊己卯"]] * 20
    settings = {"without": ["characters", "bigrams"], "consistency": False}
    assert samples.opened(samples.train("maxent", corpus, **settings)).cut("甲乙丙丁戊己庚") == corpus[0]
    settings["without"].append("word")
    assert samples.opened(samples.train("maxent", corpus, **settings)).cut("甲乙丙丁戊己庚") != corpus[0]


@pytest.mark.parametrize("label_count", [2, 4])
def test_maxent_probabilities_are_scikit_learns(label_count):
    generator = np.random.default_rng(0)
    keys = (generator.integers(1, 30, (300, 3)) + np.array([0, 100, 200])).astype(np.uint64)
    answers = generator.integers(0, label_count, 300)
    vocabulary, features = number_features(keys.T, 8)
    matrix = design_matrix(features, len(vocabulary))
    expected = fit_classifier(matrix, answers, 30, 1.0).predict_log_proba(matrix)
    scores = fit_maxent(keys, answers, label_count, cutoff=8, iterations=30).table(label_count).sum(keys)
    np.testing.assert_allclose(scores - np.logaddexp.reduce(scores, axis=1)[:, None], expected, atol=1e-5)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["到 巴赛 罗纳 去", "巴赛罗纳 队"], "到 巴赛罗纳 去 巴赛罗纳 队"),
        (["北 京 好", "北京 大"], "北 京 好 北京 大"),  # too short
        (["到 巴赛", "罗纳 巴赛罗纳"], "到 巴赛 罗纳 巴赛罗纳"),  # not across lines
        (["甲 乙 丙 丁 戊 己", "甲乙丙丁戊己"], "甲乙丙丁戊己 甲乙丙丁戊己"),
        (["甲 乙 丙 丁 戊 己 庚", "甲乙丙丁戊己庚"], "甲 乙 丙 丁 戊 己 庚 甲乙丙丁戊己庚"),  # too many parts
    ],
)
def test_the_consistency_step(lines, expected):
    units, cuts = segmented(*lines)
    assert spelled(units, *word_spans(maxent.make_consistent(units, cuts))) == expected.split()


def test_the_six_tags():
    _, cuts = segmented("甲 甲乙 甲乙丙 甲乙丙丁 甲乙丙丁戊 甲乙丙丁戊己")
    tags = " ".join(crf.TAGS[tag] for tag in crf_training.position_tags(cuts))
    assert tags == "S B E B B2 E B B2 B3 E B B2 B3 M E B B2 B3 M M E"


def test_the_five_character_types():
    assert crf_columns("中Ａa7七。\0", "types", b"") == [[1, 2, 2, 3, 3, 4, 0]]


@pytest.mark.parametrize(("followers", "band"), [(1, 0), (3, 1), (4, 2), (11, 2), (12, 4), (33, 5), (129, 6)])
def test_conditional_entropy_bands(followers, band):
    text = " ".join(f"左中{chr(0x5000 + number)}" for number in range(followers))
    assert crf_columns("中", "entropy", crf_training.entropy_table(raw_text(text))) == [[band], [0]]


def test_accessor_variety_is_the_lesser_side_in_powers_of_two():
    # 心中 has four neighbours on each side, two of them the ends of lines. 中 has only 心 on its left.
    table = crf_training.variety_table(raw_text("甲心中乙 丙心中丁 心中 心中"))
    assert crf_columns("心中", "variety", table) == [[0, 0], [2, 0], [0, 0], [0, 0], [0, 0]]


@pytest.mark.parametrize("optimizer", ["sgd", "lbfgs"])
def test_the_crf_decoder_agrees_with_crfsuite(monkeypatch, optimizer):
    """The library tags unseen text from the 66 plain templates, and we from the exported sums."""
    library, numbers = pycrfsuite.Tagger(), {}
    read = crf_training.read_crfsuite

    def keep(path, vocabulary):
        with open(path, "rb") as stream:
            numbers["file"] = stream.read()  # the library does not copy it
        library.open_inmemory(numbers["file"])
        numbers.update((key, str(number)) for number, key in enumerate(vocabulary.tolist()))
        return read(path, vocabulary)

    monkeypatch.setattr(crf_training, "read_crfsuite", keep)
    data = samples.train("crf-open", samples.sentences(30), optimizer=optimizer, iterations=8)
    model, compared = samples.switched(data, factoids=False), 0
    reader = crf.column_reader(crf.FEATURES, model.container.section)
    for words in samples.word_salad(100, seed=5):
        text = "".join(word for word in words if word not in "。！，")
        units = RECIPE.reader.read(text)
        columns = reader.read(units)
        items = [{} for _ in text]
        for column in range(len(columns)):
            for item, keys in zip(
                items, crf.window_templates(column).keys(columns, units.stops), strict=True
            ):
                value = crf_training._SMALL_VALUE if column else 1.0
                item.update((numbers[key], value) for key in keys.tolist() if key in numbers)
        theirs = library.tag(items)
        cuts = np.array([tag in "ES" for tag in theirs], np.uint8)
        # The library may give tags that spell no words, such as B S, which we rule out.
        if cuts[-1] and theirs == [crf.TAGS[tag] for tag in crf_training.position_tags(cuts)]:
            assert model.boundaries(text).tolist() == word_spans(cuts)[1].tolist()
            compared += 1
    assert compared >= 50


@pytest.mark.parametrize(
    "factoid",
    ["http://t.cn/aBPxzO", "www.example.com/a?b=1", "Python", "ＷＴＯ", "3.14", "１２．５％", "1,234,567"],
)
def test_post_processing_finds_a_factoid_and_no_more(factoid):
    text = f"点击 网址{factoid}，好."
    units = RECIPE.reader.read(text)
    cuts = np.ones(len(units.stops), np.uint8)
    join_units(text, units.starts, cuts, True)
    assert np.diff(word_spans(cuts), axis=0).tolist() == [[1, 1, 1, 1, len(factoid), 1, 1, 1]]


def test_the_four_rules_for_new_words():
    # A model whose transitions end no word, so that its first cut is at the spaces.
    meta, sections = samples.unpacked(samples.model_bytes("crf-refined"))
    transitions = np.zeros((6, 6), np.float32)
    transitions[[crf.TAGS.index("E"), crf.TAGS.index("S")]] = -1e4
    pairs = crf_training.pair_table(*segmented("不 要 走开", "写下 文", "官 来"))
    sections.update(transitions=transitions, pairs=pairs, lexical=lexicon("起草", "函件袋"))
    text = (
        "文官 涅维拉济莫夫 在 起草 函件 "  # one character is too short; 起草 is in the lexicon
        "阿尔贝托贾科梅蒂 阿尔贝托·贾科梅蒂 "  # only a name with a dot may be longer than six
        "王小明 欧阳修 不要 维拉 函件"  # Chinese names; two words of the corpus; inside a longer new word
    )
    found = samples.opened(pack(meta, sections))._decoder.new_words(text, RECIPE.reader.read(text))
    assert {"".join(map(chr, word)) for word in found} == {
        "文官",
        "涅维拉济莫夫",
        "函件",
        "阿尔贝托·贾科梅蒂",
    }


def test_refined_segments_again_with_the_new_words():
    # A word in brackets is easy. Without them, only the lexical features tell where its ends are.
    generator = np.random.default_rng(0)
    alphabet = [chr(0x5000 + number) for number in range(30)]
    words = ["".join(generator.choice(alphabet, 3)) for _ in range(60)]
    corpus = [["《", word, "》"] for word in words] + [
        ["《", "".join(word), "》"] for word in generator.choice(alphabet, (60, 3))
    ]
    corpus += [[*generator.choice(alphabet, 2), word, *generator.choice(alphabet, 3)] for word in words]
    new = "".join(alphabet[:3])
    hint, hard = f"《{new}》", f"{alphabet[9]}{new}{alphabet[20]}{alphabet[7]}"
    data = samples.train("crf-refined", corpus, words=words, without=["entropy", "variety"])
    assert samples.switched(data, refined=False).cut(f"{hint}\n{hard}").count(new) == 1
    assert samples.opened(data).cut(f"{hint}\n{hard}").count(new) == 2
    assert new not in samples.opened(data).cut(hard)  # nothing is kept from call to call
    adapted = samples.train(
        "crf-refined", corpus, words=words, without=["entropy", "variety"], unlabelled=[hint]
    )
    assert new in samples.opened(adapted).cut(hard)


def test_unlabelled_text_adds_to_the_statistics():
    extra = [f"{left}猫熊{right}" for left, right in itertools.pairwise("甲乙丙丁戊")]
    for unlabelled, value in ([], 0), (extra, 2):
        data = samples.train("crf-closed", samples.sentences(5), unlabelled=unlabelled, iterations=1)
        assert crf_columns("猫熊", "variety", samples.unpacked(data)[1]["variety"])[1] == [value, 0]


def test_the_two_models_of_wordbreak_chances():
    units, cuts = segmented("甲乙 丙 丁", "丙丁 戊")
    rows = np.array([1, 2, 3, 4, 3, 4, 5], np.uint32)
    window, word = (break_chances(rows, cuts, units.stops, setting, 4) for setting in ("window", "word"))
    # 丙 in the first line is the paper's example: only the window sees the break after the next word.
    assert window[3].tolist() == [0, 1, 0.5, 1]
    assert word[3].tolist() == [0, 1, 0.5, 0.5]
    assert window[0].tolist() == word[0].tolist() == [0.5] * 4


def test_our_tree_agrees_with_scikit_learns():
    generator = np.random.default_rng(0)
    vectors = generator.random((3000, 4), np.float32)
    classifier = DecisionTreeClassifier(random_state=0).fit(vectors[:1000], generator.integers(0, 2, 1000))
    # Values on the thresholds are where float32 and float64 could part.
    vectors[2000:] = generator.choice(classifier.tree_.threshold, (1000, 4))
    assert np.array_equal(Tree(export_tree(classifier), 4).classify(vectors), classifier.predict(vectors))


def test_pmi_joins_the_pairs_at_or_above_the_threshold():
    # Of 16 units, 甲乙 has log2(2 * 16 / (2 * 2)) = 3 bits, and 丙丁 log2(4 * 16 / (6 * 6)) = 0.83.
    corpus = [["甲乙"]] * 2 + [["丙丁"]] * 4 + [["丁丙"]] * 2
    for threshold, expected in (
        (0.8, "甲乙 丙丁"),
        (0.9, "甲乙 丙 丁"),
        (3, "甲乙 丙 丁"),
        (3.1, "甲 乙 丙 丁"),
    ):
        assert (
            samples.opened(samples.train("pmi", corpus, threshold=threshold)).cut("甲乙丙丁")
            == expected.split()
        )
