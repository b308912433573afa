"""What each release stored opens whole. Its lexicons are tested in tests/lexicon."""

import gzip
import json
import pickle
from pathlib import Path

import pytest

from fastseg import load_model
from tests.release.uses import outcome

FIXTURES = Path(__file__).parents[1] / "fixtures"


def stored(pattern):
    return [
        pytest.param(path.parent, name, expected, id=f"{path.relative_to(FIXTURES).parts[0]}-{name}")
        for path in sorted(FIXTURES.glob(pattern))
        for name, expected in json.loads(path.read_text(encoding="utf-8")).items()
    ]


@pytest.mark.parametrize(("folder", "name", "expected"), stored("*/pickles/outcomes.json"))
def test_a_released_pickle_does_what_it_did(folder, name, expected, monkeypatch):
    monkeypatch.chdir(folder.parent)
    thing = pickle.loads(gzip.decompress((folder / f"{name}.pickle.gz").read_bytes()))
    again = pickle.loads(pickle.dumps(thing))
    assert outcome(name, thing) == expected
    assert outcome(name, again) == expected


@pytest.mark.parametrize(("folder", "name", "expected"), stored("*/outcomes.json"))
def test_a_released_model_or_pipeline_does_what_it_did(folder, name, expected):
    if name.endswith(".fsl"):
        assert outcome(name, load_model(folder / name)) == expected
        return
    (tagged, names), words = outcome(name, pytest.importorskip("spacy").load(folder / name))
    assert [tagged, words] == [expected[0][0], expected[1]]
    assert all(span in names for span in expected[0][1])  # a better model of names may find more
