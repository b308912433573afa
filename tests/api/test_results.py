"""The tuples of dropped results are filled anew, and nothing shows it."""

import pickle
import random

import pytest

from fastseg import Segmenter, jieba

PIECES = ["我们", "喜欢", "北京", "王小明", "3月5日", "New York", *"的𠮷😀X，。 "]
CALLS = {
    **{name: getattr(Segmenter(), name) for name in ("tokenize", "tokenize_for_search", "tag", "lattice")},
    "jieba": lambda text: list(jieba.tokenize(text)),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_kept_tuple_stays_and_a_refilled_one_hashes_anew(name):
    generator, kept = random.Random(0), []
    for _ in range(500):
        results = CALLS[name]("".join(generator.choices(PIECES, k=generator.randrange(1, 30))))
        copies = pickle.loads(pickle.dumps(results))
        assert list(map(hash, results)) == list(map(hash, copies))
        kept.append(generator.choice(list(zip(results, copies, strict=True))))
    assert all(result == copy for result, copy in kept)
