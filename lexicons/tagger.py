"""Remake the shipped tagger's source files: python -m lexicons.tagger"""

from pathlib import Path

from benchmarks import datasets
from fastseg.tagging.source import write_source
from fastseg.training.tagging.shipped import train_shipped


def main() -> None:
    corpus = datasets.peoples_daily()
    training = corpus[: len(corpus) * 9 // 10]  # the benchmark scores the rest
    lines = [zip(words, tags or (), strict=True) for words, tags in training]
    listed = [(word, count or 0, tag or "") for word, count, tag in zip(*datasets.jieba_words(), strict=True)]
    write_source(Path(__file__).parent, train_shipped(lines, listed))


if __name__ == "__main__":
    main()
