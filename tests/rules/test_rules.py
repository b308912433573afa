"""What rules do to a cut."""

import itertools
import math
import pickle
import tracemalloc
from pathlib import Path
from random import Random

import pytest

from fastseg import Segmenter, SettingError
from fastseg.engine.calls import _inspection as inspection
from fastseg.engine.calls.lattices import LatticeSource
from fastseg.rules import NOUN_BEFORE_DE, Rules, Where
from tests.fuzz import samples, texts

WORDS = (
    "研究 900\n研究生 300\n生命 500\n命 50\n起源 100\n的 5000\n和 900\n和尚 800\n尚未 40\n未 700\n结婚 300"
)
TEXT = "研究生命的起源"


@pytest.fixture
def cut(make_lexicon):
    lexicon = make_lexicon(WORDS.split("\n"))

    def cut(rules, text=TEXT, **settings):
        rules = Rules.parse(rules) if isinstance(rules, str) else rules
        return "/".join(Segmenter(lexicon, oov=["factoids"], rules=rules, **settings).cut(text))

    return cut


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("", "研究/生命/的/起源"),
        ("reward 1 研究生", "研究/生命/的/起源"),
        ("reward 4 研究生", "研究生/命/的/起源"),
        ("reward 2 研究生\nreward 2 命", "研究生/命/的/起源"),
        ("penalize 4 生命", "研究生/命/的/起源"),
        ("forbid 研究", "研究生/命/的/起源"),
        ("forbid 生命\nforbid 研究生", "研究/生/命/的/起源"),
        ("forbid any", "研究/生命/的/起源"),  # no cut avoids them all
        ("forbid 生命 before 起源", "研究/生命/的/起源"),
        ("forbid 生命 after 研究 before 的", "研究生/命/的/起源"),
        ("forbid 生命 after 研究 before 起源", "研究/生命/的/起源"),
        ("forbid 生命 after 究", "研究/生命/的/起源"),  # 究 is in the lattice, but not on the path
        ("forbid 研究 after kind=space", "研究生/命/的/起源"),
        ("forbid 起源 before kind=space", "研究/生命/的/起/源"),
        ("reward 4 length=3-", "研究生/命/的/起源"),
        ("forbid regex=研. text!=研究生", "研究生/命/的/起源"),
        ("forbid any inside 研究生", "研究生/命/的/起源"),
        ("forbid kind=word across 研究生", "研究生/命/的/起源"),
        ("forbid 研究 across 研究生", "研究/生命/的/起源"),
        ("add 0 生命的", "研究/生命的/起源"),
        ("add -1 生命的", "研究/生命/的/起源"),
        ("add 1 length=2 + 的", "研究/生命的/起源"),
        ("add 1 regex=的.+", "研究/生命/的起源"),
        ("add 1 生命的 before 起源 after 研究", "研究/生命的/起源"),
        ("add 1 生命的 after 起源", "研究/生命/的/起源"),
        ("add 1 生命的 before 研究", "研究/生命/的/起源"),
    ],
)
def test_each_action_and_condition(cut, rules, expected):
    assert cut(rules) == expected


@pytest.mark.parametrize(
    ("first", "second", "together", "in_phases"),
    [
        ("add 1 生命的 as x", "add 1 tag=x + 起源", "研究/生命的/起源", "研究/生命的起源"),
        ("forbid 生命", "add 1 生命 after 研究", "研究生/命/的/起源", "研究/生命/的/起源"),
        ("forbid 研究生", "forbid any inside 研究生 before 生命", "研究/生/命/的/起源", "研究/生命/的/起源"),
    ],
)
def test_a_phase_sees_the_lattice_as_the_last_left_it(cut, first, second, together, in_phases):
    assert cut(f"{first}\n{second}") == together
    assert cut(f"{first}\nphase\n{second}") == in_phases


def test_texts_are_folded_as_the_lexicon_folds(cut):
    assert cut("add 1 ａ型", "A型和a型") == "A型/和/a型"


def test_the_worked_example_prefers_a_noun_before_de(make_lexicon):
    lexicon = make_lexicon(["学生 300", "学生会 60", "会 900", "的 900", "书 100"])
    assert Segmenter(lexicon, oov=False).cut("学生会的书") == ["学生", "会", "的", "书"]
    ruled = Segmenter(lexicon, oov=False, rules=NOUN_BEFORE_DE)
    assert ruled.cut("学生会的书") == ["学生会", "的", "书"]
    assert ruled.cut("学生会书") == ["学生", "会", "书"]


