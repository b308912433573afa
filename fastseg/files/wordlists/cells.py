"""Part a row into cells, and tell what a cell holds: a count, a tag or a pronunciation."""

from __future__ import annotations

import csv
import functools
import re
import unicodedata

HAN = r"[^\W\d\0-\u024f]"  # any letter but a Latin one: Han's own ranges take milliseconds to compile
has_han = re.compile(HAN).search
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[, '\xa0\u202f]\d{3})+(?:\.\d+)?")
# Peking University's with jieba's, ICTCLAS's and HanLP's; the Universal; the Treebank's and CKIP's; of names.
TAG = (
    r"(?:[a-z@]|[abdmnrtvyABDMNRTVY]g|a[dln]|[bd][fl]|mq|n[hilnrstxwz][a-z]?\d*|nrfg|n\d+|q[tv]|r[ryz]"
    r"|u[a-z]|ude\d|v[dfilnqx]|w[a-z]|zg|eng|g[bcgimp]"
    r"|ADJ|ADP|ADV|AUX|[CS]CONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SYM|VERB"
    r"|N[NRTabcdfghv]|Ncd|Ne[psu]|V[A-LV]|JJ|AD|PER|LOC|ORG|TIME|[BIES]-[A-Z]{3,})"
)
is_tag = re.compile(TAG).fullmatch
_SYLLABLE = r"(?:[zcs]h|[b-df-hj-np-tw-z])?[aeiouv]{1,3}(?:(?:ng|n|r)(?![aeiouv]))?[0-5]?"


class RowError(Exception):
    """What is wrong with a row. The reader adds the file and the line."""


def parse_count(field: str) -> float | None:
    if field.replace(".", "", 1).isdecimal():
        return float(field)
    if field[:1].isalpha() or len(field) > 100:
        return None
    if _GROUPED.fullmatch(field):
        return float(re.sub(r"[^\d.]", "", field))
    return float(field.replace(",", ".")) if _NUMBER.fullmatch(field) else None


def is_count(field: str) -> bool:
    return parse_count(field) is not None


@functools.lru_cache(1024)  # a column of tags asks again and again
def _syllables(field: str) -> int:
    """How many a field has if it is all pinyin, and otherwise 0."""
    letters = re.sub(r"[\u0300-\u036f:]", "", unicodedata.normalize("NFD", field.lower()))
    rest, syllables = re.subn(_SYLLABLE, "", letters)
    is_english = syllables < 3 and field.isascii() and field.isalpha()  # more likely, as in `name`
    return 0 if is_english or rest.strip(" '|,_-’") else syllables


def is_pronunciation(field: str, word: str) -> bool:
    """Whether a field is the word's Zhuyin, or pinyin of about its length."""
    if not max(3, len(word) + 1) <= len(field) <= 8 * len(word):
        return False
    if not field.isascii() and re.fullmatch(r"[\u3105-\u312fˊˇˋ˙ ,'-]+", field):
        return True
    syllables = _syllables(field)
    return 0 < syllables <= len(word) and 0 < 2 * len(re.findall(HAN, word)) <= 3 * syllables


def quoted(cell: str) -> str:
    return cell if cell.isalnum() or not cell else '"' + cell.replace('"', '""') + '"'


def split_cells(line: str, mark: str | None, strict: bool = False) -> list[str]:
    """As RFC 4180 has it. With no mark, at whitespace."""
    if mark and '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True, strict=True))
            return [cell.strip() for cell in cells]
        except csv.Error:  # the quotation mark is part of a word, unless it is left open
            if strict and line.count('"') % 2 and re.search(f'(?:^|[{mark}])"[^"{mark}][^"{mark}]*$', line):
                raise RowError("a quoted cell goes on in the next line, which it cannot in a list") from None
    return [cell.strip() for cell in line.split(mark)]
