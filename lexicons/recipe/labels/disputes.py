"""List the strings that most want a verdict: python -m lexicons.recipe.labels.disputes OUTPUT

A string is disputed if the vote cuts it though a list or a teacher has it whole, if its two characters stand
alone side by side far more often than chance would have it, or if the vote keeps it whole on thin evidence.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lexicons.recipe.inputs import step_parser
from lexicons.recipe.labels.corpus import Labelled, Labeller, is_cantonese
from lexicons.recipe.labels.evidence import VERDICTS, Evidence
from lexicons.recipe.labels.spans import code_points, is_han, word_lengths
from lexicons.recipe.labels.teachers import PERSON
from lexicons.recipe.labels.texts import PRIVATE, WORTH

LONGEST_DISPUTED = 6
LEAST_WEIGHT = 3
LEAST_DOUBT = 0.4  # the share of a string's uses on which a teacher disagrees with the vote
LEAST_ATTRACTION = 40  # how many times more often than by chance two lone characters meet
CONTEXTS, CONTEXT_WIDTH = 3, 4
NUMERALS = frozenset("〇零一二两三四五六七八九十百千万亿几第")
FUNCTION_WORDS = frozenset("的了着过是有在也都不很太最更我你他她它这那和与及等为把被就又还没吗呢吧啊们")


def _spans(labelled: Labelled) -> Iterator[tuple[str, NDArray, NDArray, NDArray]]:
    """Single words and runs of words, with their starts, sizes, and whether a teacher disagrees."""
    opinions, places = labelled.opinions, np.flatnonzero(labelled.starts)
    codes = code_points(opinions.text)
    others = np.append(0, np.cumsum(~is_han(codes)))
    wapic, lac_seg, lac_tags = (
        word_lengths(opinions.fixed | starts)
        for starts in (opinions.wapic > 0, opinions.lac_seg > 127, opinions.lac_tags > 0)
    )
    is_lone = np.diff(places) == 1
    is_function = is_lone & np.isin(codes[places[:-1]], list(map(ord, FUNCTION_WORDS)))
    lone, function = (np.append(0, np.cumsum(flags)) for flags in (is_lone, is_function))
    for count in range(1, 5):
        starts, ends = places[:-count], places[count:]
        sizes, lone_inside = ends - starts, lone[count:] - lone[:-count]
        kept = (others[starts] == others[ends]) & (sizes > 1) & (sizes <= LONGEST_DISPUTED)
        if count > 1:  # standards differ on compounds of longer words anyway
            kept &= (lone_inside > 0) & (function[count:] == function[:-count])
        starts, sizes, lone_inside = starts[kept], sizes[kept], lone_inside[kept]
        by_wapic, by_seg, by_tags = (lengths[starts] == sizes for lengths in (wapic, lac_seg, lac_tags))
        if count == 1:
            is_name = opinions.lac_tags[starts] == PERSON
            yield "whole", starts, sizes, ~(by_wapic & (by_seg | by_tags | (sizes < 3))) & ~is_name
        else:
            yield "cut", starts, sizes, by_wapic | by_seg & by_tags & (lone_inside > 1)


def disputes(texts: Iterable[Labelled], evidence: Evidence) -> Iterator[tuple[str, str, int, list[str]]]:
    """The string, its state in the labels, its weighted count and some contexts, the commonest first."""
    common = evidence.cedict.union(evidence.jieba.counts, evidence.cutword.counts, evidence.vocabulary)
    weights: defaultdict[tuple[str, str], float] = defaultdict(float)
    doubts, contexts, alone = weights.copy(), defaultdict(list), Counter[str]()
    for labelled in texts:
        text, worth = labelled.opinions.text, WORTH.get(labelled.name, 1)
        language, listed = "", common
        if is_cantonese(labelled.name):
            language, listed = "-cantonese", common | evidence.cantonese_vocabulary | evidence.rime
        alone.update(text[start] for start in np.flatnonzero(word_lengths(labelled.starts) == 1).tolist())
        for state, *columns in _spans(labelled):
            is_cut, label = state == "cut", state + language
            for start, size, disagreed in zip(*(column.tolist() for column in columns), strict=True):
                string = text[start : start + size]
                doubted = disagreed or (is_cut and string in listed)
                if doubted or size == 2 or not is_cut:
                    key = string, label
                    weights[key] += worth
                    doubts[key] += worth * doubted
                    if (doubted or is_cut) and len(contexts[key]) < CONTEXTS:
                        contexts[key].append((labelled, start))
    total, judged = alone.total(), [evidence.judged(*VERDICTS, cantonese=flag) for flag in (False, True)]
    for key, weight in sorted(weights.items(), key=lambda item: -item[1]):
        string, state = key
        if (
            weight < LEAST_WEIGHT
            or string in judged["cantonese" in state]
            or NUMERALS.issuperset(string[:-1])
        ):
            continue
        attracted = (
            state.startswith("cut")
            and len(string) == 2
            and weight * total > LEAST_ATTRACTION * alone[string[0]] * alone[string[1]]
        )
        if attracted or doubts[key] >= LEAST_DOUBT * weight:
            yield string, state, round(weight), [_context(*place, len(string)) for place in contexts[key]]


def _context(labelled: Labelled, start: int, size: int) -> str:
    text, end = labelled.opinions.text, start + size
    cut = "".join("/" * bool(labelled.starts[place]) + text[place] for place in range(start, end))[1:]
    before, after = text[max(start - CONTEXT_WIDTH, 0) : start], text[end : end + CONTEXT_WIDTH]
    return "".join(f"{before.rpartition(chr(10))[2]}[{cut}]{after.partition(chr(10))[0]}".split())


def write_disputes(path: Path, texts: Iterable[Labelled], evidence: Evidence) -> None:
    rows = ("\t".join([*map(str, fields), *contexts]) for *fields, contexts in disputes(texts, evidence))
    path.write_text("".join(row + "\n" for row in rows), encoding="utf-8")


def main() -> None:
    parser = step_parser(__doc__)
    parser.add_argument("output", type=Path, help="holds excerpts of the text: keep it out of the repository")
    args = parser.parse_args()
    evidence = Evidence(args.data)
    texts = Labeller(args.data, args.cache, evidence).texts()
    write_disputes(args.output, (text for text in texts if text.name not in PRIVATE), evidence)


if __name__ == "__main__":
    main()
