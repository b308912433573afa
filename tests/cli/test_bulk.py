import bz2
import gzip
import json
import lzma
import os
import random
import re
import sys
from pathlib import Path

import pytest

from fastseg import Segmenter
from fastseg.files import decoding
from tests.helpers.commands import LINES, TEXT, error, output, run, save, spaced, start, words


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("in.txt", TEXT)


def records(text):
    return [json.loads(line) if line else None for line in text.splitlines()]


@pytest.mark.parametrize("method", ["hybrid", "viterbi", "fmm", "bmm", "bimm"])
def test_each_line_is_cut_as_the_api_cuts_it(method):
    assert run("bulk", "in.txt", "--method", method) == (0, spaced(Segmenter(method=method)), "")


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_order_does_not_depend_on_threads_or_blocks(threads, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 200)
    lines = [f"{line}{number}" for number, line in enumerate(random.Random(1).choices(LINES, k=2000))]
    assert output("bulk", save("in.txt", "\n".join(lines)), "--threads", threads) == spaced(
        Segmenter(), lines
    )


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030"])
@pytest.mark.parametrize("form", ["text", "jsonl"])
def test_files_as_people_save_them(encoding, ending, form):
    result = run("bulk", save("我的 文件.txt", ending.join(LINES).encode(encoding)), "--format", form)
    assert result.out == output("bulk", "in.txt", "--format", form)
    assert ("GB18030" in result.err) == (encoding == "gb18030")


def test_an_empty_file_gives_an_empty_file():
    assert output("bulk", save("empty.txt", ""), "-o", "out.txt") == Path("out.txt").read_text() == ""


