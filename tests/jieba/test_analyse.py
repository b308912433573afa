import math
import random
from types import SimpleNamespace

import pytest

from fastseg.analysis import idf
from fastseg.jieba import analyse, posseg

pytest.importorskip("jieba")

from jieba import analyse as real
from jieba.posseg import pair

TAGGED = "线程/n 进程/n 调度/v 内存/n 北京/ns 运行/vn 我们/r 的/uj 书/n The/eng Linux/eng ，/x 分配/v 系统/n"
TEXT = "石墨烯是一种材料。我们知道，石墨烯可以导电，所以我们可以用石墨烯制造电池。"


def fed(extractor, make_pair, tokens):
    """Give an extractor fixed tokens, so that only the ranking is compared."""
    extractor.postokenizer = SimpleNamespace(cut=lambda _: (make_pair(*token) for token in tokens))
    plain = SimpleNamespace(cut=lambda _: (word for word, _ in tokens))
    extractor.tokenizer = plain if hasattr(extractor, "idf_freq") else extractor.postokenizer
    return extractor


@pytest.mark.parametrize("name", ["TFIDF", "TextRank"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"topK": 3},
        {"topK": None},
        {"withFlag": True},
        {"allowPOS": ["n", "eng"]},
        {"allowPOS": ("n", "v"), "withFlag": True},
    ],
)
def test_the_same_tokens_rank_as_in_jieba(name, options, tmp_path):
    (tmp_path / "idf.txt").write_text("线程 9.1\n进程 7.3\n我们 1.7\nLinux 11.3\n", encoding="utf-8")
    (tmp_path / "stop.txt").write_text("分配\n", encoding="utf-8")
    arguments = [str(tmp_path / "idf.txt")] if name == "TFIDF" else []
    for size in (0, 1, 200):
        tokens = [entry.split("/") for entry in random.Random(size).choices(TAGGED.split(), k=size)]
        results = []
        for module, make_pair in ((real, pair), (analyse, posseg.pair)):
            extractor = fed(getattr(module, name)(*arguments), make_pair, tokens)
            extractor.set_stop_words(str(tmp_path / "stop.txt"))
            weighted = extractor.extract_tags("", withWeight=True, **options)
            assert extractor.extract_tags("", **options) == [term for term, _ in weighted]
            results.append([(type(row), repr(row[0]), round(row[1], 9)) for row in weighted])
        assert results[0] == results[1]
    assert len(results[1]) >= 3


def test_the_shipped_weights_prefer_rare_words_in_either_script():
    weights = dict(analyse.extract_tags("我们，电池，我們，電池，Zqxj", withWeight=True))
    assert weights["Zqxj"] > weights["电池"] == weights["電池"] > weights["我们"] == weights["我們"] > 0


def test_keywords_of_a_text():
    assert analyse.extract_tags(TEXT, 1)[0].startswith("石墨")
    ranked = analyse.textrank(TEXT, withWeight=True)
    assert ranked[0][1] == 1.0
    assert "我们" not in dict(ranked)


def test_module_level_stop_words_and_weights(tmp_path, monkeypatch):
    for extractor in (analyse.default_tfidf, analyse.default_textrank):
        for name, value in vars(extractor).items():
            monkeypatch.setattr(extractor, name, set(value) if name == "stop_words" else value)
    text = "我们知道，材料，电池，技术，Python"
    assert "材料" in analyse.textrank(text)
    (tmp_path / "stop.txt").write_text("材料 \r\nPython\r\n", encoding="utf-8-sig")
    (tmp_path / "idf.txt").write_text("我们\t50\r\n\r\n电池 1\r\n知道 2\r\n", encoding="gbk")
    analyse.set_stop_words(tmp_path / "stop.txt")
    analyse.set_idf_path(tmp_path / "idf.txt")
    assert "材料" not in analyse.textrank(text)
    assert analyse.extract_tags(text) == ["我们", "知道", "技术", "电池"]


@pytest.mark.parametrize(
    ("content", "message"), [("a 1\nb\n", "line 2"), ("a nan\n", "line 1"), ("", "holds no")]
)
def test_a_bad_idf_file_is_named(tmp_path, content, message):
    (tmp_path / "idf.txt").write_text(content)
    with pytest.raises(ValueError, match=f"idf.txt: .*{message}"):
        analyse.TFIDF(tmp_path / "idf.txt")


def test_the_recipe_counts_lines_and_its_file_reads_back(tmp_path):
    from lexicons.recipe.keyword_counts import document_counts

    counts = document_counts(["我们，我们，电池"] * 2 + ["我們，的"] * 2 + ["電池，起源"])
    assert counts == {"我们": 4, "电池": 3}
    idf.write_counts(tmp_path / "counts.gz", 5, counts)
    table = idf.read_counts(tmp_path / "counts.gz")
    assert table.weights == {"我们": math.log(5 / 4), "电池": math.log(5 / 3)}
    assert table.unknown == math.log(5 / 2)


def test_the_submodules_import_and_leave_the_functions_of_their_names(tmp_path):
    from fastseg.jieba.analyse.textrank import TextRank
    from fastseg.jieba.analyse.tfidf import DEFAULT_IDF, TFIDF, IDFLoader, KeywordExtractor

    assert (TFIDF, TextRank) == (analyse.TFIDF, analyse.TextRank) and issubclass(TextRank, KeywordExtractor)
    assert analyse.textrank(TEXT) and analyse.tfidf(TEXT) == TFIDF(DEFAULT_IDF).extract_tags(TEXT)
    (tmp_path / "idf.txt").write_text("甲 1\n乙 5\n丙 2\n", encoding="utf-8")
    assert IDFLoader(tmp_path / "idf.txt").get_idf() == ({"甲": 1, "乙": 5, "丙": 2}, 2)


def test_a_subclass_chooses_the_words_of_textrank():
    class OnlyShort(analyse.TextRank):
        def pairfilter(self, wp):
            return wp.flag in self.pos_filt and len(wp.word) == 1

    assert set(OnlyShort().textrank("我和他", allowPOS=["r"])) == {"我", "他"}
