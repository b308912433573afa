"""`install` changes a process for good, so each test runs a program of its own."""

import importlib.util
import os
import subprocess
import sys
import textwrap

import pytest

from fastseg.jieba import alias

INSTALL = "import fastseg.jieba\nfastseg.jieba.install()\n"
# Hides the real jieba from the usual finder, as if it were not installed.
WITHOUT_JIEBA = """
from importlib.machinery import PathFinder
usual = PathFinder.find_spec
PathFinder.find_spec = lambda name, *rest: None if name == "jieba" else usual(name, *rest)
"""


def needs(package):
    return pytest.mark.skipif(not importlib.util.find_spec(package), reason=f"needs {package}")


@pytest.fixture
def run(tmp_path):
    def run(*parts, **environment):
        (tmp_path / "program.py").write_text("".join(map(textwrap.dedent, parts)), encoding="utf-8")
        result = subprocess.run(
            [sys.executable, "program.py"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONUTF8": "1"} | environment,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        assert result.returncode == 0, result.stderr
        return result.stdout.strip()

    return run


@pytest.mark.parametrize("before", ["", WITHOUT_JIEBA, "import fastseg.jieba.analyse\n"])
def test_every_form_of_import_gives_the_drop_in(run, before):
    program = """
        import importlib.metadata, importlib.util, sys
        fastseg.jieba.install()  # twice does no harm
        assert importlib.util.find_spec("jieba") and importlib.util.find_spec("jieba.finalseg")
        assert importlib.util.find_spec("jieba.lac_small") is None
        assert importlib.metadata.version("jieba") == "0.42.1"
        from jieba.analyse.textrank import TextRank
        import jieba.analyse.tfidf, jieba.finalseg, jieba.posseg as pseg
        from jieba import xrange, analyse
        from jieba._compat import *
        for name in ("jieba", "jieba.posseg", "jieba.analyse", "jieba.analyse.tfidf", "jieba._compat"):
            assert sys.modules[name] is sys.modules["fastseg." + name]
            assert sys.modules[name].__spec__.name == "fastseg." + name
        assert list(iteritems({1: 2})) == [(1, 2)] and text_type is str and xrange is range
        assert analyse.textrank("我们研究电池技术") and analyse.tfidf("我们研究电池技术")
        jieba.add_word("们在北", tag="nz")
        print(fastseg.jieba.lcut("们在北"), pseg.lcut("们在北"))
    """
    assert run(before, INSTALL, program) == "['们在北'] [pair('们在北', 'nz')]"


@needs("jieba")
def test_it_refuses_once_the_real_one_is_imported(run):
    program = """
        import sys, jieba, fastseg.jieba
        before = sys.path[:], sys.meta_path[:]
        try:
            fastseg.jieba.install()
        except RuntimeError as error:
            print(error)
        assert sys.modules["jieba"] is jieba and before == (sys.path, sys.meta_path)
    """
    message = run(program)
    assert "already imported" in message and "before importing jieba" in message


def test_a_spawned_worker_gets_the_drop_in_without_a_call_of_its_own(run):
    program = """
        import multiprocessing

        def tag(text):
            import jieba.posseg
            return jieba.__name__, jieba.posseg.lcut(text)

        if __name__ == "__main__":
            import fastseg.jieba
            fastseg.jieba.install()
            import jieba
            jieba.add_word("们在北")
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                print(pool.apply(tag, ["我们"]), pool.map(jieba.lcut, ["们在北"]))
    """
    assert run(program) == "('fastseg.jieba', [pair('我们', 'r')]) [['们在北']]"


def test_the_folder_on_the_path_switches_a_program_with_no_edit(run):
    path = os.pathsep.join(filter(None, [alias.FOLDER, os.environ.get("PYTHONPATH")]))
    assert run("import jieba.posseg\nprint(jieba.__name__)", PYTHONPATH=path) == "fastseg.jieba"


@needs("jieba")
@needs("whoosh")
def test_what_was_stored_with_the_real_one_opens(run):
    store = """
        import pickle
        from jieba import analyse, posseg
        from whoosh import fields, index
        with open("pairs", "wb") as file:
            pickle.dump([pickle.dumps(posseg.pair("我", "r"), protocol) for protocol in (0, 2, 5)], file)
        schema = fields.Schema(body=fields.TEXT(analyzer=analyse.ChineseAnalyzer()))
        with index.create_in(".", schema).writer() as writer:
            writer.add_document(body="我们喜欢北京")
    """
    load = """
        import pickle
        from whoosh import index
        with open("pairs", "rb") as file:
            assert list(map(pickle.loads, pickle.load(file))) == [fastseg.jieba.posseg.pair("我", "r")] * 3
        searcher = index.open_dir(".").searcher()
        print(len(searcher.find("body", "喜欢北京")), type(searcher.schema["body"].analyzer[0]).__module__)
    """
    run(store)
    assert run(INSTALL, load) == "1 fastseg.jieba.analyse.analyzer"


@needs("sumy")
def test_sumy_summarizes(run):
    program = """
        from sumy.nlp.tokenizers import Tokenizer
        from sumy.parsers.plaintext import PlaintextParser
        from sumy.summarizers.lex_rank import LexRankSummarizer
        fastseg.jieba.add_word("石墨烯电池")
        text = "石墨烯电池充电很快。今天天气很好。我们研究石墨烯电池。"
        document = PlaintextParser.from_string(text, Tokenizer("chinese")).document
        print(document.words[0], len(LexRankSummarizer()(document, 2)))
    """
    assert run(INSTALL, program) == "石墨烯电池 2"


@needs("sphinx")
def test_sphinx_indexes_chinese(run, tmp_path):
    (tmp_path / "conf.py").write_text(
        INSTALL + "language = 'zh_CN'\nhtml_search_options = {'dict': 'words.txt'}\n", encoding="utf-8"
    )
    (tmp_path / "words.txt").write_text("烯电池组\n", encoding="utf-8")
    (tmp_path / "index.rst").write_text("标题\n====\n\n我们喜欢北京，烯电池组。\n", encoding="utf-8")
    program = """
        import json, sys
        from sphinx.cmd.build import main
        assert main(["-q", ".", "site"]) == 0
        with open("site/searchindex.js", encoding="utf-8") as file:
            terms = json.loads(file.read().removeprefix("Search.setIndex(").removesuffix(")"))["terms"]
        print(sys.modules["jieba"].__name__, {"喜欢", "北京", "烯电池组", "电池"} - terms.keys())
    """
    assert run(program) == "fastseg.jieba set()"


@needs("spacy")
def test_spacys_own_jieba_segmenter(run):
    program = """
        import spacy
        fastseg.jieba.add_word("们在北")
        nlp = spacy.blank("zh", config={"nlp": {"tokenizer": {"segmenter": "jieba"}}})
        print(*nlp("们在北，我们"))
    """
    assert run(INSTALL, program) == "们在北 ， 我们"
