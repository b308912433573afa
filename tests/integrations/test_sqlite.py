import itertools
import random
import sqlite3
import string

import pytest

from fastseg import Segmenter
from fastseg.integrations import sqlite
from fastseg.integrations._fts import spaced, spaced_terms
from tests.fuzz import texts

TEXTS = [
    "我们用青禾云盘同步照片",
    "冰箱里还有两斤牛肉",
    "圖書館舉辦環境保護講座",
    "C++ and C#",
    "C NEAR 3.14",
    "好\0评👍",
]


@pytest.fixture
def db():
    db = sqlite3.connect(":memory:")
    sqlite.register(db)
    db.execute("CREATE VIRTUAL TABLE notes USING fts5(terms, tokenize='ascii')")
    db.executemany("INSERT INTO notes VALUES (fastseg_terms(?))", [[text] for text in [*TEXTS, None]])
    db.commit()
    yield db
    db.close()


def found(db, query, mode="any"):
    rows = db.execute(
        "SELECT rowid FROM notes WHERE notes MATCH fastseg_query(?, ?) ORDER BY rank", (query, mode)
    )
    return [TEXTS[row - 1] for (row,) in rows]


@pytest.mark.parametrize(
    ("query", "best"), [("肉", 1), ("环境保护", 2), ("c++", 3), ("near", 4), (3.14, 4), ("评", 5), ("👍", 5)]
)
def test_the_best_row(db, query, best):
    assert found(db, query)[0] == TEXTS[best]
    assert TEXTS[best] in found(db, query, "all")


def test_all_finds_any_run_whatever_the_words_are_now(db):
    sqlite.register(db, Segmenter(method="bmm", user_words=["青禾云盘", "斤牛"], stop_words=["我们"]))
    for text in TEXTS[:3]:
        for start, end in itertools.combinations(range(len(text) + 1), 2):
            assert text in found(db, text[start:end], "all")
    assert not found(db, "牛肉照片", "all")


def test_any_text_is_a_query(db):
    chance = random.Random(0)
    pieces = [*"\"'()*^:{}+-,\\ \0\n，", "OR", "AND", "NOT", "NEAR", "terms:", "http://a.cn/?q=%22"]
    for mode in "any", "all":
        for _ in range(300):
            found(db, "".join(chance.choices(pieces, k=chance.randrange(6))), mode)
        assert found(db, None, mode) == found(db, '"*', mode) == []
    assert found(db, "牛肉 NOT 冰箱")[0] == TEXTS[1]
    assert found(db, "".join(map(chr, range(0x4E00, 0x7000))))


def test_stop_words_count_only_when_nothing_else_is_left(db):
    assert found(db, "我们 牛肉")[0] == TEXTS[1]
    assert found(db, "我") == [TEXTS[0]]


def test_an_unknown_mode_fails(db):
    with pytest.raises(sqlite3.OperationalError):
        found(db, "肉", "some")


def test_the_kernel_joins_the_terms_and_widens_their_signs():
    wide = {ord(sign): ord(sign) + 0xFEE0 for sign in string.punctuation}
    segmenter, generator = Segmenter(user_words=["a b", f"好{string.punctuation}"]), random.Random(1)
    samples = ["", "。", f"a b好{string.punctuation}", "".join(TEXTS) * 200]
    for text in [*samples, *(texts.text(generator) for _ in range(200))]:
        terms = segmenter.terms(text)
        assert spaced_terms(segmenter, text) == spaced(terms) == " ".join(terms).translate(wide)
