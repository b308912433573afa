"""Remake the table of character frequencies that tells GBK from Big5."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.datasets import DEFAULT_DATA, package_file, raw_lines
from fastseg.lexicon.folding import fold_table

TABLE = Path(__file__).resolve().parents[1] / "fastseg" / "data" / "character-costs.txt"
MAX_BITS = 21


def main() -> None:
    text = Counter("".join(raw_lines(DEFAULT_DATA / "raw")))
    # User dictionaries are made of rarer characters than running text is, so a word list counts as much.
    listed = Counter(package_file("jieba", "dict.txt").read_text(encoding="utf-8"))
    shares: dict[str, float] = defaultdict(float)
    for counts in (text, listed):
        han = {character: count for character, count in counts.items() if "一" <= character <= "鿿"}
        total = 2 * sum(han.values())
        for character, count in han.items():
            shares[character] += count / total
    for traditional, simplified in fold_table(["script"]).items():
        if chr(traditional) in text:
            shares[chr(traditional)] = max(shares[chr(traditional)], shares[chr(simplified)] / 2)
    bands: dict[int, str] = defaultdict(str)
    for character, share in sorted(shares.items()):
        if share and (bits := round(-math.log2(share))) <= MAX_BITS:
            bands[bits] += character
    TABLE.write_text("".join(f"{bits} {bands[bits]}\n" for bits in sorted(bands)), encoding="utf-8")


if __name__ == "__main__":
    main()
