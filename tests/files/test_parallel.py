import os
import threading
import time

import pytest

from fastseg import FastsegError
from fastseg.files import parallel
from fastseg.files.parallel import ordered_map

needs_fork = pytest.mark.skipif(not parallel.CAN_FORK, reason="forks only on Linux")


@pytest.mark.parametrize("workers", [1, 3])
def test_results_keep_their_order_and_few_items_are_in_hand(workers):
    taken = []

    def items():
        for item in range(60):
            taken.append(threading.get_ident())
            yield item

    def work(item):
        time.sleep(item % 3 / 2000)
        return item

    for expected, found in enumerate(ordered_map(work, items(), workers)):
        assert found == expected and len(taken) - expected <= 3 * workers + 1
    assert taken == [threading.get_ident()] * 60


def test_the_caller_takes_the_first_item_a_heavy_one_and_a_light_one_that_is_next():
    threads = ordered_map(lambda item: threading.get_ident(), [1, 0, 1, 0, 99, 1], 2, weigh=float)
    assert [thread == threading.get_ident() for thread in threads] == [True, True, False, False, True, False]


def test_an_error_in_the_work_comes_before_a_later_one_in_the_reading():
    def items():
        yield from (1, 2, 0)
        raise OSError

    results = ordered_map(lambda item: 2 // item, items(), 2)
    assert [next(results), next(results)] == [2, 1]
    with pytest.raises(ZeroDivisionError):
        next(results)


def test_a_child_forked_during_the_import_works_alone(monkeypatch):
    monkeypatch.setattr(parallel, "_importing", {os.getpid() + 1})
    assert set(ordered_map(lambda item: threading.get_ident(), range(9), 2)) == {threading.get_ident()}


@needs_fork
def test_forks_do_the_work_and_one_that_dies_is_an_error():
    parent = os.getpid()
    first, *others = ordered_map(lambda item: os.getpid(), range(9), 2, forks=True)
    assert first == parent and parent not in others
    with pytest.raises(FastsegError, match="was killed"):
        list(ordered_map(lambda item: item and os._exit(1), range(50), 2, forks=True))
