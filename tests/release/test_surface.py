import json
from pathlib import Path

import pytest

from tests.release import surface

RECORD = json.loads(
    (Path(__file__).parents[1] / "fixtures/format-1/surface.json").read_text(encoding="utf-8")
)


def takes_the_same_calls(old, new):
    """The old parameters keep their names, places and defaults, and a new one may be left out."""
    by_place = [parameter for parameter in old if parameter[1].startswith("POSITIONAL")]
    added = [parameter for parameter in new if parameter not in old]
    return (
        new[: len(by_place)] == by_place
        and all(parameter in new for parameter in old)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


def test_the_comparison_notices_a_break():
    old = surface.parameters(lambda a, b=1: 0)
    assert takes_the_same_calls(old, surface.parameters(lambda a, b=1, *, c=2: 0))
    for broken in (lambda a: 0, lambda a, b=2: 0, lambda a, c=0, b=1: 0, lambda a, b=1, *, c: 0):
        assert not takes_the_same_calls(old, surface.parameters(broken))


@pytest.mark.parametrize("module", RECORD["names"])
def test_released_names_take_the_same_calls(module):
    if module == surface.SPARK:
        pytest.importorskip("pyspark", reason="needs the spark extra")
    today = surface.names(module)
    for name, old in RECORD["names"][module].items():
        assert name in today
        if old is not None:
            assert today[name] is not None and takes_the_same_calls(old, today[name]), name


@pytest.mark.parametrize("command", RECORD["commands"])
def test_released_flags_and_choices_remain(command):
    today = surface.flags(command)
    for flag, choices in RECORD["commands"][command].items():
        assert flag in today and set(choices) <= set(today[flag]), flag
