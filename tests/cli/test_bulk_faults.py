"""Signals, pipes, full disks and memory, which take real processes."""

import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from fastseg import FastsegError, Segmenter
from fastseg.files import atomic
from tests.helpers.commands import LINES, TEXT, error, output, save, spaced, start

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals, devices and /proc")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("in.txt", TEXT)
    save("old.out", "old")


def assert_nothing_changed():
    assert sorted(os.listdir()) == ["in.txt", "old.out"]
    assert Path("old.out").read_text() == "old"
    assert Path("in.txt").read_bytes() == TEXT.encode()


def start_interruptible(*arguments):
    # A test run in the background would pass on an ignored SIGINT.
    return start(*arguments, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, 9])
@pytest.mark.parametrize("command", [["bulk"], ["bulk", "--search"], ["count"]], ids=" ".join)
def test_a_signal_ends_the_run_quietly_and_leaves_the_old_file(command, number):
    with start_interruptible(*command, "-o", "old.out") as process:
        process.stdin.write("图书馆\n".encode() * 10_000)  # more than a pipe holds, so it is at work
        process.stdin.flush()
        process.send_signal(number)
        assert process.wait(60) == -number
        assert process.stderr.read() == b""
    if number == 9 and not atomic._open_unnamed("."):
        pytest.skip("this file system has no unnamed files, so a killed run leaves its temporary one")
    assert_nothing_changed()


def test_ctrl_c_stops_an_endless_pattern():
    with start_interruptible("bulk", "--pattern", "(a+)+b") as process:
        process.stdin.write(b"ready\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"ready\n"
        process.stdin.write(b"a" * 80 + b"\n")
        process.stdin.flush()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.3)
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(30) == -signal.SIGINT
        finally:
            process.kill()


@pytest.mark.parametrize("command", ["bulk in.txt -o old.out", "count in.txt -o new.csv"])
def test_a_write_that_fails_leaves_the_old_file(command):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    process = start(*command.split(), preexec_fn=limit, env=environment)
    expected = f"fastseg: error: {command.split()[-1]}: cannot write: File too large\n"
    assert process.communicate(timeout=60)[1].decode() == expected
    assert process.returncode == 1
    assert_nothing_changed()


@pytest.mark.parametrize("command", [["bulk", "in.txt"], ["cut", "好"]], ids=" ".join)
def test_a_full_or_closed_standard_output_is_an_error(command):
    with open("/dev/full", "wb") as full:
        processes = [start(*command, stdout=full), start(*command, preexec_fn=lambda: os.close(1))]
    for process in processes:
        message = process.communicate(timeout=60)[1].decode()
        assert message.startswith("fastseg: error: cannot write the output") and message.count("\n") == 1
        assert process.returncode == 1


def test_bad_input_leaves_the_old_file(tmp_path_factory):
    bad = save(tmp_path_factory.mktemp("bad") / "bad.txt", TEXT.encode() * 3000 + b"\xff")
    assert "invalid UTF-8" in error("bulk", "in.txt", bad, "-o", "old.out")
    assert_nothing_changed()


def test_writing_over_an_input_loses_nothing():
    for command in [
        "bulk in.txt",
        "bulk in.txt old.out",
        "bulk .",
        "bulk old.out --user-dict in.txt",
        "cut 好 --stop-words in.txt",
        "compile in.txt",
        "compile --corpus .",
        "eval in.txt",
    ]:
        assert "would replace this input" in error(*command.split(), "-o", "./in.txt")
    for command in "bulk in.txt", "count in.txt", "bulk old.out --user-dict in.txt":
        with open("in.txt", "ab") as appended:
            assert (
                b"also the standard output"
                in start(*command.split(), stdout=appended).communicate(timeout=60)[1]
            )
    assert_nothing_changed()


@pytest.mark.parametrize("missing", [None, "O_TMPFILE", "link"])
def test_replacing_keeps_the_link_and_the_mode(missing, monkeypatch):
    def refuse(*arguments, **how):
        raise PermissionError

    if missing == "link":
        monkeypatch.setattr(os, "link", refuse)
    elif missing:
        monkeypatch.delattr(os, missing)
    with pytest.raises(FastsegError, match="No space"), atomic.replacing("old.out") as stream:
        stream.write(b"half")
        raise OSError(28, "No space left on device")
    assert_nothing_changed()
    os.chmod("old.out", 0o640)
    os.symlink("old.out", "link")
    with atomic.replacing("link") as stream:
        stream.write(b"new")
    assert Path("link").is_symlink() and Path("old.out").read_text() == "new"
    assert os.stat("old.out").st_mode & 0o777 == 0o640
    assert len(os.listdir()) == 3


