"""Make more training text from labelled sentences, by swapping words and by putting in names."""

from __future__ import annotations

import itertools
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator

from fastseg.compiler.class_model import class_counts
from fastseg.compiler.lexicon import Listed
from fastseg.io.sentences import Sentence
from fastseg.lexicon.folding import fold_table

SWAPPED_SHARE = 0.5
OPEN_CLASSES = "nvaijlsbz"  # first letters of the tags of content words
PRONOUNS = ("他", "她")
NAME_DRAWS = (1, 10)  # half the names are the most confusing of ten


def varied_lines(sentences: Iterable[Sentence], listed: Listed, seed: int) -> Iterator[str]:
    """Swap words for others of the same tag, to be labelled afresh.

    Most words of a large list never occur in the text, and this shows how the labeller treats them.
    """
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


def with_names(sentences: Iterable[Sentence], listed: Listed, seed: int) -> Iterator[Sentence]:
    """Put made-up personal names in place of pronouns. The labels hold as they are.

    The labeller often cuts a name whose last character makes a word with the next, so favour those.
    """
    counts, generator, script = class_counts(), random.Random(seed), fold_table(["script"])
    frequency = dict(zip(listed.words, listed.counts, strict=True))
    roles = {
        role: (list(counts[role]), list(itertools.accumulate(counts[role].values())))
        for role in ("surname", "given_only", "given_first", "given_last")
    }

    def any_name() -> str:
        given = generator.choice((["given_only"], ["given_first", "given_last"]))
        name = "".join(
            generator.choices(roles[r][0], cum_weights=roles[r][1])[0] for r in ["surname", *given]
        )
        return any_name() if name in frequency else name

    def name_before(word: str) -> str:
        names = [any_name() for _ in range(generator.choice(NAME_DRAWS))]
        return max(names, key=lambda name: frequency.get(name[-1] + word[0].translate(script), 0))

    for words, _ in sentences:
        named = [
            name_before(after) if word in PRONOUNS else word for word, after in itertools.pairwise(words)
        ]
        if named != words[:-1]:
            yield Sentence([*named, words[-1]], None)
