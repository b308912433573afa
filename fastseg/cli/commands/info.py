"""`fastseg info`: describe a lexicon or model, which verifies its checksums."""

from __future__ import annotations

import argparse
import json

from fastseg.lexicon.container import Container


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", nargs="?", metavar="X.fsl", help="default: the shipped lexicon")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _plain(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_plain, value)) or "none"
    if isinstance(value, dict):
        return ", ".join(f"{key} {_plain(item)}" for key, item in value.items()) or "none"
    return f"{value:,}" if type(value) is int else str(value)


def run(args: argparse.Namespace) -> None:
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
    for key, value in facts.items():
        print(f"{key.replace('_', ' ') + ':':17} {_plain(value)}")
    if sources:
        print("sources:")
        for source in sources if isinstance(sources, list) else [sources]:
            print(f"  {_plain(source)}")
    print("sections (bytes; every checksum is right):")
    for name, size in sections.items():
        print(f"  {name:24}{size:14,}")
