"""The compiled writers against the plain ones of tests/helpers/formats.py."""

import contextlib
import functools
import itertools
import json
import pickle
import random
from array import array

import pytest

from fastseg import Segmenter, Token
from fastseg.engine.calls import stretches
from fastseg.engine.output import writer as writers
from fastseg.engine.output._records import RecordError, Records
from fastseg.engine.output._texts import Cells, Lines, Strings
from fastseg.inner import Inner
from fastseg.rules import Rules
from tests.helpers import formats, model_samples, tagging_samples

PARTS = [
    *[
        "我们",
        "在",
        "北京",
        "图书馆",
        "学习",
        "的",
        "了",
        "王小明",
        "中华人民共和国",
        "云原生",
        "，",
        "。",
        "3.5元",
        "2024年",
        "USB-C",
        "a.a",
        "New",
        "York",
        "😀",
    ],
    *' \t"\\\0\b\x1f\x7f\x85\xa0é\u0301\u2028\u2029—\u3000\ud55c',
    " ",
    "  ",
    "New York",
    "x" * 40,
]
SETTINGS = {
    "default": {},
    "viterbi": {"method": "viterbi"},
    "dropping": {"stop_words": ["的", "图书"], "keep_punctuation": False},
    "pattern": {"patterns": ["a.a", "学习.{,3}了"]},
}
TOKEN_OPTIONS = [{}, {"tags": True}, {"universal": True}, {"search": True}]


@pytest.fixture(scope="module", params=SETTINGS)
def segmenter(request):
    segmenter = Segmenter(user_words=["New York", "的\u2028了"], **SETTINGS[request.param])
    segmenter.add_word("云原生", tag='my "own"\ttag')
    segmenter.add_word("北京", tag="v")
    return segmenter


def sample(parts=PARTS, seed=1):
    """Short texts, which are packed, and one of several pieces."""
    generator = random.Random(seed)
    sizes = [generator.choice([0, 1, 2, 5, 20]) for _ in range(300)]
    return ["".join(generator.choices(parts, k=size)) for size in [*sizes[:150], 3000, *sizes[150:]]]


def lines(segmenter, texts, **settings):
    data = "".join(text + "\n" for text in texts).encode()
    return b"".join(Inner(segmenter).writer(**settings).lines(Lines(data), 7)).decode()


def split(offsets, data):
    return [str(data[start:end], "utf-8") for start, end in itertools.pairwise(offsets)]


@pytest.mark.parametrize("how", TOKEN_OPTIONS)
def test_text_and_json_lines(segmenter, how):
    texts = sample()
    for separator in (" ", "／" * 7):
        expected = [formats.text_line(segmenter, text, separator, **how) for text in texts]
        assert lines(segmenter, texts, separator=separator, **how) == "".join(expected)
    expected = [formats.json_line(segmenter, text, **how) for text in texts]
    assert lines(segmenter, texts, format="jsonl", **how) == "".join(expected)


@pytest.mark.parametrize("tags", [False, True])
def test_conllu(segmenter, tags):
    texts = sample()
    expected = [formats.conllu(segmenter, text, number, tags) for number, text in enumerate(texts, 7)]
    assert lines(segmenter, texts, format="conllu", tags=tags) == "".join(expected)


def test_conllu_text_agrees_with_the_tokens_that_are_left():
    written = lines(Segmenter(keep_punctuation=False), ["“你好,world”我们"], format="conllu").split("\n")
    assert written[1] == "# text = 你好 world 我们"
    assert [row.split("\t")[-1] for row in written[2:-2]].count("_") == 3


@pytest.mark.parametrize("how", TOKEN_OPTIONS)
def test_cells_may_hold_line_breaks(segmenter, how):
    texts = sample([*PARTS, "\n", "\r\n"])
    offsets = array("q", itertools.accumulate((len(text.encode()) for text in texts), initial=0))
    cells = Cells("".join(texts).encode(), offsets)
    expected = [formats.words(segmenter, text, **how) for text in texts]
    writer = Inner(segmenter).writer(**how)
    assert split(*writer.cells(cells)) == [formats.text_line(segmenter, text, **how)[:-1] for text in texts]
    assert split(*writer.json_cells(Strings(texts))) == list(map(formats.to_json, expected))


