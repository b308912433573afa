import bz2
import gzip
import lzma
import random
import re
import sys
from array import array

import pytest

from fastseg import InputError, SettingError, limits
from fastseg.files import decoding, notices
from fastseg.files._lines import count_lines, strings, tabbed
from fastseg.files.decoding import read_lines

SIMPLIFIED = ["今天下午我们去图书馆看书。", "", "新买的 laptop 花了5000元", "他说：“明天见！”"]
TRADITIONAL = ["今天下午我們去圖書館看書。", "", "新買的 laptop 花了5000元", "他說：「明天見！」"]


@pytest.fixture
def read(tmp_path):
    def read(data, **how):
        path = tmp_path / "输入 1.txt"
        path.write_bytes(data)
        return list(read_lines(path, **how))

    return read


@pytest.fixture
def heard(monkeypatch):
    messages = []
    monkeypatch.setattr(notices, "listener", messages.append)
    return messages


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk", "gb18030", "big5"]
)
def test_every_encoding_and_line_end_gives_the_same_lines(read, encoding, ending, capsys):
    lines = TRADITIONAL if encoding == "big5" else SIMPLIFIED
    assert read(ending.join(lines).encode(encoding)) == lines
    assert read((ending.join(lines) + ending).encode(encoding)) == lines
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("云计算 5 n\n机器学习\n", "gbk"),
        ("雲端運算 5 n\n機器學習\n", "big5"),
        ("雲端運算\n機器學習\n", "gbk"),
        ("法庭\n製程\n", "big5"),  # every second byte is ASCII
        ("佢哋喺邊度食飯\n我嘅朋友\n", "big5hkscs"),
        ("他姓𠮷，今年三十岁\n", "gb18030"),
        ("plain words\n", "utf-16-be"),
        ("café\nпривет\n±5°\n", "utf-8"),
        ("零\0字节\n", "utf-8"),
    ],
)
def test_small_files_are_detected(read, text, encoding):
    assert read(text.encode(encoding)) == text.splitlines()


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_replacing_counts_only_invalid_bytes_and_keeps_the_lines(read, heard, encoding):
    line = SIMPLIFIED[0].encode(encoding)
    lines = read(line + b"\xff\n" + line + b"\x81\n" + line, errors="replace", encoding=encoding)
    assert lines == [SIMPLIFIED[0] + "\ufffd"] * 2 + [SIMPLIFIED[0]]
    assert "replaced 2 invalid" in heard[-1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "gb18030"])
def test_lines_do_not_depend_on_where_reads_end(read, monkeypatch, encoding):
    generator = random.Random(1)
    for _ in range(150):
        monkeypatch.setattr(decoding, "BLOCK_SIZE", generator.randint(1, 12))
        # In UTF-16 the bytes of 上, 不 and ਊ look like line ends.
        text = "".join(generator.choices("\r\n\n上不一ਊ a😀\u2028\x85", k=generator.randint(0, 30)))
        expected = re.split(r"\r\n|\r|\n", text)
        assert read(text.encode(encoding), encoding=encoding) == expected[: -1 if not expected[-1] else None]


def test_the_line_counter_agrees_with_splitlines():
    generator = random.Random(2)
    for size in [*range(20), 239, 240, 241, 5000]:
        for alphabet in (b"\n", b"\r\na", b"\n\xef\xbbaaaa"):
            data = bytes(generator.choices(alphabet, k=size))
            untidy = b"\r" in data or b"\xef\xbb" in data
            assert count_lines(data) == (len((data + b"a").splitlines()) - 1, untidy)


def test_tabbed_rows_hold_no_stray_tab_or_line_end():
    def spelt(cell):
        return " ".join(cell.split()) if re.search("[\t\r\n]", cell) else cell

    generator = random.Random(3)
    cells = [
        7,
        -120,
        10**30,
        0.5,
        None,
        *("".join(generator.choices("好a  \t\r\n\0😀\udc80", k=n % 5)) for n in range(99)),
    ]
    rows = [tuple(generator.choices(cells, k=n % 4)) for n in range(500)]
    text = "".join("\t".join(spelt(str(cell)) for cell in row) + "\n" for row in rows)
    assert tabbed(rows) == text


def test_empty_files_and_joined_marks(read):
    assert read(b"") == read(b"\xef\xbb\xbf") == read(b"\xff\xfe") == []
    assert read(b"\n") == [""]
    assert read("一\n".encode("utf-8-sig") * 2) == ["一", "一"]


