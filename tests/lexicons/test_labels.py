"""The parts of the labelling that need no teacher and no data."""

import itertools
import random

import numpy as np
import pytest

from benchmarks.datasets import Marked
from benchmarks.everyday import cuts_of, mistakes
from lexicons.recipe.labels.conventions import settled
from lexicons.recipe.labels.evidence import read_judgments, read_kinds
from lexicons.recipe.labels.scored import ScoredText
from lexicons.recipe.labels.spans import LONGEST, WordFinder, best_starts, words_of
from lexicons.recipe.labels.teachers import cached, pieces
from lexicons.recipe.labels.texts import simplified
from lexicons.recipe.neural.states import DOUBT, REACH, doubtful_spans


@pytest.mark.parametrize("seed", range(5))
def test_the_finder_finds_every_word(seed):
    generator = random.Random(seed)
    words = sorted({"".join(generator.choices("甲乙𠀀", k=generator.randint(1, 12))) for _ in range(300)})
    text = "".join(generator.choices(words, k=30))
    ids = {word: number for number, word in enumerate(words, 1)}
    expected = [
        [ids.get(text[start : start + size], 0) * (start + size <= len(text)) for start in range(len(text))]
        for size in range(1, LONGEST + 1)
    ]
    assert WordFinder(words).find(text).tolist() == expected


@pytest.mark.parametrize("seed", range(20))
def test_the_best_path_beats_every_other(seed):
    generator = np.random.default_rng(seed)
    scores, fixed = generator.normal(size=(LONGEST, 9)).astype(np.float32), generator.random(9) < 0.2
    fixed[0] = True

    def total(starts):
        places = [*np.flatnonzero(starts), 9]
        return sum(scores[end - start - 1, start] for start, end in itertools.pairwise(places))

    paths = (fixed | np.array(starts) for starts in itertools.product((False, True), repeat=9))
    assert best_starts(scores, fixed).tolist() == max(paths, key=total).tolist()


@pytest.mark.parametrize(
    "spaced", ["涨 4.6% 到 350万 元", "第30 届 —— 见 https://a.cn/b 。", "2024 年 3 月 18:30 用 node.js"]
)
def test_conventions_settle_numbers_and_letters(spaced):
    text = spaced.replace(" ", "")
    assert words_of(text, settled(text)[1]) == spaced.split()


def test_the_teachers_see_simplified_text_of_the_same_length():
    assert simplified("他看著著名的乾隆，頭髮ＯＫ") == "他看着著名的乾隆，头发OK"


def test_pieces_cover_the_text_and_stay_within_a_line():
    text = "你好。“走吧！”他说\n" + "很长的一句，" * 30 + "\n\n" + "无" * 200
    starts, parts = pieces(text)
    assert "".join(parts) == text.replace("\n", "")
    assert all(text.startswith(part, start) for start, part in zip(starts, parts, strict=True))


def test_a_teacher_is_asked_once_about_a_text(tmp_path):
    asked = []

    def teacher(text):
        asked.append(text)
        return np.arange(len(text))

    assert [len(cached(teacher, text, tmp_path)) for text in ("一二", "三", "一二")] == [2, 1, 2]
    assert asked == ["一二", "三"]


def test_lines_of_a_scoring_set_are_kept_out(tmp_path):
    run = "天地玄黄宇宙洪荒日月盈昃辰宿列"
    (tmp_path / "everyday").mkdir()
    (tmp_path / "everyday" / "web.tsv").write_text(
        f"chat\t你 好~吗 ？\nnews\t{' '.join(run)} 张\n", encoding="utf-8"
    )
    lines = {
        "你好吗": True,
        "你好": False,
        "你好吗朋友": False,
        f"他念：{run}！": True,
        f"{run[1:]}了": False,
        "ok": False,
    }
    held = ScoredText(tmp_path).holds("".join(line + "\n" for line in lines))
    assert held.tolist() == [flag for line, flag in lines.items() for _ in line + "\n"]


def test_the_encoder_sees_only_the_clause_near_a_doubt():
    text = "甲乙，" + "丙" * 30 + "\n"
    scores = np.full(len(text) + 1, DOUBT)
    scores[[2, 5]] = 0  # the first is beside a comma
    assert list(doubtful_spans(text, scores)) == [(3, 5 + REACH)]


def test_the_committed_lists_can_be_read():
    assert all(read_judgments())
    assert all(kind.words for kind in read_kinds().values())


def test_an_unknown_verdict_is_named(tmp_path):
    (tmp_path / "judgments.tsv").write_text("翻炒\tmaybe\n", encoding="utf-8")
    with pytest.raises(SystemExit, match="翻炒 maybe"):
        read_judgments(tmp_path / "judgments.tsv")


def test_a_gap_on_which_standards_differ_is_never_a_mistake():
    sentence = Marked.parse("news\t{王~小明} 在 北京~大学")
    assert sentence.names == [(0, 3)]

    def wrong(spaced):
        return mistakes(sentence, cuts_of(sentence.text, spaced.split()))

    assert wrong("王小明 在 北京大学") == wrong("王 小明 在 北京 大学") == set()
    assert wrong("王小 明在 北京大学") == {2, 3}
