"""The lattice kernels against plain references, on seeded random lexicons and texts."""

import itertools
import math
from random import Random

import pytest

from fastseg import Lexicon, Segmenter, SettingError
from fastseg.compiler import class_model, records
from fastseg.lexicon._tables import RECORD_SIZES
from tests.helpers import reference
from tests.helpers.reference import HAN, BackoffModel, ends_of, random_text, random_words


@pytest.mark.parametrize("depth", range(7))
def test_trie_walk_equals_marisa_prefixes(make_lexicon, depth):
    random = Random(depth)
    for count in (3, 60, 4000):
        words = random_words(random, count, longest=14)
        lexicon = Lexicon.open(make_lexicon(words, jump_depth=depth))
        segmenter = Segmenter(lexicon, oov=False)
        assert sorted(lexicon) == words
        for _ in range(30):
            text = random_text(random, words, 12)
            expected = {
                (i, word) for i in range(len(text)) for word in [text[i], *lexicon.trie.prefixes(text[i:])]
            }
            assert sorted((edge.start, edge.text) for edge in segmenter.lattice(text)) == sorted(expected)
            assert (text[:3] in lexicon) == (text[:3] in words)


@pytest.mark.parametrize("seed", range(4))
def test_matching_and_ambiguities_equal_their_definitions(make_lexicon, seed):
    random = Random(seed)
    words = random_words(random, 80)
    path = make_lexicon(words)
    forward, backward = Segmenter(path, "fmm", oov=False), Segmenter(path, "bmm", oov=False)
    for _ in range(100):
        text = random_text(random, words, random.randrange(9))
        assert forward.cut(text) == reference.forward_match(words, text)
        assert backward.cut(text) == reference.backward_match(words, text)
        assert forward.ambiguities(text) == reference.ambiguous_segments(words, text)


@pytest.fixture(params=[1, 2, 3], ids="order{}".format)
def scored(request, make_lexicon, tmp_path):
    """A lexicon compiled from a random ARPA model, the model, and texts to cut."""
    random = Random(request.param)
    words = random_words(random, 40, HAN[:4], longest=4)
    model = BackoffModel(random, words, request.param)
    (tmp_path / "model.arpa").write_text(model.arpa(), encoding="utf-8")
    texts = [random_text(random, words, random.randint(1, 7), HAN)[:11] for _ in range(120)]
    return make_lexicon(arpa=tmp_path / "model.arpa"), model, texts


def test_viterbi_and_nbest_equal_brute_force(scored):
    path, model, texts = scored
    segmenter = Segmenter(path, "viterbi", oov=False)
    for text in texts:
        expected = sorted(map(model.score, reference.all_cuts(model.words, text)), reverse=True)
        assert model.score(segmenter.cut(text)) == pytest.approx(expected[0], abs=1e-3)
        best = segmenter.nbest(text, 12)
        assert best[0][0] == segmenter.cut(text)
        assert len({tuple(cut) for cut, _ in best}) == len(best)
        assert [score for _, score in best] == pytest.approx(expected[:12], abs=1e-3)
        assert [model.score(cut) for cut, _ in best] == pytest.approx(expected[:12], abs=1e-3)


def test_bidirectional_match_takes_the_best_mix_of_both(scored):
    path, model, texts = scored
    segmenter = Segmenter(path, "bimm", oov=False)
    disagreements = 0
    for text in texts:
        both = reference.forward_match(model.words, text), reference.backward_match(model.words, text)
        spans = {span for cut in both for span in itertools.pairwise([0, *ends_of(cut)])}
        cuts = reference.all_cuts(model.words, text)
        mixes = [cut for cut in cuts if spans.issuperset(itertools.pairwise([0, *ends_of(cut)]))]
        assert segmenter.cut(text) in mixes
        assert model.score(segmenter.cut(text)) == pytest.approx(max(map(model.score, mixes)), abs=1e-3)
        disagreements += len(mixes) > 1
    assert disagreements > 10


def test_hybrid_takes_the_best_path_of_its_lattice():
    random, segmenter = Random(5), Segmenter()
    sentence = "王小明和欧阳修在2024年3月去中华人民共和国首都研究生命的起源 ok"
    for _ in range(150):
        start = random.randrange(len(sentence))
        text = sentence[start : start + 7] + "".join(random.choices(sentence, k=3))
        paths = {0: [0.0]}
        for edge in segmenter.lattice(text):
            paths.setdefault(edge.end, []).extend(score + edge.score for score in paths.get(edge.start, ()))
        best = segmenter.nbest(text, 5)
        assert [score for _, score in best] == pytest.approx(sorted(paths[len(text)], reverse=True)[:5])
        assert best[0][0] == segmenter.cut(text)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_estimated_probabilities_sum_to_one(order):
    import numpy as np

    from fastseg.compiler import lexicon as compiler

    random = Random(order)
    words = random_words(random, 12, HAN)
    corpus = [compiler.Sentence(random.choices(words[2:], k=random.randint(1, 6)), None) for _ in range(60)]
    listed = compiler.Listed(words, np.arange(1.0, len(words) + 1), [None] * len(words))
    estimated = compiler.gather(listed, corpus, (), [], order).language_model
    model = BackoffModel(random, [], 1)
    model.entries = {
        tuple(ids): (score, backoff)
        for table in estimated
        for ids, score, backoff in zip(*table, strict=True)
    }
    outcomes = [*range(len(words)), len(words) + 1]
    for history in [(), *(key for key in model.entries if len(key) < order)]:
        assert sum(math.exp(model.conditional((*history, word))) for word in outcomes) == pytest.approx(1)


