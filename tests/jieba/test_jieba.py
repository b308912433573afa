"""The same calls run on jieba and on fastseg.jieba. Under one small dictionary, the results must be equal."""

import inspect
import io
import logging
import multiprocessing
import os
import pickle
import subprocess
import sys
import types
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter

import pytest

import fastseg
import fastseg.jieba as ours
import fastseg.jieba.posseg as pseg

pytest.importorskip("jieba")

import jieba.analyse
import jieba.posseg

DICTIONARY = """我们 9000 r
在 9000 p
北京 3000 ns
大学 4000 n
北京大学 2000 nt
研究 5000 v
研究生 300 n
生命 4000 n
起源 2000 n
的 20000 uj
中华 500 nz
华人 300 n
人民 4000 n
共和 100 nz
共和国 400 n
中华人民共和国 1500 ns
今天 3000 t
天气 2000 n
今天天气 900 i
好 5000 a
"""
TEXTS = [
    "",
    "我们在北京大学研究生命的起源",
    "中华人民共和国的人民，今天天气好。",
    "我们  在\r\n\n北京\tPython 好",
]
FUNCTIONS = (
    "cut cut_for_search tokenize add_word del_word suggest_freq load_userdict set_dictionary initialize "
    "setLogLevel enable_parallel disable_parallel get_FREQ get_DAG strdecode Tokenizer posseg.cut "
    "posseg.lcut posseg.initialize posseg.pair posseg.POSTokenizer posseg.dt.cut analyse.extract_tags "
    "analyse.tfidf analyse.textrank analyse.set_stop_words analyse.set_idf_path "
    "analyse.TFIDF analyse.TextRank"
)


@pytest.fixture
def both(tmp_path):
    path = tmp_path / "dict.txt"
    path.write_text(DICTIONARY, encoding="utf-8")
    jieba.setLogLevel(logging.ERROR)
    theirs = jieba.Tokenizer(str(path))
    theirs.tmp_dir = str(tmp_path)
    return theirs, ours.Tokenizer(path)


def same(both, call):
    expected, result = map(call, both)
    assert type(result) is type(expected)
    if isinstance(result, types.GeneratorType):
        expected, result = list(expected), list(result)
    assert result == expected
    return result


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_argument_names_and_defaults(name):
    def described(module):
        parameters = inspect.signature(attrgetter(name)(module)).parameters.values()
        return [(parameter.name, parameter.default) for parameter in parameters]

    assert described(ours) == described(jieba)


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("hmm", [True, False])
def test_each_way_of_cutting(both, text, hmm):
    same(both, lambda module: module.cut(text, HMM=hmm))
    same(both, lambda module: module.lcut(sentence=text, cut_all=False, HMM=hmm, use_paddle=True))
    same(both, lambda module: module.cut_for_search(text, hmm))
    same(both, lambda module: module.lcut_for_search(sentence=text, HMM=hmm))
    same(both, lambda module: module.tokenize(text, HMM=hmm))
    same(both, lambda module: module.tokenize(text, mode="search", HMM=hmm))
    for encoding in ("utf-8", "gbk"):
        same(both, lambda module, data=text.encode(encoding): module.lcut(data, HMM=hmm))  # noqa: B008


@pytest.mark.parametrize("text", [*TEXTS[:3], "在Python的北京"])
def test_all_words_and_the_graph(both, text):
    same(both, lambda module: module.cut(text, cut_all=True))
    same(both, lambda module: module.get_DAG(text))


def test_added_and_deleted_words(both):
    for module in both:
        assert module.add_word("生命的起源") is None
        module.add_word("在北", freq="1", tag="x")
        module.add_word("")
        assert module.del_word("北京大学") is None
    for hmm in (True, False):
        assert "生命的起源" in same(both, lambda module, hmm=hmm: module.lcut("我们研究生命的起源", HMM=hmm))
        assert same(both, lambda module, hmm=hmm: module.lcut("北京大学", HMM=hmm)) == ["北京", "大学"]
        assert same(both, lambda module, hmm=hmm: module.lcut("在北京", HMM=hmm)) == ["在", "北京"]
    same(both, lambda module: module.lcut("北京大学的生命的起源", cut_all=True)[:2])
    same(both, lambda module: [module.FREQ.get(word) for word in ("北京大学", "在北", "我们", "没有")])
    same(both, lambda module: module.user_word_tag_tab)


