"""Train every kind of segmenter and measure it: python -m benchmarks.models [PART...] [--cache FOLDER]

Each model trains in a process of its own, on one thread, so that its time and memory are its own. Times are
CPU seconds. The People's Daily is its first nine tenths, as the rest is a test set.
"""

from __future__ import annotations

import argparse
import functools
import hashlib
import json
import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks import datasets, timing
from benchmarks.timing import print_table
from fastseg.lexicon.container import Container, pack
from fastseg.models.base import Model, open_model
from fastseg.scoring import Scores, score
from fastseg.training import trainer_module

Sentences = list[list[str]]
Cutter = Callable[[str], list[str]]

# name: (kind, the trainer's settings, what is switched afterwards, least F1 on pku, the paper's F1)
METHODS: dict[str, tuple[str, dict[str, Any], dict[str, Any], float | None, float | None]] = {
    "maxent": ("maxent", {}, {}, 93.5, 95.1),
    "crf, baseline": ("crf", {"setting": "baseline"}, {}, None, 95.0),
    "crf, closed": ("crf", {"setting": "closed"}, {}, 94.5, 95.4),
    # Open and Refined have the same weights.
    "crf, open": ("crf", {"setting": "refined"}, {"refined": False}, 95.7, 96.2),
    "crf, refined": ("crf", {"setting": "refined"}, {}, None, 96.2),
    "wordbreak, window": ("wordbreak", {"setting": "window"}, {}, 83, None),
    "wordbreak, word": ("wordbreak", {"setting": "word"}, {}, None, None),
    "pmi": ("pmi", {}, {}, 69, None),
    "pmi, entropy": ("pmi", {"setting": "entropy"}, {}, None, None),
    "gibbs": ("gibbs", {}, {}, 66, None),
}
UNSUPERVISED = ("pmi", "gibbs")
TEST_SET = {"daily": "pku", "gsd": "gsdsimp"}
DOMAINS = ("medical", "novel")
ROUNDS = 3