def test_many_files_and_folders_in_order():
    os.makedirs("texts/inner")
    save("texts/b.gz", gzip.compress("第二".encode()))
    save("texts/a.txt", "第一")
    save("texts/inner/c.xz", lzma.compress("第三\n".encode()))
    save("texts/.hidden", b"\xff")
    expected = spaced(Segmenter(), ["第一", "第二", "第三", *LINES])
    assert output("bulk", "texts", "--threads", "2", "in.txt") == expected


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma), ("zst", None)])
def test_the_output_is_compressed_as_its_name_asks(suffix, module):
    module = module or pytest.importorskip(
        "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    )
    output("bulk", "in.txt", "-o", f"out.{suffix}")
    assert module.decompress(Path(f"out.{suffix}").read_bytes()).decode() == spaced(Segmenter())


@pytest.mark.parametrize("form", ["text", "jsonl"])
def test_invalid_bytes_stop_the_run_or_are_counted(form):
    good = TEXT.encode() * 3000
    save("bad.txt", good + b"ab\xff\n\xe4\xb8")
    place = f"bad.txt: line {3000 * len(LINES) + 1}, byte offset {len(good) + 2}:"
    assert place in error("bulk", "in.txt", "bad.txt", "--format", form)
    save("bad.txt", TEXT.encode() + b"a\xff\n\xe4\xb8")
    result = run("bulk", "bad.txt", "--format", form, "--encoding=utf-8", "--errors=replace")
    assert result.out == output("bulk", save("fixed.txt", TEXT + "a\ufffd\n\ufffd"), "--format", form)
    assert "bad.txt: replaced 2 invalid" in result.err


def test_user_words_and_patterns():
    save("forced.csv", "词语,词频\r\n午我们,5\r\n图书馆看,3\r\n".encode("gbk"))
    save("weighed.txt", "的科学 100\n")
    segmenter = Segmenter(user_words=["午我们", "图书馆看"], patterns=[r"了\d+元"])
    segmenter.add_word("的科学", 100, force=False)
    result = output(
        "bulk", "in.txt", "--user-dict", "forced.csv", "--extra-words", "weighed.txt", "--pattern", r"了\d+元"
    )
    assert result == spaced(segmenter)
    assert {"午我们", "图书馆看", "了5000元"} <= set(result.split())


def test_a_dictionary_need_not_share_the_encoding_of_the_input():
    save("gbk.txt", TEXT.encode("gb18030"))
    result = output("bulk", "gbk.txt", "--encoding", "gbk", "--user-dict", save("user.txt", "午我们"))
    assert "午我们" in result.split()
    command = "cut", "un café noir", "--user-dict", save("user.txt", "café noir 5".encode("latin-1"))
    assert "pass --list-encoding" in error(*command)
    assert output(*command, "--list-encoding", "latin-1") == "un café_noir\n"


def test_stop_words_and_punctuation():
    result = output(
        "bulk", "in.txt", "--stop-words", save("stop.txt", "的\r\n\r\n 我们\n#\n"), "--no-punctuation"
    )
    assert result == spaced(Segmenter(stop_words=["的", "我们"], keep_punctuation=False))
    assert not {"的", "我们", "。"} & set(result.split())
    assert "stop.txt: line 2" in error(
        "bulk", "in.txt", "--stop-words", save("stop.txt", "的\n" + "长" * 300)
    )


def test_search_mode():
    found = output("bulk", "in.txt", "--search", "--user-dict", save("user.txt", "科学技术大学")).split()
    assert {"科学技术大学", "科学", "技术", "大学"} <= set(found)
    for record in records(output("bulk", "in.txt", "--search", "--format", "jsonl")):
        assert all(
            record["text"][token["start"] : token["end"]] == token["text"] for token in record["tokens"]
        )


@pytest.mark.parametrize("universal", [False, True])
def test_tags(universal):
    tagged = [Segmenter().tag(line, universal=universal) for line in LINES]
    flag = "--universal" if universal else "--tags"
    assert output("bulk", "in.txt", flag).split("\n")[:-1] == [
        " ".join(f"{word}/{tag}" for word, tag in pairs if not word.isspace()) for pairs in tagged
    ]
    found = records(output("bulk", "in.txt", flag, "--format", "jsonl"))
    assert [[(token["text"], token["tag"]) for token in record["tokens"]] for record in found] == tagged
    assert "图书馆/place" in output(
        "bulk", "in.txt", "--tags", "--user-dict", save("user.txt", "图书馆 3 place")
    )


@pytest.mark.parametrize("repeats", [1, 20_000])
def test_separators(repeats):
    lines = [LINES[0] * repeats, *LINES]
    save("in.txt", "\r\n".join(lines))
    assert output("bulk", "in.txt", "--separator", " / ") == spaced(Segmenter(), lines, " / ")
    assert output("bulk", "in.txt", "--separator", r"\t") == spaced(Segmenter(), lines, "\t")


def test_jsonl_has_offsets_and_kinds():
    assert records(output("bulk", "in.txt", "--format", "jsonl")) == [
        {"text": line, "tokens": [token._asdict() for token in Segmenter().tokenize(line)]} for line in LINES
    ]


def test_conllu_loads_in_the_conllu_package():
    conllu = pytest.importorskip("conllu")
    sentences = conllu.parse(output("bulk", "in.txt", "--format", "conllu", "--tags"))
    assert [sentence.metadata["sent_id"] for sentence in sentences] == ["1", "3", "4", "6"]
    for sentence in sentences:
        line = LINES[int(sentence.metadata["sent_id"]) - 1]
        assert [token["form"] for token in sentence] == words(Segmenter(), line)
        assert all(token["upos"].isupper() and token["xpos"] for token in sentence)
        rebuilt = "".join(token["form"] + ("" if token["misc"] else " ") for token in sentence)
        assert rebuilt.split() == line.split() == sentence.metadata["text"].split()


def test_json_lines_keep_their_other_fields_as_written():
    text = '我们\n出发\\ "吧"\ud800'
    rows = [
        f'{{"id": 1.10, "text": {json.dumps(text)}, "n": {10**30}}}',
        "",
        '{"text": null}',
        '{"text": ""}',
    ]
    result = output("bulk", save("in.jsonl", "\r\n".join(rows)), "--field", "text")
    assert result.startswith(rows[0][:-1])
    assert [row and row["tokens"] for row in records(result)] == [words(Segmenter(), text), None, None, []]
    replaced = records(output("bulk", "in.jsonl", "--field", "text", "--into", "text"))
    assert replaced[0] == {"id": 1.1, "n": 10**30, "text": words(Segmenter(), text)}
    assert replaced[3] == {"text": []}


@pytest.mark.parametrize("flags", [["--tags"], ["--search"], ["--format", "conllu"], ["--pattern", "a.a"]])
def test_threads_change_no_output(flags):
    save("in.txt", "\n".join(LINES * 3000))
    assert output("bulk", "in.txt", *flags, "--threads", 3) == output(
        "bulk", "in.txt", *flags, "--threads", 1
    )


def test_rules_on_several_cores_give_the_same_lines_and_errors(monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_SIZE", 300)
    rows = [json.dumps({"text": line}) for line in LINES * 20]
    command = "bulk", save("in.jsonl", "\n".join(rows)), "--field", "text", "--rules", save("none.rules", "")
    assert output(*command, "--threads", 2) == output(*command, "--threads", 1)
    save("in.jsonl", "\n".join([*rows, "[]", *rows]))
    assert f"line {len(rows) + 1}: expected a JSON object" in error(
        *command, "--threads", 2, "-o", "out.jsonl"
    )


def test_sentence_ids_run_on_from_file_to_file():
    result = output("bulk", save("a.txt", "好\n\n好"), save("b.txt", "好\n"), "a.txt", "--format", "conllu")
    assert [line[12:] for line in result.split("\n") if "sent_id" in line] == list("13457")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ('{"text": "好"', "not JSON"),
        ("[1]", "expected a JSON object"),
        ('{"body": "好"}', "no field 'text'; the record has body"),
        ('{"text": true}', "the field 'text' is not a string"),
        pytest.param("[" * 100_000, "nested past", id="nested"),
    ],
)
def test_a_bad_record_names_its_line(row, message):
    save("in.jsonl", f'{{"text": "好"}}\n\n{row}\n')
    assert f"in.jsonl: line 3: {message}" in error("bulk", "in.jsonl", "--field", "text")
    result = run("bulk", "in.jsonl", "--field", "text", "--skip-invalid")
    assert result.out == '{"text": "好", "tokens": ["好"]}\n'
    assert f"left out 1 invalid record, the first at line 3: {message}" in result.err


