"""The shipped tagger's source files, which the repository keeps and the build compiles."""

from __future__ import annotations

import functools
import gzip
from pathlib import Path
from typing import NamedTuple

from fastseg.io.atomic import replacing
from fastseg.tagging._dictionary import MAX_TAGS
from fastseg.tagging.dictionary import Evidence

_WORDS = "tagger-words.tsv.gz"  # word, corpus counts such as "v:9 n:2", listed tag, listed band
_WEIGHTS = "tagger-weights.bin.gz"  # signed bytes: the transitions, then the hashed features


class Source(NamedTuple):
    words: dict[str, Evidence]
    transitions: bytes
    weights: bytes


def write_source(folder: Path, source: Source) -> None:
    rows = (
        f"{word}\t{' '.join(f'{tag}:{count}' for tag, count in counts)}\t{listed}\t{band}\n"
        for word, (counts, listed, band) in sorted(source.words.items())
    )
    for name, data in (_WORDS, "".join(rows).encode()), (_WEIGHTS, source.transitions + source.weights):
        with replacing(folder / name) as stream:
            stream.write(gzip.compress(data, mtime=0))


def read_source(folder: Path) -> Source:
    @functools.cache
    def parse(fields: str) -> Evidence:
        counts, listed, band = fields.split("\t")
        pairs = (item.split(":") for item in counts.split())
        return Evidence(tuple((tag, int(count)) for tag, count in pairs), listed, int(band))

    rows = gzip.decompress((folder / _WORDS).read_bytes()).decode().split("\n")[:-1]
    words = {word: parse(fields) for word, fields in (row.split("\t", 1) for row in rows)}
    data = gzip.decompress((folder / _WEIGHTS).read_bytes())
    return Source(words, data[: MAX_TAGS**2], data[MAX_TAGS**2 :])
