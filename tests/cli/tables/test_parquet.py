import datetime
import json
import os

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
def test_a_partitioned_folder_gives_what_pyarrow_reads(name):
    for folder in "day=a/n=1", "day=b%20c/n=02", "day=__HIVE_DEFAULT_PARTITION__/n=3", "_temporary/0":
        os.makedirs(f"data/{folder}")
        pq.write_table(pa.table({"text": ["好"]}), f"data/{folder}/{name}")
    save("data/_SUCCESS", "")
    expected = pq.read_table(
        "data", partitioning=pytest.importorskip("pyarrow.dataset").partitioning(flavor="hive")
    )
    assert len(expected) == 3 and expected.column_names == ["text", "day", "n"]
    assert segmented("data").to_pylist() == [row | {"tokens": ["好"]} for row in expected.to_pylist()]
    save("data/notes.txt", "好")
    assert "notes.txt: cannot be read along with" in error(
        "bulk", "data", "--field", "text", "-o", "out.parquet"
    )


@pytest.mark.parametrize("is_categorical", [False, True])
def test_a_repeated_text_does_not_swell_a_batch(is_categorical):
    texts = pa.array(["ab " * 500] * 4000)
    pq.write_table(pa.table({"text": texts.dictionary_encode() if is_categorical else texts}), "in.parquet")
    assert segmented("in.parquet")["text"].to_pylist() == texts.to_pylist()
    facts = pq.read_metadata("out.parquet")
    assert 500 < max(facts.row_group(index).num_rows for index in range(facts.num_row_groups)) < 1000
