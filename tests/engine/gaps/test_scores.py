"""The gap model's kernels against their plain definition, on random weights."""

from random import Random

import pytest

from fastseg import Segmenter
from fastseg.engine.calls._inspection import first_scores
from fastseg.explain import explain
from fastseg.inner import Inner
from tests.helpers.gap_samples import RandomModel
from tests.helpers.reference import ends_of


@pytest.mark.parametrize("portable", ["", "1"])
@pytest.mark.parametrize("depth", [2, 3, 6])
def test_the_cut_is_where_the_sums_are_positive(depth, portable, monkeypatch):
    monkeypatch.setenv("FASTSEG_PORTABLE", portable)
    random = Random(depth)
    model = RandomModel(random, depth)
    segmenter = Segmenter(model.lexicon())
    texts = [model.text(random, random.randint(1, 12)) for _ in range(60)]
    for text in texts:
        assert segmenter.cut(text) == [token.text for token in segmenter.tokenize(text)] == model.cut(text)
    packed = Inner(segmenter).cut_utf8("".join(text + "\n" for text in texts).encode())
    assert packed.decode().splitlines() == [" ".join(model.cut(text)) for text in texts]


def test_explain_accounts_for_every_score():
    random = Random(1)
    model = RandomModel(random)
    segmenter = Segmenter(model.lexicon())
    for _ in range(20):
        text = model.text(random, 4)
        gaps = explain(text, segmenter).gaps
        assert [gap.score for gap in gaps] == [(2 * score - 1) / 16 for score in model.scores(text)]
        assert {source for gap in gaps for source, _, _ in gap.parts} <= {
            "shape",
            "character",
            "pair",
            "word",
        }
        by_end = {gap.position: gap.score for gap in gaps} | {len(text): 0}
        assert all(edge.score == by_end[edge.end] for edge in segmenter.lattice(text))


def paths(edges, start, length):
    if start == length:
        yield 0.0, []
    for edge in edges:
        if edge.start == start:
            yield from (
                (edge.score + score, [edge.text, *rest]) for score, rest in paths(edges, edge.end, length)
            )


@pytest.mark.parametrize("oov", [True, False, "all", ["factoids", "names"]], ids=str)
def test_the_cut_is_the_best_path_whatever_the_users_words(oov):
    random = Random(str(oov))
    model = RandomModel(random)
    for _ in range(40):
        segmenter, text = (
            Segmenter(model.lexicon(), oov=oov),
            model.text(random, 5)[:10] + random.choice(["", " a"]),
        )
        removed = random.choice(segmenter.cut(text)).strip() or "a"
        weighted, forced = (text[start : start + 3] for start in random.sample(range(len(text) - 3), 2))
        segmenter.add_word(weighted, random.choice([None, 1e6]), force=False)
        if random.random() < 0.3:
            segmenter.add_word(forced)
        segmenter.remove_word(removed)
        expected = sorted(paths(segmenter.lattice(text), 0, len(text)), reverse=True)
        best = segmenter.nbest(text, 5)
        assert best[0][0] == segmenter.cut(text) == expected[0][1]
        assert [score for _, score in best] == [score for score, _ in expected[:5]]
        assert len(removed) == 1 or all(removed not in tokens for tokens, _ in best)


def test_without_merge_the_cut_is_the_best_one_of_known_words():
    random = Random(2)
    model = RandomModel(random)
    segmenter = Segmenter(model.lexicon(), oov=False)
    for _ in range(60):
        text = model.text(random, 4)[:11]
        scores = [0, *(2 * score - 1 for score in model.scores(text)), 0]
        totals = {
            tuple(tokens): sum(scores[end] for end in ends_of(tokens))
            for _, tokens in paths(segmenter.lattice(text), 0, len(text))
        }
        assert all(len(token) == 1 or token in model.words for tokens in totals for token in tokens)
        assert totals[tuple(segmenter.cut(text))] == max(totals.values())


def test_no_unknown_word_crosses_the_border_of_an_atom():
    random = Random(3)
    model = RandomModel(random)
    model.shapes[:] = -2000  # left alone, it would join everything
    segmenter = Segmenter(model.lexicon())
    assert segmenter.cut("甲乙 丙abc丁12戊😀己a@b.com甲") == [
        *("甲乙", " ", "丙", "abc", "丁", "12", "戊", "😀", "己", "a@b.com", "甲")
    ]


@pytest.mark.parametrize("line_end", ["\n", "\r", "\u2028", "\r\n"], ids=ascii)
def test_no_weight_reaches_past_a_line_end(line_end):
    random = Random(4)
    model = RandomModel(random)
    segmenter = Segmenter(model.lexicon())
    for _ in range(20):
        lines = [model.text(random, random.randint(1, 3)) for _ in range(4)]
        text = line_end.join(lines)
        alone = [score for line in lines for score in model.scores(line)]
        assert [score for score in first_scores(segmenter, text) if abs(score) < 30000] == alone
        inner = [
            gap
            for gap in explain(text, segmenter).gaps
            if text[gap.position - 1 : gap.position + 1].isalpha()
        ]
        assert [gap.score for gap in inner] == [(2 * score - 1) / 16 for score in alone]
        assert "factoid" not in {source for gap in inner for source, _, _ in gap.parts}


def test_first_scores_mark_the_gaps_that_are_not_open():
    model = RandomModel(Random(5))
    segmenter = Segmenter(model.lexicon())
    assert first_scores(segmenter, "甲乙\nab").tolist() == [
        30000,
        *model.scores("甲乙"),
        30000,
        30000,
        -30000,
        30000,
    ]
    long = first_scores(segmenter, "甲乙丙\n" * 5000).tolist()
    assert long == [30000, *model.scores("甲乙丙"), 30000] * 5000 + [30000]
