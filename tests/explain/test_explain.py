import html.parser
import math
import unicodedata
from random import Random

import pytest

from fastseg import Segmenter, SettingError
from fastseg.explain import explain
from fastseg.lexicon.container import Container
from fastseg.models.base import open_model
from fastseg.rules import Rules
from tests.fuzz import samples, texts
from tests.helpers import commands

WORDS = ["研究 900", "研究生 300", "生命 500", "命 50", "起源 100", "的 5000"]
TEXT = "研究生命的起源"


@pytest.fixture
def lexicon(make_lexicon):
    return make_lexicon(WORDS)


def words(cut):
    return [word.text for word in cut.words]


class Page(html.parser.HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.texts.append(data)


def test_it_gives_the_paths_the_segments_and_the_lattice(lexicon):
    segmenter = Segmenter(lexicon, oov=False)
    found = explain(TEXT, segmenter)
    assert words(found.best) == found.tokens == ["研究", "生命", "的", "起源"]
    assert words(found.runner_up) == ["研究生", "命", "的", "起源"]
    (segment,) = found.segments
    assert (segment.start, segment.end, segment.chosen, segment.rival) == (
        0,
        4,
        ("研究", "生命"),
        ("研究生", "命"),
    )
    assert segment.margin == found.best.score - found.runner_up.score == pytest.approx(math.log(30), abs=0.05)
    assert [
        (word.start, word.end, word.text, word.score, word.kind) for word in found.lattice
    ] == segmenter.lattice(TEXT)


@pytest.mark.parametrize("number", [0, 1, 2, samples.HYBRID])  # orders 1 to 3, and the hybrid model
def test_the_two_paths_are_those_of_nbest(number):
    lexicon, random = samples.opened(samples.lexicon_bytes(number)), Random(number)
    segmenter = Segmenter(lexicon, oov=True if number == samples.HYBRID else "factoids,names")
    for text in (texts.text(random, 12) for _ in range(60)):
        found = explain(text, segmenter)
        best = segmenter.nbest(found.text, 2)
        assert words(found.best) == best[0][0]
        if text:
            assert [cut.score for cut in (found.best, found.runner_up) if cut] == [score for _, score in best]


def test_it_says_where_each_word_came_from(lexicon):
    segmenter = Segmenter(
        lexicon, user_words=["云原生"], oov="factoids", patterns=["#.+#"], rules=Rules().add(1, "起源于")
    )
    segmenter.add_word("蓝牙", force=False)
    found = explain("云原生的蓝牙起源于3.14#话题#啊", segmenter)
    assert [word.source for word in found.best.words] == [
        *("user word, forced", "lexicon", "user word, weighed", "added by a rule"),
        *("number", "user pattern", "unknown character"),
    ]


def test_it_names_the_rules_that_applied(lexicon):
    rules = Rules.parse("reward 4 研究生 before 命\nreward 9 的 before 命\nforbid 起")
    found = explain(TEXT, Segmenter(lexicon, oov=False, rules=rules))
    assert [word.rules for word in found.best.words] == [(("reward 4 研究生 before 命", 4),), (), (), ()]
    assert found.best.score - found.runner_up.score == pytest.approx(4 - math.log(30), abs=0.05)
    assert [word.total for word in found.lattice if word.text == "起"] == [-math.inf]
    assert "reward 4 研究生 before 命" in str(found) and "reward 4 研究生 before 命" in found.to_html()


def test_a_matching_method_is_shown_with_its_own_path(lexicon):
    found = explain(TEXT, Segmenter(lexicon, "fmm", oov=False))
    assert words(found.best)[0] == "研究生" and found.runner_up.score > found.best.score
    assert "whatever the scores" in str(found) and "ahead" in str(found)


def test_unknown_words_that_lost_are_shown_on_request():
    few, every = explain(TEXT), explain(TEXT, all_edges=True)
    assert few.hidden > 0 == every.hidden
    assert len(few.lattice) + few.hidden == len(every.lattice) == len(Segmenter().lattice(TEXT))


def columns(text):
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def test_the_table_is_aligned_for_wide_characters(lexicon):
    text = "研究e\u0301生命😀的ｱ起源abc"
    found = explain(text, Segmenter(lexicon))
    heading, *lines = str(found).split("Lattice\n")[1].split("\n")[: len(found.lattice) + 1]
    for word, line in zip(found.lattice, lines, strict=True):
        assert columns(line[: line.index(word.text)]) == 2 + columns(text[: word.start])
        assert columns(line[: line.rindex(word.source)]) == columns(heading[: heading.index("source")])


def test_the_users_text_stays_text():
    markup = """<img src=x onerror='a()'>"</svg><script>&amp;"""
    rules = Rules().reward(1, markup)
    found = explain(f"{markup}的\x1b[2J\u202e\ud800", Segmenter(user_words=[markup], rules=rules))
    for source in found.to_html(), found._repr_html_():
        page = Page(source)
        assert (
            not {"img", "script", "link"} & set(page.tags)
            and not {"src", "href", "onerror"} & page.attributes
        )
        assert markup.replace(" ", "␣") in page.texts
    for shown in found.to_html(), str(found):
        assert not {"\x1b", "\u202e", "\ud800"} & set(shown) and "\\x1b" in shown


def test_the_page_draws_an_arc_for_each_edge_and_is_what_a_notebook_shows():
    found = explain("，".join([TEXT] * 6))
    page = Page(found.to_html())
    assert page.tags.count("path") == len(found.lattice) and page.tags.count("svg") > 1
    assert found._repr_html_() in found.to_html()


def test_empty_text_long_text_and_a_model_with_no_lattice():
    assert explain("").best.words == () and "no other cut" in str(explain("")) and explain("").to_html()
    with pytest.raises(SettingError, match="up to 2,000 characters"):
        explain("的" * 2001)
    with pytest.raises(SettingError, match="has none"):
        explain(TEXT, Segmenter(model=open_model(Container.from_bytes(samples.models()[0]))))


def test_the_command(lexicon, tmp_path):
    found, page = explain(TEXT, Segmenter(lexicon)), tmp_path / "page.html"
    assert commands.output("explain", TEXT, "--lexicon", lexicon) == f"{found}\n"
    assert commands.output("explain", TEXT, "--lexicon", lexicon, "--html", page) == ""
    assert page.read_text(encoding="utf-8") == found.to_html()
    assert "empty" in commands.error("explain", "")
    assert "would replace" in commands.error("explain", TEXT, "--lexicon", lexicon, "--html", lexicon)
    assert "cannot write" in commands.error("explain", TEXT, "--html", tmp_path / "missing" / "page.html")


def test_invisible_marks_are_left_out_as_the_cut_leaves_them():
    found, plain = explain("\ufeff图书\u200b馆开门"), explain("图书馆开门")
    assert (found.text, found.best, found.gaps) == (plain.text, plain.best, plain.gaps)
    assert "With its invisible marks, the result is: \\ufeff / 图书\\u200b馆" in str(found)
