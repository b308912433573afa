"""Segment a small sample and show the speed: make demo"""

import tempfile
from pathlib import Path

import fastseg
from benchmarks.timing import FASTSEG, each, medians, process, write_copies

COPIES = 50_000


def main() -> None:
    lines = Path(__file__).with_name("sample.txt").read_text(encoding="utf-8").splitlines()
    for line in lines:
        print(" / ".join(fastseg.cut(line)))
    millions = COPIES * sum(map(len, lines)) / 1e6
    with tempfile.TemporaryDirectory() as scratch:
        path = write_copies(Path(scratch, "sample.txt"), lines, COPIES)
        cut, bulk = medians([each(fastseg.cut, lines * COPIES), process(*FASTSEG, "bulk", path)], 3)
    print(f"\nThe sample {COPIES:,} times over, in millions of characters a second:")
    print(f"  fastseg.cut, one thread   {millions / cut:5.1f}")
    print(f"  fastseg bulk, every core  {millions / bulk:5.1f}")
    print("Repeated text stays in the cache, so real text is slower: see docs/benchmarks.md.")


if __name__ == "__main__":
    main()
