"""The trained segmenters as a user meets them: in three languages, on any text, and behind a Segmenter."""

import json
import pickle
import random
import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import fastseg
from fastseg.scoring import score
from tests.helpers import model_samples as samples

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"
STORED = json.loads((FIXTURES / "models.json").read_text(encoding="utf-8"))
ONE_OF_EACH = ("maxent", "crf-refined", "wordbreak-window", "pmi", "pmi-entropy", "gibbs")
every_method = pytest.mark.parametrize("name", samples.METHODS)
every_decoder = pytest.mark.parametrize("name", ONE_OF_EACH)


@pytest.mark.parametrize("language", ["zh", "ja", "vi"])
@every_method
def test_it_learns_a_language(name, language):
    unsupervised = samples.METHODS[name][0] in samples.UNSUPERVISED
    unseen = (samples.word_salad if unsupervised else samples.sentences)(40, 1, language)
    gold = [[word.replace("_", " ") for word in words] for words in unseen]
    found = [samples.model(name, language).cut(samples.written(words, language)) for words in gold]
    assert score(gold, found).f1 > (0.8 if unsupervised else 0.97)


def test_vietnamese_words_hold_their_spaces():
    model, text = samples.model("maxent", "vi"), "Hôm nay học sinh mua 3,5 cân gạo."
    expected = ["Hôm nay", " ", "học sinh", " ", "mua", " ", "3,5", " ", "cân", " ", "gạo", "."]
    assert model.cut(text) == fastseg.Segmenter(model=model).cut(text) == expected
    assert model.cut(unicodedata.normalize("NFD", text)) == [
        unicodedata.normalize("NFD", w) for w in expected
    ]
    assert "http://a.vn/b" in model.cut("tôi xem http://a.vn/b ở nhà.")
    assert model.cut("học\nsinh") == ["học", "\n", "sinh"]


@pytest.mark.parametrize("language", ["zh", "vi"])
@every_decoder
def test_tokens_join_back_to_any_text(name, language):
    model, generator = samples.model(name, language), random.Random(0)
    pieces = [
        *"研究生命，。 \n\r\t\0\x1c\xa0\ud800\udfff𠀀\U0010ffff\u0301\u200d👩1.,%aＡ",
        "http://",
        "học sinh",
    ]
    segmenter = fastseg.Segmenter(model=model)
    for size in [0, 1, 1, 1, *range(60), 5000]:
        text = "".join(generator.choices(pieces, k=size))
        for tokens in model.cut(text), segmenter.cut(text):
            assert "".join(tokens) == text
            assert all(token and token.strip() in ("", token) for token in tokens), ascii(tokens)


@every_decoder
def test_factoids_and_grapheme_clusters_stay_whole(name):
    factoids = "http://t.cn/aBPxzO", "3.14%", "fastseg", "23:59:01", "a@example.com", "C++"
    for whole in *factoids, "👩\u200d💻", "🇨🇳", "葛\U000e0100":
        assert any(whole in token for token in samples.model(name).cut(f"我们{whole}研究"))


def test_factoids_can_be_left_to_the_model():
    corpus = [list("1234567890")] * 5 + samples.sentences(10)
    data = samples.train("maxent", corpus)
    assert samples.opened(data).cut("34567") == ["34567"]
    assert samples.switched(data, factoids=False).cut("34567") == list("34567")


def test_width_and_case_are_folded_for_look_up_only():
    model = samples.switched(samples.model_bytes("maxent"), factoids=False)
    assert model.cut("今天他也购买ＰＹＴＨＯＮ程序。") == [
        "今天",
        "他",
        "也",
        "购买",
        "ＰＹＴＨＯＮ",
        "程序",
        "。",
    ]


@every_decoder
def test_user_words_and_patterns_win_over_the_model(name):
    text = "今天老师在实验室研究生命的起源，编号甲-17乙。"
    plain = fastseg.Segmenter(model=samples.model(name))
    assert "实验室" in plain.cut(text)
    segmenter = fastseg.Segmenter(model=samples.model(name), user_words=["师在实"], patterns=[r"甲-\d+乙"])
    segmenter.remove_word("起源")
    tokens = segmenter.cut(text)
    assert {"师在实", "甲-17乙"} <= set(tokens) and "起源" not in tokens
    assert segmenter.cut_batch([text, ""], threads=2) == [tokens, []]
    assert [token.kind for token in segmenter.tokenize(text) if token.text == "师在实"] == ["user"]
    assert pickle.loads(pickle.dumps(segmenter)).cut(text) == tokens


def test_a_user_word_of_several_syllables():
    segmenter = fastseg.Segmenter(model=samples.model("maxent", "vi"), user_words=["mua sách"])
    assert segmenter.cut("học sinh mua sách") == ["học sinh", " ", "mua sách"]


def test_a_long_text_is_cut_as_its_lines_are():
    lines = [samples.written(words) for words in samples.sentences(1000, 3)]
    model = samples.model("crf-open")
    expected = [token for line in lines for token in (*model.cut(line), "\n")]
    text = "".join(f"{line}\n" for line in lines)
    assert model.cut(text) == fastseg.Segmenter(model=model).cut(text) == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(model.cut, [text] * 4)) == [expected] * 4


def test_a_model_and_its_pickle_outlive_the_file(tmp_path):
    path = tmp_path / "model.fsl"
    path.write_bytes(samples.model_bytes("crf-open"))
    model = fastseg.load_model(path)
    path.write_bytes(samples.model_bytes("pmi"))
    pickled = pickle.dumps(model)
    assert tmp_path.name.encode() not in pickled
    assert model.cut("老师研究") == pickle.loads(pickled).cut("老师研究") == ["老师", "研究"]


@every_decoder
def test_text_is_a_str_or_a_subclass_of_it(name):
    assert samples.model(name).cut(np.str_("老师 研究")) == ["老师", " ", "研究"]
    with pytest.raises(TypeError, match="must be a str"):
        samples.model(name).cut(b"abc")


@pytest.mark.parametrize("name", STORED)
def test_format_1_files_still_open_and_cut_alike(name):
    model = fastseg.load_model(FIXTURES / name)
    assert model.cut("".join(STORED[name])) == STORED[name]


def test_decoding_needs_no_training_library():
    program = (
        "import sys; sys.modules.update(sklearn=None, scipy=None, pycrfsuite=None); import fastseg\n"
        "print(sum(bool(fastseg.load_model(path).cut('\\u7814\\u7a76')) for path in sys.argv[1:]))"
    )
    command = [sys.executable, "-c", program, *(FIXTURES / name for name in STORED)]
    assert int(subprocess.run(command, capture_output=True, check=True).stdout) == len(STORED)
