"""Remake the Traditional-to-Simplified table and the kernels' Unicode classes."""

from __future__ import annotations

import itertools
import textwrap

import regex

from lexicons.recipe.inputs import PACKAGE, package_file

UNSPACED = r"\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}\p{Bopomofo}\p{Yi}"
# The first match wins. The numbers are those of CharacterClass in _records.pxd.
CLASSES = [
    (9, r"[\s\x1c-\x1f]"),
    (20, r"[\u200d\p{InCB=Linker}]"),
    (12, r"[\p{GCB=Extend}\p{GCB=SpacingMark}\p{GCB=V}\p{GCB=T}\p{M}]"),
    (28, r"[\p{GCB=Prepend}\p{GCB=L}]"),
    (33, r"\p{GCB=Regional_Indicator}"),
    (25, r"\p{Extended_Pictographic}"),
    (5, r"[〇○零一二三四五六七八九十百千万亿两萬億兩廿卅]"),
    (0, r"[[\p{Han}&&\p{L}]\U00020000-\U0003ffff]"),
    (2, r"\p{Hiragana}"),
    (3, r"[[\p{Katakana}&&\p{L}]ーｰ]"),
    (6, r"\p{Nd}"),
    (4, rf"[[{UNSPACED}]&&\p{{L}}]"),
    (7, r"\p{L}"),
    (1, r"\p{P}"),
    (41, r"[\p{Radical}\p{Nl}¼-¾⅐-⅟]"),
    (17, r"."),
]


def _opencc(name: str) -> dict[str, str]:
    lines = package_file("opencc", f"dictionary/{name}.txt").read_text(encoding="utf-8").splitlines()
    return {fields[0]: fields[1] for fields in map(str.split, lines)}


def script_pairs() -> dict[str, str]:
    pairs = _opencc("TSCharacters")
    simplified = set(pairs.values()) | set(_opencc("STCharacters"))
    for variant, standard in {**_opencc("HKVariantsRev"), **_opencc("TWVariantsRev")}.items():
        if variant not in simplified:
            pairs.setdefault(variant, pairs.get(standard, standard))
    # Taiwan writes the aspect particle as 著, and has pronouns that Simplified text does not use.
    pairs.update({"著": "着", "妳": "你", "牠": "它"})
    for source in pairs:
        for _ in range(3):  # follow chains, so that folding twice changes nothing
            pairs[source] = pairs.get(pairs[source], pairs[source])
    return {source: target for source, target in sorted(pairs.items()) if source != target}


def class_ranges() -> list[int]:
    pattern = regex.compile("|".join(f"({source})" for _, source in CLASSES), regex.V1 | regex.S)
    classes = [
        CLASSES[match.lastindex - 1][0] for match in pattern.finditer("".join(map(chr, range(0x110000))))
    ]
    return [
        next(run)[0] << 8 | number for number, run in itertools.groupby(enumerate(classes), lambda x: x[1])
    ]


def main() -> None:
    lines = "".join(f"{source}{target}\n" for source, target in script_pairs().items())
    (PACKAGE / "data" / "script-pairs.txt").write_text(lines, encoding="utf-8")
    ranges = class_ranges()
    body = textwrap.fill(", ".join(map(hex, ranges)), 110)
    (PACKAGE / "native" / "unicode_classes.h").write_text(
        "/* Made by lexicons/character_tables.py. Each run is its first code point << 8 | its class. */\n"
        f"#define FS_CLASS_RUN_COUNT {len(ranges)}\n"
        f"static const unsigned int FS_CLASS_RUNS[] = {{\n{body}\n}};\n"
    )


if __name__ == "__main__":
    main()
