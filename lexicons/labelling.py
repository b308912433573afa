"""Label raw text with wapic (model-labelled), then correct the labels to fastseg's conventions."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Container, Iterable, Iterator

import numpy as np
import opencc
import wapic

from fastseg import Lexicon, Segmenter
from fastseg.compiler.assembly import assemble
from fastseg.compiler.categories import TITLES
from fastseg.compiler.class_model import class_counts
from fastseg.compiler.lexicon import Listed, gather
from fastseg.io.sentences import Sentence
from fastseg.lexicon import container
from fastseg.lexicon.folding import fold_table
from lexicons.sources import FOLD

_ATOM_KINDS = {"number", "date", "time", "latin", "url", "email", "emoji"}
_DOUBLED_MARKS = re.compile("——|……")
_DIGITS_AND_UNIT = re.compile(r"(\d+)([年月日时時点點分秒]|月份)")
_NAME_DOT = re.compile("[·•‧・]")


def wapic_labels(lines: Iterable[str]) -> Iterator[list[str]]:
    """Cut each line where wapic cuts its Simplified form. Whitespace stays, as tokens."""
    segmenter, converter = wapic.Segmenter(), opencc.OpenCC("tw2s")
    script = fold_table(["script"])
    traditional = {chr(code) for code in script} - {"著"}
    for line in lines:
        # Conversion by phrase tells 著名 from 看著, which folding cannot.
        simplified = line if traditional.isdisjoint(line) else converter.convert(line).replace("妳", "你")
        if len(simplified) != len(line):
            simplified = line.translate(script)
        words, position = [], 0
        for word in segmenter.segment(simplified):
            start = simplified.index(word, position)
            if start > position:
                words.append(line[position:start])
            position = start + len(word)
            words.append(line[start:position])
        yield words


def titled_surnames() -> set[str]:
    surnames = class_counts()["common"]
    return {surname + title for surname in surnames for title in TITLES.split() if len(title) > 1}


def corrector(known: Container[str]) -> Callable[[list[str]], Sentence]:
    """What brings a line of wapic's labels to our conventions, without cutting a `known` word apart."""
    wordless = assemble(gather(Listed(["的"], np.ones(1), [None]), [], FOLD, []))
    lexicon = Lexicon(container.Container.from_bytes(container.pack(*wordless)))
    rules, titled, script = Segmenter(lexicon, oov=["factoids", "names"]), titled_surnames(), fold_table(FOLD)

    def correct(words: list[str]) -> Sentence:
        parts = (
            (word[0], word[1:]) if word.translate(script) in titled else (word,)
            for word in _rejoined(words, rules, known)
        )
        return units_apart(Sentence(list(itertools.chain.from_iterable(parts)), None))

    return correct


def _rejoined(words: list[str], rules: Segmenter, known: Container[str]) -> list[str]:
    """wapic cuts up decimals, URLs and dotted names. `rules` has no words, only the heuristics."""
    text = "".join(words)
    spans = list(itertools.pairwise([0, *itertools.accumulate(map(len, words))]))
    ends = {0, *(end for _, end in spans)}
    inside_known = {gap for start, end in spans if text[start:end] in known for gap in range(start + 1, end)}

    def join(start: int, end: int) -> None:
        ends.difference_update(range(start + 1, end))
        ends.update({start, end} - inside_known)

    for start, end, spelling, _, kind in sorted(rules.lattice(text), key=lambda edge: len(edge.text)):
        if kind in _ATOM_KINDS and not any("\u3007" <= character <= "\u9fff" for character in spelling):
            join(start, end)
        elif kind == "number" and any(map(str.isdigit, spelling)):
            # 第 and a multiplier belong to the number, even where wapic has 万元.
            if end in ends or spelling[-1] in "万亿萬億":
                join(start, end)
                ends.update((start, end))
        elif kind == "person" and _NAME_DOT.search(spelling) and {start, end} <= ends:
            inner = sorted(gap for gap in ends if start < gap < end)
            if all(_NAME_DOT.search(text[gap - 1 : gap + 1]) for gap in inner):
                join(start, end)
    for match in _DOUBLED_MARKS.finditer(text):
        join(*match.span())
    return [text[start:end] for start, end in itertools.pairwise(sorted(ends))]


def units_apart(sentence: Sentence) -> Sentence:
    """Part digits from the unit of a date or a time, as our convention has it."""
    pairs = []
    for word, tag in zip(sentence.words, sentence.tags or itertools.repeat(""), strict=False):
        match = _DIGITS_AND_UNIT.fullmatch(word)
        pairs += [(match[1], "m"), (match[2], "q")] if match else [(word, tag)]
    return Sentence([word for word, _ in pairs], sentence.tags and [tag for _, tag in pairs])
