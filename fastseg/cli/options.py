"""The options that several commands share, and the Segmenter that they describe."""

from __future__ import annotations

import argparse
import os

from fastseg.errors import InputError, SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any, TypeVar

    from fastseg.segmenter import Segmenter

    Result = TypeVar("Result")


def positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def names(text: str) -> tuple[str, ...]:
    """A list parted by commas, or `none`."""
    return () if text == "none" else tuple(name.strip() for name in text.split(","))


def add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="write to this file, which is replaced only when complete"
    )


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """--encoding and --errors, to pass on to the readers of fastseg.corpus."""
    parser.add_argument("--encoding", help="of the input (default: detect UTF-8, UTF-16, GBK and Big5)")
    parser.add_argument(
        "--errors",
        choices=("strict", "replace"),
        default="strict",
        help="stop at invalid bytes (the default), or replace them with U+FFFD",
    )


def add_segmenter_options(parser: argparse.ArgumentParser) -> None:
    """What `make_segmenter` reads."""
    add = parser.add_argument_group("segmenter").add_argument
    add("--lexicon", metavar="X.fsl", help="a compiled lexicon (default: the shipped one)")
    add("--model", metavar="X.fsl", help="a model made by `fastseg train`")
    add("--method", help="hybrid, viterbi, fmm, bmm or bimm (default: the best that the lexicon supports)")
    add(
        "--oov",
        metavar="none|all|LIST",
        help="from default, factoids, names, places, organizations, recurring, merge",
    )
    add("--rules", metavar="FILE", help="your own rules for unknown words")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    add("--user-dict", metavar="FILE", help="words that always win (repeatable)", **repeatable)
    add("--extra-words", metavar="FILE", help="words that the model weighs (repeatable)", **repeatable)
    add("--pattern", metavar="REGEX", help="keep whatever matches whole (repeatable)", **repeatable)


def side_files(args: argparse.Namespace) -> list[str | None]:
    """The files that the segmenter options name."""
    return [args.lexicon, args.model, args.rules, *args.user_dict, *args.extra_words]


def refuse_to_overwrite(output: str | None, sources: Iterable[str | None]) -> None:
    """Stop before an output takes the place of a file that it could not give back."""
    if output and os.path.isfile(output):
        for source in sources:
            if source and os.path.isfile(source) and os.path.samefile(source, output):
                raise SettingError(f"{output}: the output would replace this input: choose another name")


def read_side_file(read: Callable[..., Result], path: str, args: argparse.Namespace) -> Result:
    """Read a dictionary that goes with the input. It need not share the input's --encoding, so detect first."""
    encoding, errors = getattr(args, "encoding", None), getattr(args, "errors", "strict")
    if encoding and os.path.isfile(path):
        try:
            return read(path)
        except InputError:
            pass
    return read(path, encoding=encoding, errors=errors)


def make_segmenter(args: argparse.Namespace, **settings: Any) -> Segmenter:
    """The Segmenter of `add_segmenter_options`. `settings` are further arguments for it."""
    from fastseg.segmenter import Segmenter

    settings.setdefault("oov", True if args.oov is None else args.oov)
    segmenter = Segmenter(
        args.lexicon, args.method, model=args.model, patterns=args.pattern, rules=args.rules, **settings
    )
    for path in args.extra_words:
        read_side_file(lambda path, **how: segmenter.load_user_dict(path, False, **how), path, args)
    for path in args.user_dict:
        read_side_file(segmenter.load_user_dict, path, args)
    return segmenter
