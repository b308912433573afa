"""A few cases of each fuzz target, and proof that the fuzzer notices what it is meant to."""

import os
import signal

import pytest

from tests.fuzz import runner
from tests.fuzz.targets import TARGETS

SLOW = {"tagger": 2, "training": 3}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", TARGETS)
def test_the_first_cases_of_a_target_pass(name):
    for seed in range(SLOW.get(name, 25)):
        runner.run_case(TARGETS[name].function, seed)


def sound(random, folder):
    pass


def raising(random, folder):
    raise KeyError(random.random())


def dying(random, folder):
    os.kill(os.getpid(), signal.SIGKILL)


def hanging(random, folder):
    while True:
        pass


@pytest.mark.skipif(os.name != "posix", reason="the fuzzer needs POSIX timers")
def test_an_error_a_crash_and_a_hang_are_findings(capsys):
    targets = {function.__name__: runner.Target(function, 1) for function in (sound, raising, dying, hanging)}
    with runner._Worker(targets, hang_seconds=0.2) as worker:
        found = {name: worker.run(name, 0) for name in targets}
    assert found["sound"][1] is None
    assert found["raising"][1].startswith("KeyError at test_fuzz.py")
    assert found["dying"][1] == "dying: the process ended with status -9"
    assert found["hanging"][1] == "hanging: hang" and "in hanging" in found["hanging"][2]
    assert len(runner.fuzz({"raising": targets["raising"]}, 7, 0.01)) == 1
    assert "raising --seed 7 --replay" in capsys.readouterr().out
