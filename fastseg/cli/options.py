"""The options that several commands share, and the Segmenter that they describe."""

from __future__ import annotations

import contextlib
import os

from fastseg.errors import InputError, SettingError
from fastseg.files.decoding import MAX_LINE_BYTES, read_lines
from fastseg.files.threads import available_cores

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    from collections.abc import Callable, Iterable
    from typing import Any, TypeVar

    from fastseg.cli.settings import InputSettings, OutputSettings, SegmenterSettings, StopWordSettings
    from fastseg.segmenter import Segmenter

    Result = TypeVar("Result")


def _refusal(message: str) -> Exception:
    import argparse

    return argparse.ArgumentTypeError(message)


def positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) > 0):
        raise _refusal(f"expected a whole number above 0, not {text!r}")
    return int(text)


def title(text: str) -> str:
    """The name of a column or a sheet. In an ASCII locale, Python leaves its UTF-8 undecoded."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def names(text: str) -> tuple[str, ...]:
    """A list parted by commas, or `none`."""
    return () if text == "none" else tuple(name.strip() for name in text.split(","))


def add_output_option(parser: argparse.ArgumentParser, more_help: str = "") -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", help=f"a file, replaced only when complete{more_help}"
    )


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """--encoding and --errors, to pass on to the readers of fastseg.files."""
    parser.add_argument("--encoding", help="of the input (default: detect UTF-8, UTF-16, GBK and Big5)")
    parser.add_argument(
        "--errors",
        choices=("strict", "replace"),
        default="strict",
        help="stop at invalid bytes (the default), or replace them with U+FFFD",
    )


def add_source_options(parser: argparse.ArgumentParser) -> None:
    """What a SourceSettings reads."""
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="files, compressed or not, and folders (default: -, stdin)")
    add(
        "--field",
        type=title,
        metavar="NAME",
        help="the column of text in CSV, TSV, xlsx, JSON, JSON Lines or Parquet",
    )
    add(
        "--sheet", type=title, metavar="NAME", help="of an xlsx file (default: the first that has the column)"
    )
    add(
        "--threads", type=positive_integer, default=available_cores(), metavar="N", help="default: one a core"
    )
    add(
        "--max-line",
        type=positive_integer,
        default=MAX_LINE_BYTES >> 20,
        metavar="MiB",
        help="refuse a longer line, to bound memory (default: %(default)s)",
    )
    add_input_options(parser)


def add_segmenter_options(
    parser: argparse.ArgumentParser, granularity: str = "standard", more_methods: str = ""
) -> None:
    """What `make_segmenter` reads."""
    add = parser.add_argument_group("segmenter").add_argument
    add("--lexicon", metavar="X.fsl", help="a compiled lexicon (default: the shipped one)")
    add("--model", metavar="X.fsl", help="a model made by `fastseg train`")
    add(
        "--method",
        help=f"{more_methods}hybrid, viterbi, fmm, bmm or bimm (default: the best that the lexicon supports)",
    )
    add(
        "--oov",
        metavar="none|all|LIST",
        help="from default, factoids, names, places, organizations, recurring, merge",
    )
    add(
        "--granularity",
        choices=("fine", "standard", "coarse"),
        default="standard",
        help=f"the size of words: fine for parsers, coarse to keep terms whole (default: {granularity})",
    )
    add("--rules", metavar="FILE", help="rules that reward, penalize, forbid or add words (docs/rules.md)")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    add("--user-dict", metavar="FILE", help="words that always win (repeatable)", **repeatable)
    add("--extra-words", metavar="FILE", help="words that the model weighs (repeatable)", **repeatable)
    add("--pattern", metavar="REGEX", help="keep whatever matches whole (repeatable)", **repeatable)


def _separator(text: str) -> str:
    text = text.replace(r"\t", "\t")
    if not (text and all(character.isprintable() or character in "\t\x1f\u3000" for character in text)):
        raise _refusal(f"expected printable text, not {text!r}")
    return text


def add_stop_word_options(add: Callable[..., object]) -> None:
    """What a StopWordSettings reads."""
    add(
        "--stop-words", metavar="FILE", action="append", default=[], help="leave out these words (repeatable)"
    )
    add("--default-stop-words", action="store_true", help="leave out fastseg's list, which has no negation")


def add_tag_filter_option(add: Callable[..., object], dest: str = "tags") -> None:
    add("--tags", dest=dest, metavar="LIST", help="only these parts of speech, such as n,vn or NOUN,ADJ")


def add_format_options(parser: argparse.ArgumentParser) -> None:
    """What `make_formatting_segmenter` and a Formatter read."""
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=("text", "jsonl", "conllu"), default="text", help="jsonl has offsets and kinds")
    add(
        "--separator",
        type=_separator,
        default=" ",
        metavar="TEXT",
        help=r"between tokens (default: a space; \t is a tab)",
    )
    add("--tags", action="store_true", help="add each word's part of speech, in the PKU set")
    add("--universal", action="store_true", help="the same, in the Universal set")
    add("--search", action="store_true", help="give overlapping tokens, for a search index")
    add_stop_word_options(add)
    add("--no-punctuation", action="store_true", help="leave out punctuation")


def argument_lines(text: str, number: int, reading: InputSettings) -> list[str]:
    """The text that a command's argument holds, or for "-" the lines of standard input."""
    if text == "-":
        return list(read_lines("-", encoding=reading.encoding, errors=reading.errors))
    # Python passes on the bytes of an argument that it could not decode as lone surrogates.
    readable = "".join("\ufffd" if "\ud800" <= character <= "\udfff" else character for character in text)
    if readable != text and reading.errors == "strict":
        raise InputError(f"text {number} is not valid in the terminal's encoding; pass --errors replace")
    return [readable]