def test_python_objects_agree_with_each_other(segmenter):
    texts = sample([*PARTS, "\n", "\ud800"])
    assert segmenter._cut_many(texts) == list(map(segmenter.cut, texts))
    for text in texts:
        tokens, found = segmenter.tokenize(text), segmenter.tokenize_for_search(text)
        assert [token.text for token in tokens] == segmenter.cut(text)
        assert [token.text for token in found] == segmenter.cut_for_search(text)
        assert all(text[token.start : token.end] == token.text for token in tokens + found)
        assert [word for word, _ in segmenter.tag(text)] == segmenter.cut(text)


def test_a_token_is_an_ordinary_named_tuple():
    token = Segmenter().tokenize(" " * 2000 + "北京")[1]
    same = Token("北京", 2000, 2002, token.kind)
    assert type(token) is Token
    assert (token, hash(token), pickle.loads(pickle.dumps(token))) == (same, hash(same), same)


def test_a_users_tag_follows_every_change():
    segmenter = Segmenter()
    usual = segmenter.tag("北京")
    writer = Inner(segmenter).writer(tags=True)
    for number in range(300):
        segmenter.add_word(f"词{number}号", tag=f"t{number}")
    assert segmenter.tag("词0号词299号") == [("词0号", "t0"), ("词299号", "t299")]
    segmenter.add_word("北京", tag="later")
    assert b"".join(writer.lines(Strings(["北京"]))).decode() == f"北京/{usual[0][1]}\n"
    assert segmenter.tag("北京") == [("北京", "later")]
    segmenter.add_word("北京")
    assert segmenter.tag("北京") == usual


@pytest.mark.parametrize("settings", [{"format": "jsonl", "tags": True}, {"format": "conllu"}, {}])
def test_a_long_line_comes_in_chunks_and_with_no_seam(segmenter, settings, monkeypatch):
    texts = ["我们在北京学习，王小明 的书" * 3000, "好"]
    whole = lines(segmenter, texts, **settings)
    monkeypatch.setattr(writers, "_CHUNK_SIZE", 1000)
    writer = Inner(segmenter).writer(**settings)
    chunks = list(writer.lines(Strings(texts), 7))
    assert len(chunks) > 5
    assert b"".join(chunks).decode() == whole
    with pytest.raises(UnicodeDecodeError):
        writer.lines(Lines(texts[0].encode() + b"\n\xff"))


def test_rules_take_a_huge_line_in_stretches(monkeypatch):
    segmenter, text = Segmenter(rules=Rules()), "我们在北京学习中文。" * 50
    monkeypatch.setattr(stretches, "STRETCH", 100)
    monkeypatch.setattr(stretches, "_MARGIN", 20)
    assert lines(segmenter, [text]) == formats.text_line(segmenter, text)


def assert_every_format(segmenter, texts):
    for how in TOKEN_OPTIONS:
        assert lines(segmenter, texts, **how) == "".join(
            formats.text_line(segmenter, text, **how) for text in texts
        )
        expected = [formats.json_line(segmenter, text, **how) for text in texts]
        assert lines(segmenter, texts, format="jsonl", **how) == "".join(expected)
    expected = [formats.conllu(segmenter, text, number, True) for number, text in enumerate(texts, 7)]
    assert lines(segmenter, texts, format="conllu", tags=True) == "".join(expected)


def test_a_model_whose_words_hold_spaces():
    pytest.importorskip("sklearn")
    segmenter = Segmenter(model=model_samples.model("crf-closed", "vi"))
    texts = [" tôi  đọc tài liệu ", "", "học sinh mua máy\ttính."]
    assert "tài_liệu" in lines(segmenter, texts)
    assert_every_format(segmenter, texts)


def test_a_model_that_tags(tmp_path):
    pytest.importorskip("sklearn")
    from fastseg.training.tagging import train_tagger

    train_tagger("pos-word", tmp_path / "pos.fsl", tagging_samples.SENTENCES * 4)
    segmenter = Segmenter(model=tmp_path / "pos.fsl", stop_words=["的"])
    segmenter.add_word("北京", tag="mine")
    text = "老师的工作很辛苦。 学生在图书馆工作。"
    assert segmenter.tag(text) == [pair for pair in Inner(segmenter).model.tag(text) if pair[0] != "的"]
    assert ("北京", "mine") in segmenter.tag("我们在北京学习中文。")
    assert_every_format(segmenter, ["我们在北京学习中文。 这项研究很重要", "", "我买了3本书。" * 700])


