"""Spark column functions, on the Arrow kernel. A null stays null.

The segmenter's lexicon, model, settings and user words go to the executors as they are at the call.
"""

from __future__ import annotations

import atexit
import functools
import json
import os
import shutil
import tempfile
import weakref
from typing import Any

from fastseg.errors import FastsegError
from fastseg.inner import Inner
from fastseg.integrations import arrow
from fastseg.lexicon.container import Container
from fastseg.lexicon.shipped import LEXICON_PATH
from fastseg.segmenter import Segmenter, restore

try:
    import pyarrow as pa
    from pyspark import SparkContext, SparkFiles
    from pyspark.sql import Column, SparkSession
    from pyspark.sql.functions import arrow_udf
except ImportError as error:
    raise ImportError(
        "fastseg.integrations.spark needs pyspark 4.1: pip install pyspark pyarrow pandas"
    ) from error

__all__ = ["cut", "cut_for_search", "tag"]

_shipped: weakref.WeakKeyDictionary[SparkContext, set[str]] = weakref.WeakKeyDictionary()


@functools.cache
def _staging_folder() -> str:
    """Spark serves a file from where it lies for as long as executors may start, so keep a copy."""
    folder = tempfile.mkdtemp(prefix="fastseg-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _ship(container: Container, context: SparkContext) -> str:
    """Send a file to the executors, once, under a name that tells its content."""
    name = f"fastseg-{container.checksum:016x}.fsl"
    if name not in _shipped.setdefault(context, set()):
        path = os.path.join(_staging_folder(), name)
        with open(path, "wb") as copy:
            copy.write(container.data)
        context.addFile(path)
        _shipped[context].add(name)
    return name


@functools.lru_cache(maxsize=8)
def _worker_segmenter(state: str, lexicon: str | None, checksum: int, model: str | None) -> Segmenter:
    """Spark reuses its Python workers, so each maps the files once for all its tasks."""
    segmenter = restore(
        json.loads(state), lexicon and SparkFiles.get(lexicon), model and SparkFiles.get(model)
    )
    if segmenter.lexicon._container.checksum != checksum:
        raise FastsegError("this executor's shipped lexicon is not the driver's: install the same fastseg")
    return segmenter


def _function(
    call: Any, segmenter: Segmenter | None, element: pa.DataType, spark_type: str, **how: bool
) -> Any:
    segmenter = segmenter or Segmenter()
    container = segmenter.lexicon._container
    lexicon = model = None
    if container.path != os.path.abspath(LEXICON_PATH):
        lexicon = _ship(container, SparkSession.active().sparkContext)
    if trained := Inner(segmenter).model:
        model = _ship(trained.container, SparkSession.active().sparkContext)
    recipe = json.dumps(Inner(segmenter).state()), lexicon, container.checksum, model

    def fastseg_cut(strings: Any) -> Any:
        # One thread, since Spark already runs a task on each core.
        tokens = call(strings, _worker_segmenter(*recipe), threads=1, **how)
        return tokens.cast(pa.list_(element))

    # Spark reads the kind of function from its annotations, which must be classes and not their names.
    fastseg_cut.__annotations__ = {"strings": pa.Array, "return": pa.Array}
    return arrow_udf(fastseg_cut, f"array<{spark_type}>")  # type: ignore[call-overload]


def cut(column: Column | str, segmenter: Segmenter | None = None, *, keep_whitespace: bool = False) -> Column:
    """A column of each string's tokens, as `bulk` gives them."""
    return _function(arrow.cut, segmenter, pa.string(), "string", keep_whitespace=keep_whitespace)(column)


def cut_for_search(
    column: Column | str, segmenter: Segmenter | None = None, *, keep_whitespace: bool = False
) -> Column:
    """A column of each string's search tokens."""
    return _function(arrow.cut_for_search, segmenter, pa.string(), "string", keep_whitespace=keep_whitespace)(
        column
    )


def tag(
    column: Column | str,
    segmenter: Segmenter | None = None,
    *,
    universal: bool = False,
    keep_whitespace: bool = False,
) -> Column:
    """A column of arrays of structs with `text` and `tag`."""
    pair = pa.struct({"text": pa.string(), "tag": pa.string()})
    how = {"universal": universal, "keep_whitespace": keep_whitespace}
    return _function(arrow.tag, segmenter, pair, "struct<text:string,tag:string>", **how)(column)
