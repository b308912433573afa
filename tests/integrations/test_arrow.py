import json
import random

import numpy as np
import pytest

import fastseg
from fastseg import InputError, Segmenter
from tests.helpers.commands import LINES, error, output, save, words

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")
arrow = pytest.importorskip("fastseg.integrations.arrow")

TEXTS = [None, *LINES, "两行\n文字\0", None]


def expected(texts, cut=fastseg.cut):
    return [None if text is None else cut(text) for text in texts]


def checked(tokens):
    tokens.validate(full=True)
    return tokens.to_pylist()


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(arrow.columns, "_BATCH_BYTES", 150)
    monkeypatch.setattr(arrow.columns, "_BATCH_ROWS", 13)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", ["string", "large_string", "string_view", "dictionary"])
def test_slices_chunks_and_nulls_of_every_string_type(kind, threads, small_batches):
    generator = random.Random(1)
    texts = generator.choices(TEXTS, k=60)
    column = pa.array(texts).dictionary_encode() if kind == "dictionary" else pa.array(texts, kind)
    for _ in range(25):
        start, end = sorted(generator.choices(range(61), k=2))
        tokens = arrow.cut(column[start:end], threads=threads)
        assert isinstance(tokens, pa.Array) and checked(tokens) == expected(texts[start:end])
        chunks = pa.chunked_array([column[end:], column[:0], column[:start]])
        tokens = arrow.cut(chunks, threads=threads, keep_whitespace=False)
        assert isinstance(tokens, pa.ChunkedArray)
        assert checked(tokens) == expected(texts[end:] + texts[:start], lambda text: words(Segmenter(), text))


@pytest.mark.parametrize("texts", [[], [None, None], [""], ["", None]])
def test_columns_with_no_text(texts):
    assert checked(arrow.cut(texts)) == checked(arrow.cut(pa.array(texts, "string"))) == expected(texts)


def test_whitespace_is_what_bulk_takes_for_it():
    texts = [f"甲{chr(code)}乙 {chr(code)}" for code in [*range(0x3100), 0xFEFF]]
    segmenter = Segmenter()
    assert checked(arrow.cut(texts, keep_whitespace=False)) == [words(segmenter, text) for text in texts]


@pytest.mark.parametrize(
    "settings",
    [{"user_words": ["午我"]}, {"patterns": ["午我"]}, {"stop_words": ["的"], "keep_punctuation": False}],
)
def test_the_settings_of_the_segmenter_hold(settings):
    segmenter = Segmenter(**settings)
    assert checked(arrow.cut(TEXTS, segmenter)) == expected(TEXTS, segmenter.cut) != expected(TEXTS)


def test_invalid_bytes_are_refused_unless_a_null_covers_them():
    buffers = [pa.py_buffer(np.array([0, 1, 2], np.int32)), pa.py_buffer(b"a\xff")]
    with pytest.raises(InputError, match="UTF-8"):
        arrow.cut(pa.Array.from_buffers(pa.string(), 2, [None, *buffers]))
    covered = pa.Array.from_buffers(pa.string(), 2, [pa.py_buffer(b"\1"), *buffers])
    assert checked(arrow.cut(covered)) == [["a"], None]


@pytest.mark.parametrize("threads", [1, 3])
def test_the_other_calls_give_what_the_segmenters_do(threads, monkeypatch):
    monkeypatch.setattr(arrow.columns, "_BATCH_BYTES", 40)
    segmenter = Segmenter(stop_words=["的"])
    segmenter.add_word("云原生", tag="mine")
    texts = ["云原生的 USB-C\n图书馆", None, "", "他们在北京大学😀"] * 5
    calls = {
        arrow.cut_for_search: segmenter.cut_for_search,
        arrow.tokenize: lambda text: [token._asdict() for token in segmenter.tokenize(text)],
        arrow.tokenize_for_search: lambda text: [
            token._asdict() for token in segmenter.tokenize_for_search(text)
        ],
        arrow.tag: lambda text: [{"text": word, "tag": tag} for word, tag in segmenter.tag(text)],
    }
    for function, call in calls.items():
        expected = [None if text is None else call(text) for text in texts]
        assert checked(function(texts, segmenter, threads=threads)) == expected
        assert checked(function([], segmenter)) == []
    assert checked(arrow.tag(["北京"], universal=True)) == [[{"text": "北京", "tag": "PROPN"}]]


def test_tags_of_a_polars_expression():
    pl = pytest.importorskip("polars")
    table = pl.LazyFrame({"text": ["北京", None]}).select(arrow.tag(pl.col("text"))).collect()
    assert table["text"].to_list() == [[{"text": "北京", "tag": "ns"}], None]