def with_tokens(segmenter, rows, into=None, **settings):
    records = Records("\n".join(rows).encode(), b"text", (into or "tokens").encode(), bool(into))
    return (
        b"".join(Inner(segmenter).writer(**settings).records(records, into or "tokens"))
        .decode()
        .split("\n")[:-1]
    )


@pytest.mark.parametrize("how", TOKEN_OPTIONS)
def test_records(segmenter, how):
    texts = sample([*PARTS, "\n", "\ud800", "/"])
    rows = [(json.dumps, formats.to_json)[n % 2]({"n": n, "text": text}) for n, text in enumerate(texts)]
    texts = [json.loads(row)["text"] for row in rows]
    expected = [formats.to_json(formats.objects(segmenter, text, **how)) for text in texts]
    assert with_tokens(segmenter, rows, format="jsonl", **how) == [
        f'{row[:-1]}, "tokens": {tokens}}}' for row, tokens in zip(rows, expected, strict=True)
    ]
    found = [json.loads(row)["tokens"] for row in with_tokens(segmenter, rows, **how)]
    assert found == [formats.words(segmenter, text, **how) for text in texts]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            '{"text":"好","amt":1.10,"big":1e400,"words":null}',
            '{"text":"好","amt":1.10,"big":1e400, "words": ["好"]}',
        ),
        (
            '{ "w\\u006frds":[{"text":1}] , "a":"\\u597d","words":2,"text":666 }',
            '{ "a":"\\u597d","text":666, "words": ["666"]}',
        ),
        ('{"text":NaN}', '{"text":NaN, "words": null}'),
        ('{"text":"不","text":1.10}', '{"text":"不","text":1.10, "words": ["1.10"]}'),
    ],
)
def test_a_records_other_fields_stay_byte_for_byte(row, expected):
    assert with_tokens(Segmenter(), [row], "words") == [expected]


def test_the_kernel_accepts_the_json_that_python_does():
    generator = random.Random(3)
    valid = '{"a": [1, -0.5e+3, {"b":[],"c":{}},true,null],"text": "好\\n\\u00e9 abcdefghi", "d": -Infinity}'
    accepted = 0
    for _ in range(20_000):
        row = list(valid)
        for _ in range(generator.randint(1, 2)):
            at = generator.randrange(len(row))
            row[at : at + generator.randint(0, 2)] = generator.choice(["", *'{}[],:"\\ \t0e.-+u', "NaN"])
        row = "".join(row)[: generator.choice([None] * 9 + [generator.randrange(1, 90)])]
        try:
            record = json.loads(row)
            is_valid = isinstance(record, dict) and isinstance(record.get("text"), str)
        except ValueError:
            is_valid = not row.strip()
        try:
            texts = Records(row.encode(), b"text", b"tokens", False).joined()
        except RecordError:
            assert not is_valid, row
        else:
            assert is_valid, row
            assert not row.strip() or texts == record["text"].encode(errors="replace")
            accepted += 1
    assert accepted > 1000


def test_given_scores_reach_every_path():
    class Parting(Segmenter):
        """Cuts before each 书, as no model would."""

        def _guidance(self, text, with_ends, granularity=None):
            asked.append(text in prepared_for)
            return None, None, array("h", [2000 * (character == "书") for character in text + " "])

    @contextlib.contextmanager
    def prepared(strings):
        prepared_for.extend(strings)
        yield
        prepared_for.clear()

    asked, prepared_for, segmenter = [], [], Parting(patterns=["(?=图书)"])
    texts = ["\ufeff去图书\u200b馆", "我们去图书馆。" * 2000]
    for text in texts:
        tokens = segmenter.cut(text)
        assert sum(token.startswith("书") for token in tokens) == text.count("书")
        assert set(tokens) <= set(segmenter.cut_for_search(text))
    assert segmenter._cut_many(texts) == list(map(segmenter.cut, texts))
    expected = [" ".join(segmenter.cut(text)) for text in texts]
    asked.clear()
    guidance = functools.partial(segmenter._guidance, with_ends=True)
    writer = writers.Writer(segmenter, guidance, drops=False, spaced=False, ruled=False, prepared=prepared)
    assert split(*writer.cells(Strings(texts))) == expected
    assert asked == [True, True]


def test_blank_lines_stay_when_all_their_tokens_are_dropped():
    assert lines(Segmenter(keep_punctuation=False), ["", " ", ""]) == "\n\n\n"
