"""`fastseg train`: make a segmenter or a tagger from a corpus."""

from __future__ import annotations

import argparse
import os

from fastseg.cli import options
from fastseg.cli.corpora import check_output, read_segmented, read_sentences
from fastseg.cli.output import say
from fastseg.cli.settings import InputSettings
from fastseg.errors import InputError, SettingError
from fastseg.lexicon.folding import DEFAULT_FOLDS
from fastseg.training import trainer_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from fastseg.files.sentences import Sentence
    from fastseg.files.wordlists import WordList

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
_FROM_RAW_TEXT = ("pmi", "gibbs")
_MOST_ITERATIONS = 10**6


def number_between(least: float, most: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= float(text) <= most:
            raise argparse.ArgumentTypeError(f"expected a number from {least:g} to {most:g}, not {text!r}")
        return float(text)

    return number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, options.positive_integer
    add(
        "corpora",
        nargs="+",
        metavar="CORPUS",
        help="spaced words, word/tag or CoNLL-U; raw for pmi and gibbs",
    )
    add("-o", "--output", required=True, metavar="X.fsl", help="replaced only when complete")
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
    add("--format", choices=("words", "tagged", "conllu"), help="of the corpus (default: detect it)")
    add(
        "--fold",
        type=options.names,
        default=DEFAULT_FOLDS,
        metavar="none|LIST",
        help="of width, case, script, radicals (default: all but script)",
    )
    add("--seed", type=int, default=1, metavar="N", help="the same seed gives the same file (default: 1)")
    add("-q", "--quiet", action="store_true", help="print no progress")
    options.add_input_options(parser)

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
    return {name: value for name, value in given.items() if name not in (*_SEGMENTED, *_UNITS)}


def _lines(paths: list[str], args: argparse.Namespace) -> Iterator[str]:
    from fastseg.files.decoding import read_lines
    from fastseg.files.streams import display_name

    for path in paths:
        has_text = False
        for line in read_lines(path, encoding=args.encoding, errors=args.errors):
            has_text = has_text or bool(line.strip())
            yield line
        if not has_text:
            raise InputError(f"{display_name(path)}: it is empty: give raw text")


def _training_sentences(path: str, args: argparse.Namespace) -> list[Sentence]:
    """A file of the corpus, once it is known to have what the kind learns from."""
    from fastseg.files.streams import display_name

    sentences = read_segmented(path, InputSettings(args), args.format, "use --kind pmi or gibbs")
    if args.kind.startswith("pos-"):
        for number, sentence in enumerate(sentences, 1):
            if sentence.tags is None:
                raise InputError(
                    f"{display_name(path)}: sentence {number} has no tags: a tagger needs word/tag or CoNLL-U"
                )
    return sentences


def _report_score(
    args: argparse.Namespace, dev: list[Sentence], corpus: list[Sentence], spell: Callable[[str], str]
) -> None:
    from fastseg.scoring import score, score_tags
    from fastseg.segmenter import load_model

    model = load_model(args.output)
    gap = " " if args.units == "syllables" else ""
    gold = [list(map(spell, sentence.words)) for sentence in dev]
    known = {spell(word) for sentence in corpus for word in sentence.words}
    scores = score(gold, (model.cut(gap.join(words)) for words in gold), known)
    unknown = f", OOV recall {100 * scores.oov_recall:.1f}" if known and scores.oov_rate else ""
    say(f"dev F1 {100 * scores.f1:.2f}{unknown}")
    tagged = [list(zip(words, tags, strict=True)) for words, tags in dev if tags]
    if tagged and args.kind.startswith("pos-"):
        texts = ("".join(word for word, _ in pairs) for pairs in tagged)
        tagging = score_tags(tagged, map(model.tag, texts))  # type: ignore[union-attr]
        say(f"dev tagging F1 {100 * tagging.f1:.2f}, characters {100 * tagging.character_accuracy:.2f}")


def run(args: argparse.Namespace) -> None:
    from fastseg.files.atomic import replacing
    from fastseg.files.folders import expand_folders
    from fastseg.files.wordlists import read_word_list
    from fastseg.lexicon.folding import fold_names
    from fastseg.training.recipe import Recipe

    settings = _given_settings(args)
    corpora, list_paths, unlabelled = (
        expand_folders(paths)
        for paths in (args.corpora, settings.pop("words", []), settings.pop("unlabelled", []))
    )
    check_output(args.output)
    options.refuse_to_overwrite(args.output, [*corpora, *list_paths, *unlabelled, args.dev])
    common: dict[str, Any] = {
        "fold": fold_names(args.fold),
        "seed": args.seed % 2**63,
        "sources": [os.path.basename(path) for path in (*corpora, *list_paths, *unlabelled)],
        "report": Recipe().report if args.quiet else say,
    }
    recipe = Recipe(spaced=args.units == "syllables", factoids=not args.no_factoids, **common)
    word_lists: list[WordList] = [
        options.read_side_file(read_word_list, path, InputSettings(args)) for path in list_paths
    ]
    for path, word_list in zip(list_paths, word_lists, strict=True):
        if not word_list.words:
            raise InputError(f"{path}: it has no words: give a word on each line")
    dev = read_sentences(args.dev, InputSettings(args), args.format) if args.dev else []
    corpus: list[Sentence] = []
    if args.kind not in _FROM_RAW_TEXT:
        corpus = [sentence for path in corpora for sentence in _training_sentences(path, args)]
    if args.holdout:
        if len(corpus) < 2:
            raise InputError("--holdout needs a corpus of two or more sentences")
        kept = len(corpus) - max(1, round(args.holdout * len(corpus)))
        corpus, dev = corpus[:kept], corpus[kept:]

    if args.kind == "hybrid":
        from fastseg.training.lexicons.edges import train_edges

        epochs = {"epochs": args.iterations} if args.iterations else {}
        train_edges(args.output, corpus, word_lists=word_lists, dev=dev or None, **epochs, **common)
    elif args.kind.startswith("pos-"):
        from fastseg.training.tagging import train_tagger

        train_tagger(args.kind, args.output, corpus, factoids=recipe.factoids, **settings, **common)
    else:
        if args.kind == "crf":
            settings["words"] = [word for word_list in word_lists for word in word_list.words]
            settings["unlabelled"] = _lines(unlabelled, args)
        trainer = getattr(trainer_module(args.kind), f"train_{args.kind}")
        material = [sentence.words for sentence in corpus] if corpus else _lines(corpora, args)
        model = trainer(material, recipe, **settings)
        with replacing(args.output) as stream:
            stream.write(model)
    recipe.report(f"wrote {args.output}")
    if dev:
        _report_score(args, dev, corpus, recipe.spell)
