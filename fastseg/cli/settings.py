"""A command's options as typed objects. Each takes the parsed arguments once; they travel no further.

They are plain classes, since importing dataclasses takes as long as cutting megabytes.
"""

from __future__ import annotations

from fastseg.errors import SettingError
from fastseg.files.folders import expand_wildcards

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import Namespace


class InputSettings:
    """From `options.add_input_options`."""

    def __init__(self, args: Namespace) -> None:
        self.encoding: str | None = args.encoding
        self.errors: str = args.errors


class SegmenterSettings:
    """From `options.add_segmenter_options`."""

    def __init__(self, args: Namespace) -> None:
        self.lexicon: str | None = args.lexicon
        self.model: str | None = args.model
        self.method: str | None = args.method
        self.granularity: str = args.granularity
        self.oov: str | None = args.oov
        self.rules: str | None = args.rules
        self.user_dicts: list[str] = args.user_dict
        self.extra_words: list[str] = args.extra_words
        self.patterns: list[str] = args.pattern
        self.input = InputSettings(args)  # for the files named here

    @property
    def files(self) -> list[str | None]:
        return [self.lexicon, self.model, self.rules, *self.user_dicts, *self.extra_words]


class StopWordSettings:
    """From `options.add_stop_word_options`. False if there are none."""

    def __init__(self, args: Namespace) -> None:
        self.paths: list[str] = args.stop_words
        self.has_default: bool = args.default_stop_words

    def __bool__(self) -> bool:
        return bool(self.paths) or self.has_default


class OutputSettings:
    """From `options.add_output_option` and `options.add_format_options`."""

    def __init__(self, args: Namespace) -> None:
        self.path: str | None = None if args.output == "-" else args.output  # None is standard output
        self.format: str = args.format
        self.separator: str = args.separator
        self.tags: bool = args.tags or args.universal
        self.universal: bool = args.universal
        self.search: bool = args.search
        self.stop_words = StopWordSettings(args)
        self.keep_punctuation: bool = not args.no_punctuation
        if self.search and (self.tags or self.format == "conllu"):
            raise SettingError("--search gives overlapping tokens, which cannot be tagged or put in CoNLL-U")

    @property
    def is_plain(self) -> bool:
        """Whether the output is just the tokens."""
        return self.format == "text" and not (self.tags or self.search)


class SourceSettings(InputSettings):
    """From `options.add_source_options`: which texts a command reads, and on how many threads."""

    def __init__(self, args: Namespace) -> None:
        super().__init__(args)
        self.files: list[str] = expand_wildcards(args.files) or ["-"]
        self.field: str | None = args.field
        self.sheet: str | None = args.sheet
        self.max_line_bytes: int = args.max_line << 20
        self.threads: int = args.threads


class BulkSettings:
    def __init__(self, args: Namespace, target: str = "tokens") -> None:
        self.source = SourceSettings(args)
        self.segmenter = SegmenterSettings(args)
        self.output = OutputSettings(args)
        self.into: str | None = args.into
        self.target: str = args.into or target
        self.side_files = [*self.segmenter.files, *self.output.stop_words.paths]
        self.recurring: str | None = args.recurring
        if self.recurring:
            self.segmenter.oov = f"{self.segmenter.oov or 'default'},recurring"
        if self.into is not None and self.source.field is None:
            raise SettingError("--into goes with --field")
        if self.source.field is not None and self.output.format == "conllu":
            raise SettingError("--field writes records, which cannot hold CoNLL-U: drop --format conllu")
