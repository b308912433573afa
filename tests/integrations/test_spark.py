import os
import shutil

import pytest

from fastseg import Segmenter
from tests.helpers.commands import LINES, output, save

pytest.importorskip("pyspark", reason="needs pyspark: pip install pyspark pyarrow pandas")
pytest.importorskip("psutil")
if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
    pytest.skip("Spark needs Java 17 or later, and none is installed", allow_module_level=True)

from benchmarks.spark import local_cluster
from fastseg.integrations import spark


def test_two_executors_give_the_tokens_of_bulk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output("compile", save("words.txt", "今天下\n图书\n馆看书\n共和国的\n"), "-o", "my.fsl")
    save("in.txt", "\n".join(LINES))
    save("user.txt", "午我们\n")
    shipped = output("bulk", "in.txt").split("\n")[:-1]
    custom = output("bulk", "in.txt", "--lexicon", "my.fsl", "--user-dict", "user.txt").split("\n")[:-1]
    assert {"馆看书", "午我们"} <= set(custom[0].split())
    segmenter = Segmenter("my.fsl", user_words=["午我们"])

    with local_cluster(executors=2) as session:
        rows = [(index, text) for index, text in enumerate([*LINES, None] * 4)]
        frame = session.createDataFrame(session.sparkContext.parallelize(rows, 8), "id int, text string")
        frame = frame.withColumn("shipped", spark.cut("text"))
        frame = frame.withColumn("custom", spark.cut(frame.text, segmenter))
        frame = frame.withColumn("search", spark.cut_for_search("text")).withColumn("tags", spark.tag("text"))
        os.remove("my.fsl")  # the executors must use the copy that they were sent
        found = sorted(frame.collect())
    assert [row.shipped for row in found] == [*map(str.split, shipped), None] * 4
    for column, flag, spelt in ("search", "--search", str), ("tags", "--tags", "/".join):
        lines = output("bulk", "in.txt", flag).split("\n")[:-1]
        assert [row[column] and list(map(spelt, row[column])) for row in found] == [
            *map(str.split, lines),
            None,
        ] * 4
    assert [row.custom for row in found] == [*map(str.split, custom), None] * 4