def test_suggest_freq(both):
    for segment in ("我们的", "北京", ("今天", "天气"), ["研究", "生命"]):
        same(both, lambda module, segment=segment: module.suggest_freq(segment))
    assert same(both, lambda module: module.lcut("我们的今天天气")) == ["我们", "的", "今天天气"]
    same(both, lambda module: module.suggest_freq("我们的", True))
    same(both, lambda module: module.suggest_freq(("今天", "天气"), tune=True))
    assert same(both, lambda module: module.lcut("我们的，今天天气")) == ["我们的", "，", "今天", "天气"]


@pytest.mark.parametrize(
    "form", [str, lambda path: path.open("rb"), lambda path: io.StringIO(path.read_text("utf-8-sig"))]
)
def test_load_userdict(both, tmp_path, form):
    path = tmp_path / "user.txt"
    path.write_text("云计算 5\n\n李小福 2 nr\r\n凱特琳 nz\nc++\n北京大学 0\n", encoding="utf-8-sig")
    for module in both:
        source = form(path)
        module.load_userdict(source)
        getattr(source, "close", str)()
    words = same(both, lambda module: module.lcut("云计算，李小福，凱特琳，c++，北京大学"))
    assert words[::2][:5] == ["云计算", "李小福", "凱特琳", "c++", "北京"]
    same(both, lambda module: module.user_word_tag_tab)


def test_changing_the_dictionary_drops_added_words(both, tmp_path):
    path = tmp_path / "other.txt"
    path.write_text("我们在 5\n北 1\n京 1\n", encoding="utf-8")
    for module in both:
        module.add_word("北京")
        module.set_dictionary(str(path))
    assert same(both, lambda module: module.initialized) is False
    same(both, lambda module: module.initialize())
    assert same(both, lambda module: module.lcut("我们在北京", HMM=False)) == ["我们在", "北", "京"]
    same(both, lambda module: (module.total, module.initialized, repr(module)))


def test_errors_are_those_that_programs_catch(both, tmp_path):
    for module in both:
        with pytest.raises(FileNotFoundError, match="absent"):
            module.load_userdict(str(tmp_path / "absent"))
        with pytest.raises(Exception, match="absent"):
            module.set_dictionary(str(tmp_path / "absent"))
        with pytest.raises(ValueError):
            list(module.tokenize(b"bytes"))


def test_posseg(both):
    taggers = jieba.posseg.POSTokenizer(both[0]), pseg.POSTokenizer(both[1])
    for tagger in taggers:
        tagger.add_word("八一双鹿", tag="nz")
    text = "我们在北京研究Python  的起源，八一双鹿，2024。"
    same(taggers, lambda tagger: (tuple(pair) for pair in tagger.cut(text)))
    same(
        taggers,
        lambda tagger: [(str(pair), repr(pair), pair.encode("gbk")) for pair in sorted(tagger.lcut(text))],
    )
    assert {pseg.pair("我", "r"), pseg.pair("我", "r"), pseg.pair("我", "n")} == {
        pseg.pair("我", tag) for tag in "rn"
    }


def test_the_default_words_and_tags_are_fastsegs():
    text = "他在2024年读完了《红楼梦》，見 https://example.org/a 。"
    assert ours.lcut(text) == fastseg.cut(text) == [pair.word for pair in pseg.cut(text)]
    assert [str(pair) for pair in pseg.lcut("我的书。")] == ["我/r", "的/uj", "书/n", "。/x"]
    assert ours.get_FREQ("的") > 100 * ours.get_FREQ("起源") > 0
    assert (ours.get_FREQ("们在北"), ours.get_FREQ("们在北", 0)) == (None, 0)


def test_without_hmm_every_long_word_is_known():
    words = ours.lcut("乔梓瑄在翡冷翠遇见了慕容蔚岚", HMM=False)
    assert all(len(word) == 1 or word in ours.dt.FREQ for word in words)


@pytest.mark.parametrize("word", ["们在北", "石墨烯电池", "New York", "A股", "好"])
@pytest.mark.parametrize("freq", [None, 1])
def test_an_added_word_is_whole_alone_and_belongs_to_its_tokenizer(word, freq):
    tokenizer = ours.Tokenizer()
    tokenizer.add_word(word, freq)
    assert tokenizer.lcut(word) == tokenizer.lcut(word, HMM=False) == [word]
    assert ours.lcut(word) == fastseg.cut(word)


