"""Compiling and training lexicons, and opening those that releases have written."""

import json
import os
import pickle
from pathlib import Path
from random import Random

import marisa_trie
import pytest

from fastseg import Lexicon, LexiconError, Segmenter, SettingError, load_model
from fastseg.compiler.vocabulary import Vocabulary
from fastseg.files.sentences import Sentence
from fastseg.lexicon import container
from fastseg.lexicon.container import Container
from fastseg.scoring import score
from fastseg.training.lexicons.edges import train_edges

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_the_same_sources_give_the_same_bytes(make_lexicon):
    path = make_lexicon(["甲乙 3 n", "乙丙\t5"], ["甲 乙丙 丁", "丁 甲乙"], order=3)
    first = path.read_bytes()
    from fastseg.compiler.lexicon import compile_lexicon

    compile_lexicon(path, [path.with_suffix(".words")], [path.with_suffix(".corpus")], order=3)
    assert path.read_bytes() == first


def test_words_get_marisas_ids_even_if_fingerprints_collide():
    random = Random(1)
    words = ["".join(random.choices("甲乙a𠮷é", k=random.randint(1, 9))) for _ in range(3000)]
    vocabulary = Vocabulary(words, 3)
    expected = [vocabulary.words[word] for word in words]
    assert vocabulary.ids_of(words).tolist() == expected
    assert [vocabulary.keys[index] for index in expected] == words
    vocabulary._fingerprints[1] = vocabulary._fingerprints[0]
    assert vocabulary.ids_of(words).tolist() == expected


def test_the_trie_is_marisas_own(make_lexicon):
    trie = Lexicon.open(make_lexicon(["甲乙", "甲乙丙", "Ｔ恤"])).trie
    assert isinstance(trie, marisa_trie.Trie)
    assert sorted(marisa_trie.Trie().frombytes(trie.tobytes())) == ["t恤", "甲乙", "甲乙丙"]
    assert pickle.loads(pickle.dumps(trie)).items() == trie.items()


@pytest.mark.parametrize("has_memfd", [True, False])
def test_a_file_that_is_overwritten_while_open_cuts_as_before(make_lexicon, monkeypatch, has_memfd):
    if not has_memfd:
        monkeypatch.delattr(os, "memfd_create", raising=False)
    path = make_lexicon(["甲乙"])
    segmenter = Segmenter(path, oov=False)
    for content in make_lexicon(["乙丙"]).read_bytes(), b"":
        path.write_bytes(content)
        assert segmenter.cut("甲乙丙") == ["甲乙", "丙"]


def test_a_pickle_outlives_its_file_and_names_no_folder(make_lexicon):
    path = make_lexicon(["甲乙"])
    data = pickle.dumps(Segmenter(path, oov=False))
    path.unlink()
    assert path.parent.name.encode() not in data
    assert pickle.loads(data).cut("甲乙丙") == ["甲乙", "丙"]


def test_a_pickle_that_names_its_file_notices_a_change(make_lexicon):
    with pytest.raises(LexiconError, match="has changed since"):
        Container.reopen(str(make_lexicon(["甲乙"])), 1)


def test_a_model_replaces_only_a_model(tmp_path):
    path = tmp_path / "part1.txt"
    path.touch()
    for _ in range(2):
        container.write(path, {"kind": "any"}, {})
    path.write_bytes(b"a corpus")
    with pytest.raises(SettingError, match=r"part1\.txt: it is no lexicon or model"):
        container.write(path, {"kind": "any"}, {})
    assert path.read_bytes() == b"a corpus"


@pytest.mark.parametrize(
    ("fold", "found"),
    [("none", []), ("width", ["Ａ国"]), ("width,case", ["Ａ国", "a国"]), ("script", ["A國"])],
)
def test_folding_is_recorded_in_the_file(make_lexicon, fold, found):
    lexicon = Lexicon.open(make_lexicon(["A国"], fold=fold))
    assert [word for word in ("Ａ国", "a国", "A國") if word in lexicon] == found


def test_a_corpus_settles_what_a_word_list_cannot(make_lexicon):
    words = ["研究", "研究生", "生命", "命"]
    assert Segmenter(make_lexicon(words, ["研究 生命"] * 3)).cut("研究生命") == ["研究", "生命"]
    assert Segmenter(make_lexicon(words, ["研究生 命"] * 3)).cut("研究生命") == ["研究生", "命"]


def test_unknown_sections_are_skipped(make_lexicon):
    old = Container.open(make_lexicon(["甲乙"]))
    sections = {name: bytes(old.section(name)) for name in old.extents if name != "meta"} | {"later": b"123"}
    assert "甲乙" in Lexicon(Container.from_bytes(container.pack(old.meta, sections)))


def test_the_shipped_lexicon_is_whole():
    lexicon = Lexicon.open()
    assert len(lexicon) == len(lexicon.trie) > 300_000
    assert lexicon._container.meta["order"] == 2


def test_hybrid_training_learns_unknown_words_and_repeats_exactly(tmp_path):
    """In this language a word is a stem of two characters and perhaps 们, or a particle."""
    random, stems = Random(1), [chr(code) for code in range(0x5400, 0x5440)]

    def sentence():
        nouns = ("".join(random.choices(stems, k=2)) + random.choice(("", "们")) for _ in range(5))
        return Sentence([word for noun in nouns for word in (noun, random.choice("的了在"))], None)

    corpus, held_out, log = [sentence() for _ in range(300)], [sentence() for _ in range(50)], []
    for name in "ab":
        train_edges(tmp_path / name, corpus, dev=held_out, epochs=3, report=log.append)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert log[2].startswith("epoch 3/3: dev F1")
    gold = [words for words, _ in held_out]
    hybrid, plain = load_model(tmp_path / "a"), Segmenter(tmp_path / "a", "viterbi", oov=False)
    assert score(gold, [hybrid.cut("".join(words)) for words in gold]).f1 > 0.98
    assert score(gold, [plain.cut("".join(words)) for words in gold]).f1 < 0.7


@pytest.mark.parametrize(
    "record", sorted(FIXTURES.glob("format-*/lexicons.json")), ids=lambda path: path.parent.name
)
def test_stored_lexicons_open_whole(record):
    for name, expected in json.loads(record.read_text(encoding="utf-8")).items():
        segmenter = Segmenter(record.with_name(name))
        assert " ".join(sorted(segmenter.lexicon)) == expected["words"]
        for text, (cut, best) in expected["cuts"].items():
            assert segmenter.nbest(text, 1) == [(cut.split(), pytest.approx(best))]
        for size, cut in expected.get("sizes", {}).items():
            assert Segmenter(segmenter.lexicon, granularity=size).cut(cut.replace(" ", "")) == cut.split()
