"""The rules of docs/search.md in plain Python, as a reference for the kernel."""

import itertools
import re

from fastseg.engine.calls._inspection import known_words

END_LEEWAY, INSIDE_LEEWAY, KNOWN_LEEWAY, LONGEST_LIKELY = 52, 44, 68, 7
_RUN = re.compile(r"\d+(?:[.,]\d+)*|[A-Za-z]+(?:'[A-Za-z]+)*")
_FIELD = re.compile(f"(?:{_RUN.pattern})+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z].)")


def cuts(segmenter, text):
    return {0, *segmenter.boundaries(text).tolist()}


def word_spans(sizes, text, has_scores):
    """For Han characters and punctuation, with no numerals. `sizes` are the fine, standard and coarse one."""
    fine, standard, coarse = (cuts(segmenter, text) for segmenter in sizes)
    spans = {span for size in (fine, standard, coarse) for span in itertools.pairwise(sorted(size))}
    # An edge scores (2 * gap - 1) / 16. Only a gap between Han characters is open to doubt.
    scores = {edge.end: (16 * edge.score + 1) / 2 for edge in sizes[1].lattice(text)} if has_scores else {}
    doubts = {
        gap: score for gap, score in scores.items() if gap < len(text) and text[gap - 1 : gap + 1].isalpha()
    }

    def may_end(gap, leeway):
        return gap in fine or doubts.get(gap, -leeway) > -leeway

    def may_cross(gap, leeway):
        return gap in doubts and doubts[gap] <= leeway

    for start, end in itertools.combinations(range(len(text) + 1), 2):
        inside = range(start + 1, end)
        if 2 <= end - start <= LONGEST_LIKELY:
            is_joined = {start, end} <= fine and all(may_cross(gap, INSIDE_LEEWAY) for gap in inside)
            is_part = may_end(start, END_LEEWAY) and may_end(end, END_LEEWAY) and standard.isdisjoint(inside)
            if is_joined or is_part:
                spans.add((start, end))
    for start, end, _ in known_words(sizes[1], text):
        is_likely = (
            may_end(start, KNOWN_LEEWAY) and may_end(end, KNOWN_LEEWAY) and may_cross(start + 1, KNOWN_LEEWAY)
        )
        if end - start > 2 or start + 1 not in standard or {start, end} <= fine or is_likely:
            spans.add((start, end))
    return spans


def latin_spans(word):
    """For a factoid of the kind `latin`, in ASCII, with at most eight runs."""
    runs = [match.span() for match in _RUN.finditer(word)]
    spans = {(0, len(word))}
    if len(runs) > 1:
        spans |= {
            *runs,
            *((0, end) for _, end in runs[1:3]),
            *(match.span() for match in _FIELD.finditer(word)),
        }
    for start, end in runs:
        if end - start > 2 and word[:end].endswith("'s"):
            end -= 2
            spans.add((start, end))
        if borders := [start + match.start() for match in _HUMP.finditer(word[start:end])]:
            spans |= set(itertools.pairwise([start, *borders, end]))
    return spans
