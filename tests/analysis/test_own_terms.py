import random
from collections import Counter

import pytest

from fastseg import Segmenter, SettingError
from fastseg.analysis.own_terms import OwnTerms
from fastseg.core import GRANULARITIES
from tests.helpers.commands import LINES


def report(terms, texts, groups=None, segmenter=None, **settings):
    job = OwnTerms(segmenter or Segmenter(), terms, None if groups is None else "file", **settings)
    job.take(job.work(texts, groups))
    _, columns, rows, _ = job.report()
    return list(columns), list(rows)


@pytest.mark.parametrize("size", GRANULARITIES)
def test_a_term_counts_where_its_ends_are_borders_at_some_size(size):
    generator, segmenters = random.Random(1), [Segmenter(granularity=each) for each in GRANULARITIES]
    texts = ["".join(generator.choices(LINES, k=generator.choice((1, 2, 400)))) for _ in range(6)]
    starts = (generator.randrange(len(whole := "".join(LINES))) for _ in range(300))
    terms = {term for at in starts if (term := whole[at : at + generator.randint(1, 6)]).isalpha()}
    expected = Counter()
    for text in texts:
        borders = {0, *(int(end) for each in segmenters for end in each.boundaries(text))}
        expected.update(
            text[at : at + length] for at in borders for length in range(1, 7) if at + length in borders
        )
    _, rows = report(sorted(terms), texts, segmenter=Segmenter(granularity=size))
    assert dict(rows) == {term: expected[term] for term in terms}
    assert rows[0][1] > 0 == rows[-1][1]


def test_inside_a_longer_term_and_in_any_spelling():
    terms = ["新能源", "新能源汽车", "创新", "環境保護", "环境保护", "ai", "Apple Watch", "的", "新能源"]
    texts = [
        "新能源汽车开创新局面",
        "环境保护和環境保護的ＡＩ，AIGC",
        "apple\u00a0watch，Apple\nWatch，新",
        "能源",
    ]
    stopping = Segmenter(stop_words=["的"], keep_punctuation=False)
    assert report(terms, texts, segmenter=stopping) == (
        ["word", "count"],
        [*zip([*terms[3:5], *terms[:2], *terms[5:8], "创新"], [2, 2, 1, 1, 1, 1, 1, 0], strict=True)],
    )
    assert report(terms, texts, top=3, min_count=2)[1] == [("環境保護", 2), ("环境保护", 2)]


def test_a_row_for_each_group_with_its_total_of_words():
    segmenter = Segmenter(keep_punctuation=False)
    texts, groups = ["电池，屏幕 电池", None, "我们喜欢屏幕。"], ["b", "empty", "a"]
    assert report(["屏幕", "电池"], texts, groups, segmenter) == (
        ["file", "屏幕", "电池", "total"],
        [("b", 1, 2, 3), ("empty", 0, 0, 0), ("a", 1, 0, 3)],
    )
    assert report(["total", "file"], texts, groups)[0] == ["file_", "total", "file", "total_"]


def test_a_lexicon_with_one_size(make_lexicon):
    segmenter = Segmenter(make_lexicon(["人工 9", "智能 9"]))
    assert report(["人工智能", "工智"], ["人工智能"], segmenter=segmenter)[1] == [
        ("人工智能", 1),
        ("工智", 0),
    ]


def test_what_is_refused():
    with pytest.raises(SettingError, match="empty"):
        report([" "], [])
    with pytest.raises(SettingError, match="--top"):
        report(["电池"], [], [], top=1)
