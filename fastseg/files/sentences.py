"""Read a segmented corpus, in any form of docs/training.md."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from fastseg.errors import InputError, SettingError
from fastseg.files.streams import display_name
from fastseg.files.tables import forms
from fastseg.files.tables.reading import Input, Reading
from fastseg.files.wordlists.cells import HAN, is_tag

_SAMPLE_LINES = 200
_TAGGED = re.compile(r".+/[A-Za-z][A-Za-z0-9_$-]*(?:\]/?[A-Za-z]*)?")
_UNDERSCORED = re.compile(rf".+_[A-Z][A-Z0-9$-]+|.*{HAN}_[A-Za-z]+")  # unlike học_sinh
_PLACE = re.compile(r"(?i)([BMEIS])\d?(?:-(\w+))?")  # of a character in its word, and perhaps the word's tag
_CONLLU_ROW = re.compile(r"[0-9]+(?:[-.][0-9]+)?\t[^\t]+(?:\t[^\t]*){8}")
_COMPOUND_END = re.compile(r"(.+/[A-Za-z0-9]+)\]/?[A-Za-z]*")
_ARTICLE_NUMBER = re.compile(r"[0-9]{8}-[0-9]{2}-[0-9]{3}-[0-9]{3}/m")

Path = str | os.PathLike[str]
NumberedLines = Iterable[tuple[int, str]]
_LONGEST_USUAL_WORD = 15  # in characters; what is longer is more likely a clause


class Sentence(NamedTuple):
    words: list[str]
    tags: list[str] | None


def had_space(before: str, word: str) -> bool:
    """Two Latin words or numbers in a row had a space between them, which a segmented corpus has lost."""
    seam = before[-1] + word[0]
    return seam.isascii() and seam.isalnum()


def _read_words(lines: NumberedLines, name: str) -> Iterator[Sentence]:
    for number, line in lines:
        if "\t" in line and _holds_its_text(line.split("\t")):
            raise InputError(f"{name}: line {number}: a table of texts and words needs a column `tokens`")
        if words := line.split():
            yield Sentence(words, None)


def _holds_its_text(cells: list[str]) -> bool:
    return any("".join(cell.split()) in cells for cell in cells if len(cell.split()) > 1)


def _read_slashed(lines: NumberedLines, name: str) -> Iterator[Sentence]:
    for _, line in lines:
        parts = re.split(r"/(?:\s|$)" if re.search(r"/\s", line) else r"(?<![ -~])/|/(?![ -~])", line)
        if words := " ".join(parts).split():
            yield Sentence(words, None)


def _read_vertical(lines: NumberedLines, name: str) -> Iterator[Sentence]:
    for is_filled, group in itertools.groupby(lines, lambda pair: bool(pair[1].strip())):
        rows = [(number, line.split()) for number, line in group if is_filled]
        for number, fields in rows:
            if len(fields) < 2:
                raise InputError(f"{name}: line {number}: expected a word or a character, and its label")
        if rows:
            yield Sentence([fields[0] for _, fields in rows], [fields[-1] for _, fields in rows])


def _without_brackets(tokens: list[str]) -> list[str]:
    """The People's Daily brackets compounds, as in `[人民/n 银行/n]nt`. Keep the words inside."""
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.startswith("[") and not token.startswith("[/"):
            opened.append(index)
        if opened and (match := _COMPOUND_END.fullmatch(token)):
            tokens[index] = match[1]
            first = opened.pop()
            tokens[first] = tokens[first][1:]
    return tokens


def _read_tagged(lines: NumberedLines, name: str, mark: str = "/") -> Iterator[Sentence]:
    for number, line in lines:
        tokens = _without_brackets(line.split()) if "]" in line else line.split()
        if tokens and _ARTICLE_NUMBER.fullmatch(tokens[0]):
            del tokens[0]
        if not tokens:
            continue
        words, _, tags = zip(*[token.rpartition(mark) for token in tokens], strict=True)
        if "" in words or "" in tags:
            bad = next(token for token, *pair in zip(tokens, words, tags, strict=True) if "" in pair)
            raise InputError(f"{name}: line {number}: expected word{mark}tag, not {bad[:40]!r}")
        yield Sentence(list(words), list(tags))


def _read_conllu(lines: NumberedLines, name: str) -> Iterator[Sentence]:
    words: list[str] = []
    tags: list[str] = []
    for number, line in itertools.chain(lines, [(0, "")]):
        line = line.strip()
        if line.startswith("#"):
            continue
        if line and not _CONLLU_ROW.fullmatch(line):
            raise InputError(f"{name}: line {number}: expected the ten tab-separated columns of CoNLL-U")
        if words and (not line or line.startswith("1\t")):
            yield Sentence(words, tags if set(tags) != {"_"} else None)
            words, tags = [], []
        if line:
            index, word, _, universal, specific, _ = line.split("\t", 5)
            if index.isdigit():  # not a range or an empty node
                words.append(word)
                tags.append(specific if universal == "_" else universal)


_READERS: dict[str, Callable[[NumberedLines, str], Iterator[Sentence]]] = {
    "words": _read_words,
    "slashed": _read_slashed,
    "tagged": _read_tagged,
    "underscored": lambda lines, name: _read_tagged(lines, name, "_"),
    "vertical": _read_vertical,
    "conllu": _read_conllu,
}


def _most(truths: Iterable[object]) -> bool:
    return sum(1 if truth else -1 for truth in truths) > 0


def _is_labelled(fields: list[str]) -> bool:
    is_label = is_tag(fields[-1]) or (
        len(fields[0]) == 1 and (fields[-1] == "O" or _PLACE.fullmatch(fields[-1]))
    )
    is_label = is_label or re.fullmatch(r"[A-Z]{2,5}", fields[-1])
    return 1 < len(fields) < 5 and "".join(fields[1:]).isascii() and bool(is_label)


