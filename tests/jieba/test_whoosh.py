import itertools
import re

import pytest

from fastseg.jieba import analyse

pytest.importorskip("whoosh")

from whoosh import fields, index, qparser
from whoosh.filedb.filestore import RamStorage

BODIES = [
    "公司员工明年推行弹性工作制度",
    "这门课讲爱因斯坦相对论的来历",
    "新能源汽车销量持续增长",
    "State of the art 的图书馆",
]


def test_the_analyzer_gives_jiebas_tokens_where_the_words_agree():
    real = pytest.importorskip("jieba.analyse")
    text = "我的朋友和 The Cats，x 喜欢北京！"
    ours, theirs = (
        [(token.text, token.original, token.pos, token.startchar, token.endchar) for token in analyzer(text)]
        for analyzer in (analyse.ChineseAnalyzer(), real.ChineseAnalyzer())
    )
    assert ours == theirs
    assert [token[0] for token in ours] == ["我", "朋友", "cat", "喜欢", "北京"]
    assert analyse.analyzer.STOP_WORDS == real.analyzer.STOP_WORDS


def test_an_index_is_written_reopened_searched_and_highlighted(tmp_path):
    schema = fields.Schema(body=fields.TEXT(stored=True, analyzer=analyse.ChineseAnalyzer()))
    with index.create_in(tmp_path, schema).writer() as writer:
        for body in ("我们喜欢北京", "中华人民共和国成立了", "他喜欢看电影"):
            writer.add_document(body=body)
    reopened = index.open_dir(tmp_path)
    parse = qparser.QueryParser("body", reopened.schema).parse
    with reopened.searcher() as searcher:
        assert len(searcher.search(parse("喜欢"))) == 2
        assert [hit["body"] for hit in searcher.search(parse("共和"))] == ["中华人民共和国成立了"]
        assert ">北京</b>" in searcher.search(parse("北京"))[0].highlights("body")
        assert len(searcher.search(parse("电*"))) == 1
        assert len(searcher.search(parse("喜欢看书*"))) == 0  # a prefix is not cut down to its first word


@pytest.fixture(scope="module")
def search():
    schema = fields.Schema(body=fields.TEXT(stored=True, analyzer=analyse.ChineseAnalyzer()))
    stored = RamStorage().create_index(schema)
    with stored.writer() as writer:
        for body in BODIES:
            writer.add_document(body=body)
    with stored.searcher() as searcher:
        yield lambda query: searcher.search(qparser.QueryParser("body", schema).parse(query))


def marked(hit):
    return "".join(re.findall(r">([^<]*)</b>", hit.highlights("body")))


def test_every_phrase_of_a_text_finds_it(search):
    for body in BODIES[:3]:
        for start, end in itertools.combinations(range(len(body) + 1), 2):
            assert body in [hit["body"] for hit in search(f'"{body[start:end]}"')]
    assert len(search('"state of the Art的图书"')) == 1
    assert not search('"工作弹性"')


@pytest.mark.parametrize("query", ["爱因斯坦", "新能源", '"弹性工作"', '"行弹性"'])
def test_a_highlight_covers_the_whole_query_and_no_more(search, query):
    assert [marked(hit) for hit in search(query)] == [query.strip('"')]
