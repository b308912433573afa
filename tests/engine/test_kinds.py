"""The classifier that tells people and places from other tokens."""

import random
import warnings

import numpy as np
import pytest

from fastseg import Lexicon, LexiconError, Segmenter
from fastseg.compiler.lexicon import compile_lexicon
from fastseg.lexicon.container import Container, pack
from fastseg.tagging._dictionary import PackedWords
from fastseg.training.tagging._examples import name_slots
from fastseg.training.tagging.corpus import Corpus, Vocabulary
from fastseg.training.tagging.names import train_names

BITS = 12
DOUBTFUL = ["高峰", "天山", "李地人", "水火木金土"]
PLAIN = ["记者", "到达", "的", "说"]


@pytest.fixture
def with_weights(tmp_path):
    rows = [f"{word} 9 nr" for word in DOUBTFUL] + [f"{word} 9 v" for word in PLAIN]
    (tmp_path / "words.txt").write_text("\n".join(rows), encoding="utf-8")
    compile_lexicon(tmp_path / "a.fsl", [tmp_path / "words.txt"], fold=["width", "script"])
    file = Container.from_bytes((tmp_path / "a.fsl").read_bytes())
    sections = {name: file.section(name) for name in file.extents if name != "meta"}
    assert "names" in sections

    def segmenter(weights):
        return Segmenter(Lexicon(Container.from_bytes(pack(file.meta, sections | {"names": weights}))), "fmm")

    return segmenter


@pytest.mark.parametrize("seed", range(4))
def test_a_doubtful_word_takes_the_kind_that_scores_most(with_weights, seed):
    weights = np.random.default_rng(seed).integers(-128, 128, (1 << BITS) + 64, np.int8)
    words = random.Random(seed).choices([*DOUBTFUL, *PLAIN, "，"], k=200)
    chosen = np.flatnonzero(np.isin(words, DOUBTFUL)).astype(np.int32)
    slots = name_slots(PackedWords([word.replace("，", ",") for word in words]), chosen, BITS)
    scores = np.array([weights[slots + choice].sum(1) for choice in range(3)])
    tokens = with_weights(weights).tokenize("".join(words).replace("记", "記"))
    assert [tokens[i].kind for i in chosen] == [("word", "person", "place")[i] for i in scores.argmax(0)]


def test_training_teaches_the_context(with_weights):
    lines = [[("记者", "n"), ("高峰", "nr"), ("说", "v")], [("到达", "v"), ("高峰", "n")], [("天山", "ns")]]
    corpus = Corpus.of(lines * 10, Vocabulary())
    weights = train_names(corpus, np.isin(corpus.vocabulary.words, DOUBTFUL), BITS)
    tokens = with_weights(weights).tokenize("记者高峰说\n到达高峰\n天山")
    assert [token.kind for token in tokens if token.text in DOUBTFUL] == ["person", "word", "place"]


@pytest.mark.parametrize("size", [1, 64, 100])
def test_weights_of_the_wrong_size_are_refused(with_weights, size):
    with pytest.raises(LexiconError, match="wrong size"):
        with_weights(bytes(size))


@pytest.mark.parametrize("method", ["fmm", "bmm", "bimm"])
def test_matching_warns_of_guesses_that_it_cannot_weigh(method):
    with pytest.warns(UserWarning, match=f"names changes no cut of the method {method}"):
        Segmenter(method=method, oov=["factoids", "names"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Segmenter(method=method, oov="all")
        Segmenter(method="viterbi", oov=["names"])
