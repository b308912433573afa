"""Measure fastseg and its peers, and draw speed against mistakes: python -m benchmarks.chart"""

from __future__ import annotations

import argparse
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import datasets
from benchmarks.accuracy import peer_cuts
from benchmarks.everyday import mistakes_of, per_thousand
from benchmarks.timing import each, medians, print_header, print_row
from fastseg import Segmenter

RUNS = 3
EVERY = 8  # of the lines; jieba and wapic take half a minute for all of them


def draw(points: dict[str, tuple[float, float]], path: Path) -> None:
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.subplots()
    for name, point in points.items():
        colour = "#c0392b" if name.startswith("fastseg") else "#44546a"
        axes.scatter(*point, s=60, color=colour, zorder=2)
        offset = (0, -16) if "viterbi" in name else (0, 8)  # clear of the default's point
        axes.annotate(name, point, xytext=offset, textcoords="offset points", ha="center", color=colour)
    axes.set(
        xscale="log",
        xlabel="millions of characters a second, cut on one thread",
        ylabel="mistakes in 1,000 characters",
        ylim=(33, 0),  # better is higher
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(x=0.14)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, default=datasets.DEFAULT_DATA, help="folder with everyday/ and timing/"
    )
    parser.add_argument("--output", type=Path, default=Path("docs/images/chart.png"))
    args = parser.parse_args()
    cuts = {"fastseg": Segmenter().cut, "fastseg, viterbi": Segmenter(method="viterbi").cut} | peer_cuts()
    sentences = datasets.everyday(args.data, "web")
    scores = [per_thousand(sentences, mistakes_of(cut, sentences)) for cut in cuts.values()]
    lines = datasets.raw_lines(args.data / "timing")[::EVERY]
    times = medians([each(cut, lines) for cut in cuts.values()], RUNS)
    speeds = [sum(map(len, lines)) / seconds / 1e6 for seconds in times]
    points = dict(zip(cuts, zip(speeds, scores, strict=True), strict=True))
    print_header("segmenter", "M characters a second", "mistakes in 1,000 characters")
    for name, (speed, mistakes) in points.items():
        print_row(name, f"{speed:.2f}", f"{mistakes:.1f}")
    draw(points, args.output)


if __name__ == "__main__":
    main()
