"""Ways to run the `fastseg` command in a test, and a text to run it on."""

import contextlib
import io
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from fastseg import cli

LINES = [
    "今天下午我们去图书馆看书。",
    "",
    "  新买的 laptop 花了5000元\u3000见 https://example.com/a?b=1 ",
    '他说："明天见！"😀\u2028好\\的',
    " \t",
    "中华人民共和国的科学技术大学",
]
TEXT = "".join(f"{line}\n" for line in LINES)


class Result(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    """Run a command in this process."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as out:
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()) as err:
            try:
                status = cli.main(list(map(str, arguments)))
            except SystemExit as stop:
                status = stop.code
        out.seek(0)
        return Result(status, out.read(), err.getvalue())


def output(*arguments):
    """What a command that succeeds prints."""
    result = run(*arguments)
    assert result.status == 0, result.err
    return result.out


def error(*arguments):
    """The one line that a command that fails prints."""
    result = run(*arguments)
    assert result.status and result.err.count("\n") == 1, result
    return result.err


def start(*arguments, python=("-m", "fastseg"), **how):
    """Start a command as a process, with pipes for its three streams."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, *python, *map(str, arguments)], **pipes | how)


def save(path, content):
    Path(path).write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def words(segmenter, text):
    return [word for word in segmenter.cut(text) if not word.isspace()]


def spaced(segmenter, lines=LINES, separator=" "):
    """What `bulk` should print, by the Python API."""
    return "".join(separator.join(words(segmenter, line)) + "\n" for line in lines)
