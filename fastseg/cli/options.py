"""The options that several commands share, and the corpus and the Segmenter that they describe."""

from __future__ import annotations

import argparse

from fastseg.corpus.reader import Corpus
from fastseg.errors import InputError, SettingError
from fastseg.files.atomic import check_writable
from fastseg.files.decoding import read_lines
from fastseg.files.folders import expand_wildcards
from fastseg.files.output import refuse_to_overwrite
from fastseg.files.parallel import available_cores
from fastseg.files.tables.settings import QUOTES, Reading
from fastseg.limits import MAX_LINE_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any, TypeVar

    from fastseg.corpus.jobs import Tokens
    from fastseg.segmenter import Segmenter

    Result = TypeVar("Result")

_NEURAL_BATCH_BYTES = 1 << 15  # a few seconds of work, so that progress shows
_REPEATABLE: dict[str, Any] = {"action": "append", "default": []}


def positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def number_between(least: float, most: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= float(text) <= most:
            raise argparse.ArgumentTypeError(f"expected a number from {least:g} to {most:g}, not {text!r}")
        return float(text)

    return number


def title(text: str) -> str:
    """The name of a column or a sheet. In an ASCII locale, Python leaves its UTF-8 undecoded."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def names(text: str) -> tuple[str, ...]:
    """A list parted by commas, or `none`."""
    return () if text == "none" else tuple(name.strip() for name in text.split(","))


def _separator(text: str) -> str:
    text = text.replace(r"\t", "\t")
    if not (text and all(character.isprintable() or character in "\t\x1f\u3000" for character in text)):
        raise argparse.ArgumentTypeError(f"expected printable text, not {text!r}")
    return text


def add_output_option(parser: argparse.ArgumentParser, more_help: str = "") -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=lambda path: None if path == "-" else path,
        metavar="OUT",
        help=f"a file, replaced only when complete{more_help}",
    )


def add_report_option(parser: argparse.ArgumentParser) -> None:
    add_output_option(parser, "; a table for .csv, .xlsx, .json and the like, or a page for .html")


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """--encoding and --errors, to pass on to the readers of fastseg.files."""
    parser.add_argument("--encoding", help="of the input (default: detect UTF-8, UTF-16, GBK and Big5)")
    parser.add_argument(
        "--errors",
        choices=("strict", "replace"),
        default="strict",
        help="stop at invalid bytes (the default), or replace them with U+FFFD",
    )


def add_unwrap_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--unwrap", action="store_true", help="join lines that were wrapped, as in a PDF")


def add_source_options(parser: argparse.ArgumentParser) -> None:
    """What `make_corpus` reads, and --threads."""
    add, count = parser.add_argument, positive_integer
    add("files", nargs="*", metavar="FILE", help="files, compressed or not, and folders (default: -, stdin)")
    add("--threads", type=count, default=available_cores(), metavar="N", help="default: one a core")
    limit = "refuse a longer line, to bound memory (default: %(default)s)"
    add("--max-line", type=count, default=MAX_LINE_BYTES >> 20, metavar="MiB", help=limit)
    add_input_options(parser)
    add_unwrap_option(parser)
    add = parser.add_argument_group("tables: CSV, TSV, workbooks, JSON, JSON Lines and Parquet").add_argument
    add("--field", type=title, metavar="NAME", help="the column of text; a.b is a nested field")
    add("--sheet", type=title, metavar="NAME", help="default: each visible one that has the column")
    add("--no-header", action="store_true", help="the first row is data, and the columns are 1, 2 and so on")
    add(
        "--quotes",
        choices=QUOTES,
        default=QUOTES[0],
        help='a quote in a cell is "", \\" (Spark) or plain text',
    )
    add("--skip-invalid", action="store_true", help="leave out and count JSON records that cannot be read")
    add("--as-text", action="store_true", help="read what looks like a table as plain text")


def add_group_option(add: Callable[..., object], what: str) -> None:
    add(
        "--by",
        type=title,
        metavar="COLUMN|file",
        help=f"{what} each value of a column; or each file, unless a lone table has that column",
    )


def add_list_options(add: Callable[..., object]) -> None:
    """What `read_side_file` and `read_list` read."""
    add("--list-encoding", metavar="ENCODING", help="of word lists and rules (default: detect it)")
    add("--list-form", metavar="FORM", help="how to read word lists that fit two forms (docs/word-lists.md)")


def add_segmenter_options(
    parser: argparse.ArgumentParser, granularity: str = "standard", more_methods: str = ""
) -> None:
    """What `make_segmenter` reads."""
    add = parser.add_argument_group("segmenter").add_argument
    add("--lexicon", metavar="X.fsl", help="a compiled lexicon (default: the shipped one)")
    add("--model", metavar="X.fsl", help="a model made by `fastseg train`")
    methods = "hybrid, neural, viterbi, fmm, bmm or bimm (default: hybrid, if the lexicon has it)"
    add("--method", help=more_methods + methods)
    kinds = "from default, factoids, names, places, organizations, recurring, merge"
    add("--oov", metavar="none|all|LIST", help=kinds)
    add(
        "--granularity",
        choices=("fine", "standard", "coarse"),
        help=f"the size of words: fine for parsers, coarse to keep terms whole (default: {granularity})",
    )
    add("--rules", metavar="FILE", help="rules that reward, penalize, forbid or add words (docs/rules.md)")
    add("--user-dict", metavar="FILE", help="words that always win (repeatable)", **_REPEATABLE)
    add("--extra-words", metavar="FILE", help="words that the model weighs (repeatable)", **_REPEATABLE)
    add("--pattern", metavar="REGEX", help="keep whatever matches whole (repeatable)", **_REPEATABLE)
    add_list_options(add)


def add_stop_word_options(add: Callable[..., object]) -> None:
    add("--stop-words", metavar="FILE", help="leave out these words (repeatable)", **_REPEATABLE)
    add("--default-stop-words", action="store_true", help="leave out fastseg's list, which has no negation")


def add_tag_filter_option(add: Callable[..., object]) -> None:
    add("--tags", metavar="LIST", help="only these parts of speech, such as n,vn or NOUN,ADJ")


def add_format_options(parser: argparse.ArgumentParser) -> None:
    """What `make_tokens` reads."""
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=("text", "jsonl", "conllu"), default="text", help="jsonl has offsets and kinds")
    add(
        "--separator", type=_separator, metavar="TEXT", help=r"between tokens (default: a space; \t is a tab)"
    )
    add("--tags", action="store_true", help="add each word's part of speech, in the PKU set")
    add("--universal", action="store_true", help="the same, in the Universal set")
    add("--search", action="store_true", help="give overlapping tokens, for a search index")
    add("--terms", action="store_true", help="give folded index terms, for an engine that splits at spaces")
    add_stop_word_options(add)
    add("--no-punctuation", action="store_true", help="leave out punctuation")


def refuse_together(args: argparse.Namespace, flag: str, *others: str) -> None:
    given = [name for name in (flag, *others) if getattr(args, name[2:].replace("-", "_"))]
    if given[1:] and given[0] == flag:
        raise SettingError(f"{flag} does not go with {given[1]}")


def refuse_without(args: argparse.Namespace, needed: str, *flags: str) -> None:
    for flag in flags if getattr(args, needed[2:]) is None else ():
        if getattr(args, flag[2:].replace("-", "_"), None):
            raise SettingError(f"{flag} goes with {needed}")


def input_names(args: argparse.Namespace) -> list[str]:
    return expand_wildcards(args.files) or ["-"]


def corpus_of(args: argparse.Namespace, names: list[str]) -> Corpus:
    by = getattr(args, "by", None)
    refuse_without(args, "--field", "--sheet", "--no-header", "--skip-invalid", "--into")
    refuse_together(args, "--as-text", "--field")
    if by not in (None, "file") and args.field is None:
        raise SettingError(
            f"--by {by} names a column, so it goes with --field; plain text has only --by file"
        )
    reading = Reading(
        args.field,
        by=None if by == "file" else by,
        sheet=args.sheet,
        encoding=args.encoding,
        errors=args.errors,
        quotes=args.quotes,
        has_header=not args.no_header,
        skips_invalid=args.skip_invalid,
        max_line_bytes=args.max_line << 20,
        batch_bytes=_NEURAL_BATCH_BYTES * (args.method == "neural"),
    )
    return Corpus(names, reading, by_file=by == "file", as_text=args.as_text, unwraps=args.unwrap)


def make_corpus(args: argparse.Namespace, others: Iterable[str | None] = ()) -> Corpus:
    """The inputs of `add_source_options`. The output may replace none of them, nor any of the `others`."""
    corpus = corpus_of(args, input_names(args))
    refuse_to_overwrite(args.output, [*corpus.sources, *side_files(args), *others])
    if args.output:
        check_writable(args.output)
    return corpus


def argument_lines(text: str, number: int, args: argparse.Namespace) -> list[str]:
    """The text that a command's argument holds, or for "-" the lines of standard input."""
    if text == "-":
        lines = list(read_lines("-", encoding=args.encoding, errors=args.errors))
    else:  # Python passes on the bytes that it could not decode as lone surrogates
        lines = ["".join("\ufffd" if "\ud800" <= character <= "\udfff" else character for character in text)]
        if lines != [text] and args.errors == "strict":
            raise InputError(f"text {number} is not valid in the terminal's encoding; pass --errors replace")
    if not getattr(args, "unwrap", False):
        return lines
    from fastseg.files.wrapping import unwrapped, unwrapped_text

    return list(unwrapped(lines) if text == "-" else map(unwrapped_text, lines))


def side_files(args: argparse.Namespace) -> list[str]:
    """Those that the Segmenter is made from."""
    lists = [*args.user_dict, *args.extra_words, *getattr(args, "stop_words", ())]
    return [path for path in (args.lexicon, args.model, args.rules, *lists) if path]


def read_side_file(read: Callable[..., Result], path: str, args: argparse.Namespace, **how: Any) -> Result:
    """Read a file that goes with the input, whose encoding it need not share."""
    try:
        return read(path, encoding=getattr(args, "list_encoding", None), errors=args.errors, **how)
    except InputError as error:
        raise InputError(str(error).replace(" --encoding", " --list-encoding")) from None


def read_list(read: Callable[..., Result], path: str, args: argparse.Namespace, **how: Any) -> Result:
    return read_side_file(read, path, args, form=args.list_form, **how)


def _stop_words(args: argparse.Namespace) -> list[str]:
    words: list[str] = []
    if getattr(args, "default_stop_words", False):
        from fastseg import STOP_WORDS

        words += STOP_WORDS
    for path in getattr(args, "stop_words", ()):
        from fastseg.files.wordlists import read_stop_words

        words += read_list(read_stop_words, path, args)
    return words


def make_segmenter(args: argparse.Namespace, **further: Any) -> Segmenter:
    """The Segmenter of `add_segmenter_options` and any stop words, with further arguments for it."""
    from fastseg.segmenter import Segmenter

    if args.rules:
        from fastseg.rules import Rules

        further["rules"] = read_side_file(Rules.load, args.rules, args)
    further.setdefault("oov", True if args.oov is None else args.oov)
    segmenter = Segmenter(
        args.lexicon,
        args.method,
        model=args.model,
        patterns=args.pattern,
        stop_words=_stop_words(args),
        granularity=args.granularity or "standard",
        **further,
    )
    for force, paths in (False, args.extra_words), (True, args.user_dict):
        for path in paths:
            read_list(segmenter.load_user_dict, path, args, force=force)
    return segmenter


def make_tokens(args: argparse.Namespace, name: str = "tokens", **further: Any) -> Tokens:
    """The job of `add_format_options`, with further arguments for its Segmenter."""
    from fastseg.corpus.jobs import Tokens

    settings = {key: getattr(args, key) for key in ("format", "separator", "tags", "universal", "search")}
    if args.terms:
        from fastseg.search._terms import TermLister

        settings["rewriter"] = TermLister
    return Tokens(make_segmenter(args, keep_punctuation=not args.no_punctuation, **further), name, **settings)
