import math
import random
import sys
from collections import Counter

import pytest

from fastseg import Segmenter, SettingError
from fastseg.analysis import idf, keywords
from fastseg.analysis.keywords import METHODS, Extractor, Keywords, Rarities
from fastseg.rules import Rules

NOUNS = ["电池", "手机", "屏幕", "相机", "价格", "物流", "客服", "包装", "颜色", "声音"]


def tokens(generator):
    return generator.choices([*NOUNS, "的", "我们", "12"], k=generator.randint(0, 60))


def test_tf_idf_against_its_formula():
    generator, segmenter, table = random.Random(1), Segmenter(), idf.read_counts()
    for _ in range(100):
        words, top = tokens(generator), generator.choice((0, 1, 3, 10, None))
        counts = Counter(word for word in words if word in NOUNS)
        weights = {
            word: count * table.weights.get(word, table.unknown) / counts.total()
            for word, count in counts.items()
        }
        expected = sorted(weights.items(), key=lambda item: -item[1])[:top]
        found = segmenter.keywords("；".join(words), top, method="tfidf")
        assert [word for word, _ in found] == [word for word, _ in expected]
        assert dict(found) == pytest.approx(dict(expected), rel=1e-6)


def text_rank(words):
    ranks = dict.fromkeys([word for word in words if word in NOUNS])
    neighbours = {word: [] for word in ranks}
    for position, word in enumerate(words):
        for other in words[position + 1 : position + 5]:
            if word in ranks and other in ranks and word != other:
                neighbours[word].append(other)
                neighbours[other].append(word)
    ranks = {word: 1 / len(ranks) for word in ranks}
    for word in list(ranks) * 10:
        ranks[word] = 0.15 + 0.85 * sum(ranks[other] / len(neighbours[other]) for other in neighbours[word])
    floor, top = min(ranks.values(), default=0) / 10, max(ranks.values(), default=0)
    return {word: (rank - floor) / (top - floor) for word, rank in ranks.items()}


def test_text_rank_against_a_plain_one():
    generator, segmenter = random.Random(2), Segmenter()
    for _ in range(100):
        words = [token for word in tokens(generator) for token in (word, "；")]
        found = segmenter.keywords("".join(words), None, method="textrank")
        assert dict(found) == pytest.approx(text_rank(words))
        assert [weight for _, weight in found] == sorted(dict(found).values(), reverse=True)


