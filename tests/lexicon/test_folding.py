"""Radicals and compatibility ideographs are read as the characters that they look like."""

from pathlib import Path

import pytest

from fastseg import Lexicon, Segmenter
from fastseg.compiler.lexicon import compile_lexicon
from fastseg.core import METHODS
from fastseg.lexicon.folding import FOLDS, fold_table
from fastseg.training.recipe import Recipe

RELEASED = Path(__file__).parents[1] / "fixtures" / "format-1" / "lexicon-hybrid.fsl"
TEXT = "二〇一八年十二月八日，司马小文和老王在金山村使用人工智能，用户的车辆增长了，你好，风景真美丽。"
# The last look-alike of a character is its astral one, if it has any.
DISGUISES = [
    {target: code for code, target in sorted(fold_table("radicals").items(), reverse=reverse)}
    for reverse in (False, True)
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("disguise", DISGUISES, ids=["last", "first"])
def test_look_alikes_are_cut_and_labelled_as_their_characters(method, disguise):
    segmenter, text = Segmenter(method=method), TEXT.translate(disguise)
    assert sum(map(str.__ne__, text, TEXT)) > 15
    expected = [token._replace(text=token.text.translate(disguise)) for token in segmenter.tokenize(TEXT)]
    assert segmenter.tokenize(text) == expected


@pytest.mark.parametrize("disguise", DISGUISES, ids=["last", "first"])
def test_trained_models_see_the_characters(disguise):
    plain, disguised = map(Recipe().reader.read, (TEXT, TEXT.translate(disguise)))
    assert plain.symbols.tolist() == disguised.symbols.tolist()
    assert plain.types.tolist() == disguised.types.tolist()


@pytest.mark.parametrize("names", ["radicals", FOLDS])
def test_folding_twice_changes_nothing(names):
    table = fold_table(names)
    assert not table.keys() & set(table.values())


def test_a_new_lexicon_folds_them_unless_told_not_to(tmp_path):
    (tmp_path / "words.txt").write_text("用户\n美丽\n", encoding="utf-8")
    for settings, expected in ({}, True), ({"fold": "width"}, False):
        compile_lexicon(tmp_path / "words.fsl", [tmp_path / "words.txt"], **settings)
        lexicon = Lexicon.open(tmp_path / "words.fsl")
        assert ["⽤⼾" in lexicon, "美\U0002f800" in lexicon] == [expected, expected]
        del lexicon


def test_a_released_lexicon_keeps_its_folds_and_drops_no_radical():
    assert Segmenter(RELEASED, method="fmm").cut("⼈⼯C++和Node.js") == ["⼈", "⼯", "C++", "和", "Node.js"]
    assert Segmenter(RELEASED, keep_punctuation=False).cut("⼈⻓，Ⅱ★") == [*"⼈⻓Ⅱ"]
