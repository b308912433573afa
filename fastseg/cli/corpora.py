"""What the commands that write a lexicon or a model share."""

from __future__ import annotations

import contextlib
import os

from fastseg.cli import options
from fastseg.errors import SettingError
from fastseg.files.atomic import check_writable, mode_like
from fastseg.files.folders import expand_folders
from fastseg.lexicon.container import check_target

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    from collections.abc import Iterable, Iterator


def add_model_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="X.fsl", help="replaced only when complete")


def add_corpus_format_option(parser: argparse.ArgumentParser) -> None:
    formats = ("words", "slashed", "tagged", "underscored", "vertical", "conllu")
    parser.add_argument("--format", choices=formats, help="of the corpus (default: detect it)")


def add_fold_option(parser: argparse.ArgumentParser) -> None:
    help = "what look-up ignores, from width, case, script and radicals (default: all but script)"
    parser.add_argument("--fold", type=options.names, metavar="none|LIST", help=help)


@contextlib.contextmanager
def model_output(path: str, sources: Iterable[str | None]) -> Iterator[None]:
    """Refuses a bad output before the long work, and makes a new one no more readable than its sources."""
    if path == "-":
        raise SettingError("a lexicon or model is a file that gets mapped: give -o a file name")
    names = [source for source in sources if source]
    names += expand_folders(names)
    check_writable(path)
    options.refuse_to_overwrite(path, names)
    check_target(path)
    usual = os.umask(0o077)
    os.umask(usual | 0o777 & ~mode_like(names))
    try:
        yield
    finally:
        os.umask(usual)
