"""A written list reads back the same."""

from random import Random

import pytest

from fastseg import SettingError
from fastseg.files.wordlists import read_user_words
from fastseg.files.wordlists.entries import FLAGS
from fastseg.files.wordlists.writing import save_user_words

PIECES = [
    *"云计算 #,\"'、/\t1.0n[]{}。|①\u200b\ufeff",
    "word",
    "count",
    "词语",
    " 15",
    " Pro",
    "# ",
    "```",
    "=1",
    "007",
    "sep=;",
]


def test_simple_words_are_written_as_jieba_has_them(tmp_path):
    entries = [
        ("云计算", "forced", None, None),
        ("New York", "forced", 20, "ns"),
        ("发布", "forced", 2.5, None),
    ]
    save_user_words(tmp_path / "a.txt", entries)
    assert (tmp_path / "a.txt").read_text("utf-8") == "云计算\nNew York 20 ns\n发布 2.5\n"


@pytest.mark.parametrize("name", ["a.txt", "a.csv"])
def test_any_words_read_back_the_same(tmp_path, name):
    random = Random(1)

    def text():
        return "".join(random.choices(PIECES, k=random.randint(1, 4))).strip() or "词"

    for trial in range(300):
        entries = [
            (
                text(),
                random.choice(FLAGS) if trial % 4 == 0 else "forced",
                random.choice((None, None, 0, 3, 1.234, 1e20, 1e-7)),
                random.choice((None, None, "n", "Drug", text())),
            )
            for _ in range(random.randint(1, 3))
        ]
        save_user_words(tmp_path / name, entries)
        assert read_user_words(tmp_path / name, "forced") == entries


@pytest.mark.parametrize("name", ["a.xlsx", "a.json", "a.txt.gz"])
def test_a_name_that_promises_another_form_is_refused(tmp_path, name):
    with pytest.raises(SettingError, match="plain text"):
        save_user_words(tmp_path / name, [])


@pytest.mark.parametrize("word", ["a\0b", "a\ud800"])
def test_what_text_cannot_hold_is_refused(tmp_path, word):
    with pytest.raises(SettingError, match="cannot hold"):
        save_user_words(tmp_path / "a.txt", [(word, "forced", None, None)])
    assert not any(tmp_path.iterdir())
