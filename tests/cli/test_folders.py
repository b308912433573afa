import gzip
import io
import os
import random
import signal
import tarfile
import time
from pathlib import Path

import pytest

from fastseg import Segmenter
from tests.helpers.commands import TEXT, error, output, run, save, spaced, start

PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
needs_posix = pytest.mark.skipif(os.name != "posix", reason="uses links, pipes and signals")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.makedirs("in/一/二")
    save("in/a.txt", TEXT)


def tree(top):
    return {
        path.relative_to(top).as_posix(): path.read_bytes() for path in Path(top).rglob("*") if path.is_file()
    }


@pytest.mark.parametrize("threads", [1, 3])
def test_each_file_has_its_own_output_and_encoding(threads):
    expected = {"a.txt": spaced(Segmenter()).encode()}
    for number in range(100):
        line, name = f"今天下午我们去图书馆看第{number}本书。", f"一/{'二/' * (number % 2)}{number}.txt"
        save(f"in/{name}", line.encode(("utf-8", "gbk", "utf-16")[number % 3]))
        expected[name] = spaced(Segmenter(), [line]).encode()
    for hidden in ".DS_Store", "~$a.xlsx", "Thumbs.db":
        save(f"in/{hidden}", PNG)
    result = run("bulk", "in", "-o", "out/new/", "--threads", threads)
    assert result.status == 0 and tree("out/new") == expected
    assert result.err.count("\n") == 4 and "and 30 more: detected the encoding" in result.err


@needs_posix
def test_what_cannot_be_read_is_named_and_the_rest_is_done():
    save("in/b.png", PNG)
    save("in/c.bin", random.Random(1).randbytes(5000))
    save("in/d.txt", TEXT.encode() * 2000 + b"\xff")
    os.symlink("absent", "in/e.txt")
    os.mkfifo("in/f.txt")
    save("in/z.txt.gz", gzip.compress("好".encode()))
    result = run("bulk", "in", "-o", "out/", "--recurring", "corpus")
    assert result.status == 1 and sorted(tree("out")) == ["a.txt", "z.txt.gz"]
    assert gzip.decompress(tree("out")["z.txt.gz"]).decode() == "好\n"
    causes = (
        "b.png: not text but a picture",
        "c.bin: not text",
        "d.txt: line 12001",
        "e.txt: cannot open",
        "f.txt: skipped: not a file",
    )
    assert all(cause in result.err for cause in causes) and "4 failed, as named above; 2 done" in result.err


def test_a_folder_of_tables_keeps_each_form():
    os.remove("in/a.txt")
    save("in/a.csv", "text\n好")
    save("in/b.json", '[{"text": "好"}]')
    output("bulk", "in", "--field", "text", "-o", "out/")
    assert tree("out") == {
        "a.csv": "\ufefftext,tokens\n好,好\n".encode(),
        "b.json": '[\n{"text": "好", "tokens": ["好"]}\n]\n'.encode(),
    }


def test_several_arguments_keep_their_names_and_may_not_collide():
    output("bulk", "in", save("b.txt", "好"), "-o", "out/")
    assert sorted(tree("out")) == ["b.txt", "in/a.txt"]
    assert "would both be written" in error("bulk", "in/a.txt", save("a.txt", "好"), "-o", "out")
    assert "standard input has no name" in error("bulk", "-o", "out/")


@needs_posix
@pytest.mark.parametrize(
    "arguments",
    [
        "in -o in/",
        "in -o in/new/",
        "in -o link/",
        "in -o out/",
        "in/a.txt -o in",
        "in -o ./ --user-dict a.txt",
    ],
)
def test_it_never_writes_into_its_input(arguments):
    save("in/一/b.txt", "好")
    save("a.txt", "好")
    os.symlink("in/一", "link")
    os.mkdir("out")
    os.symlink("../in", "out/一")
    before = tree(".")
    assert "the output would" in error("bulk", *arguments.split())
    assert tree(".") == before and not os.path.exists("in/new")


@needs_posix
def test_a_linked_folder_is_read_and_a_loop_is_named():
    os.mkdir("elsewhere")
    save("elsewhere/b.txt", "好")
    os.symlink("../elsewhere", "in/linked")
    os.symlink("..", "in/一/loop")
    result = run("bulk", "in")
    assert result.out == spaced(Segmenter()) + "好\n" and "loop: skipped" in result.err


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:xz"])
def test_a_tar_archive_is_not_text(mode):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode=mode) as archive:
        archive.add("in/a.txt")
    assert "a tar archive; unpack it" in error("bulk", save("in.tgz", data.getvalue()))


@needs_posix
@pytest.mark.parametrize("number", [signal.SIGTERM, 9])
def test_workers_end_with_their_parent(number):
    for index in range(1000):
        save(f"in/{index}.txt", TEXT)
    with start("bulk", "in", "-o", "out/", "--threads", 2) as process:
        while not os.path.exists("out/0.txt") and process.poll() is None:
            time.sleep(0.002)
        process.send_signal(number)
        assert process.communicate(timeout=60)[1] == b""  # the pipe ends only when every worker has
    assert set(tree("out").values()) == {spaced(Segmenter()).encode()}


@pytest.mark.parametrize("command", ["bulk", "count", "keywords", "discover"])
def test_no_output_goes_where_a_later_run_would_read_it(command):
    assert "would go into the input folder" in error(command, "in", "-o", "in/一/all.txt")


@needs_posix
def test_a_named_pipe_in_a_folder_is_named_and_left_out():
    os.mkfifo("in/b")
    result = run("bulk", "in")
    assert (result.status, result.out) == (0, spaced(Segmenter())) and "b: skipped" in result.err


@needs_posix
def test_a_new_output_is_no_more_readable_than_its_input():
    save("in/一/二/b.txt", "好")
    os.chmod("in/一", 0o700)
    os.chmod("in/a.txt", 0o640)
    mask = os.umask(0o022)
    try:
        output("bulk", "in", "-o", "out/")
        output("bulk", "in/a.txt", "-o", "new.txt")
        output("count", "in/一", "-o", "new.csv")
    finally:
        os.umask(mask)
    modes = {
        "out/a.txt": 0o640,
        "out/一": 0o700,
        "out/一/二/b.txt": 0o600,
        "new.txt": 0o640,
        "new.csv": 0o600,
    }
    assert {name: os.stat(name).st_mode & 0o777 for name in modes} == modes


def test_a_folder_is_read_as_spark_reads_it():
    for name in "data/_temporary/0", "data/_dt=1":
        os.makedirs(name)
        save(f"{name}/part-0.csv", "text\n好")
    save("data/_SUCCESS", "")
    save("data/_dt=1/part-1.csv", "")
    save("data/_notes.csv", "text\n差")
    assert output("count", "data", "--field", "text") == "好\t1\n差\t1\n"
    os.mkdir("data/_delta_log")
    assert "a Delta table" in error("count", "data", "--field", "text")
