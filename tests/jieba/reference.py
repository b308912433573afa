"""The drop-in's modes in plain Python, over the same Segmenters."""

import itertools
import math
import re

from fastseg.engine.calls._inspection import known_words
from fastseg.inner import Inner
from fastseg.tagging.tagsets import to_jieba


def joined(dictionary, tokens):
    """From the left, the longest run of tokens that spells an added word likelier than they are."""
    added, start = dictionary._added, 0
    longest = max(map(len, added), default=0)
    while start < len(tokens):
        runs = (tokens[start : start + size] for size in range(longest, 1, -1))
        winners = (
            run
            for run in runs
            if "".join(run) in added and added["".join(run)] > dictionary.expected_frequency(run)
        )
        run = next(winners, tokens[start : start + 1])
        yield "".join(run)
        start += len(run)


def cut(tokenizer, text, hmm=True):
    dictionary = tokenizer.FREQ
    words = joined(dictionary, (dictionary.guessing if hmm else dictionary.plain).cut(text))
    return [part for word in words for part in (re.findall(r"\r\n|\s", word) if word.isspace() else [word])]


def borders(words):
    return itertools.pairwise(itertools.accumulate(map(len, words), initial=0))


def search(tokenizer, text, hmm=True):
    known = {span[:2] for span in known_words(tokenizer.FREQ.plain, text)}
    for start, end in borders(cut(tokenizer, text, hmm)):
        for size in range(2, min(end - start, 4)):
            for first in range(start, end - size + 1):
                if (first, first + size) in known:
                    yield text[first : first + size], first, first + size
        yield text[start:end], start, end


def cut_all(tokenizer, text):
    spans = {span[:2] for span in known_words(tokenizer.FREQ.plain, text)}
    covered = {position for span in spans for position in range(*span)}
    spans.update(
        span for span in borders(cut(tokenizer, text, False)) if not covered.issuperset(range(*span))
    )
    return [text[start:end] for start, end in sorted(spans)]


def tagged(tokenizer, text, hmm=True):
    added, listed = tokenizer.user_word_tag_tab, tokenizer.FREQ.tags
    segmenter, words = tokenizer.FREQ.guessing, cut(tokenizer, text, hmm)
    pairs = Inner(segmenter).tag_words(words)
    own = segmenter.tag(text) if hmm else []
    for (first, last), (_, tag) in zip(borders([word for word, _ in own]), own, strict=True):
        for index, (start, end) in enumerate(borders(words)):
            if first <= start and end <= last:
                pairs[index] = words[index], tag
    return [(word, added.get(word) or listed.get(word) or to_jieba(word, tag)) for word, tag in pairs]


def graph(tokenizer, text):
    lasts = {start: [start] if tokenizer.FREQ.get(character) else [] for start, character in enumerate(text)}
    for start, end in sorted({span[:2] for span in known_words(tokenizer.FREQ.plain, text)}):
        lasts[start].append(end - 1)
    return {start: found or [start] for start, found in lasts.items()}


def route(tokenizer, text):
    best = {len(text): (0, 0)}
    for start, lasts in reversed(graph(tokenizer, text).items()):
        counts = {last: tokenizer.FREQ.get(text[start : last + 1]) or 1 for last in lasts}
        best[start] = max(
            (math.log(count) - math.log(tokenizer.total) + best[last + 1][0], last)
            for last, count in counts.items()
        )
    return best
