"""Names by the method `neural`."""

import pytest

from fastseg import Segmenter

pytest.importorskip("torch", reason="the extra `neural` is not installed")
pytest.importorskip("transformers", reason="the extra `neural` is not installed")


def test_the_head_decides_but_cannot_lift_a_ban(monkeypatch):
    import numpy as np

    from fastseg.neural import names

    class Encoder:
        device = "cpu"

        def read(self, texts, head):
            return [np.tile([-30.0] * 11 + [30.0], (len(text), 1)) for text in texts]

    monkeypatch.setattr(names, "shared_encoder", Encoder)
    scores = bytearray(np.int8([[0] * 12, [-128] * 12]))
    names.rescore("甲乙", scores)
    first, second = np.frombuffer(scores, np.int8).reshape(2, 12)
    assert (first > 0).tolist() == [False] * 11 + [True]
    assert (second == -128).all()


def test_the_method_neural_finds_names():
    from huggingface_hub import try_to_load_from_cache

    from fastseg.neural.encoder import NAME

    if not try_to_load_from_cache(NAME, "config.json"):
        pytest.skip("the encoder has not been downloaded")
    segmenter = Segmenter(method="neural")
    assert segmenter.entities("") == []
    found = segmenter.entities("“高峰说，他在杭州工作。”\n交通进入了高峰")
    assert [(name.text, name.kind) for name in found] == [("高峰", "person"), ("杭州", "place")]