def test_a_file_that_the_shell_holds_open_is_appended_to():
    with open("old.out", "ab") as appended:
        start("cut", "好", "-o", "/dev/stdout", stdout=appended).communicate(timeout=60)
    assert Path("old.out").read_bytes().decode() == "old好\n"


def test_recompiling_does_not_disturb_a_process_that_has_the_lexicon_open():
    output("compile", save("words.txt", "甲乙\n" + "\n".join(map(str, range(5000)))), "-o", "my.fsl")
    with start("bulk", "--lexicon", "my.fsl", "--method", "fmm") as process:
        for _ in range(2):  # this also shows that a pipe gets each line's answer at once
            process.stdin.write("甲乙丙\n".encode())
            process.stdin.flush()
            assert process.stdout.readline().decode() == "甲乙 丙\n"
            output("compile", save("words.txt", "乙丙"), "-o", "my.fsl")
    assert output("cut", "甲乙丙", "--lexicon", "my.fsl", "--method", "fmm") == "甲 乙丙\n"


def test_a_reader_that_closes_the_pipe_ends_the_run_quietly():
    with start("bulk", save("in.txt", TEXT * 10_000)) as process:
        assert process.stdout.readline().decode() == spaced(Segmenter(), LINES[:1])
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


def test_progress_shows_on_a_terminal():
    terminal, device = os.openpty()
    start("bulk", "in.txt", "-o", "out.txt", stderr=device).communicate(timeout=60)
    os.close(device)
    with open(terminal, "rb", buffering=0) as screen:
        assert b"100%" in screen.read(1000)


MEASURED = """
import sys
from fastseg.cli import main
status = main()
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
sys.exit(status)
"""


def test_memory_stays_bounded_on_the_longest_lines():
    def measured(data):
        options = "-o", os.devnull, "--threads", 8, "--method", "fmm"
        return start("bulk", save("in.txt", data), *options, python=("-c", MEASURED)).communicate(timeout=300)

    line = ("😀" + "中文" + "ab, " * (4 << 20)).encode()[: 16 << 20]
    least, _ = measured(line[:100])  # an emulator's own memory counts too
    kilobytes, message = measured((line + b"\r\n") * 3 + line * 2)
    assert b"line 4: longer than the limit of 16 MiB" in message
    # The allocator of free-threaded Python keeps freed memory a while, for each thread.
    assert int(kilobytes) - int(least) < (225_000 if sysconfig.get_config_var("Py_GIL_DISABLED") else 80_000)


@pytest.mark.parametrize(
    "command", ["cut - --no-punctuation", "explain -", "discover -", "eval -", "bulk --search"]
)
def test_a_file_on_standard_input_is_an_input_too(command):
    with open("in.txt", "rb") as file:
        message = start(*command.split(), "-o", "in.txt", stdin=file).communicate(timeout=60)[1]
    assert b"would replace this input" in message
    assert_nothing_changed()


def test_a_message_cannot_steer_the_terminal():
    message = error("bulk", save("\x1b[2J.jsonl", '{"\\u001b]0;\\u009b\\u202e": 1}'), "--field", "text")
    assert message[:-1].isprintable() and r"\x1b[2J.jsonl" in message


def test_a_job_goes_on_without_its_messages():
    with start("count", save("gbk.txt", TEXT.encode("gb18030")), "-o", "top.txt") as process:
        process.stderr.close()
        assert process.wait(60) == 0
    assert Path("top.txt").read_bytes().decode() == output("count", "in.txt")


def test_a_full_disk_under_a_workbook_gets_one_line():
    pytest.importorskip("xlsxwriter")
    os.symlink("/dev/full", "out.xlsx")
    process = start("bulk", save("in.csv", "text\n好"), "--field", "text", "-o", "out.xlsx")
    assert (
        process.communicate(timeout=60)[1]
        == b"fastseg: error: out.xlsx: cannot write: No space left on device\n"
    )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_parquet_quietly(number):
    pa, pq = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    pq.write_table(pa.table({"text": [f"{LINES[0]}{row}" for row in range(200_000)]}), "in.parquet")
    with start_interruptible("bulk", "in.parquet", "--field", "text", "--threads", 2) as process:
        process.stdout.read(100_000)
        process.send_signal(number)
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", -number)
