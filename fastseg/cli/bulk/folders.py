"""`bulk FOLDER -o FOLDER/`: one output for each input. A file that fails is named, and the rest are done."""

from __future__ import annotations

import collections
import contextlib
import os
import stat
import sys
from collections.abc import Iterator
from typing import NamedTuple

from fastseg.cli.bulk import job
from fastseg.cli.bulk.inputs import Inputs, without_markers
from fastseg.cli.bulk.progress import Progress
from fastseg.cli.output import Sink, describe, say
from fastseg.cli.settings import BulkSettings
from fastseg.cli.workers import map_in_processes
from fastseg.errors import FastsegError, InputError, SettingError
from fastseg.files import folders, notices
from fastseg.files.atomic import replacing
from fastseg.segmenter import Segmenter

_LARGE_BYTES = 4 << 20  # such a file keeps the threads busy by itself
_FILES_FOR_A_PROCESS = 32  # fewer are done before another process has started
_SAME_NOTICES = 3


class Task(NamedTuple):
    source: str
    target: str
    size: int


class Outcome(NamedTuple):
    size: int
    notices: list[str]
    error: str | None


def _identity(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _segment_file(shared: tuple[BulkSettings, Segmenter, int], task: Task) -> Outcome:
    settings, segmenter, threads = shared
    said: list[str] = []
    listener, notices.listener = notices.listener, said.append
    try:
        inputs = Inputs(settings.source, [task.source])
        form = inputs.forms[0] if inputs.forms else None
        if not os.path.isdir(folder := os.path.dirname(task.target)):
            os.makedirs(folder, exist_ok=True)
        with replacing(task.target, is_precious=False) as stream:
            job.segment(settings, inputs, segmenter, Sink(stream, task.target), form, threads, lambda: None)
        inputs.report()
    except (FastsegError, OSError) as error:
        return Outcome(task.size, said, describe(error))
    finally:
        notices.listener = listener
    return Outcome(task.size, said, None)


class FolderJob:
    def __init__(self, settings: BulkSettings) -> None:
        """Finds the files, and refuses before anything is written."""
        self._settings, self._output = settings, settings.output.path or ""
        self._unreadable: list[InputError] = []
        self._tasks = list(self._find_tasks())
        self._refuse_to_overwrite()

    def _find_tasks(self) -> Iterator[Task]:
        names = self._settings.source.files
        for name in names:
            if name == "-":
                raise SettingError(
                    f"{self._output}: standard input has no name to give a file in this folder"
                )
            own_name = os.path.basename(os.path.abspath(name))
            pairs = [(name, own_name)]
            if os.path.isdir(name):
                found = without_markers(folders.files_under(name, self._unreadable.append), name)
                start, above = len(os.path.join(name, "")), own_name if len(names) > 1 else ""
                pairs = [(path, os.path.join(above, path[start:])) for path in found]
            for path, relative in pairs:
                try:
                    status = os.stat(path)
                except OSError as error:
                    self._unreadable.append(InputError(f"{path}: cannot open: {error.strerror}"))
                    continue
                if stat.S_ISREG(status.st_mode):
                    yield Task(path, os.path.join(self._output, relative), status.st_size)
                else:
                    self._unreadable.append(InputError(f"{path}: not a file but a pipe or a device"))

    def _refuse_to_overwrite(self) -> None:
        named = set(self._settings.source.files)
        tops = [name for name in named if os.path.isdir(name)]
        # Links may lead an input or an output anywhere, so compare where each folder really is.
        below_tops = {os.path.dirname(task.source) for task in self._tasks if task.source not in named}
        reading = {os.path.realpath(folder) for folder in {*tops, *below_tops}}
        for folder in {self._output, *(os.path.dirname(task.target) for task in self._tasks)}:
            real = os.path.realpath(folder)
            while real not in reading and real != os.path.dirname(real):
                real = os.path.dirname(real)
            if real in reading:
                raise SettingError(
                    f"{self._output}: the output would go into the input folder: choose one outside it"
                )
        kept = {
            _identity(path)
            for path in [*(task.source for task in self._tasks), *self._settings.side_files]
            if path
        }
        sources: dict[str, str] = {}
        for source, target, _ in self._tasks:
            if (identity := _identity(target)) and identity in kept:
                raise SettingError(f"{target}: the output would replace this input: choose another folder")
            if (other := sources.setdefault(os.path.normcase(target), source)) != source:
                raise SettingError(f"{other} and {source} would both be written to {target}")

    def readable_texts(self) -> Iterator[bytes]:
        """For a first pass. What is wrong with a file is said in the second."""
        listener, notices.listener = notices.listener, lambda message: None
        try:
            for task in self._tasks:
                with contextlib.suppress(FastsegError):
                    yield from (
                        texts.utf8() for texts in Inputs(self._settings.source, [task.source]).texts()
                    )
        finally:
            notices.listener = listener

    def _outcomes(self, segmenter: Segmenter) -> Iterator[Outcome]:
        """Opening and naming small files is Python's work, which threads cannot share, so processes do."""
        settings, cores = self._settings, self._settings.source.threads
        small = [task for task in self._tasks if task.size < _LARGE_BYTES]
        processes = min(cores, len(small) // _FILES_FOR_A_PROCESS)
        if settings.recurring == "corpus" and sys.platform != "linux":  # only a fork passes the counts on
            processes = 1
        yield from map_in_processes(_segment_file, (settings, segmenter, 0), small, processes)
        yield from (
            _segment_file((settings, segmenter, cores), task)
            for task in self._tasks
            if task.size >= _LARGE_BYTES
        )

    def run(self, segmenter: Segmenter) -> None:
        for unreadable in self._unreadable:
            say(f"error: {unreadable}")
        if self._tasks:
            os.makedirs(self._output, exist_ok=True)
        failed = done = 0
        repeats: collections.Counter[str] = collections.Counter()
        with Progress(sum(task.size for task in self._tasks), lambda: done) as progress:
            for outcome in self._outcomes(segmenter):
                for notice in dict.fromkeys(outcome.notices):
                    repeats[kind := notice.partition(": ")[2]] += 1
                    if repeats[kind] <= _SAME_NOTICES:
                        say(notice)
                if outcome.error:
                    say(f"error: {outcome.error}")
                    failed += 1
                done += outcome.size
                progress.show()
        for kind, count in repeats.items():
            if count > _SAME_NOTICES:
                say(f"and {count - _SAME_NOTICES:,} more: {kind}")
        if skipped := failed + len(self._unreadable):
            raise InputError(f"{skipped:,} failed, as named above; {len(self._tasks) - failed:,} done")
