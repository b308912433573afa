"""The shipped tagger's source files, which the repository keeps and the build compiles."""

from __future__ import annotations

import lzma
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fastseg.files.atomic import replacing
from fastseg.tagging.dictionary import TAGS, WordTable

_WORDS = "tagger-words.tsv.xz"  # word, corpus counts such as "n:2 v:9", listed tag and band, hint
_WEIGHTS = ("tagger-weights.bin.xz", "tagger-universal.bin.xz")  # signed bytes


class Source(NamedTuple):
    table: WordTable
    weights: bytes
    universal: bytes


def write_source(folder: Path, source: Source) -> None:
    words, counts, listed, hints = source.table
    items: list[list[str]] = [[] for _ in words]
    for row, tag in np.argwhere(counts).tolist():
        items[row].append(f"{TAGS[tag]}:{counts[row, tag]}")
    rows = sorted(zip(words, map(" ".join, items), listed, hints, strict=True))
    text = "".join("\t".join(row) + "\n" for row in rows)
    for name, data in zip((_WORDS, *_WEIGHTS), (text.encode(), *source[1:]), strict=True):
        with replacing(folder / name) as stream:
            stream.write(lzma.compress(data))


def read_table(folder: Path) -> WordTable:
    fields = lzma.decompress((folder / _WORDS).read_bytes()).decode().replace("\n", "\t").split("\t")[:-1]
    numbers = {items: number for number, items in enumerate(set(fields[1::4]))}
    distinct = np.zeros((len(numbers), len(TAGS)), np.int32)
    for items, number in numbers.items():
        for item in items.split():
            tag, count = item.split(":")
            distinct[number, TAGS.index(tag)] = int(count)
    counts = distinct[[numbers[items] for items in fields[1::4]]]
    return WordTable(fields[::4], counts, fields[2::4], fields[3::4])


def read_source(folder: Path) -> Source:
    return Source(read_table(folder), *(lzma.decompress((folder / name).read_bytes()) for name in _WEIGHTS))
