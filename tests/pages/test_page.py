from html.parser import HTMLParser

import pytest

from fastseg import pages
from fastseg.analysis.report import Report, report

HOSTILE = ["<script>alert(1)</script>", '"><img src=x onerror=alert(1)>', "</style></title>&amp;", "a  b"]
OWN_TAGS = "html head meta title style body h1 h2 p div section span small i table thead tbody tr th td"


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.html, self.elements, self.rows, self._cell = pages.page(shown), [], [], False
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self.rows += [[]] * (tag == "tr")
        self._cell = tag in ("td", "th")
        if self._cell:
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._cell = False

    def handle_data(self, data):
        if self._cell:
            self.rows[-1][-1] += data

    def values(self, name, style):
        return [attributes[name] for _, attributes in self.elements if attributes.get("class") == style]


def test_a_bar_for_each_row_on_one_scale():
    rows = [("甲", "电池", 8), ("甲", "屏幕", 2), ("", "电池", 4)]
    page = Page(report("Word counts", "店", {"word": str, "count": int}, iter(rows)))
    assert page.rows == [["店", "word", "count"], *([*map(str, row)] for row in rows)]
    assert page.values("title", "label") == ["电池", "屏幕", "电池"]
    assert page.values("style", "own") == ["width:100.0%", "width:25.0%", "width:50.0%"]
    assert page.html.count("<section>") == 2 and "(blank)" in page.html


def test_shares_are_drawn_side_by_side():
    columns = {"word": str, "weight": float, "share_inside": float, "share_outside": float}
    page = Page(report("Keywords", "label", columns, [("0", "差", 9.5, 0.4, 0.1)]))
    assert page.values("style", "own") + page.values("style", "rival") == ["width:100.0%", "width:25.0%"]
    assert "40.0% <small>10.0%" in page.html


def test_terms_in_columns_and_the_kinds_of_names():
    page = Page(report("Terms", "file", {"电池": int, "屏幕": int, "total": int}, [("a", 0, 0, 50)]))
    assert page.values("title", "label") == ["电池", "屏幕"] and set(page.values("style", "own")) == {
        "width:0.0%"
    }
    names = Report("Names", {"word": str, "kind": str, "count": int}, [("宋江", "person", 3)], False)
    assert "3 <small>person</small>" in Page(names).html


@pytest.mark.parametrize("text", HOSTILE)
def test_users_text_stays_text_and_nothing_is_loaded(text):
    for shown in (
        report("Names", text, {"word": str, "kind": str, "count": int}, [(text, text, text, 1)]),
        report("Terms", "file", {text: int, "total": int}, [(text, 1, 1)]),
    ):
        page = Page(shown)
        assert page.rows[0] == list(shown.columns) and page.rows[1][0] == text
        assert page.values("title", "label") == [text]
        assert {tag for tag, _ in page.elements} <= set(OWN_TAGS.split())
        assert not any({"src", "href", "onerror"} & attributes.keys() for _, attributes in page.elements)
        assert "default-src 'none'" in page.html and "url(" not in page.html


def test_what_a_browser_cannot_show_is_spelt_out():
    page = Page(report("Word counts", None, {"word": str, "count": int}, [("好\ud83d\0\u202e", 1)]))
    assert page.rows[1][0] == "好\\ud83d\\u0000\\u202e" and page.html.encode()


def test_the_chart_says_what_it_leaves_to_the_table():
    rows = [(str(group), str(word), 1) for group in range(70) for word in range(40)]
    page = Page(report("Word counts", "shop", {"word": str, "count": int}, rows))
    assert len(page.rows) == 1 + len(rows)
    assert len(page.values("style", "own")) == pages.MOST_PANELS * pages.MOST_BARS
    assert "60 of 70 groups" in page.html and "first 30 of a list" in page.html


def test_no_rows():
    assert "Nothing was found" in Page(report("Keywords", "label", {"word": str, "weight": float}, [])).html