def test_a_users_tag_is_matched(make_lexicon):
    segmenter = Segmenter(
        make_lexicon(WORDS.split("\n")), oov=False, rules=Rules.parse("add 1 tag=drug + 片")
    )
    segmenter.add_word("阿司匹林", tag="drug", force=False)
    assert segmenter.cut("阿司匹林片") == ["阿司匹林片"]


def test_forced_words_atoms_and_removed_words_outrank_rules(cut, make_lexicon):
    rules = (
        "forbid 究生\nadd 50 研究\nadd 50 究生命\nadd 50 regex=\\d的\nadd 50 regex=的\\d\nforbid kind=number"
    )
    assert cut(rules, "研究生命的3.14的", user_words=["究生"]) == "研/究生/命/的/3.14/的"
    assert cut("add 50 研究生", patterns=["究生"]) == "研/究生/命/的/起源"
    segmenter = Segmenter(make_lexicon(WORDS.split("\n")), oov=False, rules=Rules.parse("add 9 研究生"))
    segmenter.remove_word("研究生")
    assert "研究生" not in segmenter.cut(TEXT)


def test_a_weighed_user_word_can_be_forbidden(make_lexicon):
    segmenter = Segmenter(
        make_lexicon(WORDS.split("\n")), oov=False, rules=Rules.parse("forbid 生命的 after any")
    )
    segmenter.add_word("生命的", 10**6, force=False)
    assert segmenter.cut(TEXT) == ["研究", "生命", "的", "起源"]


def test_a_scorer_sees_each_ambiguous_segment_alone(cut):
    seen = {}

    def scorer(words, score):
        seen.setdefault("".join(words), []).append((words, score))
        return score + 10 * ("尚未" in words)

    assert cut("", "研究生命的和尚未结婚") == "研究/生命/的/和尚/未/结婚"
    assert cut(Rules().with_scorer(scorer), "研究生命的和尚未结婚") == "研究/生命/的/和/尚未/结婚"
    assert list(seen) == ["研究生命", "和尚未"]
    assert [words for words, _ in seen["和尚未"]] == [["和尚", "未"], ["和", "尚未"], ["和", "尚", "未"]]
    assert seen["和尚未"][0][1] == 0
    assert seen["和尚未"][1][1] == pytest.approx(math.log(900 * 40 / (800 * 700)), abs=0.05)
    assert cut(Rules().forbid("尚未").with_scorer(scorer), "和尚未") == "和尚/未"


def most_words(words, score):
    return len(words)


def test_rules_travel_with_a_segmenter():
    rules = Rules().add(30, Where(kind="number"), "号线")
    segmenter = Segmenter(rules=rules)
    for copy in pickle.loads(pickle.dumps(segmenter)), Segmenter._from_state(segmenter._state()):
        assert "13号线" in copy.cut("坐13号线")
    scored = Segmenter(rules=Rules().with_scorer(most_words))
    assert pickle.loads(pickle.dumps(scored)).cut("研究生命") == list("研究生命")
    with pytest.raises(SettingError, match="scorer cannot be saved"):
        scored._state()


@pytest.mark.parametrize("method", ["hybrid", "viterbi"])
@pytest.mark.parametrize("rules", ["", "reward 0 any", "forbid any before 无无无", "reward 0 的 after any"])
def test_rules_that_change_no_score_give_the_plain_tokens(method, rules):
    random = Random(1)
    lines = [texts.text(random) for _ in range(60)] + ["".join(random.choices(texts.WORDS, k=2500))]
    plain, ruled = (
        Segmenter(method=method, oov="all,organizations", rules=r) for r in (None, Rules.parse(rules))
    )
    for segmenter in plain, ruled:
        segmenter.add_word("的起源", 0, force=False)
    for line in lines:
        assert ruled.tokenize(line) == plain.tokenize(line)


def every_path(edges, start, end):
    if start == end:
        yield []
    for edge in edges:
        if edge[0] == start:
            yield from ([edge, *rest] for rest in every_path(edges, edge[1], end))


def borders(words):
    return set(itertools.accumulate(map(len, words)))


