"""Tagger files with right checksums and wrong tables give LexiconError or some answer, never a crash."""

import functools
import random
from pathlib import Path

import numpy as np
import pytest

from fastseg import LexiconError, load_model
from fastseg.lexicon.container import Container, pack
from fastseg.models.base import open_model
from fastseg.models.pos import KINDS
from fastseg.tagging import shipped
from tests.helpers.tagging_samples import AWKWARD, LINES, trained_source

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"
WORDS = [word for line in LINES for word, _ in line] + ["没见过", *(text[:30] for text in AWKWARD)]
EXTREMES = [
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\xff\xff\x7f\x7f",
    b"\0\0\0\x80",
    b"\1\0\0\0",
]


@functools.cache
def sound(kind):
    if kind == shipped.KIND:
        return shipped.pack(trained_source(9, weight_bits=8))
    return (FIXTURES / f"{kind}.fsl").read_bytes()


def parts(data):
    file = Container.from_bytes(data)
    return file.meta, {name: bytes(file.section(name)) for name in file.extents if name != "meta"}


def opened(kind, meta, sections):
    """Each section is a buffer of its own, so that AddressSanitizer sees a read past its end."""
    file = Container.from_bytes(pack(meta, sections), "bad.fsl")
    section = file.section
    file.section = lambda name: memoryview(np.frombuffer(section(name), np.uint8).copy()).toreadonly()
    return shipped.open_shipped(file) if kind == shipped.KIND else open_model(file)


def damaged(data, rng):
    data, how = bytearray(data), rng.randrange(6)
    if how == 0:
        return bytes(data[: rng.choice([0, 1, len(data) // 2, len(data) - 8, len(data) - 16, len(data) - 1])])
    if how == 1:
        return rng.choice([rng.randbytes(len(data)), bytes(len(data)), b"\x7f" * len(data), bytes(data * 2)])
    for _ in range(rng.choice([1, 3, 40])):
        at = rng.randrange(len(data))
        if how == 2:
            data[at] ^= 1 << rng.randrange(8)
        elif how == 3:
            data[at] = rng.randrange(256)
        else:
            at, source = at // 4 * 4, rng.randrange(len(data)) // 4 * 4
            data[at : at + 4] = rng.choice(EXTREMES) if how == 4 else data[source : source + 4]
    return bytes(data)


@pytest.mark.parametrize("kind", [*KINDS, shipped.KIND])
def test_seeded_damage_is_refused_or_harmless(kind):
    meta, sections = parts(sound(kind))
    refused = used = 0
    for seed in range(400):
        rng = random.Random(seed)
        name = rng.choice(sorted(sections))
        if name == "segmenter" and seed % 4:
            inner_meta, inner = parts(sections[name])
            part = rng.choice(sorted(inner))
            body = pack(inner_meta, inner | {part: damaged(inner[part], rng)})
        else:
            body = damaged(sections[name], rng)
        try:
            tagger = opened(kind, meta, sections | {name: body})
        except LexiconError as error:
            assert str(error).startswith("bad.fsl: ")
            refused += 1
            continue
        used += 1
        tags = tagger.tag_words(WORDS)
        assert len(tags) == len(WORDS)
        assert set(tags) <= {*tagger.tags, "x"}
        if kind == shipped.KIND:
            assert set(tagger.tag_words(WORDS, universal=True)) <= set(tagger.universal_tags)
        else:
            assert "".join(word for word, _ in tagger.tag("".join(WORDS))) == "".join(WORDS)
            assert isinstance(tagger.known_words, frozenset)
    assert min(refused, used) > 40


@pytest.mark.parametrize("kind", [*KINDS, shipped.KIND])
def test_a_missing_section_or_wrong_tags_are_refused(kind):
    meta, sections = parts(sound(kind))
    for missing in sections:
        with pytest.raises(LexiconError, match=f"no {missing} section"):
            opened(kind, meta, {name: body for name, body in sections.items() if name != missing})
    for tags in (None, 7, [], ["n"], [1] * len(meta["tags"]), ["n"] * 70_000):
        with pytest.raises(LexiconError, match="damaged"):
            opened(kind, meta | {"tags": tags}, sections)


def test_a_pipeline_cannot_hold_another_tagger():
    meta, sections = parts(sound("pos-char"))
    with pytest.raises(LexiconError, match="no segmenter"):
        opened("pos-char", meta, sections | {"segmenter": sound("pos-word")})


@pytest.mark.parametrize(("entries", "empty"), [(64, 0), (1 << 14, 1)])
def test_a_dictionary_that_would_make_look_ups_slow_is_refused(entries, empty):
    meta, sections = parts(sound(shipped.KIND))
    table = np.ones((entries, 2), np.uint16)
    table[:empty] = 0
    with pytest.raises(LexiconError, match="overfull"):
        opened(shipped.KIND, meta, sections | {"dictionary": table})


def test_a_file_of_another_kind_is_not_the_shipped_tagger():
    with pytest.raises(LexiconError, match="reinstall"):
        shipped.open_shipped(Container.from_bytes(sound("pos-word")))


@pytest.mark.parametrize("kind", KINDS)
def test_a_truncated_file_is_refused(kind, tmp_path):
    (tmp_path / "short.fsl").write_bytes(sound(kind)[:-100])
    with pytest.raises(LexiconError, match="truncated"):
        load_model(tmp_path / "short.fsl")
