"""Every call takes any kind of str."""

from pathlib import Path

import numpy as np
import pytest

from fastseg import Lexicon, Segmenter, load_model
from fastseg.rules import Rules

TEXT = "王小明在北京大学研究生命的起源，3.5%"
CALLS = ["cut", "tokenize", "boundaries", "cut_for_search", "tokenize_for_search", "tag"]


class Subclass(str):
    pass


def model(name):
    return load_model(Path(__file__).parents[1] / "fixtures" / "format-1" / f"model-{name}.fsl")


def legacy(text):
    make = getattr(pytest.importorskip("_testcapi"), "unicode_legacy_string", None)
    if make is None:
        pytest.skip("this Python has no legacy strings")
    return make(text)


pytestmark = [
    pytest.mark.parametrize("make", [Subclass, np.str_, legacy]),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]


@pytest.mark.parametrize(
    "settings",
    [
        dict,
        lambda: {"method": "viterbi", "stop_words": ["的"]},
        lambda: {"patterns": ["究生"]},
        lambda: {"rules": Rules.parse("forbid 生命 before 的")},
        lambda: {"model": model("crf-refined")},
        lambda: {"model": model("maxent")},
    ],
)
def test_a_segmenter_takes_it(make, settings):
    segmenter = Segmenter(**settings())
    for name in CALLS if "model" in settings() else [*CALLS, "lattice", "ambiguities"]:
        call = getattr(segmenter, name)
        assert list(call(make(TEXT))) == list(call(TEXT)), name
    assert segmenter.cut_batch([make(TEXT)]) == [segmenter.cut(TEXT)]


def test_nbest_and_a_models_own_cut_take_it(make):
    assert Segmenter().nbest(make(TEXT), 3) == Segmenter().nbest(TEXT, 3)
    assert model("crf-refined").cut(make(TEXT)) == model("crf-refined").cut(TEXT)


def test_a_word_may_be_one(make):
    assert make("研究") in Lexicon.open()
    assert make("究生命") not in Lexicon.open()
    segmenter = Segmenter(stop_words=[make("的")])
    segmenter.add_word(make("究生命"), tag=make("nz"))
    assert segmenter.cut("研究生命的") == ["研", "究生命"]
    assert segmenter.tag("究生命") == [("究生命", "nz")]
