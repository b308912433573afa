"""`fastseg info`: describe a lexicon or model, which verifies its checksums, or show how a list is read."""

from __future__ import annotations

import argparse
import json

from fastseg.cli import options
from fastseg.cli.output import printable
from fastseg.errors import InputError
from fastseg.lexicon.container import Container, is_container

_FIRST_ENTRIES = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path", nargs="?", metavar="FILE", help="an .fsl file or a word list (default: the shipped lexicon)"
    )
    parser.add_argument("--stop-words", action="store_true", help="read the list as stop words")
    parser.add_argument(
        "--top",
        type=options.positive_integer,
        default=_FIRST_ENTRIES,
        metavar="N",
        help="show a list's first N entries",
    )
    options.add_input_options(parser)
    parser.add_argument("--list-form", metavar="FORM", help="read the list in this form (docs/word-lists.md)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _plain(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_plain, value)) or "none"
    if isinstance(value, dict):
        return ", ".join(f"{key} {_plain(item)}" for key, item in value.items()) or "none"
    return f"{value:,}" if type(value) is int else str(value)


def _print_facts(facts: dict[str, object]) -> None:
    for key, value in facts.items():
        print(printable(f"{key.replace('_', ' ') + ':':17} {_plain(value)}"))


def _describe_list(args: argparse.Namespace) -> None:
    from fastseg.files.wordlists.reading import read_list

    reading = read_list(
        args.path,
        "stop" if args.stop_words else "user",
        form=args.list_form,
        encoding=args.encoding,
        errors=args.errors,
    )
    words, counts, tags = reading.entries
    if not words:
        raise InputError(f"{reading.name}: {reading.remark()}")
    facts: dict[str, object] = {
        "file": reading.name,
        "kind": "stop words" if args.stop_words else "word list",
        "encoding": reading.encoding,
        "form": reading.form,
        "entries": len(words),
        "different_words": len(set(words)),
        "with_a_count": len(counts) - counts.count(None),
        "with_a_tag": len(tags) - tags.count(None),
    }
    first = [
        {"word": word, "count": int(count) if count is not None and count.is_integer() else count, "tag": tag}
        for word, count, tag in zip(words[: args.top], counts, tags, strict=False)
    ]
    if args.json:
        print(
            json.dumps({**facts, "first_entries": first, "warnings": reading.lost_counts}, ensure_ascii=False)
        )
        return
    _print_facts(facts)
    print("first entries (word, count, tag):")
    for entry in first:
        print("  " + "\t".join("-" if value is None else printable(str(value)) for value in entry.values()))
    for doubt in reading.lost_counts:
        print(f"warning: {printable(doubt)}")


def run(args: argparse.Namespace) -> None:
    if args.path is None or is_container(args.path):
        _describe_compiled(args)
    else:
        _describe_list(args)


def _describe_compiled(args: argparse.Namespace) -> None:
    from fastseg.lexicon.shipped import LEXICON_PATH

    container = Container.open(LEXICON_PATH if args.path is None else args.path)
    facts = {
        "file": container.name,
        "kind": container.kind,
        "format_version": container.version,
        "bytes": len(container.data),
        "checksum": f"{container.checksum:016x}",
    }
    facts.update((key, value) for key, value in container.meta.items() if key not in facts)
    sections = {name: size for name, (_, size) in container.extents.items()}
    if args.json:
        print(json.dumps({**facts, "sections": sections}, ensure_ascii=False))
        return
    sources = facts.pop("sources", [])
    _print_facts(facts)
    if sources:
        print("sources:")
        for source in sources if isinstance(sources, list) else [sources]:
            print(f"  {printable(_plain(source))}")
    print("sections (bytes; every checksum is right):")
    for name, size in sections.items():
        print(f"  {printable(name):24}{size:14,}")
