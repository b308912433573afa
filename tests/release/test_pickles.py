import gzip
import json
import pickle
from pathlib import Path

import pytest

from tests.release import pickles

FOLDER = Path(__file__).parents[1] / "fixtures" / "format-1"
OUTCOMES = json.loads((FOLDER / "pickles" / "outcomes.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", OUTCOMES)
def test_a_released_pickle_does_what_it_did(name, monkeypatch):
    monkeypatch.chdir(FOLDER)
    thing = pickle.loads(gzip.decompress((FOLDER / "pickles" / f"{name}.pickle.gz").read_bytes()))
    again = pickle.loads(pickle.dumps(thing))
    assert pickles.outcome(name, thing) == OUTCOMES[name]
    assert pickles.outcome(name, again) == OUTCOMES[name]
