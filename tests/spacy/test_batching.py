"""The method `neural` in a pipeline, with a stand-in for the encoder that cuts every gap."""

import pickle

import numpy as np
import pytest

pytest.importorskip("spacy")
pytest.importorskip("torch")
pytest.importorskip("safetensors")

import spacy

from fastseg.neural import gaps

TEXTS = ["我们喜欢北京", "图书馆", "", "你好", "研究"]


@pytest.fixture
def calls(monkeypatch):
    """The texts of each batch, and the head that read them."""
    made = []

    def additions(texts, base_scores, head=None):
        made.extend([(texts, head)] if any(texts) else [])
        return [np.full(len(text) + 1, 2000, np.int16) for text in texts]

    monkeypatch.setattr(gaps, "load", lambda head=None: None)
    monkeypatch.setattr(gaps, "additions", additions)
    return made


@pytest.fixture
def nlp(calls):
    nlp = spacy.blank("zh", config={"nlp": {"tokenizer": {"@tokenizers": "fastseg", "method": "neural"}}})
    nlp.add_pipe("fastseg_tagger")
    return nlp


def test_pipe_reads_each_batch_once(nlp, calls):
    assert [[token.text for token in doc] for doc in nlp.pipe(iter(TEXTS), batch_size=3)] == [
        *map(list, TEXTS)
    ]
    assert [texts for texts, _ in calls] == [TEXTS[:3], TEXTS[3:]]
    pairs = nlp.pipe(zip(TEXTS, range(5), strict=True), as_tuples=True)
    assert [(doc.text, number) for doc, number in pairs] == list(zip(TEXTS, range(5), strict=True))
    assert len(calls) == 3


def test_a_saved_pipeline_keeps_its_head_and_its_batches(nlp, calls, tmp_path):
    nlp.to_disk(tmp_path)
    with open(gaps.HEAD_PATH, "rb") as shipped:
        head = shipped.read()
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        calls.clear()
        assert len(list(copy.pipe(TEXTS))) == 5
        assert calls == [(TEXTS, head)]