def test_a_number_among_strings_is_cut_as_its_text():
    pd = pytest.importorskip("pandas")
    column = pd.Series([666, "好", float("nan"), 1.5, pd.NA, None, 10**30])
    expected = [["666"], ["好"], None, ["1.5"], None, None, [str(10**30)]]
    assert pa.array(arrow.cut(column)).to_pylist() == expected
    with pytest.raises(TypeError, match="row 1 holds dict"):
        arrow.cut(pd.Series(["好", {}]))


@pytest.mark.parametrize("column", [[1, 2], "一句话", [b"bytes"], ["字", [1]]])
def test_what_is_not_a_column_of_strings_is_refused(column):
    with pytest.raises(TypeError, match="column of strings"):
        arrow.cut(column)


@pytest.mark.parametrize("dtype", [object, "str", "string", "category"])
def test_pandas(dtype):
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame({"text": pd.Series(TEXTS, dtype=dtype)}).iloc[::-1]
    frame["tokens"] = arrow.cut(frame["text"])
    assert list(frame["tokens"]) == expected(TEXTS[::-1])


@pytest.mark.parametrize("name", arrow.__all__)
@pytest.mark.parametrize("texts", [TEXTS, [], [None], [""]])
def test_pandas_gets_what_arrow_does(name, texts, small_batches):
    pd, call = pytest.importorskip("pandas"), getattr(arrow, name)
    assert list(call(pd.Series(texts, dtype=object))) == call(pa.array(texts, pa.string())).to_pylist()


def test_pandas_saves_the_column_whole_and_opens_it(tmp_path):
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame({"text": ["我们在北京。" * 300, None]})
    frame["tokens"] = arrow.cut(frame["text"])
    assert frame[["tokens"]].to_csv().count("北京") == 300
    frame.to_parquet(tmp_path / "a.parquet")
    assert list(pd.read_parquet(tmp_path / "a.parquet")["tokens"][0]) == frame["tokens"][0]


def test_polars():
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame({"text": TEXTS})
    assert arrow.cut(frame["text"]).to_list() == expected(TEXTS)
    assert arrow.cut(frame["text"].cast(pl.Categorical)).to_list() == expected(TEXTS)
    query = frame.lazy().with_columns(tokens=arrow.cut(pl.col("text")))
    for engine in ("in-memory", "streaming"):
        assert query.collect(engine=engine)["tokens"].to_list() == expected(TEXTS)


def test_hugging_face_datasets(monkeypatch, tmp_path):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    monkeypatch.setenv("HF_HOME", str(tmp_path))
    data = pytest.importorskip("datasets").Dataset.from_dict({"text": TEXTS})
    segmenter = Segmenter(user_words=["午我"])
    mapped = data.with_format("arrow").map(
        lambda rows: rows.append_column("tokens", arrow.cut(rows["text"], segmenter)),
        batched=True,
        batch_size=4,
    )
    assert mapped.with_format(None).to_dict() == {"text": TEXTS, "tokens": expected(TEXTS, segmenter.cut)}


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = pa.table({"id": range(len(TEXTS)), "text": TEXTS})
    pq.write_table(table, "in.parquet", row_group_size=4)
    return table


@pytest.mark.parametrize(
    "flags", ["", "--tags", "--format jsonl --tags", "--recurring corpus", "--into text"]
)
def test_parquet_gives_what_json_lines_give(table, flags):
    save("in.jsonl", "\n".join(map(json.dumps, table.to_pylist())))
    lines = output("bulk", "in.jsonl", "in.jsonl", "--field", "text", *flags.split()).splitlines()
    output("bulk", "in.parquet", "in.parquet", "--field", "text", "-o", "out.parquet", *flags.split())
    assert pq.read_table("out.parquet").to_pylist() == list(map(json.loads, lines))


def test_pandas_reads_a_column_that_was_replaced(table):
    pd = pytest.importorskip("pandas")
    pd.DataFrame({"text": LINES[:1]}, index=["first"], dtype="string").to_parquet("in.parquet")
    output("bulk", "in.parquet", "--field", "text", "--into", "text", "-o", "out.parquet")
    assert list(pd.read_parquet("out.parquet").loc["first", "text"]) == fastseg.cut(LINES[0])


def test_an_empty_parquet_file_gets_the_column(table):
    pq.write_table(table[:0], "in.parquet")
    output("bulk", "in.parquet", "--field", "text", "-o", "out.parquet")
    assert pq.read_table("out.parquet").column_names == ["id", "text", "tokens"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in.parquet", "needs --field"),
        ("in.parquet --field body", "no column 'body'; it has id, text"),
        ("in.parquet --field id", "holds int64"),
        ("fake.parquet --field text", "fake.parquet: cannot read as Parquet"),
    ],
)
def test_parquet_mistakes(table, arguments, message, tmp_path):
    save("fake.parquet", "text")
    assert message in error("bulk", *arguments.split(), "-o", "out.parquet")
    assert not (tmp_path / "out.parquet").exists()
