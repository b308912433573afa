"""Writes a digest of each kind of output to the file named. They must be the same on every platform."""

from __future__ import annotations

import hashlib
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import fastseg
from fastseg import cli

ROOT = Path(__file__).resolve().parents[1]
FIXTURES = ROOT / "tests" / "fixtures" / "format-1"
LINES = 1500
SHORT_LINES = 150  # for what is slow under emulation
RARE = ("😀", "𠮷", "é", "\u3000", "\t", "１２３", "⼈", "https://example.com/a?b=1", "3.5kg", "é", "ｘ")
FORMATS = ("--format=text", "--format=jsonl", "--format=conllu", "--tags", "--search", "--no-punctuation")


def sample_lines() -> list[str]:
    """Real sentences, then a seeded jumble of their pieces and the lexicon's words, then one long line."""
    real = (ROOT / "benchmarks" / "sample.txt").read_text(encoding="utf-8").splitlines()
    real += (ROOT / "README.zh.md").read_text(encoding="utf-8").splitlines()
    whole, words, rng = "".join(real), sorted(fastseg.Lexicon.open().trie.keys("大")), random.Random(0)

    def piece() -> str:
        start = rng.randrange(len(whole))
        unknown = chr(rng.randrange(0x4E00, 0x9FA6))
        return rng.choice((whole[start : start + 12], rng.choice(words), unknown, rng.choice(RARE)))

    lines = real + ["".join(piece() for _ in range(rng.randrange(30))) for _ in range(LINES)]
    return [*lines, "".join(lines)]


def results(lines: list[str]) -> Iterator[tuple[str, object]]:
    few = lines[:SHORT_LINES]
    for method in ("hybrid", "viterbi", "fmm", "bmm", "bimm"):
        yield method, list(map(fastseg.Segmenter(method=method).cut, lines))
    for size in ("fine", "coarse"):
        yield size, list(map(fastseg.Segmenter(granularity=size).cut, lines))
    segmenter = fastseg.Segmenter(user_words=["的大"], oov="all")
    segmenter.add_word("中文", 50, "zz", force=False)
    for call in (segmenter.tokenize, segmenter.cut_for_search, segmenter.tag, segmenter.sentences):
        yield call.__name__, list(map(call, lines[:-1]))
    for call in (segmenter.terms, segmenter.entities):
        yield call.__name__, list(map(call, lines))
    yield "count", segmenter.count(lines).most_common()
    for method in ("phrases", "tfidf", "textrank"):
        yield method, segmenter.keywords(lines[-1], 100, method=method)
    yield "nbest", [segmenter.nbest(line, 3) for line in few]
    for path in sorted(FIXTURES.glob("*.fsl"), key=str):
        yield path.name, list(map(fastseg.load_model(path).cut, few))


def files(lines: list[str]) -> Iterator[tuple[str, bytes]]:
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "文本.txt"), Path(folder, "结果.txt")
        source.write_bytes("\n".join(lines).encode())
        for option in FORMATS:
            if cli.main(["bulk", str(source), option, "-o", str(output)]):
                raise SystemExit(1)
            yield f"bulk {option}", output.read_bytes()


def main() -> None:
    lines = sample_lines()
    with open(sys.argv[1], "w", encoding="utf-8") as digests:
        for name, result in (*results(lines), *files(lines)):
            print(f"{name}: {hashlib.sha256(ascii(result).encode()).hexdigest()}", file=digests)


if __name__ == "__main__":
    main()