def path_score(segmenter, text, path, rules):
    states = [None, None, *(edge[4] for edge in path), None]
    score = sum(edge[2] for edge in path)
    score += sum(
        inspection.transition(segmenter, *states[index : index + 3]) for index in range(len(path) + 1)
    )
    words = ["", *(text[edge[0] : edge[1]] for edge in path), ""]
    for previous, word, following in zip(words, words[1:], words[2:], strict=False):
        for amount, target, context in rules:
            if (context.get("after", previous), target, context.get("before", following)) == (
                previous,
                word,
                following,
            ):
                score += amount
    return score


@pytest.mark.parametrize("number", [0, 1, 2, samples.HYBRID])  # orders 1 to 3, and the hybrid model
def test_the_search_equals_brute_force(number):
    random, lexicon = Random(number), samples.opened(samples.lexicon_bytes(number))
    plain = Segmenter(lexicon, oov=["merge"] * (number == samples.HYBRID))
    changed = 0
    for _ in range(60):
        text = "".join(random.choices(["研究生", "生命", "的", "起源", "哈哈", "图书馆"], k=4))[:8]
        paths = {
            tuple(text[start:end] for start, end, *_ in path): path
            for path in every_path(inspection.edges(plain, text), 0, len(text))
        }
        rules, described = Rules(), []
        for words in random.choices([words for words in paths if len(words) > 2], k=4):
            index, amount = random.randrange(1, len(words) - 1), random.randint(-12, 12)
            context = dict(
                random.sample(
                    [("after", words[index - 1]), ("before", words[index + 1])], random.randint(0, 2)
                )
            )
            rules = (rules.reward if amount > 0 else rules.penalize)(abs(amount), words[index], **context)
            described.append((amount, words[index], context))
        scores = {words: path_score(plain, text, path, described) for words, path in paths.items()}
        tokens = Segmenter(lexicon, oov=plain._oov, rules=rules).cut(text)
        if number == samples.HYBRID and any(amount < 0 for amount, _, _ in described):
            # A penalized word is not glued to a neighbour, so only the cuts that keep every border compete.
            kept = [words for words in scores if borders(words) >= borders(plain.cut(text))]
            assert scores[tuple(tokens)] >= max(map(scores.get, kept))
        else:
            assert scores[tuple(tokens)] == max(scores.values())
        changed += tokens != plain.cut(text)
    assert changed > 5


def test_a_neighbour_counts_across_the_pieces_of_a_long_text(cut):
    assert cut("forbid 研究 after ，", "，研究生命" * 1000) == "/".join(["，/研究生/命"] * 1000)


def test_the_work_is_linear_in_a_clause_that_never_ends(cut, monkeypatch):
    steps, transition = itertools.count(), LatticeSource.transition
    monkeypatch.setattr(LatticeSource, "transition", lambda *given: (next(steps), transition(*given))[1])
    counts = []
    for repeats in 15, 150:
        before = next(steps)
        cut(
            Rules.parse("reward 1 any after any before any\nadd 1 any + any").with_scorer(most_words),
            "研究生命" * repeats,
        )
        counts.append(next(steps) - before)
    assert 1 < counts[1] < 12 * counts[0]
    assert cut("forbid 生命", "研究生命" * 15_000) == "/".join(["研究生/命"] * 15_000)


def test_memory_is_linear_in_the_number_of_rules():
    peaks = []
    for count in 2000, 20_000:
        lines = (
            f"reward 2 {chr(0x4E00 + number % 200)}{chr(0x5E00 + number // 200)}" for number in range(count)
        )
        rules = Rules.parse("\n".join(lines))
        tracemalloc.start()
        Segmenter(rules=rules).cut("一帀")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < min(12 * peaks[0], 20_000_000)


NEWS = (Path(__file__).parents[2] / "benchmarks" / "sample.txt").read_text(encoding="utf-8").split()[:12]


@pytest.mark.parametrize("rule", ["forbid {word}", "penalize 500 {word}", "forbid {word} before {next}"])
def test_a_word_that_rules_bar_is_never_glued_to_a_neighbour(rule):
    plain, checked = Segmenter(), 0
    for line in ["去图书馆坐", "他坚持的理想", *NEWS]:
        tokens = plain.tokenize(line)
        for token, following in itertools.pairwise(tokens):
            if len(token.text) > 1 and token.kind == following.kind == "word":
                rules = Rules.parse(rule.format(word=token.text, next=following.text))
                for new in Segmenter(rules=rules).tokenize(line):
                    if new.start < token.start < new.end or new.start < token.end < new.end:
                        assert new.text in plain.lexicon and token.text not in new.text, (token, new)
                    assert new[1:3] != token[1:3] or "before" in rule
                checked += 1
    assert checked > 30
    assert Segmenter(rules=Rules().forbid("图书馆")).cut("去图书馆坐") == ["去", "图书", "馆", "坐"]


