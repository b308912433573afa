"""Threads that share one object get what a lone thread gets. These bite hardest on free-threaded Python."""

import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fastseg.jieba.posseg
from fastseg import Lexicon, Segmenter, load_model
from fastseg.integrations.pyinstaller import folders_besides, modules_under
from tests.helpers.commands import output, save

TESTS = Path(__file__).parents[1]
TEXT = (TESTS.parent / "benchmarks" / "sample.txt").read_text(encoding="utf-8")
# Short ones, so that most of the time goes to taking and giving back what is shared.
TEXTS = [TEXT[start : start + 2 + start % 9] for start in range(len(TEXT))] + [TEXT]
THREADS = 4


def together(*jobs):
    barrier = threading.Barrier(len(jobs))

    def run(job):
        barrier.wait()
        return job()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def assert_shareable(make_call, rounds=40):
    """The shared one is fresh, so that the threads also race to load what it loads late."""
    expected, call = list(map(make_call(), TEXTS)), make_call()
    assert all(together(*[lambda: all(list(map(call, TEXTS)) == expected for _ in range(rounds))] * THREADS))


@pytest.mark.parametrize("name", ["cut", "tokenize", "cut_for_search", "tag", "keywords"])
def test_a_segmenter(name):
    assert_shareable(lambda: getattr(Segmenter(user_words=["的人"]), name))


@pytest.mark.parametrize("name", ["model-maxent", "model-crf-refined"])
def test_a_trained_model(name):
    assert_shareable(lambda: load_model(TESTS / "fixtures" / "format-1" / f"{name}.fsl").cut, rounds=3)


def test_the_jieba_drop_in():
    assert_shareable(lambda: fastseg.jieba.Tokenizer().lcut_for_search)
    assert_shareable(lambda: fastseg.jieba.posseg.POSTokenizer().lcut, rounds=10)


def test_more_words_than_the_cache_of_strings_holds():
    """So that every token evicts one that another thread may be reading."""
    codes = [*range(0x3400, 0xA000), *range(0x20000, 0x2A000)]
    segmenter, text = Segmenter(method="fmm"), "，".join(map(chr, codes))
    assert all(together(*[lambda: all("".join(segmenter.cut(text)) == text for _ in range(40))] * THREADS))


def test_segmenters_made_at_once_on_one_lexicon():
    lexicon = Lexicon.open(Lexicon.open().path)
    cuts = together(*[lambda: Segmenter(lexicon, "viterbi").cut(TEXT)] * THREADS)
    assert cuts == [Segmenter(method="viterbi").cut(TEXT)] * THREADS


def test_words_and_tags_added_meanwhile_come_whole():
    segmenter, added, done = Segmenter(), ["词0条"], threading.Event()
    segmenter.add_word("词0条", tag="t0")

    def add():
        try:
            for number in range(1, 1500):
                segmenter.add_word(f"词{number}条", tag=f"t{number}")
                added.append(f"词{number}条")
        finally:
            done.set()

    def read():
        while not done.is_set():
            word = added[-1]
            assert segmenter.tag(f"词0条{word}") == [("词0条", "t0"), (word, f"t{word[1:-1]}")]

    together(add, read, read)


def test_the_threads_of_bulk(tmp_path):
    one, many = save(tmp_path / "one.txt", TEXT), save(tmp_path / "many.txt", TEXT * 3000)
    is_same = output("bulk", many, "--threads", THREADS) == output("bulk", one) * 3000
    assert is_same  # pytest would take minutes to show the difference


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs free-threaded Python")
def test_no_module_turns_the_gil_on():
    modules = modules_under(*folders_besides("integrations"))
    script = """if True:
        import importlib, sys, fastseg
        for name in sys.argv[1:]:
            try:
                importlib.import_module(name)
            except (ImportError, fastseg.SettingError):
                assert not name.rpartition(".")[2].startswith("_"), name  # an optional library is missing
            assert not sys._is_gil_enabled(), name
    """
    assert "fastseg.engine.run._engine" in modules
    subprocess.run([sys.executable, "-c", script, *modules], check=True)
