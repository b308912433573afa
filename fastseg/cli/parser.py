"""The parser of the command line, which also gives help and errors."""

from __future__ import annotations

import argparse
import functools

import fastseg

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any, NoReturn


class _Once(argparse.Action):
    """argparse would keep the last of two values, and say nothing."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        given = vars(namespace).setdefault("_given", {})
        if flag and given.setdefault(self.dest, values) != values:
            raise argparse.ArgumentError(self, "it takes one value, and was given twice")
        setattr(namespace, self.dest, values)


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, example: str) -> None:
        super().__init__(
            prog,
            description=description,
            epilog=f"example:\n  {example}",
            # Asking the terminal for its width would import shutil and every compressor, on each run.
            formatter_class=functools.partial(argparse.RawDescriptionHelpFormatter, width=80),
            allow_abbrev=False,  # an abbreviation would break when a later option shares it
        )
        self.register("action", None, _Once)
        self.add_argument("--version", action="version", version=f"fastseg {fastseg.__version__}")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def answer_without_command(argv: Sequence[str], commands: Mapping[str, tuple[str, str]]) -> NoReturn:
    """Give the help, the version or an error."""
    listing = "".join(f"\n  {name:10}{summary}" for name, (summary, _) in commands.items())
    parser = _Parser("fastseg", f"Chinese word segmentation.\n\ncommands:{listing}", commands["bulk"][1])
    parser.add_argument("command", choices=commands, metavar="COMMAND", help="each has its own --help")
    if argv:
        parser.parse_args(argv[:1])
    parser.exit(2, parser.format_help())


def parse(
    argv: Sequence[str], summary: str, example: str, declare: Callable[[argparse.ArgumentParser], None]
) -> argparse.Namespace:
    name, *arguments = argv
    parser = _Parser(f"fastseg {name}", f"{summary[0].upper()}{summary[1:]}.", example)
    declare(parser)
    args, unknown = parser.parse_known_args(arguments)
    # What is left may be files on both sides of an option, which only the intermixed parser takes.
    return parser.parse_intermixed_args(arguments) if unknown else args
