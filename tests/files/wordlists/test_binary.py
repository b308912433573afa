"""Sogou's cell dictionaries and xlsx files."""

import struct

import pytest

from fastseg import InputError
from fastseg.files.wordlists import read_stop_words, read_word_list, scel
from tests.helpers import word_lists

GROUPS = [["云计算"], ["实验", "试验"], ["𠮷野家"]]
WORDS = [word for group in GROUPS for word in group]
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("kind", [0x44, 0x45])
@pytest.mark.parametrize("padded", [False, True])
def test_a_cell_dictionary_gives_its_words_but_not_those_that_it_hides(save, kind, padded):
    data = word_lists.scel(GROUPS, kind, padded)
    uncounted = data[:0x120] + bytes(8) + data[0x128:]
    hidden = "DELTBL".encode("utf-16-le") + struct.pack("<HH", 1, 2) + "错词".encode("utf-16-le")
    for variant in (data, data + hidden, uncounted, uncounted + hidden):
        assert read_word_list(save(variant)) == (WORDS, [None] * 4, [None] * 4)


def test_false_lengths_in_a_cell_dictionary_are_refused(save, monkeypatch):
    data = word_lists.scel(GROUPS)
    first = data.index("云".encode("utf-16-le"))
    damaged = [data[:end] for end in (4, 0x200, *range(0x1540, len(data)))]
    damaged += [data[:at] + b"\xff\xff" + data[at + 2 :] for at in (0x122, 0x1542, first - 2, first + 6)]
    for variant in damaged:
        with pytest.raises(InputError, match=r"x\.scel: damaged Sogou dictionary: byte offset \d"):
            read_word_list(save(variant, "x.scel"))
    with pytest.raises(InputError, match="bytes follow its last word"):
        read_word_list(save(data[:0x120] + b"\1" + data[0x121:]))
    monkeypatch.setattr(scel, "MAX_SCEL_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        read_word_list(save(data))


def workbook(path, *sheets):
    with pytest.importorskip("xlsxwriter").Workbook(path) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def test_every_sheet_of_a_workbook_is_a_list(tmp_path):
    titled = [
        ["领域词表"],
        [],
        [None, "序号", "词语", "词频"],
        [None, 1, "云计算", 1200],
        [None, 2, '"Mind, Brain"', 2.5],
    ]
    path = workbook(tmp_path / "x.xlsx", titled, [["New York"], [], [12306]], [["实验", 3, "n"]])
    words = ["云计算", '"Mind, Brain"', "New York", "12306", "实验"]
    assert read_word_list(path) == (words, [1200, 2.5, None, None, 3], [None] * 4 + ["n"])
    assert read_stop_words(workbook(tmp_path / "stop.xlsx", [["的"], [","], ['"']])) == ["的", ",", '"']


def test_a_bad_row_of_a_workbook_is_named(tmp_path):
    with pytest.raises(InputError, match=r"x\.xlsx: sheet 'Sheet1': line 3: 'many' is not a count"):
        read_word_list(workbook(tmp_path / "x.xlsx", [["word", "count"], [], ["云", "many"]]))