@pytest.mark.parametrize("method", ["fmm", "bmm", "viterbi", "bimm"])
def test_a_text_of_many_pieces_is_cut_like_its_clauses(make_lexicon, method):
    random = Random(7)
    words = random_words(random, 200, HAN)
    segmenter = Segmenter(
        make_lexicon([f"{word} {random.randint(1, 10**6)}" for word in words]), method, oov=False
    )
    clauses = [random_text(random, words, random.choice((3, 30, 3000)), HAN) + "。" for _ in range(30)]
    assert segmenter.cut("".join(clauses)) == [token for clause in clauses for token in segmenter.cut(clause)]


def test_forward_match_is_exact_past_the_widest_window(make_lexicon):
    words = ["甲乙丙", "丙甲", "乙丙甲乙"]
    assert Segmenter(make_lexicon(words), "fmm", oov=False).cut("甲乙丙" * 50_000) == ["甲乙丙"] * 50_000


def test_python_and_the_kernels_agree_on_record_sizes():
    for name in ("character", "pair", "prefix", "unigram", "ngram"):
        assert getattr(records, name.upper()).itemsize == RECORD_SIZES[name]
    assert class_model.ROLES.itemsize == RECORD_SIZES["roles"]


@pytest.mark.parametrize("counts", [False, True], ids=["ties", "bigrams"])
def test_viterbi_equals_the_search_of_the_whole_lattice(make_lexicon, counts):
    """`cut` leaves lone characters out of its search, and `nbest` does not."""
    random = Random(8)
    words = [*random_words(random, 60, HAN, longest=5), "ab", "a甲", "12", "丁1"]
    sentences = [" ".join(random.choices(words, k=6)) for _ in range(80)]
    path = make_lexicon(words, sentences if counts else ())
    segmenter = Segmenter(path, "viterbi", oov=["factoids", "names", "places", "recurring"])
    segmenter.add_word("甲乙丙", force=False)
    segmenter.add_word("己 己")
    for _ in range(400):
        text = random_text(random, words, random.choice((1, 4, 40)), HAN + "王小村三十，，  ab1龘")
        assert segmenter.cut(text) == segmenter.nbest(text, 1)[0][0]


def test_the_many_best_cuts_of_a_repeated_character_are_in_order(make_lexicon):
    words = {"哈": 50, "哈哈": 30, "哈哈哈": 7}
    segmenter = Segmenter(make_lexicon([f"{word} {count}" for word, count in words.items()]), oov=False)
    scores = [sum(math.log(words[word] / 87) for word in cut) for cut in reference.all_cuts(words, "哈" * 14)]
    best = segmenter.nbest("哈" * 14, 10_000)
    assert [score for _, score in best] == pytest.approx(sorted(scores, reverse=True), abs=1e-3)
    assert len({tuple(cut) for cut, _ in segmenter.nbest("哈" * 200, 2000)}) == 2000


def test_forward_match_is_the_same_whether_or_not_it_lists_every_word(make_lexicon):
    random = Random(9)
    words = random_words(random, 120, HAN + "a1", longest=5)
    segmenter = Segmenter(make_lexicon(words), "fmm")
    for _ in range(300):
        text = random_text(random, words, random.randrange(12), HAN + "a1 \u0301")
        assert segmenter.cut(text) == [token.text for token in segmenter.tokenize(text)]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"method": "viterbi"},
        {"method": "bimm"},
        {"oov": "all"},
        {"granularity": "coarse"},
        {"oov": False},
    ],
    ids=str,
)
def test_the_lattice_holds_every_token_and_the_first_of_nbest_is_the_cut(settings):
    random, segmenter = Random(1), Segmenter(**settings)
    pieces = [
        "的萄牙",
        "杭州云栖智联科技有限公司",
        "三万六千零五十人",
        "图书",
        "馆",
        "\u200b",
        "\ufe0f",
        " ",
        "a1",
        "，",
    ]
    for text in ["".join(pieces) * 150, *("".join(random.choices(pieces, k=4)) for _ in range(60))]:
        edges = segmenter.lattice(text)
        spans = [edge[:2] for edge in edges]
        assert spans == sorted(set(spans)) and all(edge.text == text[edge.start : edge.end] for edge in edges)
        assert set(spans) >= {(token.start, token.end) for token in segmenter.tokenize(text)}
        if segmenter.method != "bimm":
            assert segmenter.nbest(text, 1)[0][0] == segmenter.cut(text)


@pytest.mark.parametrize("method", ["fmm", "bmm", "bimm"])
def test_nbest_refuses_a_method_that_follows_no_score(method):
    with pytest.raises(SettingError, match="use viterbi"):
        Segmenter(method=method).nbest("一根", 1)
