"""The files under a folder, or that a wildcard stands for."""

from __future__ import annotations

import os

from fastseg.errors import InputError
from fastseg.files.notices import notify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from fastseg.files.streams import Path

# What Unix, Office and Windows hide, and what Spark leaves beside its data.
_HIDDEN_STARTS = (".", "~$", "_committed_", "_started_")
_HIDDEN_NAMES = ("thumbs.db", "desktop.ini", "_success", "_temporary", "_metadata", "_common_metadata")
# Only the log of such a table says which of its files hold its rows.
_LOGS = {"_delta_log": "a Delta table", ".hoodie": "a Hudi table", "_spark_metadata": "a stream of Spark's"}
_SHELL_EXPANDS = os.name != "nt"


def _refuse(error: InputError) -> None:
    raise error


def _is_shown(path: str) -> bool:
    name = os.path.basename(path).lower()
    return not name.startswith(_HIDDEN_STARTS) and name not in _HIDDEN_NAMES


def files_under(top: str, on_error: Callable[[InputError], None] = _refuse) -> list[str]:
    """In order of name, without hidden ones. Links are followed, but no folder is read twice."""
    files: list[str] = []
    folders, seen = [top], set()
    links: list[str] = []  # they come last, so that a folder is read under its own name
    while folders or links:
        folder = (folders or links).pop()
        if (real := os.path.realpath(folder)) in seen:
            notify(f"{folder}: skipped: it links to a folder that is read anyway")
            continue
        seen.add(real)
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name, reverse=True)
        except OSError as error:
            on_error(InputError(f"{folder}: cannot open: {error.strerror}"))
            continue
        if kind := next((_LOGS[entry.name] for entry in entries if entry.name in _LOGS), None):
            on_error(InputError(f"{folder}: {kind}, whose files may hold old rows: export it as Parquet"))
            continue
        for entry in entries:
            if not _is_shown(entry.name):
                continue
            if os.path.isdir(entry) if entry.is_symlink() else entry.is_dir():
                (links if entry.is_symlink() else folders).append(entry.path)
            elif entry.is_file(follow_symlinks=False) or os.path.isfile(entry) or not os.path.exists(entry):
                files.append(entry.path)
            else:
                notify(f"{entry.path}: skipped: not a file but a pipe or a device")
    if not files:
        on_error(InputError(f"{top}: the folder holds no files"))
    return sorted(files)


def is_folder(path: str) -> bool:
    return path != "-" and os.path.isdir(path)


def expand_wildcards(names: list[str]) -> list[str]:
    """Windows leaves `*.txt` to each program. No name there can hold * or ?, but many hold brackets."""
    if _SHELL_EXPANDS:
        return names
    expanded = []
    for name in names:
        found = []
        if {"*", "?"} & {*os.path.splitdrive(name)[1]}:
            import glob

            found = sorted(filter(_is_shown, glob.glob(name.replace("[", "[[]"))))
            if not found:
                raise InputError(f"{name}: no file matches")
        expanded += found or [name]
    return expanded


def expand_folders(paths: Iterable[Path]) -> list[str]:
    """Replace each folder by the files under it."""
    names = expand_wildcards([os.fspath(path) for path in paths])
    return [file for name in names for file in (files_under(name) if is_folder(name) else [name])]
