"""Rule files, and the Python that makes the same rules."""

import pytest

from fastseg import InputError, SettingError, rules
from fastseg.rules import Rules, Where
from tests.helpers import commands

FILE = """\
# 地铁线路，还有我们自己的说法
ADD 30 kind=number + 号线|號線 as n   # 一条线是一个词

phase 调整
reward 0.5 before_is_a_text after any
penalize 2 tag＝n*|v length=2-4 text!="a b"|"as"|"#" inside regex="(a|b) ""c"" \\d"
forbid "+" across kind!=word
"""


def test_a_file_and_the_python_api_give_the_same_rules():
    odd = Where(tag=["n*", "v"], length="2-4", not_text=["a b", "as", "#"])
    built = (
        Rules()
        .add(30, Where(kind="number"), Where(["号线", "號線"]), tag="n")
        .phase()
        .reward(0.5, "before_is_a_text", after=Where())
        .penalize(2, odd, inside=Where(regex='(a|b) "c" \\d'))
        .forbid("+", across=Where(not_kind="word"))
    )
    assert str(built) == str(Rules.parse(FILE)) == str(Rules.parse(str(built)))
    assert repr(built) == "<Rules: 4 in 2 phases>"


def test_a_method_leaves_its_rules_unchanged():
    empty = Rules()
    assert len(empty.forbid("的")) == 1 and len(empty) == 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_the_command_reads_a_file_as_people_save_it(tmp_path, encoding):
    path = commands.save(tmp_path / "我的 rules.txt", FILE.replace("\n", "\r\n").encode(encoding))
    assert str(Rules.load(path)) == str(Rules.parse(FILE))
    assert "13号线" in commands.output("cut", "坐13号线", "--rules", path).split()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("prefer 2 的", "a line starts with"),
        ("reward 的", "needs a number"),
        ("reward", "needs a number"),
        ("reward 2", "needs a text or a condition"),
        ("reward nan 的", "from 0 to 1000"),
        ("penalize -2 的", "from 0 to 1000"),
        ("forbid 的 before", "before needs a text"),
        ("forbid 的 befor 人", "a second text"),
        ("forbid 的 after 人 after 我", "after is given twice"),
        ("forbid 的 + 人", "only add takes"),
        ("add 1 的 after 人 + 我", "a neighbour is one edge"),
        ("add 1 的 as n v", "one tag"),
        ("forbid pos=n", "unknown condition"),
        ("forbid tag = n", "no space around"),
        ("forbid tag=", "empty value"),
        ("forbid 的||人", "empty value"),
        ('forbid ""', "one line of text"),
        ("forbid kind=noun", "unknown kind 'noun'"),
        ("forbid length=4-2", "a length is"),
        ("forbid regex=(", "not a regular expression"),
        ('forbid "的', "not closed"),
        ("forbid “的”", "curly quotes"),
        ("add 50 北京+上海", "between spaces"),
        ("add 50 北京＋上海", "between spaces"),
        ("forbid 图书馆｜博物馆", "narrow"),
        ("forbid tag=n｜v", "narrow"),
        ("forbid tag=NOUN", "PKU tags"),
        ("forbid 的 after tag!=n|verb", "PKU tags"),
        ('add 50 "New York"', "user word"),
        ("add 50 好 + ，", "user word"),
        ("add 50 New + kind=space + York", "user word"),
        ("phase forbid 的", "its own line"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_cause(tmp_path, line, message):
    path = commands.save(tmp_path / "bad.rules", f"# first\n\n{line}\n")
    with pytest.raises(InputError, match=f"bad.rules: line 3: .*{message}"):
        Rules.load(path)


def test_the_command_refuses_in_one_line(tmp_path):
    path = commands.save(tmp_path / "x.rules", "forbid 的\n")
    assert "cannot open" in commands.error("cut", "的", "--rules", tmp_path / "missing")
    assert "fmm" in commands.error("cut", "的", "--rules", path, "--method", "fmm")


def test_the_python_api_checks_its_arguments():
    for bad in lambda: Where([]), lambda: Rules().add(1), lambda: Rules().forbid("a\nb"):
        with pytest.raises(SettingError):
            bad()
    for bad in lambda: Rules().forbid("的", next="人"), lambda: Where([1]), lambda: Rules().with_scorer(1):
        with pytest.raises(TypeError):
            bad()


def test_what_only_looks_like_a_mistake_is_taken():
    text = 'add 5 C++|互联网+|"1+1"|"甲｜乙"\nadd 5 1,000 + 元 as NUM\nforbid tag=NUM|NOUN*|SYM\n'
    assert str(Rules.parse(text)) == text
    with pytest.raises(SettingError, match="PKU tags"):
        Rules().forbid(Where(tag="NOUN"))


def test_stored_rules_open_though_a_file_may_no_longer_hold_them():
    assert len(rules._restore('add 50 北京+上海\nforbid tag=NOUN\nadd 50 "New York"\n', None)) == 3
