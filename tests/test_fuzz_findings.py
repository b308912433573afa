"""What the fuzzer has found, each as the smallest case that shows it."""

from fastseg import Segmenter
from fastseg.corpus.decoding import read_lines
from fastseg.rules import Rules
from tests import commands


def test_rules_keep_a_weighed_word_that_holds_a_space(make_lexicon):
    segmenter = Segmenter(make_lexicon(["在", "住"]), rules=Rules())
    segmenter.add_word("New York", 10**6, force=False)
    assert segmenter.cut("在New York住") == ["在", "New York", "住"]


def test_big5_has_kana_and_circled_numbers_where_hkscs_puts_them(tmp_path):
    path = commands.save(tmp_path / "hk.txt", "①人々のカメラ".encode("big5hkscs"))
    assert list(read_lines(path, encoding="big5hkscs")) == ["①人々のカメラ"]