def _detect_format(lines: list[str]) -> str:
    rows = [line for line in map(str.strip, lines) if line and not line.startswith("#")]
    # Ten words parted by tabs could start with a number, but would hardly have an empty column too.
    if any(_CONLLU_ROW.fullmatch(row) and "\t_" in row for row in rows):
        return "conllu"
    fields = [row.split(None, 50)[:50] for row in rows]
    tokens = [token for row in fields for token in row]
    if _most(map(_TAGGED.fullmatch, tokens)) and not _most(re.search(f"/{HAN}", token) for token in tokens):
        return "tagged"
    if _most(map(_UNDERSCORED.fullmatch, tokens)):
        return "underscored"
    if rows[1:] and _most(map(_is_labelled, fields)):
        return "vertical"
    gaps = [first[-1] == "/" or second == "/" for row in fields for first, second in itertools.pairwise(row)]
    gaps += [True for row in fields if len(row) == 1 for _ in re.findall(f"{HAN}/", row[0])]
    return "slashed" if _most(gaps) else "words"


def _spelt_out(sentence: Sentence, name: str) -> Sentence:
    """The words of characters that are each labelled with their place in one."""
    words: list[str] = []
    tags: list[str] = []
    for character, label in zip(sentence.words, sentence.tags or (), strict=True):
        if not (place := _PLACE.fullmatch(label)):
            raise InputError(
                f"{name}: {character!r} has the label {label[:20]!r}, which is no place in a word"
            )
        if place[1] + label[1:2] in ("B2", "B3") or (words and place[1].upper() in "MEI"):
            words[-1] += character
        else:
            words.append(character)
            tags.append(place[2])
    return Sentence(words, tags if all(tags) else None)


def _token_text(token: Any) -> str:
    if not isinstance(token, dict):
        return str(token)
    text = str(token.get("text", ""))
    return f"{text}/{token['tag']}" if token.get("tag") and len(text.split()) == 1 else text


def _json_lines(lines: Iterable[str], name: str) -> Iterator[str]:
    """A record's `tokens`, as `bulk` writes them: a text, or a list of words or of objects."""
    import json

    for number, line in enumerate(lines, 1):
        try:
            value = json.loads(line) if line.strip() else {"tokens": ""}
            for tokens in [
                record["tokens"] or "" for record in (value if isinstance(value, list) else [value])
            ]:
                yield tokens if isinstance(tokens, str) else " ".join(map(_token_text, tokens))
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(
                f"{name}: line {number}: expected a JSON object with the field 'tokens'"
            ) from None


def _lines(path: Path, **reading: Any) -> Iterator[str]:
    source = Input(os.fspath(path), Reading("tokens", **reading))
    file, head = source.text, source.text.head[:2000] if source.text else ""
    is_json = re.match(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:', head)
    has_column = re.search(r'(?im)[\t,;]"?tokens"?(?:[\t,;]|\r?$)|^"?tokens"?[\t,;]', head)
    if not file or (
        not is_json and (has_column or (forms.named_form(source.path) == forms.CSV and "," in head))
    ):
        yield from (" ".join((text or "").split()) for rows in source.rows() for text in rows.texts)
        return
    lines: Iterable[str] = (line for block in file.blocks() for line in block.text().split("\n")[:-1])
    yield from _json_lines([" ".join(lines)] if is_json[1] else lines, file.name) if is_json else lines
    file.report()


def read_corpus(path: Path, *, format: str | None = None, **reading: Any) -> Iterator[Sentence]:
    """Its sentences, without the empty ones. `reading` may hold `encoding` and `errors`."""
    if format is not None and format not in _READERS:
        raise SettingError(f"unknown corpus format {format!r}: choose from {', '.join(_READERS)}")
    texts = (line.replace("\0", "") for line in _lines(path, **reading))  # exports of fixed width leave NULs
    lines, name = enumerate(texts, 1), display_name(path)
    head = list(itertools.islice(itertools.dropwhile(lambda pair: not pair[1].strip(), lines), _SAMPLE_LINES))
    sentences = _READERS[format or _detect_format([line for _, line in head])](
        itertools.chain(head, lines), name
    )
    first = list(itertools.islice(sentences, _SAMPLE_LINES))
    pairs = [pair for words, tags in first for pair in zip(words, tags or (), strict=False)]
    labels = {tag[:1].upper() for _, tag in pairs}
    are_places = "B" in labels and labels <= {*"BMEISO"} and _most(len(word) == 1 for word, _ in pairs)
    for sentence in itertools.chain(first, sentences):
        yield _spelt_out(sentence, name) if are_places and sentence.tags else sentence


def read_sentences(path: Path, **reading: Any) -> list[Sentence]:
    if not (sentences := list(read_corpus(path, **reading))):
        raise InputError(
            f"{display_name(path)}: it is empty: give a sentence on each line, with spaces between words"
        )
    return sentences


def read_segmented(path: Path, otherwise: str = "", **reading: Any) -> list[Sentence]:
    """Refuses raw text. `otherwise` says what else can be done with that."""
    sentences = read_sentences(path, **reading)
    words = [word for sentence in sentences for word in sentence.words]
    in_clauses = sum(len(word) for word in words if len(word) > _LONGEST_USUAL_WORD and not word.isascii())
    if not sentences[0].tags and (len(words) == len(sentences) or 2 * in_clauses > sum(map(len, words))):
        advice = f", or {otherwise}" * bool(otherwise)
        raise InputError(f"{display_name(path)}: it is not segmented: put spaces between the words{advice}")
    return sentences
