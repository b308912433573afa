"""`discover` lists no word that would break a person's name."""

import random

from fastseg import Segmenter
from fastseg.training.unsupervised import discovery

PEOPLE = ["裴文远", "裴文昭", "裴文礼", "阚泽"]
BEFORE = ["次日", "只见", "却说", "当下", "于是", "那时", "忽然"]
AFTER = ["听了大喜", "来到庄上", "便问缘故", "说了一遍", "坐在厅上", "见了众人", "带着军马"]


def test_a_name_with_a_character_less_or_more_is_not_listed(monkeypatch):
    chance = random.Random(1)
    clauses = ("".join(map(chance.choice, (BEFORE, PEOPLE, AFTER))) + "。\n" for _ in range(300))
    text, limits = "".join(clauses), discovery.Limits(5, 6, 0.1, 1.0, False)

    def listed():
        return {entry.word for entry in discovery.discover([text], Segmenter(), limits, "combined", len)}

    found = listed()
    assert {"裴文远", "裴文昭"} <= found
    assert "裴文" not in found
    monkeypatch.setattr(discovery, "entities", lambda segmenter, text: [])
    assert "裴文" in listed()
