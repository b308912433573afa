"""The public API, and the rules that every output keeps."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import fastseg
from fastseg import Segmenter, SettingError
from fastseg.core import METHODS
from fastseg.inner import Inner

TEXT = "张伟明天上午9:30去北京大学，带 3.5 公斤书。"


def test_the_views_of_a_cut_agree():
    segmenter = Segmenter()
    tokens = segmenter.tokenize(TEXT)
    assert [token.text for token in tokens] == segmenter.cut(TEXT) == fastseg.cut(TEXT) == segmenter(TEXT)
    assert all(TEXT[token.start : token.end] == token.text for token in tokens)
    assert segmenter.boundaries(TEXT).tolist() == [token.end for token in tokens]
    assert {token[1:3] for token in tokens} <= {edge[:2] for edge in segmenter.lattice(TEXT)}


@pytest.mark.parametrize("method", METHODS)
def test_empty_text(method):
    segmenter = Segmenter(method=method)
    assert (
        segmenter.cut("")
        == segmenter.tokenize("")
        == segmenter.ambiguities("")
        == segmenter.lattice("")
        == []
    )
    if method in ("hybrid", "viterbi"):
        assert segmenter.nbest("", 3) == [([], 0.0)]
    assert not len(segmenter.boundaries(""))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("李明确实在考虑将来的事", ["李明", "确实", "在"]),
        ("研究生命的起源", ["研究", "生命"]),
        ("结婚的和尚未结婚的", ["结婚", "的", "和", "尚未"]),
    ],
)
def test_classic_ambiguities(text, start):
    assert fastseg.cut(text)[: len(start)] == start
    assert "市长" not in fastseg.cut("南京市长江大桥")


def test_folding_is_for_look_up_only():
    assert fastseg.cut("我們喜歡學習電腦") == ["我們", "喜歡", "學習", "電腦"]


def test_threads_and_batches_change_nothing():
    random, segmenter = Random(1), Segmenter(oov="all")
    texts = ["".join(random.choices(TEXT, k=random.choice((0, 5, 300, 6000)))) for _ in range(120)]
    expected = [Segmenter(oov="all").cut(text) for text in texts]
    assert segmenter.cut_batch(iter(texts), threads=3) == segmenter.cut_batch(texts, threads=1) == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(segmenter.cut, texts)) == expected


def test_a_pickle_keeps_the_settings_and_leaves_out_the_shipped_lexicon(make_lexicon):
    assert len(pickle.dumps(Segmenter())) < 600
    segmenter = Segmenter(make_lexicon(["张伟明", "天上"]), "bmm", oov=False)
    assert pickle.loads(pickle.dumps(segmenter)).cut(TEXT) == segmenter.cut(TEXT)


class Branded(Segmenter):
    def __init__(self, brand):
        super().__init__(user_words=[brand])
        self.brand = brand


def test_a_subclass_pickles_with_its_own_attributes():
    copy = pickle.loads(pickle.dumps(Branded("们在北")))
    assert (type(copy), copy.brand, copy.cut("我们在北京")[1]) == (Branded, "们在北", "们在北")


def test_search_mode_adds_the_words_inside():
    segmenter = Segmenter(user_words=["中国科学院"])
    tokens = segmenter.tokenize_for_search("在中国科学院")
    assert segmenter.cut_for_search("在中国科学院") == [token.text for token in tokens]
    assert {("中国", 1, 3), ("科学", 3, 5), ("科学院", 3, 6), ("中国科学院", 1, 6)} <= {
        token[:3] for token in tokens
    }


def test_stop_words_and_punctuation_are_dropped_on_request():
    segmenter = Segmenter(stop_words=["的", "THE"], keep_punctuation=False)
    assert segmenter.cut("我的书，the end！") == ["我", "书", "end"]
    assert [token.start for token in segmenter.tokenize("我的书，the end！")] == [0, 2, 8]
    assert Inner(segmenter).cut_utf8("我的书，\n。\n".encode()).decode() == "我 书\n\n"


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Segmenter(method="best"), SettingError, "hybrid, viterbi"),
        (lambda: Segmenter(oov={"nouns"}), SettingError, "factoids, names"),
        (lambda: Segmenter(user_words="一个词"), TypeError, "list of strings"),
        (lambda: Segmenter(patterns=["("]), SettingError, "regular expression"),
        (lambda: Segmenter(user_words=["长" * 256]), SettingError, "255"),
        (lambda: Segmenter().nbest("你好", 10**9), SettingError, "10,000"),
        (lambda: Segmenter().nbest("好" * 10**6, 2), SettingError, "sentences"),
        (lambda: Segmenter().cut_batch(["好"], threads=0), SettingError, "threads"),
        (lambda: fastseg.cut("你好".encode()), TypeError, "bytes"),
    ],
)
def test_misuse_is_refused_with_the_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_default_method_is_the_best_that_the_lexicon_has(make_lexicon):
    assert Segmenter().method == "hybrid"
    assert Segmenter(make_lexicon(["甲乙"])).method == "viterbi"
    with pytest.raises(SettingError, match="fastseg train"):
        Segmenter(make_lexicon(["甲乙"]), "hybrid")


def test_import_and_cut_are_light_and_silent():
    heavy = "{'numpy', 'marisa_trie', 'spacy', 'pyarrow', 'sklearn', 'fastseg.models'}"
    code = f"import sys, fastseg; fastseg.cut('你好'); print(sorted({heavy} & set(sys.modules)), end='')"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert (result.stdout, result.stderr) == ("[]", "")
