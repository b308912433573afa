"""`fastseg eval`: score a segmenter, or a file that one wrote, against a gold segmentation."""

from __future__ import annotations

import argparse
import json
from collections.abc import Container

from fastseg.cli import options
from fastseg.cli.output import write_text
from fastseg.cli.settings import SegmenterSettings
from fastseg.errors import InputError, SettingError
from fastseg.files.notices import warn
from fastseg.files.sentences import Sentence, is_unsegmented, read_corpus
from fastseg.files.streams import display_name
from fastseg.files.wordlists import read_word_list
from fastseg.inner import Inner
from fastseg.scoring import score, score_tags
from fastseg.segmenter import Segmenter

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
_LONGEST_TERM = 6
_NEED_KNOWN_WORDS = ("oov_rate", "oov_recall", "iv_recall", "tag_unknown_accuracy", "tag_unknown_words")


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


def _pairs(sentences: list[Sentence]) -> list[list[tuple[str, str]]]:
    return [list(zip(words, tags or ["_"] * len(words), strict=True)) for words, tags in sentences]


def _predict(
    args: argparse.Namespace, segmenter: Segmenter, gold: list[Sentence]
) -> tuple[list[Sentence], Container[str] | None]:
    """The segmenter's sentences, and the words that it knows."""
    model = Inner(segmenter).model
    texts = [(" " if model is not None and model.spaced else "").join(words) for words, _ in gold]
    known = segmenter.lexicon if model is None else getattr(model, "known_words", None)
    if not (args.tags or (hasattr(model, "tag_words") and any(tags for _, tags in gold))):
        return [Sentence(words, None) for words in segmenter.cut_batch(texts)], known
    universal = bool({"NOUN", "VERB", "PUNCT"} & {tag for _, tags in gold for tag in tags or ()})
    tagged = (
        (Inner(segmenter).tag_words(words, universal) for words, _ in gold)
        if args.gold_words
        else (segmenter.tag(text, universal=universal) for text in texts)
    )
    return [Sentence([word for word, _ in pairs], [tag for _, tag in pairs]) for pairs in tagged], known


def _measure(
    gold: list[Sentence], predicted: list[Sentence], known: Container[str] | None
) -> dict[str, float | None]:
    results = score((words for words, _ in gold), (words for words, _ in predicted), known)._asdict()
    if any(tags for _, tags in gold) and any(tags for _, tags in predicted):
        tagging = score_tags(_pairs(gold), _pairs(predicted), known)
        results.update((f"tag_{name}", value) for name, value in tagging._asdict().items())
    return {
        name: None if known is None and name in _NEED_KNOWN_WORDS else value
        for name, value in results.items()
    }


def _require_tags(args: argparse.Namespace, path: str, sentences: list[Sentence]) -> None:
    if args.tags and not any(tags for _, tags in sentences):
        raise InputError(f"{display_name(path)}: --tags needs word/tag pairs or CoNLL-U, but it has no tags")


def run(args: argparse.Namespace) -> None:
    settings = SegmenterSettings(args)
    options.refuse_to_overwrite(args.output, [args.gold, args.words, args.predicted, *settings.files])
    args.tags |= args.gold_words
    if args.predicted and (args.gold_words or args.method or args.oov or args.pattern or any(settings.files)):
        raise SettingError("--predicted scores a file as it is, so it takes no segmenter options")
    gold = list(read_corpus(args.gold, encoding=args.encoding, errors=args.errors))
    if not gold:
        raise InputError(f"{display_name(args.gold)}: it holds no sentences")
    # A list of terms, one to a line, is a fair test of what stays whole.
    if is_unsegmented(gold) and not all(
        tags or (words[0].isalnum() and len(words[0]) <= _LONGEST_TERM) for words, tags in gold
    ):
        raise InputError(f"{display_name(args.gold)}: it is not segmented: put spaces between the words")
    if is_unsegmented(gold):
        warn(f"{display_name(args.gold)}: it is not segmented: each line is taken for one word")
    _require_tags(args, args.gold, gold)
    known: Container[str] | None = None
    if args.predicted:
        predicted = options.read_side_file(
            lambda *path, **how: list(read_corpus(*path, **how)), args.predicted, settings.input
        )
        _require_tags(args, args.predicted, predicted)
    else:
        segmenter = options.make_segmenter(settings)
        model = Inner(segmenter).model
        if model is not None and model.spaced:  # học_sinh is one word of two syllables
            from fastseg.training.recipe import Recipe

            gold = [Sentence(list(map(Recipe(spaced=True).spell, words)), tags) for words, tags in gold]
        predicted, known = _predict(args, segmenter, gold)
    if args.words:
        known = set(options.read_side_file(read_word_list, args.words, settings.input).words)
    try:
        results = _measure(gold, predicted, known)
    except InputError as error:
        raise InputError(f"{display_name(args.predicted or args.gold)}: {error}") from None
    lines = [
        f"{_LABELS[name]:26}{value:{'10,' if isinstance(value, int) else '10.4f'}}"
        for name, value in results.items()
        if value is not None
    ]
    write_text(args.output, (json.dumps(results) if args.json else "\n".join(lines)) + "\n")
