"""Makes `import jieba` give the drop-in, in this process and in the workers that it starts."""

from __future__ import annotations

import importlib.util
import os
import sys
from collections.abc import Iterator, Sequence
from importlib import abc, machinery, metadata
from pathlib import Path
from types import ModuleType

from fastseg.errors import FastsegError

FOLDER = os.path.dirname(os.path.abspath(__file__))
_PREFIX = "fastseg."
_DROP_IN = _PREFIX + "jieba"


class AlreadyImported(FastsegError, RuntimeError):
    """Not an ImportError, which a library might take for a missing jieba and pass over."""


class _Distribution(metadata.Distribution):
    """Some libraries ask the installed packages' records whether jieba is there, and how new it is."""

    def read_text(self, filename: str) -> str | None:
        fields = f"Metadata-Version: 2.1\nName: jieba\nVersion: {sys.modules[_DROP_IN].__version__}\n"
        return fields if filename == "METADATA" else None

    def locate_file(self, path: str | os.PathLike[str]) -> Path:
        return Path(FOLDER, path)


class _Finder(abc.MetaPathFinder, abc.Loader):
    """Answers with the modules of fastseg.jieba themselves: a second copy would not share their words."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> machinery.ModuleSpec | None:
        if name.partition(".")[0] != "jieba" or not (real := importlib.util.find_spec(_PREFIX + name)):
            return None
        spec = machinery.ModuleSpec(name, self, origin=real.origin)
        spec.submodule_search_locations = real.submodule_search_locations
        return spec

    def exec_module(self, module: ModuleType) -> None:
        importlib.import_module(_PREFIX + module.__name__)
        _alias_loaded_modules()  # `import` gives whatever is in sys.modules by now

    def find_distributions(
        self, context: metadata.DistributionFinder.Context | None = None
    ) -> Iterator[metadata.Distribution]:
        if context is not None and (context.name or "").lower() == "jieba":
            yield _Distribution()


_FINDER = _Finder()


def _alias_loaded_modules() -> None:
    """Importing jieba.analyse.textrank afresh would put that module in place of the function of its name."""
    for name, module in sys.modules.copy().items():
        if f"{name}.".startswith(f"{_DROP_IN}."):
            sys.modules[name.removeprefix(_PREFIX)] = module


def install() -> None:
    present = sys.modules.get("jieba")
    if present is not None and present is not sys.modules[_DROP_IN]:
        raise AlreadyImported(
            f"jieba is already imported, from {getattr(present, '__file__', None) or 'an unknown place'}: "
            "call fastseg.jieba.install() before importing jieba or any library that uses it"
        )
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    # A spawned worker inherits sys.path and no finder, so it meets this folder's jieba.py.
    if FOLDER not in sys.path:
        sys.path.insert(1, FOLDER)  # programs take the first entry for their own folder
    _alias_loaded_modules()
