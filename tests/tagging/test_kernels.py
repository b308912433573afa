"""The shipped design's dictionary, search and trainers, against plain references."""

import random

import numpy as np
import pytest

from fastseg.lexicon.container import Container
from fastseg.tagging import shipped
from fastseg.tagging._dictionary import CHOICES, PackedWords, TagDictionary
from fastseg.tagging._search import WordTagger
from fastseg.tagging.dictionary import OPEN_TAGS, RARE, TAGS, WordTable, word_tables
from fastseg.tagging.source import read_source, write_source
from fastseg.tagging.tagsets import universal_choices
from fastseg.training.tagging._examples import tag_examples
from fastseg.training.tagging._logistic import train_epoch
from fastseg.training.tagging.corpus import NUMBERS, Corpus, Vocabulary
from tests.helpers.tagging_samples import SENTENCES, trained_source

BITS = 12
SIZE = (1 << BITS) + 64


def random_word(rng):
    return "".join(rng.choices("天地人山水火木金土𠀀", k=rng.choice([1, 2, 2, 3, 4, 5, 7])))


def random_table(rng):
    words = sorted({random_word(rng) for _ in range(rng.randint(1, 900))})
    counts = np.zeros((len(words), len(TAGS)), np.int32)
    for row in counts:
        for tag in rng.sample(range(len(TAGS)), rng.choice([0, 1, 1, 2, 3, 6])):
            row[tag] = rng.randint(1, 9)
    listed = [rng.choice(["", "n1", "v3"]) for _ in words]
    return WordTable(words, counts, listed, [""] * len(words))


def described(dictionary, words, tags, universal=False):
    """For each word, its choices and its features' slots."""
    numbers = np.array([NUMBERS[tag] for tag in tags], np.uint8)
    arrays = tag_examples(dictionary, PackedWords(words), numbers, BITS, universal)
    rows = zip(*(array.tolist() for array in arrays), strict=True)
    return [([tag for tag in range(64) if bits >> tag & 1], slots[:count]) for bits, slots, count in rows]


@pytest.mark.parametrize("seed", range(5))
def test_the_dictionary_gives_each_word_its_likeliest_tags(seed):
    rng = random.Random(seed)
    table = random_table(rng)
    known = dict(zip(table.words, table.counts.tolist(), strict=True))
    asked = [*known, *(random_word(rng) for _ in range(200))]
    rows = described(TagDictionary(TAGS, **word_tables(table)), asked, [""] * len(asked))
    for word, (tags, slots) in zip(asked, rows, strict=True):
        counts = known.get(word, [])
        if sum(counts) < RARE:
            assert [TAGS[tag] for tag in tags] == OPEN_TAGS.split()
        else:
            assert tags == sorted(sorted(np.flatnonzero(counts), key=lambda tag: -counts[tag])[:CHOICES])
        assert bool(slots) == (len(tags) > 1)


@pytest.mark.parametrize("spread", [2, 20, 128])
def test_each_word_takes_the_choice_that_scores_most_after_the_tags_before_it(spread):
    for seed in range(6):
        rng = random.Random(seed)
        dictionary = TagDictionary(TAGS, **word_tables(random_table(rng)))
        weights, universal = np.random.default_rng(seed).integers(-spread, spread, (2, SIZE), np.int8)
        tagger = WordTagger(dictionary, weights.tobytes(), universal.tobytes())
        for length in (0, 1, 2, 3, 8, 9, 17, 120):
            words = [rng.choice([*"，。7", *(random_word(rng) for _ in range(40))]) for _ in range(length)]
            tags = tagger.tag_words(words)
            for tag, (choices, slots) in zip(tags, described(dictionary, words, tags), strict=True):
                scores = {TAGS[choice]: weights[choice:][slots].sum() for choice in choices}
                assert scores[tag] == max(scores.values())
            rows = described(dictionary, words, tags, universal=True)
            assert tagger.tag_words(words, universal=True) == [
                max(enumerate(universal_choices(tag)), key=lambda pair: universal[pair[0] :][slots].sum())[1]
                for tag, (_, slots) in zip(tags, rows, strict=True)
            ]


def test_no_tag_has_more_universal_choices_than_the_kernel_keeps():
    assert max(len(universal_choices(tag)) for tag in TAGS) == CHOICES


@pytest.mark.parametrize("seed", range(5))
def test_the_trainer_follows_the_gradient_of_the_likelihood(seed):
    rng, rate = np.random.default_rng(seed), 1e-2
    options, slots = rng.choice(6, 3, replace=False), np.array([[0, 8, 16]], np.uint32)
    weights = np.zeros((100, 2), np.float32)
    weights[:, 0] = before = rng.normal(0, 0.3, len(weights)).astype(np.float32)
    odds = np.exp([before[slots[0] + option].sum() for option in options])
    gradient = np.zeros(len(weights))
    gradient[slots.T + options] = np.eye(3)[0] - odds / odds.sum()
    choices = np.array([(1 << options).sum()], np.uint64)
    loss = train_epoch(weights, choices, slots, np.uint8([3]), np.uint8(options[:1]), rate, 0, 1)
    assert loss == pytest.approx(-np.log(odds[0] / odds.sum()), abs=1e-5)
    assert (weights[:, 0] - before) / rate == pytest.approx(gradient / np.sqrt(1 + gradient**2), abs=1e-3)


def test_a_corpus_folds_its_words_and_deals_out_whole_lines():
    lines = [[("學習", "v"), ("山" * size, "")] for size in range(1, 30)]
    parts = Corpus.of(lines, Vocabulary()).shuffled_parts(4)
    dealt = [line for part in parts for line in part.lines()]
    assert sorted(dealt) == [[("学习", "v"), line[1]] for line in lines] != dealt


def test_training_writing_and_building_give_a_tagger_of_the_corpus(tmp_path):
    treebank = [[("学生", "PART"), ("工作", "VERB")]] * 20
    source = trained_source(40, weight_bits=14, universal=treebank)
    write_source(tmp_path, source)
    assert read_source(tmp_path).table.counts.sum() == source.table.counts.sum()
    shipped.build(tmp_path, tmp_path / "tagger.fsl")
    tagger = shipped.open_shipped(Container.open(tmp_path / "tagger.fsl"))
    for words, tags in SENTENCES:
        assert tagger.tag_words(words) == ["eng" if tag == "nx" else tag for tag in tags]
    assert tagger.tag_words(["学生"], universal=True) == ["PART"]
