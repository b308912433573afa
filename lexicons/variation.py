"""Vary sentences by swapping words for others of the same tag.

Most words of a large list never occur in the training text. Once labelled, varied sentences show the model
how the labeller treats those words, and stop it from leaning on the contexts that it has seen.
"""

from __future__ import annotations

import itertools
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator

from fastseg.corpus.sentences import Sentence
from fastseg.lexicon.compiler import Listed
from fastseg.lexicon.folding import fold_table

SWAPPED_SHARE = 0.5
OPEN_CLASSES = "nvaijlsbz"  # first letters of the tags of content words


def varied_lines(sentences: Iterable[Sentence], listed: Listed, seed: int) -> Iterator[str]:
    tag_of: dict[str, str] = {}
    words: defaultdict[str, list[str]] = defaultdict(list)
    weights: defaultdict[str, list[float]] = defaultdict(list)
    for word, count, tag in zip(*listed, strict=True):
        if tag and tag[0] in OPEN_CLASSES and len(word) > 1 and not word.isascii():
            tag_of[word] = tag
            words[tag].append(word)
            weights[tag].append(count**0.5)  # the root gives rare words their turn
    totals = {tag: list(itertools.accumulate(values)) for tag, values in weights.items()}
    generator, script = random.Random(seed), fold_table(["script"])

    def varied(word: str) -> str:
        tag = tag_of.get(word.translate(script))
        if tag is None or generator.random() >= SWAPPED_SHARE:
            return word
        return generator.choices(words[tag], cum_weights=totals[tag])[0]

    for sentence in sentences:
        yield "".join(map(varied, sentence.words))