def test_a_single_character_that_is_barred_joins_a_neighbour():
    assert "坐" not in Segmenter(rules=Rules().forbid("坐")).cut("去图书馆坐")


def test_a_cue_is_found_in_either_script_and_beyond_the_first_plane():
    segmenter = Segmenter(rules=Rules.parse("add 50 图书馆坐\nadd 50 𠮷的"))
    assert segmenter.cut("去圖書館坐") == ["去", "圖書館坐"]
    assert "𠮷的" in segmenter.cut("他是𠮷的")


@pytest.mark.parametrize("mark", ["\u200b", "\ufeff", "\ufe0f", "\u00ad"])
def test_an_invisible_mark_hides_nothing_from_a_rule(mark):
    plain, ruled = Segmenter(), Segmenter(rules=Rules.parse("add 50 图书馆坐\nforbid 大学 before 无无"))
    assert ruled.cut(f"去图书{mark}馆坐") == ["去", f"图书{mark}馆坐"]
    line = "无无，在北京大学 开心❤\ufe0f"
    for place in range(len(line) + 1):
        text = line[:place] + mark + line[place:]
        assert ruled.cut(text) == plain.cut(text)


@pytest.mark.parametrize("method", ["hybrid", "viterbi"])
def test_rules_see_the_marks_that_the_engine_keeps(method):
    """A joiner stays after a Thai letter or an emoji, and a pattern reads the text as it is written."""
    text = "生命 《ก\u200d，学生会👩\u200d🚀，研究生\u200b命的起源"
    cuts = []
    for rules in None, Rules.parse("reward 0 any"):
        segmenter = Segmenter(method=method, rules=rules, patterns=["生\u200b"])
        segmenter.add_word("生命 《", force=False)
        segmenter.add_word("《ก\u200d")
        segmenter.add_word("会👩\u200d🚀")
        cuts.append(segmenter.cut(text))
    assert cuts[0] == cuts[1]
    assert "👩\u200d🚀来了" in Segmenter(rules=Rules().add(99, "👩\u200d🚀来了")).cut("她说👩\u200d🚀来了")


@pytest.mark.parametrize(
    "text", ["\u200b" * 3, "\u200b" * 9000 + "图书馆", "图书馆，" + "\u200b" * 9000 + "，图书馆"]
)
def test_a_piece_may_be_only_marks(text):
    assert Segmenter(rules=Rules.parse("reward 0 any")).cut(text) == Segmenter().cut(text)


STUDY = "研究机器学习和自然语言处理，坐13号线"


def test_search_tokens_keep_every_size_and_gain_the_rules_words():
    rules = Rules.parse("add 50 kind=number + 号线")
    sizes = ("fine", "standard", "coarse")
    found = [Segmenter(rules=rules, granularity=size).cut_for_search(STUDY) for size in sizes]
    assert found[0] == found[1] == found[2]
    assert set(found[0]) == {*Segmenter().cut_for_search(STUDY), "13号线"}
    assert "机器学习" in found[0]


def test_keywords_keep_their_size():
    def words(rule):
        return {word for word, _ in Segmenter(rules=Rules.parse(rule)).keywords(STUDY, method="tfidf")}

    assert words("add 50 kind=number + 号线") >= {"机器学习", "自然语言处理"}
    assert "机器学习" not in words("forbid 机器学习")


@pytest.mark.parametrize("method", ["hybrid", "viterbi"])
def test_nbest_starts_with_the_cut_and_follows_the_rules(method):
    rules = Rules.parse("add 50 kind=number + 号线\nforbid 图书馆")
    segmenter, idle = Segmenter(method=method, rules=rules), Segmenter(method=method, rules=Rules())
    for text in ["坐13号线去图书馆", "", *NEWS[:3]]:
        assert [words for words, _ in segmenter.nbest(text, 1)] == [segmenter.cut(text)]
    cuts, scores = zip(*segmenter.nbest("坐13号线去图书馆", 8), strict=True)
    assert len(set(map(tuple, cuts))) == 8 and list(scores) == sorted(scores, reverse=True)
    assert not any("图书馆" in words for words in cuts)
    assert idle.nbest("研究生命", 1)[0][1] == pytest.approx(
        Segmenter(method=method).nbest("研究生命", 1)[0][1]
    )
