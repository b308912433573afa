import datetime
import json
import os
from pathlib import Path

import pytest

from tests.helpers.commands import error, output, save

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")
SPARK = b"org.apache.spark.sql.parquet.row.metadata"


def segmented(name):
    output("bulk", name, "--field", "text", "-o", "out.parquet")
    return pq.read_table("out.parquet")


def test_int96_times_keep_their_years_and_sparks_type():
    times = [datetime.datetime(9999, 12, 31, 1, 2, 3, 4), None, datetime.datetime(1600, 1, 1)]
    fields = [{"name": "text", "type": "string"}, {"name": "until", "type": "timestamp"}]
    note = {SPARK: json.dumps({"type": "struct", "fields": fields})}
    table = pa.table({"text": ["好"] * 3, "until": times}, metadata=note)
    pq.write_table(table, "in.parquet", use_deprecated_int96_timestamps=True)
    found = segmented("in.parquet")
    assert found["until"].to_pylist() == times and found["until"].type.unit == "us"
    *kept, added = json.loads(found.schema.metadata[SPARK])["fields"]
    assert kept == fields and (added["name"], added["type"]["elementType"]) == ("tokens", "string")


def test_int96_times_keep_their_nanoseconds():
    table = pa.table({"text": ["好"], "at": pa.array([1_700_000_000_123_456_789], pa.timestamp("ns"))})
    pq.write_table(table, "in.parquet", use_deprecated_int96_timestamps=True)
    assert segmented("in.parquet")["at"].equals(table["at"])
    assert pq.ParquetFile("out.parquet").schema.column(1).physical_type == "INT96"


@pytest.mark.parametrize("name", ["part-0.parquet", "000000_0"])
def test_a_partitioned_folder_keeps_its_keys(name):
    for folder in "day=a/n=1", "day=b%20c/n=02", "day=__HIVE_DEFAULT_PARTITION__/n=3", "_temporary/0":
        os.makedirs(f"data/{folder}")
        pq.write_table(pa.table({"text": ["好"]}), f"data/{folder}/{name}")
    save("data/_SUCCESS", "")
    expected = pq.read_table(
        "data", partitioning=pytest.importorskip("pyarrow.dataset").partitioning(flavor="hive")
    )
    assert len(expected) == 3 and expected.column_names == ["text", "day", "n"]
    found = segmented("data")
    assert found["day"].equals(expected["day"]) and found["n"].to_pylist() == ["3", "1", "02"]
    save("data/notes.txt", "好")
    assert "notes.txt: no column" in error("bulk", "data", "--field", "text", "-o", "out.parquet")


@pytest.mark.parametrize("is_categorical", [False, True])
def test_a_repeated_text_does_not_swell_a_batch(is_categorical):
    texts = pa.array(["ab " * 500] * 4000)
    pq.write_table(pa.table({"text": texts.dictionary_encode() if is_categorical else texts}), "in.parquet")
    assert segmented("in.parquet")["text"].to_pylist() == texts.to_pylist()
    facts = pq.read_metadata("out.parquet")
    assert 500 < max(facts.row_group(index).num_rows for index in range(facts.num_row_groups)) < 2100


def test_files_are_matched_by_name_and_keys_are_numbers_only_if_they_spell_the_same():
    tables = {
        "code=000001/n=1": pa.table({"text": ["好"], "x": pa.nulls(1)}),
        "code=600519/n=2": pa.table({"x": [7], "text": pa.array(["差"], pa.large_string())}),
    }
    for folder, table in tables.items():
        os.makedirs(f"data/{folder}")
        pq.write_table(table, f"data/{folder}/a.parquet")
    assert segmented("data").to_pylist() == [
        {"text": "好", "x": None, "code": "000001", "n": 1, "tokens": ["好"]},
        {"text": "差", "x": 7, "code": "600519", "n": 2, "tokens": ["差"]},
    ]


def test_a_replaced_column_keeps_its_place_and_gets_sparks_type():
    note = {
        SPARK: json.dumps({"fields": [{"name": "text", "type": "string"}, {"name": "n", "type": "long"}]})
    }
    pq.write_table(pa.table({"text": ["电池"], "n": [1]}, metadata=note), "in.parquet")
    output("keywords", "in.parquet", "--field", "text", "--into", "text", "-o", "out.parquet.gz")
    file = pq.ParquetFile("out.parquet.gz")
    first, second = json.loads(file.schema_arrow.metadata[SPARK])["fields"]
    assert (first["type"]["type"], second["name"]) == ("array", "n")
    assert file.metadata.row_group(0).column(0).compression == "GZIP"


def test_values_that_python_lacks_keep_their_text():
    columns = {
        "text": ["好"],
        "x": pa.array([4.7], pa.float32()),
        "xs": pa.array([[0.1]], pa.list_(pa.float32())),
        "at": pa.array([1_700_000_000_123_456_789], pa.timestamp("ns")),
    }
    pq.write_table(pa.table(columns), "in.parquet")
    output("bulk", "in.parquet", "--field", "text", "-o", "out.jsonl")
    assert '"x": 4.7, "xs": [0.1], "at": "2023-11-14 22:13:20.123456789"' in Path("out.jsonl").read_text(
        "utf-8"
    )


def test_a_damaged_page_is_an_error():
    how = {"compression": "none", "write_page_checksum": True, "write_statistics": False}
    pq.write_table(pa.table({"text": ["abcdefgh"]}), "in.parquet", **how)
    save("in.parquet", Path("in.parquet").read_bytes().replace(b"abcdefgh", b"abcdefgx"))
    assert "checksum" in error("count", "in.parquet", "--field", "text")


@pytest.mark.parametrize("has_dictionary", [False, True])
@pytest.mark.parametrize("others", [0, 50])
def test_the_limit_on_a_line_holds_for_a_cell(has_dictionary, others):
    pq.write_table(
        pa.table({"text": ["好"] * others + ["a " * 600_000]}), "in.parquet", use_dictionary=has_dictionary
    )
    assert "--max-line raises it" in error("count", "in.parquet", "--field", "text", "--max-line", 1)
    assert "a\t600000" in output("count", "in.parquet", "--field", "text", "--max-line", 2)


@pytest.mark.parametrize("content", ["", "text", "PAR1\x15cut short"])
def test_what_is_only_named_parquet_is_refused(content):
    assert "cannot read as Parquet" in error("count", save("in.parquet", content), "--field", "text")
