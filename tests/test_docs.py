"""Runs the examples of the docs, a page at a time, in a folder that holds a few small files.

A block marked `notest` is left out. In Python, `expression  # -> value` is checked.
"""

import ast
import multiprocessing
import os
import re
import shlex
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from fastseg import cut
from tests.helpers.commands import output
from tests.helpers.tables import save_table

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")


def write_examples():
    lines = (ROOT / "benchmarks" / "sample.txt").read_text(encoding="utf-8").splitlines() * 3
    files = {
        "corpus.txt": lines,
        "segmented.txt": [" ".join(cut(line)) for line in lines],
        "terms.txt": ["图书馆", "云计算"],
        "words.txt": ["云计算 30 n", "图书馆 20 n", "调度系统 5 n"],
    }
    Path("notes").mkdir()
    files |= {"notes/port.txt": lines[:1], "notes/library.txt": lines[2:3]}
    for name, rows in files.items():
        Path(name).write_text("".join(row + "\n" for row in rows), encoding="utf-8")
    for name in "reviews.csv", "reviews.xlsx":
        save_table(name, [["编号", "评论", "评分"], *([n, line, n % 2] for n, line in enumerate(lines))])
    output("bulk", "corpus.txt", "--tags", "-o", "tagged.txt")


def run_python(source, names):
    lines = source.splitlines()
    for statement in ast.parse(source).body:
        last = lines[statement.end_lineno - 1]
        following = "".join(lines[statement.end_lineno :][:1])
        expected = (following if following.startswith("# -> ") else last).partition("# -> ")[2]
        if expected:
            value = repr(eval(ast.unparse(statement), names))
            assert value == expected, f"{last} gave {value}"
        else:
            exec(ast.unparse(statement), names)


def run_page(page, folder):
    os.chdir(folder)
    write_examples()
    names = {}
    for language, source in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            run_python(source, names)
            continue
        for line in source.splitlines():
            if line.startswith("fastseg "):
                output(*shlex.split(line, comments=True)[1:])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path):
    # In a process of its own, since examples add words to jieba's global tokenizer.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pool.submit(run_page, page, tmp_path).result()


@pytest.mark.parametrize("page", [*PAGES, ROOT / "lexicons" / "README.md"], ids=lambda page: page.name)
def test_links(page):
    for path, anchor in LINK.findall(page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