def _zstd(data):
    return pytest.importorskip(
        "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    ).compress(data)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, _zstd])
def test_compression_is_told_from_the_content(read, compress):
    packed = compress("\n".join([*SIMPLIFIED, ""]).encode("gbk"))
    assert read(packed + packed) == SIMPLIFIED * 2
    assert read(compress(b"")) == []
    for damaged in (packed[:-5], packed[:20] + b"\xff" * 9 + packed[29:-9]):
        with pytest.raises(InputError, match="damaged"):
            read(damaged)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("padding", [4, 300_000])
def test_padding_after_a_stream_loses_nothing(read, compress, padding):
    streams = [compress(text.encode()) + bytes(padding) for text in ("一\n", "", "二\n" * 200_000, "三\n")]
    assert read(b"".join(streams)) == ["一", *["二"] * 200_000, "三"]


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, _zstd])
def test_damage_to_a_later_stream_never_loses_text_in_silence(read, compress):
    first, second, third = (compress(f"{line}\n".encode()) for line in "abc")
    damaged = [first + second + third[:end] for end in range(1, len(third))]
    if compress is not _zstd:  # which has no checksum by default
        for at in range(len(second)):
            damaged.append(first + second[:at] + bytes([second[at] ^ 0x55]) + second[at + 1 :] + third)
    for data in damaged:
        try:
            assert read(data) == ["a", "b", "c"]  # some bytes of a header mean nothing
        except InputError as error:
            assert re.search("damaged|invalid", str(error))
    with pytest.raises(InputError, match="damaged"):
        read(first + b"text that was appended\n")


def test_the_limit_on_a_line(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1 << 20)
    longest = b"a" * (1 << 20)
    assert [len(line) for line in read(b"b\n" + longest + b"\r\n" + longest)] == [1, 1 << 20, 1 << 20]
    with pytest.raises(InputError, match="line 2: longer than the limit of 1 MiB"):
        read(b"b\n" + longest + b"a\n")


def test_what_cannot_be_read_is_named(read, tmp_path):
    with pytest.raises(InputError, match="Office document"):
        read(b"PK\x03\x04" + bytes(40))
    with pytest.raises(InputError, match=r"absent\.txt: cannot open"):
        list(read_lines(tmp_path / "absent.txt"))
    with pytest.raises(InputError, match="folder"):
        list(read_lines(tmp_path))
    for encoding in ("klingon", "base64"):
        with pytest.raises(SettingError, match=encoding):
            read(b"a", encoding=encoding)


@pytest.mark.parametrize("name", ["pku", "msr", "as", "cityu"])
def test_the_bakeoff_texts_equal_their_utf8_twins(shared, name):
    folder = shared / "data" / "sighan"
    found, twin = ("\n".join(read_lines(folder / f"{name}_test.{end}")) for end in ("txt", "utf8"))
    # Python's table for Big5 gives a few marks otherwise than Windows does.
    assert len(found) == len(twin) and not any(
        b.isalnum() for a, b in zip(found, twin, strict=True) if a != b
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("오늘은 날씨가 아주 좋습니다", "euc-kr"),
        ("今日は天気がいいですね", "euc-jp"),
        ("今日は天気がいいですね", "shift-jis"),
        ("Herr Müller hat un résumé", "latin-1"),
        ("only ASCII " * 30_000 + "我们", "gbk"),
    ],
    ids=range(5),
)
def test_what_is_not_detected_is_refused_and_can_be_named(read, text, encoding):
    with pytest.raises(InputError, match="pass --encoding"):
        read(text.encode(encoding))
    assert read(text.encode(encoding), encoding=encoding) == [text]


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030"])
def test_an_invalid_byte_is_located(read, encoding):
    good = "".join(f"{line}\r\n" for line in SIMPLIFIED).encode(encoding) * 4000
    with pytest.raises(
        InputError, match=f"line 16001, byte offset {len(good) + 2}: invalid {encoding.upper()}"
    ):
        read(good + b"ab\xff\n")
    with pytest.raises(InputError, match="if it is damaged"):
        read(good[:500] + b"\xff" + good[500:1000])


def test_a_column_is_parted_into_its_strings():
    generator = random.Random(3)
    for count in range(20):
        texts = ["".join(generator.choices("a中😀\ud800\n", k=generator.randint(0, 4))) for _ in range(count)]
        cells = [text.encode("utf-8", "surrogatepass") for text in texts]
        offsets = array("q", [sum(map(len, cells[:end])) for end in range(count + 1)])
        assert strings(offsets, b"".join(cells)) == texts
    with pytest.raises(ValueError, match="do not fit"):
        strings(array("q", [0, 2]), b"a")
