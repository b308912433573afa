import os
import subprocess
import sys

import pytest

from fastseg.jieba.__main__ import main

WORDS = "我们 90 r\n在 90 p\n北京 30 ns\n大学 40 n\n北京大学 20 nt\n京大 1 n\n"
TEXT = "我们在北京大学\r\n\r\n大学 在北京"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"dict": WORDS, "text": TEXT, "user": "在北京 500 nz\n北京大学 0\n"}.items():
        (tmp_path / name).write_bytes(text.encode())


@pytest.mark.parametrize("flags", ["", "-n -d", "-a -q --delimiter=|", "-u user -a -p", "--no-hmm --pos /"])
def test_the_output_is_jiebas(flags, capsys, tmp_path):
    pytest.importorskip("jieba")
    arguments = ["text", "-D", "dict", *flags.split()]
    expected = subprocess.run(
        [sys.executable, "-m", "jieba", *arguments],
        env=os.environ | {"PYTHONUTF8": "1", "TMPDIR": str(tmp_path)},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert main(arguments) == 0
    assert capsys.readouterr().out == expected.stdout.replace("|| ||", "| |")  # full mode's empty strings


def test_it_reads_standard_input_in_any_encoding():
    command = [sys.executable, "-m", "fastseg.jieba", "-d"]
    result = subprocess.run(command, input="我们喜欢北京\n".encode("gbk"), capture_output=True, check=True)
    assert result.stdout.decode().splitlines() == ["我们 喜欢 北京"]


@pytest.mark.parametrize("arguments", ["absent", "text -D absent", "text -u absent"])
def test_a_missing_file_is_named(arguments, capsys):
    assert main(arguments.split()) == 1
    printed = capsys.readouterr()
    assert not printed.out and printed.err.startswith("fastseg: error: absent")