@pytest.mark.parametrize("method", METHODS)
def test_batches_give_what_the_whole_text_does(method):
    generator, segmenter = random.Random(3), Segmenter()
    lines = ["".join(generator.choices([*NOUNS, "電池", "不", "，", " "], k=9)) for _ in range(60)]
    job = Keywords(Extractor(segmenter, method), top=None)
    for at in range(0, 60, 7):
        job.take(job.work([None, *lines[at : at + 7]]))
    expected = segmenter.keywords("\n".join(lines), None, method=method)
    assert dict(job.report().rows) == pytest.approx(dict(expected), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_memory_grows_with_the_vocabulary_and_not_with_the_text(method):
    extractor, text = Extractor(Segmenter(), method), "，".join(tokens(random.Random(4)) * 20)
    small, large = extractor.terms([text]), extractor.terms([text] * 200)
    assert sys.getsizeof(extractor.terms([])) < sys.getsizeof(large) == sys.getsizeof(small)


def test_phrases_seen_once_are_forgotten_when_there_are_too_many(monkeypatch):
    monkeypatch.setattr(keywords, "_MANY_TERMS", 3)
    job = Keywords(Extractor(Segmenter()), top=None)
    job.take(job.work(["电池价格，电池价格，屏幕颜色"]))
    assert {word for word, _ in job.report().rows} == {"电池价格", "电池", "价格", "屏幕", "颜色"}


@pytest.mark.parametrize("method", ["phrases", "tfidf"])
@pytest.mark.parametrize("groups", [[None] * 3, ["a", "b", "c"]])
def test_rarity_among_the_users_own_documents(method, groups):
    extractor = Extractor(Segmenter(), method)
    job = Rarities(extractor)
    for text, group in zip(["锂电，时间\n锂电", "锂电，屏幕", "锂电，相机"], groups, strict=True):
        job.take(job.work([text], group))
    assert extractor.lists(["时间，锂电", None], 1) == [["锂电"], None]
    extractor.rarities = job.rarities()
    weights = dict(extractor.keywords("时间，锂电", None))
    assert list(weights) == ["时间", "锂电"]
    assert weights["锂电"] / weights["时间"] <= math.log(4 / 3) / math.log(4) + 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_numbers_addresses_and_function_words_are_never_keywords(method):
    noise = "2024年3月5日 350万 4.6% 三十五 百分之十 100ml 256GB 12:30 https://example.com/a a@example.com "
    noise += "😀😀 …… 因为 所以 我們 這個 已经 没有 非常 一个 第一 昨天 the With 好 "
    noise += """&hellip;&nbsp;<br/>&amp;mdash;<a href="x" class="big">，</a> """
    noise += "哈哈哈 啊哈哈哈哈 hhhh [呲牙][doge] don't It’s"
    found = Segmenter().keywords(f"{noise}，电池，5G", None, method=method)
    assert {word for word, _ in found} == {"电池", "5G"}


def test_spellings_are_one_word_and_the_user_decides():
    segmenter = Segmenter(stop_words=["屏幕"], user_words=["所以", "锂"])
    found = dict(segmenter.keywords("電池，电池，iPhone，IPHONE，屏幕，所以，锂", method="tfidf"))
    assert found.keys() == {"電池", "iPhone", "所以", "锂"}
    assert math.isclose(found["電池"], 2 / 6 * idf.read_counts().weights["电池"], rel_tol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_what_only_looks_like_markup_stays(method):
    found = Segmenter().keywords("a<b，电池，c>d，[屏幕](x)，R&D;，[相机，价格]", None, method=method)
    assert {"电池", "屏幕", "相机", "价格"} <= dict(found).keys()


@pytest.mark.parametrize("method", METHODS)
def test_the_commonest_spelling_is_shown(method):
    def shown(text):
        return dict(Segmenter().keywords(text, None, method=method)).keys()

    assert {"包装", "包裝"} & shown("包裝很好\n" + "包装完好\n" * 20) == {"包装"}
    assert shown("電池，电池，电池，電池") == {"電池"}


def test_a_filter_by_tag():
    segmenter, text = Segmenter(), "我们在北京学习中文，喜欢漂亮的图书馆。"
    assert [word for word, _ in segmenter.keywords(text, tags=["ns"])] == ["北京"]
    assert [word for word, _ in segmenter.keywords(text, tags="ADJ", method="textrank")] == ["漂亮"]


def test_the_words_are_coarse_where_the_lexicon_has_them(make_lexicon):
    text = "这家公司用人工智能和自然语言处理分析知识产权，也研究心血管疾病。"
    coarse, standard = Segmenter(granularity="coarse"), Segmenter()
    words = {word for word, _ in standard.keywords(text, None, method="tfidf")}
    assert words <= set(coarse.cut(text)) and not words <= set(standard.cut(text))
    assert standard.keywords(text) == coarse.keywords(text) == Segmenter(granularity="fine").keywords(text)
    own = Segmenter(make_lexicon(["人工 9", "智能 9"]))
    assert {word for word, _ in own.keywords("人工智能", method="tfidf")} == {"人工", "智能"}
    assert Segmenter(method="fmm").keywords("电池")[0][0] == "电池"


def test_the_words_are_coarse_under_rules_too():
    text, ruled = "研究机器学习和自然语言处理", Segmenter(rules=Rules.parse("forbid 图书馆"))
    found = ruled.keywords(text, method="tfidf")
    assert "机器学习" in dict(found) and found == Segmenter().keywords(text, method="tfidf")


def test_bad_arguments():
    with pytest.raises(SettingError, match="phrases, tfidf or textrank"):
        Segmenter().keywords("电池", method="lda")
    with pytest.raises(SettingError, match="top"):
        Segmenter().keywords("电池", -1)
    with pytest.raises(TypeError, match="expected a str"):
        Segmenter().keywords(["电池"])
