"""A model whose checksums are right and whose content is not: it is refused, or it still cuts safely.

An access out of bounds need not crash, so these tests tell most under AddressSanitizer.
"""

import random
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import fastseg
from fastseg.lexicon.container import pack
from tests.helpers import model_samples as samples

FILES = sorted((Path(__file__).parents[1] / "fixtures" / "format-1").glob("model-*.fsl"))
TEXT = " ".join(samples.written(samples.sentences(1, 9, language)[0], language) for language in ("zh", "vi"))
TEXT += "研" * 40 + "\0\ud800𠀀3.14"
EXTREMES = (0, 1, 2, 3, 6, 255, 2**16, 2**31 - 1, 2**31, 2**32 - 1, 0x7F800000, 0x7F7FFFFF, 0xFF7FFFFF)
STRAY_VALUES = (
    None,
    True,
    -1,
    0,
    3,
    2**40,
    1e999,
    "",
    "word",
    [],
    [[]],
    {},
    ["word"],
    ["types"] * 200,
    [1e999] * 3,
    [0, 0, -5],
)
every_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


def outcome(meta, sections):
    try:
        model = samples.opened(pack(meta, sections))
    except fastseg.LexiconError:
        return "refused"
    assert "".join(model.cut(TEXT)) == TEXT
    assert model.cut("") == []
    return "cut"


def corrupted(data, generator):
    words = np.frombuffer(data, np.uint32).copy()
    how = generator.randrange(6)
    if how == 0 or not len(words):
        return data[: generator.choice([0, 1, 8, 16, generator.randint(0, len(data)) // 16 * 16])]
    if how == 1:
        return generator.randbytes(len(data))
    if how == 2:  # one field of every record
        words[generator.randrange(4) :: generator.choice([2, 4])] = generator.choice(EXTREMES)
    else:
        for _ in range(generator.choice([1, 5, 1 + len(words) // 100])):
            words[generator.randrange(len(words))] = generator.choice(
                [*EXTREMES, generator.randrange(len(words))]
            )
    return words.tobytes()


@every_file
def test_corrupt_tables(path):
    meta, sections = samples.unpacked(path.read_bytes())
    generator, outcomes = random.Random(path.name), Counter()
    for name in sections:
        for _ in range(40):
            outcomes[outcome(meta, {**sections, name: corrupted(sections[name], generator)})] += 1
        assert outcome(meta, {other: data for other, data in sections.items() if other != name}) == "refused"
    assert set(outcomes) == {"refused", "cut"}


@every_file
def test_corrupt_descriptions(path):
    meta, sections = samples.unpacked(path.read_bytes())
    outcomes = Counter()
    for key in meta:
        outcomes[outcome({other: value for other, value in meta.items() if other != key}, sections)] += 1
        outcomes.update(outcome({**meta, key: value}, sections) for value in STRAY_VALUES)
    outcomes.update(outcome({**meta, "kind": kind}, sections) for kind, _ in samples.METHODS.values())
    assert set(outcomes) == {"refused", "cut"}


@every_file
def test_a_flipped_bit_or_a_lost_end_names_the_file(path, tmp_path):
    data, damaged = path.read_bytes(), tmp_path / "damaged.fsl"
    middle = len(data) // 2
    for content in data[:middle], data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]:
        damaged.write_bytes(content)
        with pytest.raises(fastseg.LexiconError, match=r"damaged\.fsl: damaged file"):
            fastseg.load_model(damaged)


def test_a_kind_from_a_later_release():
    with pytest.raises(fastseg.LexiconError, match=r"'transformer'.*upgrade fastseg"):
        samples.opened(pack({"kind": "transformer"}, {}))