@functools.cache
def training_set(data: Path, corpus: str) -> Sentences:
    if corpus == "gsd":
        return [sentence.words for sentence in datasets.gsd(data, "train")]
    lines = datasets.peoples_daily()
    return [sentence.words for sentence in lines[: len(lines) * 9 // 10]]


def development_set(data: Path) -> Sentences:
    return [sentence.words for sentence in datasets.gsd(data, "dev")]


def raw(sentences: Sentences) -> list[str]:
    return ["".join(words) for words in sentences]


def gigabytes(usage: Any) -> float:
    return usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a new process. One forked from this one would start with this one's peak memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(function, *arguments).result()


def train(data: Path, corpus: str, kind: str, settings: dict[str, Any], path: Path) -> None:
    from fastseg.training.recipe import Recipe

    material: Any = training_set(data, corpus)
    if kind in UNSUPERVISED:
        material = raw(material + datasets.gold(data, TEST_SET[corpus]))
    if settings.get("setting") == "refined":
        settings["words"] = datasets.jieba_words().words
    if settings.get("unlabelled"):
        settings["unlabelled"] = raw(development_set(data))
    trainer = getattr(trainer_module(kind), f"train_{kind}")
    began = time.process_time()
    path.write_bytes(trainer(material, Recipe(), **settings))
    cost = [time.process_time() - began, gigabytes(resource.getrusage(resource.RUSAGE_SELF))]
    path.with_suffix(".json").write_text(json.dumps(cost))


class Bench:
    def __init__(self, data: Path, cache: Path) -> None:
        self.data, self.cache = data, cache

    def trained(self, corpus: str, kind: str, settings: dict[str, Any]) -> Path:
        digest = hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:8]
        path = self.cache / f"{corpus}-{kind}-{digest}.fsl"
        if not path.with_suffix(".json").exists():
            print(f"training {kind} {settings} on {corpus}", file=sys.stderr, flush=True)
            apart(train, self.data, corpus, kind, settings, path)
        return path

    def model(self, corpus: str, name: str, settings: dict[str, Any] | None = None, **switched: Any) -> Model:
        """A method's model, with further settings for its trainer or with a post-processing step switched."""
        kind, usual, always, _, _ = METHODS[name]
        container = Container.open(self.trained(corpus, kind, {**usual, **(settings or {})}))
        if always or switched:
            sections = {part: bytes(container.section(part)) for part in container.extents if part != "meta"}
            container = Container.from_bytes(pack({**container.meta, **always, **switched}, sections))
        return open_model(container)

    def cost(self, corpus: str, name: str) -> list[float]:
        return json.loads(self.trained(corpus, *METHODS[name][:2]).with_suffix(".json").read_text())

    def vocabulary(self, corpus: str) -> set[str]:
        return {narrow(word) for words in training_set(self.data, corpus) for word in words}


@functools.cache
def narrow(word: str) -> str:
    """The People's Daily has full-width digits and letters, which should not make a word unknown."""
    from fastseg.lexicon.folding import fold_table

    return word.translate(fold_table(["width"]))


def score_document(cut: Cutter, gold: Sentences, known: set[str]) -> Scores:
    """Cut the set as one text, since Refined and the consistency step learn from the whole of a text."""
    lines: Sentences = [[]]
    for token in cut("\n".join(raw(gold))):
        if "\n" in token:
            lines.append([])
        else:
            lines[-1].append(token)
    return score(gold, lines, {word for words in gold for word in words if narrow(word) in known})


def by_line(cut: Cutter) -> Cutter:
    return lambda text: [token for line in text.split("\n") for token in (*cut(line), "\n")]


def percents(scores: Scores) -> list[str]:
    return [f"{100 * scores.f1:.2f}", f"{100 * scores.oov_recall:.1f}"]


def speeds(cutters: dict[str, Cutter], lines: list[str]) -> dict[str, float]:
    """Millions of characters a second, a call for each line: the median of alternating rounds."""
    times: dict[str, list[float]] = {name: [] for name in cutters}
    for _ in range(ROUNDS):
        for name, cut in cutters.items():
            began = time.process_time()
            for line in lines:
                cut(line)
            times[name].append(time.process_time() - began)
    return {name: sum(map(len, lines)) / statistics.median(taken) / 1e6 for name, taken in times.items()}


def results(bench: Bench) -> None:
    import jieba
    import wapic

    jieba.setLogLevel("ERROR")
    peers = {"wapic": wapic.Segmenter().segment, "jieba": jieba.lcut}
    models = {(corpus, name): bench.model(corpus, name) for corpus in TEST_SET for name in METHODS}
    gold = {corpus: datasets.gold(bench.data, name) for corpus, name in TEST_SET.items()}
    known = {corpus: bench.vocabulary(corpus) for corpus in TEST_SET}
    speed = speeds({**{name: models["daily", name].cut for name in METHODS}, **peers}, raw(gold["daily"]))
    rows = []
    for name in speed:
        row: list[object] = [name]
        for corpus in TEST_SET:
            cut = by_line(peers[name]) if name in peers else models[corpus, name].cut
            row += percents(score_document(cut, gold[corpus], known[corpus]))
            row.append(None if name in peers else f"{bench.cost(corpus, name)[0]:.0f}")
            if corpus == "daily":
                row += (
                    [None] * 3
                    if name in peers
                    else [f"{bench.cost(corpus, name)[1]:.1f}", *METHODS[name][3:]]
                )
        rows.append([*row, f"{speed[name]:.2f}", f"{speed[name] / speed['wapic']:.1f}"])
    header = [
        "method",
        "pku F1",
        "OOV R",
        "train s",
        "GB",
        "target",
        "paper",
        "GSDSimp F1",
        "OOV R",
        "train s",
    ]
    print_table("People's Daily -> pku, and GSDSimp", [*header, "M chars/s", "x wapic"], rows)


def ablations(bench: Bench) -> None:
    from fastseg.models.maxent import FEATURES

    changes: list[tuple[str, str, dict[str, Any], dict[str, Any]]] = [
        *(("maxent", f"without {name}", {"without": [name]}, {}) for name in FEATURES),
        ("maxent", "without factoids", {}, {"factoids": False}),
        ("maxent", "with consistency", {}, {"consistency": True}),
        *(
            ("crf, closed", f"without {name}", {"without": [name]}, {})
            for name in ("types", "entropy", "variety")
        ),
        ("crf, closed", "without factoids", {}, {"factoids": False}),
        ("crf, closed", "with the scored text as unlabelled text", {"unlabelled": True}, {}),
        ("wordbreak, window", "without factoids", {}, {"factoids": False}),
        ("wordbreak, window", "with a span of 2", {"span": 2}, {}),
        ("gibbs", "without annealing", {"temperature": 1.0}, {}),
    ]
    gold, known = development_set(bench.data), bench.vocabulary("gsd")
    rows: list[list[object]] = []
    for name in METHODS:
        usual = score_document(bench.model("gsd", name).cut, gold, known)
        rows.append([name, *percents(usual), None])
        for _, change, settings, switched in (change for change in changes if change[0] == name):
            scores = score_document(bench.model("gsd", name, settings, **switched).cut, gold, known)
            rows.append([f"... {change}", *percents(scores), f"{100 * (scores.f1 - usual.f1):+.2f}"])
    print_table("GSDSimp train -> dev", ["method", "F1", "OOV R", "change in F1"], rows)


def run_discover(source: Path, output: Path) -> tuple[float, float]:
    """The CPU seconds and the gigabytes that the command takes."""
    subprocess.run([*timing.FASTSEG, "discover", source, "-o", output], check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime, gigabytes(usage)


def domains(bench: Bench) -> None:
    from fastseg import Segmenter

    known = bench.vocabulary("daily")
    names = ["crf, open", "crf, refined", "maxent", "maxent with consistency", "default"]
    names += [f"default with `discover`'s words as {option}" for option in ("--user-dict", "--extra-words")]
    rows = [[name] for name in names]
    for domain in DOMAINS:
        gold = datasets.gold(bench.data, domain)
        source, found = bench.cache / f"{domain}.txt", bench.cache / f"{domain}-words.txt"
        source.write_text("\n".join(raw(gold)), encoding="utf-8")
        run_discover(source, found)
        forced, weighed = Segmenter(), Segmenter()
        forced.load_user_dict(found)
        weighed.load_user_dict(found, force=False)
        cutters: list[Cutter] = [bench.model("daily", name).cut for name in names[:3]]
        cutters.append(bench.model("daily", "maxent", consistency=True).cut)
        cutters += [by_line(segmenter.cut) for segmenter in (Segmenter(), forced, weighed)]
        for row, cut in zip(rows, cutters, strict=True):
            row += percents(score_document(cut, gold, known))
    print_table("Other domains", ["method", "medical F1", "OOV R", "novel F1", "OOV R"], rows)


def discover(bench: Bench) -> None:
    """The raw texts are repeated up to 100 MB. That makes every string frequent, which is the hard case."""
    text = "\n".join(datasets.raw_lines(bench.data / "raw")).encode() + b"\n"
    large = text * (10**8 // len(text) + 1)
    source = bench.cache / "large.txt"
    source.write_bytes(large[: large.index(b"\n", 10**8) + 1])
    seconds, memory = apart(run_discover, source, bench.cache / "large-words.txt")
    source.unlink()
    print_table("discover on 100 MB", ["CPU seconds", "GB"], [[f"{seconds:.0f}", f"{memory:.1f}"]])


def main() -> None:
    parts = {part.__name__: part for part in (results, ablations, domains, discover)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(parts)} (default: all)")
    parser.add_argument("--data", type=Path, default=datasets.DEFAULT_DATA)
    parser.add_argument("--cache", type=Path, help="keep the models here, and reuse those that are here")
    args = parser.parse_args()
    if unknown := set(args.parts).difference(parts):
        parser.error(f"no part named {min(unknown)}")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.data, args.cache or Path(folder))
        bench.cache.mkdir(parents=True, exist_ok=True)
        for name in args.parts or parts:
            parts[name](bench)


if __name__ == "__main__":
    main()
