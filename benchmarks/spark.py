"""The Spark column function against a jieba UDF, on a local cluster: python -m benchmarks.spark [TEXT]"""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import Column, DataFrame, SparkSession, functions

from benchmarks.datasets import TIMING_TEXT, raw_lines
from fastseg.integrations import spark

EXECUTORS = 2
TERABYTE = 1e12


@contextlib.contextmanager
def local_cluster(executors: int) -> Iterator[SparkSession]:
    """Executors of one core each, in processes of their own, that listen on loopback only."""
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
        "spark.cores.max": str(executors),
    }
    environment = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "127.0.0.1"}
    with mock.patch.dict(os.environ, environment, PYSPARK_PYTHON=sys.executable):
        builder = SparkSession.builder.master(f"local-cluster[{executors},1,1024]").config(map=settings)
        with builder.getOrCreate() as session:
            yield session


def jieba_column(name: str) -> Column:
    def cut(text: str) -> list[str]:
        import jieba

        jieba.setLogLevel("ERROR")
        return [word for word in jieba.cut(text) if not word.isspace()]

    return functions.udf(cut, "array<string>")(name)


def saved(session: SparkSession, lines: list[str], folder: Path) -> DataFrame:
    """The lines as Parquet, in a file and so a task for each executor."""
    folder.mkdir()
    for index in range(EXECUTORS):
        table = pa.table({"text": lines[index::EXECUTORS]})
        pq.write_table(table, folder / f"{index}.parquet", use_dictionary=False)
    return session.read.parquet(str(folder))


def cluster_cpu_seconds() -> float:
    """Of the JVMs and the Python workers, all of which descend from this process."""
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])  # its own, and that of the children it has waited for
    return total


def seconds(frame: DataFrame, tokens: Callable[[str], Column]) -> tuple[float, float]:
    """The time, by the clock and in CPU, to read, cut, and hand every token back to Spark."""
    cpu, start = cluster_cpu_seconds(), time.perf_counter()
    frame.select(tokens("text")).write.format("noop").mode("overwrite").save()
    return time.perf_counter() - start, cluster_cpu_seconds() - cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", nargs="?", type=Path, default=TIMING_TEXT)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    lines = raw_lines(args.text)
    size = sum(len(line.encode()) for line in lines)
    columns = {"jieba UDF": jieba_column, "fastseg": spark.cut}
    with tempfile.TemporaryDirectory() as folder, local_cluster(EXECUTORS) as session:
        sample = saved(session, lines[::20], Path(folder, "sample"))
        frame = saved(session, lines, Path(folder, "text"))
        # Start-up: the workers load their dictionaries, and the JVM compiles its side.
        seconds(sample, jieba_column)
        for _ in range(3):
            seconds(frame, spark.cut)
        runs = [[seconds(frame, column) for column in columns.values()] for _ in range(args.runs)]
    medians = np.median(runs, axis=0)
    print(f"{size / 1e6:.1f} MB, {EXECUTORS} executors of one core, median of {args.runs} alternating runs")
    print(f"{'':12}{'seconds':>10}{'CPU seconds':>14}{'MB/s a core':>14}{'core-hours a TB':>18}")
    for name, (wall, cpu) in zip(columns, medians, strict=True):
        print(f"{name:12}{wall:10.2f}{cpu:14.2f}{size / cpu / 1e6:14.2f}{TERABYTE / size * cpu / 3600:18.0f}")
    print("fastseg is {:.1f}x as fast by the clock, and {:.1f}x in CPU time".format(*medians[0] / medians[1]))


if __name__ == "__main__":
    main()
