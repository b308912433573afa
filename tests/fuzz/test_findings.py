"""What the fuzzer has found, each as the smallest case that shows it."""

from fastseg import Segmenter
from fastseg.files.decoding import read_lines
from fastseg.files.wordlists.reading import read_list
from fastseg.rules import Rules
from tests.helpers import commands


def test_rules_keep_a_weighed_word_that_holds_a_space(make_lexicon):
    segmenter = Segmenter(make_lexicon(["在", "住"]), rules=Rules())
    segmenter.add_word("New York", 10**6, force=False)
    assert segmenter.cut("在New York住") == ["在", "New York", "住"]


def test_big5_has_kana_and_circled_numbers_where_hkscs_puts_them(tmp_path):
    path = commands.save(tmp_path / "hk.txt", "①人々のカメラ".encode("big5hkscs"))
    assert list(read_lines(path, encoding="big5")) == ["①人々のカメラ"]


def test_hkscs_by_name_is_read_by_its_own_table(tmp_path):
    """Windows reads this dot as U+2027."""
    path = commands.save(tmp_path / "hk.txt", "甲\u2022乙".encode("big5hkscs"))
    assert list(read_lines(path, encoding="big5hkscs")) == ["甲\u2022乙"]


def test_rules_that_change_no_score_keep_the_cut_where_paths_tie(make_lexicon):
    lexicon, text = make_lexicon(corpus=["甲 乙 丙"], order=3), "司學司學司李小"
    assert Segmenter(lexicon, rules=Rules.parse("reward 0 any")).cut(text) == Segmenter(lexicon).cut(text)


def test_a_byte_order_mark_goes_only_at_the_start_of_a_line(tmp_path):
    path = commands.save(tmp_path / "joined.txt", "\ufeff甲\n\ufeff乙\ufeff丙\n\ufeff".encode())
    assert list(read_lines(path)) == ["甲", "乙\ufeff丙"]


def test_a_quoted_word_of_a_run_loses_the_spaces_around_it(tmp_path):
    path = commands.save(tmp_path / "run.txt", '" 石墨烯"、"云原生 "、"区块链"\n')
    assert read_list(path, "user", form="run").entries.words == ["石墨烯", "云原生", "区块链"]
