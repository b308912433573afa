import pickle

import pytest

from fastseg import Segmenter
from tests.helpers.commands import LINES, start, words

base = pytest.importorskip("sklearn.base")
text = pytest.importorskip("sklearn.feature_extraction.text")

LOAD = "import pickle, sys; print(pickle.load(sys.stdin.buffer).transform(sys.argv[1:]).toarray().tolist())"


def test_a_segmenter_is_the_tokenizer_of_a_vectorizer_and_pickles_with_it():
    segmenter = Segmenter(user_words=["午我们"], keep_punctuation=False)
    vectorizer = base.clone(text.TfidfVectorizer(tokenizer=segmenter, token_pattern=None)).fit(LINES)
    terms = {term for term in vectorizer.vocabulary_ if not term.isspace()}
    assert terms == {word for line in LINES for word in words(segmenter, line)}
    assert "午我们" in terms and "。" not in terms
    printed, _ = start(LINES[0], python=("-c", LOAD)).communicate(pickle.dumps(vectorizer), 120)
    assert printed.decode().strip() == str(vectorizer.transform(LINES[:1]).toarray().tolist())
