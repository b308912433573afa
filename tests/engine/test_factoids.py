"""Factoids stay whole, and take no more than their own characters."""

import pytest

from fastseg import Segmenter

WHOLE = {
    "latin": """
        C++ c++ Ｃ＋＋ g++ Notepad++ C++11 C# F# A+ Node.js Vue.JS D3.js three.min.js ASP.NET .NET .pdf
        README.md a.out 2024.xlsx archive.tar.gz IMG_01.JPG libc.so.6 os.path Ph.D U.S. U.S.A e.g. J.K. No.1
        H₂SO₄ CO₂ Ca²⁺ Ca(OH)₂ Al2(SO4)3 (NH₄)₂SO₄ CuSO₄·5H₂O m² 120m² cm³ °C km/h 7.8mmol/L 10μg/ml
        v1.2.3-beta.1 1.0.0-rc.1 2.0-SNAPSHOT 1.2.3+build.5 3.6.x 1.5e-3 2.5E+06 KN95 ZX-300 R&B don't
        00:1A:2B:3C:4D:5E 2001:db8::1 fe80::1 max_len _tmp __name__ __slots user__id
    """,
    "url": """
        https://example.com/a?b=1#c www.example.org example.com:8080/a example.de youtu.be/abc b23.tv/x1
        chrome-extension://abc/x.html git+https://example.com/a.git sftp://example.com ed2k://abc
        http://[::1]:80/a https://example.org/Go_(game) http://münchen.de/straße 127.0.0.1:8080/a
        mailto:a.b@example.com mailto:a@example.com?subject=hi
        localhost:3000 git@example.com:a/b.git http://example.com/?to=http://example.org
        mailto:a.b@example.com mailto:a@example.com?subject=hi
    """,
    "email": "a@example.com a.b+c@mail.example.cn o'brien@example.com user@xn--fsq.com josé@münchen.de",
    "number": "3.14 12.5% 1,234,567 4.12.7 192.168.1.1 10⁶ 010-12345678 400-123-4567 138-0013-8000",
    "date": "2024-03-05 2024/3/5 2024-03-05T12:30:45Z 2024-03-05T12:30:45.250+08:00",
    "time": "9:30 23:59:01 12:30:45.123 １２：３０",
}
CASES = [(word, kind) for kind, words in WHOLE.items() for word in words.split()]
APART = """
    Link|-|https://example.com/b  1|.|https://example.com  abc|http://example.com  example.com|.|Then
    http://a.com/b|,|http://c.com  http://a.com/b|(|PC|版|)  a@example.com|.|Thanks  4.12.7|.
    AI|+|教育  Java|+|Python  C++|/|C#  C++|Builder  C#|.NET  #|NBA|#  Vue.js|/|React  ASP.NET|/|C#  B|/|S
    end|.|It  A|.|apple  A|.|Java  1|.|Java  1|.|PDF  wait|...|go  2010|-|2015  8:50|-|9:20  25|°C
    Smith|(|UK|)|2019  f|(|x|)  报告|.pdf  结束|.|then  Na+|，  10|-|15ml
    *|*|https://a.com/b|*|*  _|https://a.com/b|_  src|=|'|http://a.com/b.png|'|/|>
    新闻|_|CCTV  _|_|_|a  a|_|_
"""


@pytest.mark.parametrize("keep_punctuation", [True, False])
@pytest.mark.parametrize("method", ["hybrid", "viterbi", "fmm"])
def test_a_factoid_is_one_token_of_its_kind(method, keep_punctuation):
    segmenter = Segmenter(method=method, keep_punctuation=keep_punctuation)
    for frame in "{}", "请看{}这里", "看 {}。":
        found = {
            (token.text, token.kind) for word, _ in CASES for token in segmenter.tokenize(frame.format(word))
        }
        assert [case for case in CASES if case not in found] == []


def test_neighbours_stay_apart():
    segmenter = Segmenter(method="fmm")
    found = ["|".join(segmenter.cut(case.replace("|", ""))) for case in APART.split()]
    assert found == APART.split()
    assert segmenter.cut("like it.it is") == ["like", " ", "it", ".", "it", " ", "is"]
    assert segmenter.cut("|https://a.com/b|c|") == ["|", "https://a.com/b", "|", "c", "|"]
    assert segmenter.cut("vi .bashrc") == ["vi", " ", ".bashrc"]


def test_latin_is_for_latin_letters():
    segmenter = Segmenter()
    for call in segmenter.tokenize, segmenter.tokenize_for_search:
        assert {token.kind for token in call("안녕 Привет-мир مرحبا")} <= {"other", "space"}
        assert {token.kind for token in call("ĉambro Ｔｏｍ μm")} <= {"latin", "space"}


@pytest.mark.parametrize(
    "unit", ["a.", "A.", "a'", "a+", "a:", "1:", "http://a(", "a-http://", "C(O", "1.1-", "g/", ".js", "₂"]
)
def test_hostile_runs_finish_and_join_back(unit):
    """Quadratic time would take minutes here."""
    text = unit * (150_000 // len(unit))
    assert "".join(Segmenter().cut(text)) == text
