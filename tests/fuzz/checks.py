"""Calls all that a Segmenter offers, and checks what must hold for any text."""

import itertools
import json
import re

import numpy as np
import regex

from fastseg import Segmenter
from fastseg.core import METHODS
from fastseg.engine.oov.settings import HEURISTICS
from fastseg.engine.output._texts import Cells
from fastseg.explain import explain
from fastseg.inner import Inner
from tests.fuzz import texts
from tests.fuzz.mutation import on_heap

_PATTERNS = (r"\d+", r"[a-z]\W", r"(?s)..", r"\s*\S\s*", r"的*", r"(?s).+")
_SHORT = 300


def random_segmenter(random, lexicon, text, methods=METHODS, **settings):
    """With random settings, and words of the user's that occur in `text`."""
    if "model" not in settings:
        has_hybrid = Segmenter(lexicon).method == "hybrid"
        settings["method"] = random.choice([name for name in methods if has_hybrid or name != "hybrid"])
    oov = random.choice((True, True, False, "all", random.sample(HEURISTICS, 3), HEURISTICS))
    patterns = random.sample(_PATTERNS, random.choice((0, 0, 0, 0, 1, 2)))
    segmenter = Segmenter(lexicon, oov=oov, patterns=patterns, **settings)
    for word in texts.words_from(random, text, random.choice((0, 0, 1, 3, 10))):
        if random.random() < 0.25:
            segmenter.remove_word(word)
        else:
            segmenter.add_word(word, random.choice((None, 0, 1e300)), force=random.random() < 0.5)
    return segmenter


def tiles(spans, length):
    bounds = [0, *(end for _, end in spans)]
    return (
        spans == list(itertools.pairwise(bounds)) and bounds == sorted(set(bounds)) and bounds[-1] == length
    )


def check_cut(segmenter, text):
    """What holds even with a damaged file."""
    tokens = segmenter.cut(text)
    assert "".join(tokens) == text and all(tokens)
    placed = segmenter.tokenize(text)
    assert [token.text for token in placed] == tokens
    assert tiles([(token.start, token.end) for token in placed], len(text))
    assert segmenter.boundaries(text).tolist() == [token.end for token in placed]
    return tokens


def check_wholes(segmenter, text):
    """No grapheme cluster is split, though whitespace stands alone, and no removed word is a token."""
    ends = set(segmenter.boundaries(text).tolist())
    if len(text) < 5000:
        for cluster in regex.finditer(r"\X", text):
            assert cluster[0].split() != [cluster[0]] or not ends.intersection(
                range(cluster.start() + 1, cluster.end())
            )
    removed = {word for word, flag, _, _ in segmenter._entries.values() if flag == "removed"}
    if not segmenter._patterns:
        assert not any(
            re.fullmatch("[一-龥]{2,}", token) for token in removed.intersection(segmenter.cut(text))
        )


def check_lattice(random, segmenter, text):
    """Returns the best cuts, if the text is short enough to ask for them."""
    assert tiles(segmenter.ambiguities(text), len(text))
    if len(text) > 5000:
        return []
    assert all(0 <= edge.start < edge.end <= len(text) for edge in segmenter.lattice(text))
    assert all(token.text == text[token.start : token.end] for token in segmenter.tokenize_for_search(text))
    if segmenter.method not in ("hybrid", "viterbi"):
        return []
    best = segmenter.nbest(text, random.choice((1, 2, 20)) if len(text) < _SHORT else 2)
    assert all("".join(tokens) == text for tokens, _ in best)
    return best


def check_explanation(segmenter, text):
    if len(text) < _SHORT:
        explanation = explain(text, segmenter)
        assert "".join(word.text for word in explanation.best.words) == explanation.text
        assert "".join(explanation.tokens) == text
        assert not re.search(
            "[\0-\t\v-\x1f\x7f-\x9f\u202e\ud800-\udfff]", str(explanation) + explanation.to_html()
        )
        return explanation


def check_bytes(segmenter, text):
    """The kernels for UTF-8 lines, for Arrow and for JSON give the tokens of `cut`."""
    text = texts.encodable(text)
    data, lines = text.encode(), text.split("\n")
    expected = "".join(
        "|".join(token for token in segmenter.cut(line) if not token.isspace()) + "\n"
        for line in (lines if lines[-1] else lines[:-1])
    )
    written = Inner(segmenter).cut_utf8(on_heap(data), b"|").decode()
    assert written == expected, next(
        pair for pair in zip(written.split("\n"), expected.split("\n"), strict=True) if pair[0] != pair[1]
    )
    cells = Cells(on_heap(data), np.array([0, 0, len(data)], np.int64))
    lists = Inner(segmenter).writer().lists(cells, keep_whitespace=True)
    bounds, joined, tokens = np.frombuffer(lists.byte_ends, np.int64), bytes(lists.data), segmenter.cut(text)
    assert [joined[start:end].decode() for start, end in itertools.pairwise(bounds.tolist())] == tokens
    ends, cell_bytes = Inner(segmenter).writer().json_cells(cells)
    arrays = [
        bytes(cell_bytes[start:end]) for start, end in itertools.pairwise(np.frombuffer(ends, np.int64))
    ]
    assert list(map(json.loads, arrays)) == [[], [token for token in tokens if not token.isspace()]]