def test_an_added_word_is_weighed_not_forced():
    tokenizer = ours.Tokenizer()
    tokenizer.add_word("国人", 1)
    assert "国人" not in tokenizer.lcut("中国人民银行")


def test_a_phrase_of_common_words_is_joined_if_its_frequency_is_enough():
    tokenizer = ours.Tokenizer()
    tokenizer.add_word("我的", 1)
    assert "我的" not in tokenizer.lcut("这是我的书")
    tokenizer.add_word("我的")
    tokenizer.add_word("我的书包")
    words = tokenizer.lcut("这是我的书和我的书包啊")
    assert [word for word in words if word.startswith("我")] == ["我的", "我的书包"]
    assert "".join(words) == "这是我的书和我的书包啊"


def test_a_compiled_lexicon_serves_as_the_dictionary(make_lexicon):
    assert ours.Tokenizer(make_lexicon(["们在 5"])).lcut("我们在", HMM=False) == ["我", "们在"]


def test_a_bad_dictionary_names_its_line_and_adds_nothing(tmp_path):
    tokenizer, path = ours.Tokenizer(), tmp_path / "bad.txt"
    path.write_text("们在北 3\n坏 -1\n", encoding="utf-8")
    for source in (path, path.read_text("utf-8").splitlines()):
        with pytest.raises(ValueError, match="line 2"):
            tokenizer.load_userdict(source)
    with pytest.raises(ValueError, match="longer than"):
        tokenizer.load_userdict(["们在北", "坏 0", "长" * 300])
    assert "们在北" not in tokenizer.lcut("们在北")
    path.write_text("\n", encoding="utf-8")
    with pytest.raises(ValueError, match="no words"):
        tokenizer.initialize(path)
    with pytest.raises(TypeError, match="not float"):
        ours.lcut(float("nan"))


def test_parallel_mode_gives_the_same_words():
    text = "我们在北京大学研究生命的起源。 \r\n\n今天天气很好\n" * 5000
    expected = ours.lcut(text)
    ours.enable_parallel(2)
    try:
        assert list(ours.cut(text)) == expected
    finally:
        ours.disable_parallel()
    with pytest.raises(ValueError, match="1 or more"):
        ours.enable_parallel(0)


def test_a_tokenizer_pickles_with_its_words(both):
    both[1].add_word("们在北", tag="nz")
    assert pickle.loads(pickle.dumps(both[1].lcut))("们在北") == ["们在北"]
    assert pickle.loads(pickle.dumps(pseg.POSTokenizer(both[1]))).lcut("们在北") == [
        pseg.pair("们在北", "nz")
    ]


def test_threads_that_add_the_first_words_lose_none():
    tokenizer, words = ours.Tokenizer(), [f"们在{chr(0x4E00 + number)}" for number in range(200)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(tokenizer.add_word, words))
    assert [tokenizer.lcut(word) for word in words] == [[word] for word in words]


