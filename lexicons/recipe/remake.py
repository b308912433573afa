"""Remake the words, bigrams and weights of the standard size: python -m lexicons.recipe.remake"""

from __future__ import annotations

import functools
import random
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from fastseg.training.lexicons.gaps import CUT, Gaps, Settings, learn_gaps
from lexicons.recipe.entries import Entries, dictionary_words
from lexicons.recipe.inputs import SOURCES, step_parser
from lexicons.recipe.labels.corpus import Labelled, Labeller
from lexicons.recipe.labels.evidence import Evidence
from lexicons.recipe.labels.spans import code_points
from lexicons.recipe.made import templates, traps
from lexicons.recipe.made.spellings import Spellings
from lexicons.recipe.made.swaps import Swapper
from lexicons.sources.standard import Sources

SETTINGS, TWIN_SETTINGS = Settings(epochs=8), Settings(epochs=5)
HELD_OUT_EVERY = 100  # of the lines
LEAST_CHARACTER_COUNT = 3
report = functools.partial(print, flush=True)


def made_up_text(data: Path, texts: Sequence[Labelled], entries: Entries) -> Mapping[str, list[list[str]]]:
    names = [word for word, tag in zip(entries.words, entries.tags, strict=True) if tag == "nr"]
    names = [name for name in names if name not in entries.evidence.jieba.counts]
    swapper = Swapper(entries, Spellings(data, entries.evidence, names, random.Random(SETTINGS.seed)))
    return {
        "swapped": list(swapper.texts(texts)),
        "titles": list(templates.product_titles(swapper)),
        "addresses": list(templates.addresses(swapper, data)),
        "firms": list(templates.firms(swapper, data)),
        "verses": list(templates.verses(swapper, data)),
        "prescriptions": list(templates.prescriptions(swapper)),
        "speeches": list(traps.speeches(swapper, texts)),
        "common-names": list(traps.common_names(swapper, entries, texts)),
        "hidden-names": list(traps.hidden_names(swapper, texts)),
        "runs": list(traps.runs(swapper, entries)),
        "verbs-after-places": list(traps.verbs_after_places(swapper, entries, texts)),
    }


def gaps_of(labelled: Labelled, held_out: bool) -> Gaps:
    codes = code_points(labelled.opinions.text)
    is_break = codes == ord("\n")
    lines = np.cumsum(is_break)
    kept = ~is_break & ((lines % HELD_OUT_EVERY == HELD_OUT_EVERY - 1) == held_out)
    starts = np.flatnonzero(np.diff(lines[kept], prepend=-1, append=-1))
    return Gaps(codes[kept], starts, np.append(labelled.starts[kept], CUT).astype(np.uint8))


def train(
    texts: Sequence[Labelled], made_up: Sequence[list[str]], entries: Entries, settings: Settings = SETTINGS
) -> Sources:
    """Made-up text would spoil the counts, so only the weights see it."""
    spoken = [[word for word, _ in row] for row in entries.evidence.hkcancor]
    text = Gaps.joined([*(gaps_of(labelled, False) for labelled in texts), Gaps.of([*spoken, *made_up])])
    held_out = Gaps.joined([gaps_of(labelled, True) for labelled in texts])
    sources = entries.sources()
    parts = sources.parts(np.flatnonzero(np.bincount(text.codes) >= LEAST_CHARACTER_COUNT))
    ids = parts.vocabulary.ids_of(entries.words)
    by_id, (classes, hiding) = np.argsort(ids), entries.classes()
    report(f"{len(ids):,} words; training on {len(text.codes):,} characters")
    classes = [column[by_id] for column in classes]
    weights = learn_gaps(parts, text, classes, hiding[by_id], settings, held_out, report)
    return sources._replace(weights=weights._replace(words=weights.words[ids]))


def learn(data: Path, texts: Sequence[Labelled], entries: Entries, settings: Settings, made: Path) -> Sources:
    """The made-up text is written to the folder `made`."""
    made_up = made_up_text(data, texts, entries)
    for name, lines in made_up.items():
        (made / f"{name}.txt").write_text(
            "".join(" ".join(words) + "\n" for words in lines), encoding="utf-8"
        )
    return train(texts, [words for lines in made_up.values() for words in lines], entries, settings)


def main() -> None:
    args = step_parser(__doc__).parse_args()
    evidence = Evidence(args.data)
    labeller = Labeller(args.data, args.cache, evidence)
    texts, inner_cuts = list(labeller.texts()), labeller.inner_cuts(dictionary_words(evidence))
    for name in ("labelled", "made", "unseen"):
        (args.cache / name).mkdir(exist_ok=True)
    for labelled in texts:
        labelled.write(args.cache / "labelled")
    # A model has few doubts about the text that it learnt from, so the second look learns on a twin's scores.
    untaught = [labelled.untaught() for labelled in texts]
    for some, settings, folder in (
        (untaught, TWIN_SETTINGS, args.cache / "unseen"),
        (texts, SETTINGS, SOURCES),
    ):
        learn(args.data, some, Entries(some, evidence, inner_cuts), settings, args.cache / "made").write(
            folder
        )


if __name__ == "__main__":
    main()
