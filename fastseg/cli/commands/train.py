"""`fastseg train`: make a segmenter or a tagger from a corpus."""

from __future__ import annotations

import argparse
import os

from fastseg.cli import corpora, options
from fastseg.cli.options import number_between
from fastseg.cli.output import say
from fastseg.errors import InputError, SettingError
from fastseg.training import trainer_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SEGMENTED = ("format", "holdout")
_UNITS = ("units", "no_factoids")
_TAGGER = (*_SEGMENTED, "no_factoids", "iterations", "cutoff", "l2")
_LOG_LINEAR = (*_SEGMENTED, *_UNITS, "iterations", "cutoff", "l2", "without")
# The options that each kind takes, besides those that all do.
KINDS = {
    "hybrid": (*_SEGMENTED, "iterations", "words"),
    "maxent": (*_LOG_LINEAR, "consistency"),
    "crf": (*_LOG_LINEAR, "setting", "words", "unlabelled", "optimizer"),
    "wordbreak": (*_SEGMENTED, *_UNITS, "setting", "span"),
    "pmi": (*_UNITS, "setting", "threshold"),
    "gibbs": (*_UNITS, "iterations", "alpha", "temperature"),
    "pos-word": _TAGGER,
    "pos-char": _TAGGER,
    "pos-joint": _TAGGER,
}
_MOST_ITERATIONS = 10**6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, options.positive_integer
    add("corpora", nargs="+", metavar="CORPUS", help="segmented text; raw text for pmi and gibbs")
    corpora.add_model_output_option(parser)
    add(
        "--kind",
        choices=KINDS,
        default="hybrid",
        metavar="KIND",
        help=f"{', '.join(KINDS)} (default: hybrid)",
    )
    add("--dev", metavar="FILE", help="segmented text to score on; hybrid does so after each epoch")
    add(
        "--holdout",
        type=number_between(0.001, 0.5),
        metavar="SHARE",
        help="score on the corpus's end instead",
    )
    corpora.add_corpus_format_option(parser)
    corpora.add_fold_option(parser)
    add("--seed", type=int, default=1, metavar="N", help="the same seed gives the same file (default: 1)")
    add("-q", "--quiet", action="store_true", help="print no progress")
    options.add_input_options(parser)
    options.add_list_options(add)

    group = parser.add_argument_group("for some kinds")

    def add_for_kinds(*flags: str, help: str, **how: Any) -> None:
        name = flags[0][2:].replace("-", "_")
        kinds = dict.fromkeys(
            kind.replace(kind[4:], "*") if "-" in kind else kind for kind in KINDS if name in KINDS[kind]
        )
        group.add_argument(*flags, default=None, help=f"{help} [{', '.join(kinds)}]", **how)

    add = add_for_kinds  # type: ignore[assignment]
    add("--iterations", "--epochs", type=count, metavar="N", help="passes over the corpus")
    add("--words", action="append", metavar="FILE", help="a word list (repeatable)")
    add("--setting", help="baseline, closed, open or refined; window or word; pmi or entropy")
    add("--units", choices=("characters", "syllables"), help="syllables lie between spaces, as in Vietnamese")
    add("--no-factoids", action="store_true", help="let the model split URLs, numbers and Latin words")
    add("--without", type=options.names, metavar="LIST", help="groups of features to leave out")
    add("--cutoff", type=count, metavar="N", help="drop features seen fewer times")
    add("--l2", type=number_between(1e-4, 1e4), metavar="X", help="the penalty on large weights")
    add("--consistency", action="store_true", help="join words that spell a long word of the same text")
    add("--unlabelled", action="append", metavar="FILE", help="raw text for the statistics (repeatable)")
    add("--optimizer", choices=("sgd", "lbfgs"), help="default: sgd")
    add("--span", type=int, choices=(2, 4, 6, 8), help="units in the window (default: 4)")
    add("--threshold", type=number_between(-100, 100), metavar="X", help="higher gives shorter words")
    add("--alpha", type=number_between(1e-6, 1e9), metavar="X", help="the concentration (default: 1)")
    add("--temperature", type=number_between(1, 1000), metavar="X", help="to anneal from (default: 10)")


def _given_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The options of the kind that were given. An option of another kind is an error."""
    given = {name: getattr(args, name) for names in KINDS.values() for name in names}
    given = {name: value for name, value in given.items() if value is not None}
    for name in given:
        if name not in KINDS[args.kind]:
            kinds = ", ".join(kind for kind in KINDS if name in KINDS[kind])
            raise SettingError(f"--{name.replace('_', '-')} is not for --kind {args.kind}, but for {kinds}")
    if args.setting is not None:
        choices = trainer_module(args.kind).SETTINGS
        if args.setting not in choices:
            raise SettingError(
                f"{args.kind} has no setting {args.setting!r}: choose from {', '.join(choices)}"
            )
    if args.dev and args.holdout:
        raise SettingError("give --dev or --holdout, not both")
    if given.get("iterations", 0) > _MOST_ITERATIONS:
        raise SettingError(f"--iterations can be {_MOST_ITERATIONS:,} at most")
    return {name: value for name, value in given.items() if name not in _UNITS}


def run(args: argparse.Namespace) -> None:
    from fastseg.files.folders import expand_folders
    from fastseg.files.wordlists import read_word_list
    from fastseg.lexicon.folding import DEFAULT_FOLDS, fold_names
    from fastseg.training.job import train
    from fastseg.training.recipe import Recipe

    settings = _given_settings(args)
    given = args.corpora, settings.pop("words", []), settings.pop("unlabelled", [])
    paths, list_paths, unlabelled = map(expand_folders, given)
    recipe = Recipe(
        spaced=args.units == "syllables",
        fold=fold_names(DEFAULT_FOLDS if args.fold is None else args.fold),
        factoids=not args.no_factoids,
        seed=args.seed % 2**63,
        sources=[os.path.basename(path) for path in (*paths, *list_paths, *unlabelled)],
        report=Recipe().report if args.quiet else say,
    )
    with corpora.model_output(args.output, [*(name for names in given for name in names), args.dev]):
        lists = [options.read_list(read_word_list, path, args) for path in list_paths]
        for path, word_list in zip(list_paths, lists, strict=True):
            if not word_list.words:
                raise InputError(f"{path}: it has no words: give a word on each line")
        settings.update(dev=args.dev, word_lists=lists, unlabelled=unlabelled)
        reading = {"encoding": args.encoding, "errors": args.errors}
        scores: Any = train(args.kind, args.output, paths, recipe, reading, **settings)
    if scores:
        unknown = f", OOV recall {100 * scores['oov_recall']:.1f}" if scores["oov_rate"] else ""
        say(f"dev F1 {100 * scores['f1']:.2f}{unknown}")
    if scores and "tag_f1" in scores:
        f1, characters = 100 * scores["tag_f1"], 100 * scores["tag_character_accuracy"]
        say(f"dev tagging F1 {f1:.2f}, characters {characters:.2f}")
