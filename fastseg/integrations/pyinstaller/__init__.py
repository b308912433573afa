"""Tells PyInstaller what it cannot see: the data, the kernels' own imports, and modules imported by name."""

from __future__ import annotations

import os
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]


def hook_folders() -> list[str]:
    """PyInstaller finds this through an entry point."""
    return [os.path.dirname(__file__)]


def modules_under(*folders: str) -> list[str]:
    """The modules and kernels in these folders of fastseg, found without importing them."""
    paths = (path for folder in folders for path in (_PACKAGE / folder).rglob("*"))
    names = {
        ".".join((*path.parent.relative_to(_PACKAGE.parent).parts, path.name.partition(".")[0]))
        for path in paths
        if path.name.endswith((".py", *EXTENSION_SUFFIXES))
    }
    return sorted(name.removesuffix(".__init__") for name in names if not name.endswith(".__main__"))


def folders_besides(*left_out: str) -> list[str]:
    folders = (path.parent.name for path in _PACKAGE.glob("*/__init__.py"))
    return [folder for folder in folders if folder not in left_out]
