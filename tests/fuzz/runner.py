"""Runs cases in a child process, and starts another when one crashes or hangs."""

import contextlib
import faulthandler
import multiprocessing
import os
import re
import signal
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

HANG_SECONDS = 60  # of CPU time, so that a busy machine makes no false finding


class Target(NamedTuple):
    function: Callable  # of a Random and an empty folder; it raises nothing, whatever it generates
    share: int  # of the time


def run_case(function, seed):
    with tempfile.TemporaryDirectory() as folder:
        function(Random(seed), Path(folder))


def fuzz(targets, first_seed, seconds, hang_seconds=HANG_SECONDS):
    """Returns how often each distinct finding was met. Ctrl-C ends it early, with the summary."""
    cases, spent, findings = Counter(), Counter(), Counter()
    started = time.monotonic()
    with contextlib.suppress(KeyboardInterrupt), _Worker(targets, hang_seconds) as worker:
        while sum(spent.values()) < seconds:
            name = min(targets, key=lambda name: spent[name] / targets[name].share)
            seed = first_seed + cases[name]
            used, where, report = worker.run(name, seed)
            cases[name] += 1
            spent[name] += used
            if where:
                findings[where] += 1
                if findings[where] == 1:
                    print(f"FINDING {where}\nreplay: python -m tests.fuzz {name} --seed {seed} --replay")
                    print(report[-6000:], flush=True)
    for name in targets:
        print(f"{name:10}{cases[name]:10,} cases{spent[name]:8.0f} s")
    for where, count in findings.items():
        print(f"{count:6,} x {where}")
    print(
        f"{cases.total():,} cases from seed {first_seed}, {spent.total() / 60:.1f} minutes of CPU time in "
        f"{(time.monotonic() - started) / 60:.1f}: {len(findings)} distinct findings"
    )
    return findings


class _Worker:
    def __init__(self, targets, hang_seconds):
        self._targets, self._hang_seconds = targets, hang_seconds
        self._process = None

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory()  # also takes what a case that crashes leaves behind
        self._log = Path(self._folder.name, "stderr")
        return self

    def __exit__(self, *error):
        if self._process:
            self._process.kill()
            self._process.join()
        self._folder.cleanup()

    def run(self, name, seed):
        """The CPU time used and, for a finding, what identifies it and its report."""
        if not self._process:
            self._start()
        started = time.monotonic()
        self._pipe.send((name, seed))
        try:
            return self._pipe.recv()
        except (EOFError, ConnectionError):
            self._process.join()
        status, self._process = self._process.exitcode, None
        report = self._log.read_text(errors="replace")
        if status == -signal.SIGPROF:
            return self._hang_seconds, f"{name}: hang", report
        cause = re.search(r"SUMMARY: .*|\S+: runtime error: [a-z ]+", report)
        where = cause[0] if cause else f"{name}: the process ended with status {status}"
        return min(time.monotonic() - started, 1), where, report.split("Shadow bytes")[0]

    def _start(self):
        context = multiprocessing.get_context("spawn")
        self._pipe, other_end = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(other_end, self._targets, self._hang_seconds, self._log)
        )
        self._process.start()
        other_end.close()


def _serve(pipe, targets, hang_seconds, log):
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND), 2)
    tempfile.tempdir = str(log.parent)
    faulthandler.register(signal.SIGPROF, 2, chain=True)  # shows where, and then the signal ends the process
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")  # such as NumPy's, on a damaged model's infinities
    while True:
        name, seed = pipe.recv()
        os.ftruncate(2, 0)
        where = report = None
        started = time.process_time()
        signal.setitimer(signal.ITIMER_PROF, hang_seconds)
        try:
            run_case(targets[name].function, seed)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"
            report = traceback.format_exc().encode("utf-8", "backslashreplace").decode()
        signal.setitimer(signal.ITIMER_PROF, 0)
        pipe.send((time.process_time() - started, where, report))
