"""An output for each input, in a folder. A file that fails is named, and the rest are done."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fastseg.corpus.progress import progress
from fastseg.corpus.reader import file_status, tell
from fastseg.errors import FastsegError, InputError, SettingError
from fastseg.files import folders, parallel
from fastseg.files.atomic import mode_like
from fastseg.files.notices import notify
from fastseg.files.output import refuse_to_write_under
from fastseg.files.tables import forms

_LARGE_BYTES = 4 << 20  # such a file keeps the threads busy by itself
_FILES_AT_ONCE = 16


class Task(NamedTuple):
    source: str
    target: str
    size: int
    folders: list[str]  # that hold the source, which may be private where it is not


Notes = Iterable[tuple[str, str]]
Outcome = tuple[int, list[tuple[str, str]], str | None]  # a file's bytes, its notes and any error


def _identity(path: str) -> tuple[int, int] | None:
    with contextlib.suppress(OSError):
        status = os.stat(path)
        return status.st_dev, status.st_ino
    return None


class Tree:
    def __init__(self, names: list[str], output: str, side_files: Iterable[str]) -> None:
        """Finds the files, and refuses before anything is written."""
        self._output = output
        self._unreadable: list[InputError] = []
        self.tasks = [task for name in names for task in self._tasks_of(name, len(names) > 1)]
        inside = {os.path.dirname(task.source) for task in self.tasks if task.source not in names}
        targets = {os.path.dirname(task.target) for task in self.tasks}
        refuse_to_write_under([output, *targets], [*inside, *filter(os.path.isdir, names)])
        kept = set(map(_identity, [*(task.source for task in self.tasks), *side_files])) - {None}
        sources: dict[str, str] = {}
        for source, target, *_ in self.tasks:
            if _identity(target) in kept:
                raise SettingError(f"{target}: the output would replace this input: choose another folder")
            if (other := sources.setdefault(os.path.normcase(target), source)) != source:
                raise SettingError(f"{other} and {source} would both be written to {target}")

    def _tasks_of(self, name: str, is_one_of_several: bool) -> Iterator[Task]:
        if name == "-":
            raise SettingError(f"{self._output}: standard input has no name to give a file in this folder")
        own_name, is_folder = os.path.basename(os.path.abspath(name)), os.path.isdir(name)
        for path in folders.files_under(name, self._unreadable.append) if is_folder else [name]:
            try:
                if not stat.S_ISREG((status := file_status(path)).st_mode):
                    raise InputError(f"{path}: not a file but a pipe or a device")
            except InputError as error:
                self._unreadable.append(error)
                continue
            parts = path[len(os.path.join(name, "")) :].split(os.sep) if is_folder else [own_name]
            target = os.path.join(self._output, own_name * (is_folder and is_one_of_several), *parts)
            if forms.named_form(target) == forms.XLSX and forms.binary_form(path):  # the one kind we write
                target = os.path.splitext(target)[0] + ".xlsx"
            above = [os.path.join(name, *parts[:depth]) for depth in range(len(parts))]
            yield Task(path, target, status.st_size, above if is_folder else [path])

    def _make_folder(self, folder: str, like: list[str]) -> None:
        """Each new folder is no more readable than the one that it stands for."""
        if folder and not os.path.isdir(folder):
            self._make_folder(os.path.dirname(folder), like[:-1])
            os.makedirs(folder, mode_like(like), exist_ok=True)

    def run(self, write: Callable[[Task, int], Notes], threads: int, holds_gil: bool) -> None:
        """`write` does one file on so many threads."""

        def outcome(task: Task, threads: int) -> Outcome:
            try:
                self._make_folder(os.path.dirname(task.target), task.folders)
                return task.size, list(write(task, threads)), None
            except (FastsegError, OSError) as error:
                return task.size, [], " ".join(str(error).splitlines())

        def outcomes() -> Iterator[Outcome]:
            """Opening and naming small files is Python's work, which processes share better than threads."""
            small = [task for task in self.tasks if task.size < _LARGE_BYTES]
            for part in parallel.ordered_map(
                lambda tasks: [outcome(task, 1) for task in tasks],
                (small[at : at + _FILES_AT_ONCE] for at in range(0, len(small), _FILES_AT_ONCE)),
                threads if parallel.CAN_FORK or not holds_gil else 1,
                forks=parallel.CAN_FORK,
            ):
                yield from part
            yield from (outcome(task, threads) for task in self.tasks if task.size >= _LARGE_BYTES)

        for unreadable in self._unreadable:
            notify(f"error: {unreadable}")
        failed, done, notes = 0, 0, []
        with progress(sum(task.size for task in self.tasks), "") as show:
            for size, said, error in outcomes():
                if error:
                    notify(f"error: {error}")
                notes += said
                failed += bool(error)
                show(done := done + size)
        tell(notes)
        if skipped := failed + len(self._unreadable):
            raise InputError(f"{skipped:,} failed, as named above; {len(self.tasks) - failed:,} done")