def test_recurring_strings_are_counted_over_the_corpus():
    output("compile", save("words.txt", "我们 50\n看见 50\n喜欢 50\n找到 50\n"), "-o", "small.fsl")
    lines = ["我们看见咕噜", "咕噜喜欢我们", "找到咕噜"] * 2 + ["看见呼啦"]
    flags = ["--lexicon", "small.fsl", "--oov", "none", "--recurring"]
    save("in.txt", "\n".join(lines))
    assert "咕噜" not in output("bulk", "in.txt", *flags, "line")
    counted = output("bulk", "in.txt", *flags, "corpus")
    assert counted.count("咕噜") == 6 and "呼啦" not in counted
    assert start("bulk", *flags, "corpus").communicate("\n".join(lines).encode(), 60)[0].decode() == counted
    save("in.jsonl", "\n".join(json.dumps({"text": line}) for line in lines))
    found = records(output("bulk", "in.jsonl", "--field", "text", *flags, "corpus"))
    assert [" ".join(record["tokens"]) for record in found] == counted.splitlines()


def test_the_limit_on_a_line_can_be_changed():
    save("long.txt", "短\n" + "a " * 600_000)
    assert "line 2: longer than the limit of 1 MiB; --max-line" in error(
        "bulk", "long.txt", "--max-line", "1"
    )
    assert output("bulk", "long.txt", "--max-line", "2").count("a") == 600_000


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("absent.txt", "absent.txt: cannot open"),
        ("--lexicon absent.fsl", "absent.fsl: cannot open"),
        ("--lexicon in.txt", "in.txt: not a fastseg lexicon"),
        ("--user-dict absent.txt", "absent.txt: cannot open"),
        ("--method best", "unknown method"),
        ("--oov people", "unknown oov"),
        ("--pattern (", "not a regular expression"),
        ("--threads 0", "above 0"),
        ("--encoding klingon", "unknown encoding"),
        ("--separator=", "printable"),
        ("--search --tags", "overlap"),
        ("--into x", "--field"),
        ("--recurring corpus --method fmm", "hybrid or viterbi"),
        ("-o absent/out.txt", "absent/out.txt: cannot write"),
        ("-o .", "folder"),
        *((f"-o out.{form}", f"not .{form}") for form in ("parquet", "csv", "jsonl", "xlsx", "html")),
        ("--no-header", "goes with --field"),
    ],
)
def test_a_mistake_gets_one_line(flags, message):
    assert message in error("bulk", "in.txt", *flags.split())


def test_plain_text_needs_no_slow_import():
    def imported(*python):
        log = start(python=("-X", "importtime", *python)).communicate(timeout=60)[1].decode()
        assert "error" not in log.replace("errors", "")
        return set(re.findall(r"\| +([\w.]+)$", log, re.MULTILINE))

    extra = imported("-m", "fastseg", "bulk", "in.txt", "--encoding=utf-8", "-o", "out.txt")
    extra -= imported("-c", "import fastseg")
    assert "fastseg.files.decoding" in extra
    assert not extra & {"chardet", "concurrent", "json", "typing", "numpy", "shutil", "tempfile", "tqdm"}


def test_terms_are_the_apis():
    assert output("bulk", "in.txt", "--terms") == "".join(
        " ".join(Segmenter().terms(x)) + "\n" for x in LINES
    )


def test_wrapped_text_is_cut_as_its_paragraphs():
    paragraphs = [
        "第一章 总则",
        "　　我们要大力发展新能源汽车，推动产业升级和绿色转型，让城市的空气更加清新。",
        "",
        "好。",
    ]
    wrapped = [line[at : at + 10] for line in paragraphs for at in range(0, len(line) or 1, 10)]
    assert output("bulk", save("in.txt", "\n".join(wrapped)), "--unwrap") == spaced(Segmenter(), paragraphs)
    save("in.jsonl", json.dumps({"text": "\n".join(wrapped)}))
    [record] = records(output("bulk", "in.jsonl", "--field", "text", "--unwrap"))
    assert record == {"text": "\n".join(wrapped), "tokens": words(Segmenter(), "\n".join(paragraphs))}
    assert output("cut", "发展新能\n源汽车", "--unwrap") == output("cut", "发展新能源汽车")
