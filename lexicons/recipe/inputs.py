"""Where the recipe reads and writes. `data` is a folder with raw/, text/, lists/ and so on."""

from __future__ import annotations

import argparse
import importlib.util
from pathlib import Path

DEFAULT_DATA = Path("../shared/data")
DEFAULT_CACHE = Path.home() / ".cache" / "fastseg"
_LEXICONS = Path(__file__).resolve().parents[1]
SOURCES, WRITTEN, PACKAGE = _LEXICONS / "sources", _LEXICONS / "written", _LEXICONS.parent / "fastseg"


def step_parser(description: str | None) -> argparse.ArgumentParser:
    """With the options that every step takes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, default=DEFAULT_DATA, help="the folder of texts and lists")
    parser.add_argument("--cache", type=Path, default=DEFAULT_CACHE, help="for the teachers' output")
    return parser


def package_file(package: str, name: str) -> Path:
    """A data file of an installed package, found without importing it."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise SystemExit(f'{package} is not installed: run pip install -e ".[bench]"')
    return Path(spec.origin).parent / name


def tagged_rows(path: Path) -> list[list[tuple[str, str]]]:
    """The lines of a corpus of `word/tag`."""
    lines = filter(None, map(str.split, path.read_text(encoding="utf-8").split("\n")))
    return [[token.rpartition("/")[::2] for token in line if "/" in token[1:]] for line in lines]


def treebank(data: Path) -> list[list[tuple[str, str]]]:
    """The training split of UD Chinese GSDSimp, with Universal tags."""
    return tagged_rows(data / "gsd" / "train.pos.txt")