def test_it_is_silent_and_needs_no_jieba():
    code = (
        "import sys; sys.modules['jieba'] = sys.modules['numpy'] = None\n"
        "import fastseg.jieba as jieba\n"
        "jieba.setLogLevel(10); jieba.initialize(); jieba.add_word('们在北')\n"
        "assert jieba.posseg.lcut('我们') and jieba.analyse.extract_tags('我们')"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_a_subclass_of_str_is_taken_as_a_str():
    class Text(str):
        pass

    tokenizer = ours.Tokenizer()
    assert ours.get_FREQ(Text("北京")) == ours.get_FREQ("北京") > 0
    assert tokenizer.suggest_freq(Text("们在北"), True) == ours.suggest_freq("们在北")
    assert tokenizer.suggest_freq([Text("北"), Text("京")]) == ours.suggest_freq(["北", "京"])
    for call in (tokenizer.lcut, tokenizer.lcut_for_search, tokenizer.get_DAG, pseg.lcut):
        assert call(Text("我们在北京大学")) == call("我们在北京大学")
    assert list(tokenizer.tokenize(Text("们在北"))) == [("们在北", 0, 3)]


def test_a_list_that_adds_and_deletes_by_turns_changes_the_words_once(monkeypatch):
    """Each change copies the user's words, so one for each row would take quadratic time."""
    changes, mark = [], fastseg.Segmenter._mark_words
    monkeypatch.setattr(fastseg.Segmenter, "_mark_words", lambda *given: changes.append(mark(*given)))
    tokenizer = ours.Tokenizer()
    tokenizer.load_userdict(["们在北 5", "北京 0", "在北 5", "们在北 0", "北京 5"] * 10)
    copy = pickle.loads(pickle.dumps(tokenizer))
    assert len(changes) == 3  # for each Tokenizer, and for the snapshot that is pickled
    assert copy.lcut("北京", HMM=False) == ["北京"] and len(changes) == 4
    assert copy.lcut("北京") == ["北京"] and "们在北" not in copy.lcut("们在北")


def test_the_route_the_dictionary_file_and_the_table_of_tags(both):
    def route(module):
        module.calc(TEXTS[1], module.get_DAG(TEXTS[1]), found := {})
        return found

    def rows(module):
        with module.get_dict_file() as file:
            return file.read()

    taggers = jieba.posseg.POSTokenizer(both[0]), pseg.POSTokenizer(both[1])
    for tagger in taggers:
        tagger.add_word("们在北", 5, "nz")
        tagger.makesure_userdict_loaded()
    assert same(both, route)[0][1] == 1
    assert same(both, rows) == DICTIONARY.encode()
    assert same(taggers, lambda tagger: dict(tagger.word_tag_tab))["们在北"] == "nz"
    assert (pseg.dt.word_tag_tab["北京"], pseg.dt.word_tag_tab.get("们在北")) == ("ns", None)


@pytest.mark.parametrize(
    "name",
    [
        "re_userdict",
        "re_eng",
        "re_han_default",
        "re_skip_default",
        "posseg.re_han_detail",
        "posseg.re_skip_detail",
        "posseg.re_han_internal",
        "posseg.re_skip_internal",
        "posseg.re_eng",
        "posseg.re_num",
    ],
)
def test_the_regular_expressions_match_as_jiebas_do(name):
    text = "".join(map(chr, [*range(32, 128), 0x4DFF, 0x4E00, 0x9FD5, 0x9FD6]))
    for sample in (text, "云 计算 5 n", "a\r\n3.5"):
        assert attrgetter(name)(ours).split(sample) == attrgetter(name)(jieba).split(sample)


def test_finalseg_cuts_and_splits(monkeypatch):
    monkeypatch.setattr(ours, "dt", ours.Tokenizer())
    assert list(ours.finalseg.cut("我们喜欢")) == ["我们", "喜欢"]
    ours.finalseg.add_force_split("喜欢")
    assert "喜欢" not in list(ours.finalseg.cut("我们喜欢"))


@pytest.mark.parametrize("size", ["fine", "coarse"])
def test_set_granularity_keeps_the_added_words_and_is_pickled(size):
    text = "北京大学的研究生院在研究人工智能、操作系统和知识产权，们在北。"
    tokenizer = ours.Tokenizer()
    tokenizer.add_word("们在北")
    standard = tokenizer.lcut(text)
    tokenizer.set_granularity(size)
    expected = [*fastseg.Segmenter(granularity=size).cut(text[:-4]), "们在北", "。"]
    assert tokenizer.lcut(text) == pickle.loads(pickle.dumps(tokenizer)).lcut(text) == expected != standard
    assert [pair.word for pair in pseg.POSTokenizer(tokenizer).cut(text)] == expected
    tokenizer.set_granularity("standard")
    assert tokenizer.lcut(text) == standard


def test_a_granularity_that_cannot_be_had_changes_nothing(both):
    for tokenizer, size, message in ((ours.dt, "large", "unknown"), (both[1], "fine", "one size")):
        for _ in range(2):  # before the dictionary is loaded, and after
            with pytest.raises(ValueError, match=message):
                tokenizer.set_granularity(size)
            assert (tokenizer.granularity, tokenizer.lcut("我们在")) == ("standard", ["我们", "在"])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_child_forked_while_words_are_added_can_add_its_own():
    tokenizer = ours.Tokenizer()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(tokenizer.load_userdict, [f"们在{chr(0x4E00 + number)}" for number in range(5000)])
        for _ in range(5):
            child = multiprocessing.get_context("fork").Process(
                target=tokenizer.add_word, args=["在北"], daemon=True
            )
            child.start()
            child.join(60)
            assert child.exitcode == 0
