"""Results that others have published: Christiansen and Li's examples, and the SIGHAN 2005 baselines."""

import pytest

from fastseg import Segmenter
from fastseg.compiler.lexicon import compile_lexicon
from fastseg.scoring import score

COUNTRY_WORDS = "中 中华 华人 人 人民 国 国中 共和 共和国 中华人民共和国 中央 政府 民政 中央人民政府"
NAME_WORDS = "明确 确实 实在 考虑 将来 将来的 李 李子 明 将 在 来 事"
SENTENCE = "李明确实在考虑将来的事"


def test_forward_match_examples(make_lexicon):
    words = f"{COUNTRY_WORDS} {NAME_WORDS}".split()
    segmenter = Segmenter(make_lexicon(words), "fmm", oov=False)
    assert segmenter.cut("中华人民共和国中央人民政府") == ["中华人民共和国", "中央人民政府"]
    assert "/".join(segmenter.cut(SENTENCE)) == "李/明确/实在/考虑/将来的/事"
    with_name = Segmenter(make_lexicon([*words, "李明"]), "fmm", oov=False)
    assert "/".join(with_name.cut(SENTENCE)) == "李明/确实/在/考虑/将来的/事"
    assert with_name.ambiguities(SENTENCE) == [(0, 5), (5, 7), (7, 10), (10, 11)]


@pytest.mark.parametrize(
    ("name", "forward", "backward"),
    [("pku", 87.37, 87.57), ("msr", 93.67, 93.49), ("cityu", 87.19, 87.40), ("as", 88.71, 88.91)],
)
def test_bakeoff_baselines(shared, tmp_path, name, forward, backward):
    word_list = shared / "data" / "sighan" / f"{name}_training_words.utf8"
    compile_lexicon(tmp_path / "words.fsl", [word_list], fold="none")
    known = set(word_list.read_text(encoding="utf-8").split())
    lines = (shared / "data" / "gold" / f"{name}.txt").read_text(encoding="utf-8").split("\n")
    gold = [line.split() for line in lines]
    scores = {}
    for method in ("fmm", "bmm"):
        segmenter = Segmenter(tmp_path / "words.fsl", method, oov=False)
        scores[method] = score(gold, [segmenter.cut("".join(words)) for words in gold], known)
    assert [round(100 * result.f1, 2) for result in scores.values()] == [forward, backward]
    if name == "pku":
        assert [round(figure, 3) for figure in scores["fmm"][:6]] == [
            0.843,
            0.907,
            0.874,
            0.058,
            0.069,
            0.958,
        ]
