"""`fastseg eval`: score a segmenter, or a file that one wrote, against a gold segmentation."""

from __future__ import annotations

import argparse
import json

from fastseg.cli import options
from fastseg.cli.output import write_text
from fastseg.errors import InputError, SettingError
from fastseg.files.sentences import read_segmented, read_sentences
from fastseg.files.streams import display_name
from fastseg.files.wordlists import read_word_list
from fastseg.training.evaluation import evaluate, has_tags, measure

_LABELS = {
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "oov_rate": "OOV rate",
    "oov_recall": "OOV recall",
    "iv_recall": "IV recall",
    "gold_words": "gold words",
    "predicted_words": "predicted words",
    "tag_character_accuracy": "characters tagged rightly",
    "tag_precision": "tagging precision",
    "tag_recall": "tagging recall",
    "tag_f1": "tagging F1",
    "tag_unknown_accuracy": "unknown-word accuracy",
    "tag_unknown_words": "unknown words",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("gold", metavar="GOLD", help="words parted by spaces, word/tag pairs, or CoNLL-U")
    add("--words", metavar="LIST", help="the known words, for the OOV measures (default: the segmenter's)")
    add("--predicted", metavar="FILE", help="score this file instead of running a segmenter")
    add("--tags", action="store_true", help="score the tags too (the default with a tagging model)")
    add("--gold-words", action="store_true", help="tag the gold's own words, to score the tagger alone")
    add("--json", action="store_true", help="print one JSON object")
    options.add_output_option(parser)
    options.add_input_options(parser)
    options.add_segmenter_options(parser)


def run(args: argparse.Namespace) -> None:
    side_files = options.side_files(args)
    options.refuse_to_overwrite(args.output, [args.gold, args.words, args.predicted, *side_files])
    if args.predicted and (args.gold_words or args.method or args.oov or args.pattern or side_files):
        raise SettingError("--predicted scores a file as it is, so it takes no segmenter options")
    gold = read_segmented(args.gold, encoding=args.encoding, errors=args.errors)
    predicted = options.read_side_file(read_sentences, args.predicted, args) if args.predicted else None
    for path, sentences in (args.gold, gold), (args.predicted, predicted):
        if sentences and (args.tags or args.gold_words) and not has_tags(sentences):
            raise InputError(
                f"{display_name(path)}: --tags needs word/tag pairs or CoNLL-U, but it has no tags"
            )
    known = set(options.read_list(read_word_list, args.words, args).words) if args.words else None
    segmenter = None if predicted else options.make_segmenter(args)
    try:
        if segmenter is None:
            results = measure(gold, predicted or [], known)
        else:
            results = evaluate(segmenter, gold, known, tags=args.tags, gold_words=args.gold_words)
    except InputError as error:
        raise InputError(f"{display_name(args.predicted or args.gold)}: {error}") from None
    lines = [
        f"{_LABELS[name]:26}{value:{'10,' if isinstance(value, int) else '10.4f'}}"
        for name, value in results.items()
        if value is not None
    ]
    text = json.dumps(results) if args.json else "\n".join(lines)
    write_text(args.output, text + "\n", suffixes=(".json", ".jsonl") * args.json)
