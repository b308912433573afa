"""The `fastseg` command. It finds the subcommand, and turns errors and signals into an exit status."""

from __future__ import annotations

import _signal as signal  # the public module only wraps it in enums, which are slow to import
import functools
import gc
import importlib
import io
import os
import sys

from fastseg.cli.output import describe, say, write_or_drop
from fastseg.cli.parser import answer_without_command, parse
from fastseg.errors import FastsegError
from fastseg.files import notices
from fastseg.files.atomic import is_closed_pipe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import NoReturn

# What each does, and an example. Only the chosen command's module is imported.
COMMANDS = {
    "bulk": ("segment files, tables and folders of any size", "fastseg bulk corpus.txt -o words.txt"),
    "cut": ("segment the arguments", "fastseg cut 我们在北京学习中文"),
    "count": ("count the words of files or tables", "fastseg count reviews.xlsx --field 评论 --top 100"),
    "keywords": ("find the key phrases of each file, record or group", "fastseg keywords reports/ --top 5"),
    "entities": ("list the people, places and organizations", "fastseg entities novel.txt -o names.txt"),
    "compile": ("build a lexicon", "fastseg compile words.txt --corpus segmented.txt -o my.fsl"),
    "export": ("write a lexicon back as a word list", "fastseg export my.fsl -o words.txt"),
    "info": ("describe a lexicon, a model or a word list", "fastseg info my.fsl"),
    "adapt": ("teach a lexicon your standard or corrections", "fastseg adapt corrected.txt -o my.fsl"),
    "train": ("train a segmenter or a tagger", "fastseg train segmented.txt -o my.fsl"),
    "eval": ("score against a gold segmentation", "fastseg eval gold.txt --words training_words.txt"),
    "discover": ("find new words, as a user dictionary", "fastseg discover corpus.txt -o new_words.txt"),
    "explain": ("show why a text was cut as it was", "fastseg explain 研究生命的起源"),
}
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # more than a batch of rows, which holds no cycle


class _Terminated(BaseException):
    """Raised by a signal, so that temporary files are removed on the way out."""


def _run(argv: Sequence[str]) -> None:
    if not argv or argv[0] not in COMMANDS:
        answer_without_command(argv, COMMANDS)
    command = importlib.import_module(f"fastseg.cli.commands.{argv[0]}")
    command.run(parse(argv, *COMMANDS[argv[0]], command.add_arguments))


def _terminate(number: int, frame: object) -> NoReturn:
    raise _Terminated(number)


def _die_of(number: int) -> NoReturn:
    """End as the signal would have, so that a calling shell script stops too."""
    if os.name == "posix":
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
    os._exit(128 + number)


def main(argv: Sequence[str] | None = None, run: Callable[[Sequence[str]], None] = _run) -> int:
    """Run a command and return its exit status. Without `argv`, take over the process's signals too."""
    if argv is None:
        if sys.stdout is None:  # it was closed: writing must fail, and no other file may take its number
            sys.stdout = open(os.open(os.devnull, os.O_RDONLY), "w")  # noqa: SIM115
        for name in ("SIGTERM", "SIGHUP"):
            if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
                signal.signal(getattr(signal, name), _terminate)
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        if sys.argv[1:2] == ["compile"]:
            gc.disable()  # it would search millions of words again and again, and find no cycle
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    notices.listener = functools.cache(say)  # a file that is read twice is mentioned once
    try:
        run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        if argv is not None:
            raise
        _die_of(signal.SIGINT)
    except _Terminated as termination:
        _die_of(termination.args[0])
    except (FastsegError, OSError, MemoryError) as error:
        write_or_drop(sys.stdout)
        if is_closed_pipe(error):  # the reader has all it wants
            return 0
        say(f"error: {describe(error)}")
        return 1
    finally:
        notices.listener = None
    if argv is None:
        gc.freeze()  # spares the collections at exit
    return 0