def refuse_to_overwrite(output: str | None, sources: Iterable[str | None]) -> None:
    """Stop before an output takes the place of a file that it could not give back. "-" is standard input."""
    if output and os.path.isfile(output):
        for source in filter(None, sources):
            with contextlib.suppress(OSError):
                if os.path.samestat(os.stat(0 if source == "-" else source), os.stat(output)):
                    raise SettingError(f"{output}: the output would replace this input: choose another name")


def read_side_file(read: Callable[..., Result], path: str, reading: InputSettings) -> Result:
    """Read a file that goes with the input. It need not share the input's --encoding, so detect first."""
    if reading.encoding and os.path.isfile(path):
        try:
            return read(path)
        except InputError:
            pass
    return read(path, encoding=reading.encoding, errors=reading.errors)


def make_segmenter(settings: SegmenterSettings, **further: Any) -> Segmenter:
    """The Segmenter of `add_segmenter_options`, with any further arguments for it."""
    from fastseg.segmenter import Segmenter

    rules = None
    if settings.rules:
        from fastseg.rules import Rules

        rules = read_side_file(Rules.load, settings.rules, settings.input)
    further.setdefault("oov", True if settings.oov is None else settings.oov)
    segmenter = Segmenter(
        settings.lexicon,
        settings.method,
        model=settings.model,
        patterns=settings.patterns,
        rules=rules,
        granularity=settings.granularity,
        **further,
    )
    for path in settings.extra_words:
        read_side_file(lambda path, **how: segmenter.load_user_dict(path, False, **how), path, settings.input)
    for path in settings.user_dicts:
        read_side_file(segmenter.load_user_dict, path, settings.input)
    return segmenter


def make_formatting_segmenter(settings: SegmenterSettings, output: OutputSettings) -> Segmenter:
    """`make_segmenter`, less the tokens that `add_format_options` leaves out."""
    words = stop_words(output.stop_words, settings.input)
    return make_segmenter(settings, keep_punctuation=output.keep_punctuation, stop_words=words)


def stop_words(settings: StopWordSettings, reading: InputSettings) -> list[str]:
    words: list[str] = []
    if settings.has_default:
        from fastseg import STOP_WORDS

        words += STOP_WORDS
    for path in settings.paths:
        from fastseg.files.wordlists import read_stop_words

        words += read_side_file(read_stop_words, path, reading)
    return words
