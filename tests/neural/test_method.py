"""The method `neural`, with the real encoder."""

import itertools
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("torch", reason="needs the neural extra")
pytest.importorskip("transformers", reason="needs the neural extra")

from fastseg import Segmenter
from fastseg.errors import LexiconError
from fastseg.neural import encoder, gaps

LINES = (Path(__file__).parents[2] / "benchmarks" / "sample.txt").read_text(encoding="utf-8").splitlines()


@pytest.fixture(scope="module")
def neural():
    return Segmenter(method="neural")


def logits(*texts):
    reader, head = gaps.load()
    return reader.read(texts, head)


@pytest.mark.parametrize(
    "spaced",
    ["李明 确实 在 考虑 将来 的 事", "他 的 才能 非常 出众", "產品 質量 十分 穩定", "研究 生命 的 起源"],
)
def test_the_head_alone_knows_words(spaced):
    words = spaced.split()
    (found,) = logits("".join(words))
    assert [*np.flatnonzero(found > 0), len(found)] == list(itertools.accumulate(map(len, words)))


def test_it_turns_a_wrong_score_and_leaves_a_right_one():
    text, wrong = "我们喜欢音乐", np.array([99, 8, -8, -8, 8, -8, 99], np.int16)
    (added,) = gaps.additions([text], [wrong])
    assert (wrong + added > 0).tolist() == [True, False, True, False, True, False, True]
    assert np.flatnonzero(added).tolist() == [1, 2]


def test_a_line_depends_on_no_other(neural):
    lines = [*LINES[:3], *(line[:12] for line in LINES[:4]), ""]
    alone = [neural.cut(line) for line in lines]
    assert neural.cut_batch(lines) == alone
    assert [word for word in neural.cut("\n".join(lines)) if word != "\n"] == list(itertools.chain(*alone))
    np.testing.assert_allclose(logits(*lines)[3], logits(lines[3])[0], atol=1e-4)


def test_every_gap_of_a_long_sentence_is_seen_once(neural):
    text = "我们喜欢音乐" * 3000
    (found,) = logits(text)
    assert (found[1:] > 0).tolist() == [gap % 2 == 0 for gap in range(1, len(text))]
    assert neural.cut(text) == ["我们", "喜欢", "音乐"] * 3000


@pytest.mark.parametrize(
    "text", ["", " ", "\n\n", "\ud800好", "\0", "\u200b", "[SEP][CLS]", "𠀀𠀁", "a" * 700, "。。"]
)
def test_odd_text_joins_back(neural, text):
    assert "".join(neural.cut(text)) == text


def test_an_invisible_mark_changes_no_logit():
    plain, marked = logits("图书馆关门了", "图书\u200b馆关门\ufe0f了")
    np.testing.assert_allclose(np.delete(marked, [2, 6]), plain, atol=1e-4)


def test_user_words_factoids_and_sizes_hold():
    text = "我们喜欢在图书馆看www.example.org"
    assert Segmenter(method="neural", user_words=["们喜"]).cut(text)[:2] == ["我", "们喜"]
    assert Segmenter(method="neural", granularity="fine").cut(text)[3:] == [
        "图书",
        "馆",
        "看",
        "www.example.org",
    ]


def test_an_encoder_in_a_folder_loads_in_silence(monkeypatch, capfd):
    expected = encoder.shared_encoder().read(["你好"])
    monkeypatch.setenv("FASTSEG_ENCODER", encoder.shared_encoder().folder)
    capfd.readouterr()
    np.testing.assert_array_equal(encoder.Encoder().read(["你好"]), expected)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("files", [None, [], ["config.json", "vocab.txt", "model.safetensors"]])
def test_a_folder_without_the_encoder_is_named(monkeypatch, tmp_path, files):
    for name in files or ():
        (tmp_path / name).write_text("{}")
    monkeypatch.setenv("FASTSEG_ENCODER", str(tmp_path / "absent" if files is None else tmp_path))
    with pytest.raises(LexiconError, match=rf"\A[^\n]*{tmp_path.name}[^\n]*\Z"):
        encoder.Encoder()


def test_another_model_is_refused(monkeypatch, tmp_path):
    import transformers

    sizes = {"hidden_size": 12, "intermediate_size": 4, "num_hidden_layers": encoder.LAYERS}
    transformers.BertModel(transformers.BertConfig(vocab_size=21128, **sizes)).save_pretrained(tmp_path)
    (tmp_path / "vocab.txt").write_bytes(Path(encoder.shared_encoder().folder, "vocab.txt").read_bytes())
    monkeypatch.setenv("FASTSEG_ENCODER", str(tmp_path))
    with pytest.raises(LexiconError, match="not the encoder"):
        encoder.Encoder()


def test_a_stored_head_is_used_and_a_damaged_one_refused():
    from safetensors.torch import save

    weights = gaps.read_head().state_dict()
    weights["output.bias"] += 100
    (added,) = gaps.additions(["喜欢"], [np.array([99, -8, 99], np.int16)], save(weights))
    assert added[1] > 8
    with pytest.raises(LexiconError, match="damaged"):
        gaps.read_head(gaps.shipped_head()[:-9])
