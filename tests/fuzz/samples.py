"""Sound files of every kind, for the fuzzer to use and to damage."""

import functools
import os
import tempfile
from pathlib import Path
from unittest import mock

from fastseg import Lexicon
from fastseg.compiler.lexicon import compile_lexicon
from fastseg.files.sentences import read_corpus
from fastseg.lexicon.container import Container
from fastseg.lexicon.shipped import LEXICON_PATH
from fastseg.training.lexicons.edges import train_edges
from tests.fuzz import texts

HYBRID, ADAPTED = 7, 8
_FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
_EXTRA_WORDS = (
    "哈哈",
    "哈哈哈",
    "哈" * 255,
    "𠀀𠀀",
    "𪚥😀",
    "c++",
    "t恤",
    "a,b",
    "的。他",
    "12",
    "é",
    "公司",
    "先生",
)


@functools.cache
def lexicon_bytes(number):
    """Below HYBRID, the number is the depth of the jump table, and settles the order and the folding too."""
    if number == ADAPTED:  # it has gap weights, sizes and a layer
        return (_FIXTURES / "format-2" / "lexicon-adapted.fsl").read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        corpus, words, output = (Path(folder, name) for name in ("corpus", "words", "lexicon"))
        corpus.write_text("\n".join(texts.SENTENCES), encoding="utf-8")
        words.write_text("".join(f"{word}\t5\n" for word in _EXTRA_WORDS), encoding="utf-8")
        if number == HYBRID:
            train_edges(output, list(read_corpus(corpus)), epochs=2)
        else:
            fold = ("width", "case", "script")[: number % 4]
            compile_lexicon(output, [words], [corpus], order=1 + number % 3, fold=fold, jump_depth=number)
        return output.read_bytes()


def opened(data, portable=False):
    """With `portable`, the kernels use no vector instructions."""
    with mock.patch.dict(os.environ, FASTSEG_PORTABLE="1" * portable):
        return Lexicon(Container.from_bytes(data))


@functools.cache
def _lexicon(number, portable):
    return opened(Path(LEXICON_PATH).read_bytes() if number is None else lexicon_bytes(number), portable)


def lexicon(random):
    return _lexicon(None if random.random() < 0.4 else random.randint(0, ADAPTED), random.random() < 0.3)


@functools.cache
def models():
    """The trained models that the tests keep of each format."""
    files = [path.read_bytes() for path in sorted(_FIXTURES.glob("*/*.fsl"))]
    return [data for data in files if Container.from_bytes(data).kind != "lexicon"]


def word_list(random):
    separator = random.choice((" ", "\t", ",", ";", "\u3000", "  "))
    columns = random.randint(1, 3)
    rows = [
        (word, str(random.randint(0, 999)), "n") for word in random.sample(texts.WORDS, random.randint(1, 20))
    ]
    rows += (
        (word, "2.5", "nz") for word in texts.words_from(random, texts.text(random), random.randint(0, 3))
    )
    head = random.choice(([], [], [("word", "count", "tag")], [("# 注释",)], [("词", "词频", "词性")]))
    quote = random.choice(("", "", "", '"'))
    return "".join(
        separator.join(quote + cell + quote for cell in row[:columns]) + "\n" for row in head + rows
    )


def corpus(random):
    lines = random.sample(texts.SENTENCES, random.randint(1, 12))
    sentences = [[token.split("/") for token in line.split()] for line in lines]
    sentences.append([(word, "x") for word in texts.words_from(random, texts.text(random), 6)])
    row, separator = random.choice(
        (("{word}", " "), ("{word}/{tag}", " "), ("{number}\t{word}\t_\t{tag}\t_\t_\t0\t_\t_\t_\n", ""))
    )
    return "".join(
        separator.join(
            row.format(number=number, word=word, tag=tag) for number, (word, tag) in enumerate(pairs, 1)
        )
        + "\n"
        for pairs in sentences
    )


def arpa(random):
    words = ["<s>", "</s>", "<unk>", *random.sample(texts.WORDS, 6)][random.choice((0, 0, 3)) :]
    orders = [words]
    for _ in range(random.randint(0, 3)):
        orders.append(sorted({f"{random.choice(orders[-1])} {random.choice(words)}" for _ in range(12)}))
    lines = ["\\data\\", *(f"ngram {order}={len(grams)}" for order, grams in enumerate(orders, 1))]
    for order, grams in enumerate(orders, 1):
        lines += "", f"\\{order}-grams:"
        scores = (-99, -5.5, -1, -0.25, 0)
        lines += (f"{random.choice(scores)}\t{gram}\t{random.choice((*scores, 99, ''))}" for gram in grams)
    return "\n".join([*lines, "", "\\end\\", ""])


def rule_file(random, text):
    """Sound rules that are likely to apply in `text`."""

    def edge():
        words = ['"' + word.replace('"', '""') + '"' for word in texts.words_from(random, text, 2)] or ["的"]
        general = (
            "any tag=n* tag!=v|u kind=word|added kind!=other kind=space length=1 length=2- regex=..|\\d+"
        )
        return random.choice((words[0], "|".join(words), random.choice(general.split())))

    def rule():
        action = random.choice(("reward 3", "penalize 7.5", "forbid", "add 0", "add 20", "phase"))
        if action == "phase":
            return action
        parts = [edge() for _ in range(random.randint(1, 3) if action.startswith("add") else 1)]
        relations = random.sample(("after", "before", "inside", "across"), random.choice((0, 0, 1, 1, 2)))
        return " ".join([action, " + ".join(parts), *(f"{relation} {edge()}" for relation in relations)])

    return "".join(rule() + "\n" for _ in range(random.randint(1, 5)))
