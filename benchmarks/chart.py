"""Measure fastseg and its peers, and draw speed against accuracy: python -m benchmarks.chart"""

from __future__ import annotations

import argparse
import statistics
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import datasets
from benchmarks.accuracy import f1_by_set, peer_cuts
from benchmarks.timing import each, medians, print_header, print_row
from fastseg import Segmenter

RUNS = 9
EVERY = 4  # of the lines; jieba and wapic take half a minute for all of them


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
        ylabel="mean F1, seven sets",
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(0.14, 0.18)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, default=datasets.DEFAULT_DATA, help="folder with gold/ and timing/"
    )
    parser.add_argument("--output", type=Path, default=Path("docs/images/chart.png"))
    args = parser.parse_args()
    cuts = {"fastseg": Segmenter().cut, "fastseg, viterbi": Segmenter(method="viterbi").cut} | peer_cuts()
    scores = [statistics.mean(f1_by_set(cut, args.data).values()) for cut in cuts.values()]
    lines = datasets.raw_lines(args.data / "timing")[::EVERY]
    times = medians([each(cut, lines) for cut in cuts.values()], RUNS)
    speeds = [sum(map(len, lines)) / seconds / 1e6 for seconds in times]
    points = dict(zip(cuts, zip(speeds, scores, strict=True), strict=True))
    print_header("segmenter", "M characters a second", "mean F1")
    for name, (speed, f1) in points.items():
        print_row(name, f"{speed:.2f}", f"{f1:.2f}")
    draw(points, args.output)


if __name__ == "__main__":
    main()
