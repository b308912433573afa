"""A damaged lexicon is refused, and wrong tables with right checksums do no harm."""

import struct
from pathlib import Path
from random import Random

import pytest

from fastseg import Lexicon, LexiconError, Segmenter
from fastseg.core import METHODS
from fastseg.lexicon import container
from fastseg.lexicon.container import Container

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1" / "lexicon-hybrid.fsl"
TEXT = "王小明和欧阳修在2024年去中华人民共和国图书馆，借了 3 本书。约翰·史密斯𠀀"


def test_a_thousand_truncations_and_bit_flips_are_refused(tmp_path):
    random, data = Random(1), FIXTURE.read_bytes()
    for trial in range(1000):
        damaged, position = bytearray(data), random.randrange(len(data) if trial % 4 < 2 else 2000)
        if trial % 2:
            del damaged[position:]
        else:
            damaged[position] ^= 1 << random.randrange(8)
        (tmp_path / "bad.fsl").write_bytes(damaged)
        with pytest.raises(LexiconError, match=r"bad\.fsl"):
            Lexicon.open(tmp_path / "bad.fsl")


@pytest.mark.parametrize("path", [FIXTURE, FIXTURE.parents[1] / "format-2" / "lexicon-adapted.fsl"])
def test_wrong_tables_with_right_checksums(path):
    random, sound = Random(2), Container.open(path)
    names = [name for name in sound.extents if name != "meta" and len(sound.section(name))]
    opened = 0
    for trial in range(10 * len(names)):
        sections = {name: bytes(sound.section(name)) for name in sound.extents if name != "meta"}
        name = names[trial % len(names)]
        damaged = bytearray(sections[name])
        for _ in range(random.choice((1, 10, min(len(damaged), 3000)))):
            damaged[random.randrange(len(damaged))] = random.choice((0, 127, 128, 255, random.randrange(256)))
        sections[name] = bytes(damaged)
        try:
            lexicon = Lexicon(Container.from_bytes(container.pack(sound.meta, sections)))
        except LexiconError:
            continue
        opened += 1
        for method in METHODS:
            segmenter = Segmenter(lexicon, method, oov=["all", "organizations"])
            assert "".join(token.text for token in segmenter.tokenize(TEXT)) == TEXT
            if method in ("hybrid", "viterbi"):
                assert all("".join(cut) == TEXT for cut, _ in segmenter.nbest(TEXT, 2))
        for size in ("fine", "coarse") if "sizes.fine" in names else ():
            segmenter = Segmenter(lexicon, granularity=size)
            assert "".join(segmenter.cut(TEXT)) == TEXT and segmenter.cut_for_search(TEXT)
    assert opened > 5 * len(names)


def test_each_refusal_names_the_file_and_the_cause(tmp_path):
    newer = bytearray(FIXTURE.read_bytes())
    struct.pack_into("<I", newer, 8, container.FORMAT_VERSION + 1)
    for content, cause in (
        (newer, "upgrade fastseg"),
        (b"word 1\n", "not a fastseg"),
        (FIXTURE.read_bytes()[:999], "truncated"),
    ):
        (tmp_path / "x.fsl").write_bytes(content)
        with pytest.raises(LexiconError, match=rf"x\.fsl.*{cause}"):
            Lexicon.open(tmp_path / "x.fsl")
    with pytest.raises(LexiconError, match=r"absent\.fsl"):
        Lexicon.open(tmp_path / "absent.fsl")
