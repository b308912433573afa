"""Pipes, devices, names and open files, where the systems differ."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from fastseg import Segmenter
from fastseg.files import folders
from tests.helpers.commands import LINES, TEXT, error, output, save, spaced, start

on_windows = pytest.mark.skipif(os.name != "nt", reason="only Windows locks a file that is open")
LEXICON = Path(__file__).parents[1] / "fixtures" / "format-1" / "lexicon-hybrid.fsl"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("a.txt", TEXT)


def test_pipes_carry_utf8_and_bare_line_feeds_whatever_the_code_page():
    process = start("bulk", env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    out, err = process.communicate(f"{TEXT}中\x1a文\r\n".encode())  # 0x1A ends a file in text mode
    assert (out.decode(), err) == (spaced(Segmenter(), [*LINES, "中\x1a文"]), b"")


def test_a_line_from_a_pipe_is_answered_before_the_next_comes():
    with start("bulk") as process:
        process.stdin.write("我们在北京学习中文，他们在上海工作。\n".encode("gbk"))
        process.stdin.flush()
        assert process.stdout.readline().decode().startswith("我们 在 北京")


def test_a_reader_may_leave_early():
    with start("bulk", save("big.txt", TEXT * 5000)) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_the_null_device_as_input_and_output():
    assert output("bulk", "a.txt", "-o", os.devnull) == output("bulk", os.devnull) == ""
    assert start("bulk", stdin=subprocess.DEVNULL).communicate() == (b"", b"")
    assert os.listdir() == ["a.txt"]


def test_names_outside_the_code_page():
    os.mkdir("文 件😀")
    shutil.copy(LEXICON, "文 件😀/词典.fsl")
    arguments = save("文 件😀/入.txt", TEXT), "--lexicon", "文 件😀/词典.fsl", "-o", "文 件😀/出.txt"
    assert start("bulk", *arguments).communicate() == (b"", b"")
    assert Path("文 件😀/出.txt").read_bytes().decode() == spaced(Segmenter(LEXICON))


def test_wildcards_where_no_shell_expands_them(monkeypatch):
    monkeypatch.setattr(folders, "_SHELL_EXPANDS", False)
    os.mkdir("[新]")
    for name, text in {"b.txt": "乙", "a.txt": "甲", "~$a.txt": "丙", "c.md": "丁"}.items():
        save(f"[新]/{name}", text + "\n")
    assert output("bulk", "[新]/*.txt", "[新]/c.m?", "[新]/a.txt") == "甲\n乙\n丁\n甲\n"
    assert "*.csv: no file matches" in error("bulk", "*.csv")
    output("compile", "[新]/?.txt", "-o", "x.fsl")
    assert sorted(Segmenter("x.fsl").lexicon) == ["乙", "甲"]


@on_windows
def test_an_output_that_is_open_elsewhere_is_kept():
    with open(save("out.txt", "old"), "rb"):
        assert "open in Excel" in error("bulk", "a.txt", "-o", "out.txt")
    assert sorted(os.listdir()) == ["a.txt", "out.txt"] and Path("out.txt").read_bytes() == b"old"


def test_a_lexicon_in_use_can_be_replaced():
    segmenter = Segmenter(shutil.copy(LEXICON, "x.fsl"))
    before = segmenter.cut(TEXT)
    output("compile", save("w.txt", "中文"), "-o", "x.fsl")
    assert (segmenter.cut(TEXT), list(Segmenter("x.fsl").lexicon)) == (before, ["中文"])


@on_windows
def test_an_input_is_known_in_another_case():
    assert "would replace this input" in error("bulk", "a.txt", "--no-punctuation", "-o", "A.TXT")
