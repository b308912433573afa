"""Part a row into cells, and tell what a cell holds: a count, a tag, a pronunciation or a title."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Iterable

NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[, '\xa0\u202f]\d{3})+(?:\.\d+)?")
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
_MAX_NUMBER_LENGTH = 100
# Peking University's tags with jieba's and ICTCLAS's refinements, the Universal ones, and the Treebank's.
_TAG = re.compile(
    r"[a-z]|[abdmnrtvy]g|[ABDMNRTVY]g|a[dln]|[bd][fl]|mq|n[lrstxwz][a-z]?|nrfg|n[1-9]|q[tv]|r[ryz]"
    r"|u[a-z]|ude[123]|v[dfilnqx]|w[a-z]|zg|eng|PER|LOC|ORG|TIME"
    r"|ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|N[NRT]|V[AV]|JJ"
)
_SYLLABLE = r"(?:[zcs]h|[b-df-hj-np-tw-z])?[aeiouv]{1,3}(?:(?:ng|n|r)(?![aeiouv]))?[0-5]?"
_QUOTES = {'"': '"', "'": "'", "“": "”", "‘": "’"}
WORD_TITLES = frozenset(
    [
        "word",
        "words",
        "term",
        "token",
        "phrase",
        "entry",
        "keyword",
        "text",
        "词",
        "词语",
        "词汇",
        "词条",
        "单词",
        "关键词",
        "术语",
        "詞",
        "詞語",
        "詞彙",
        "詞條",
        "單詞",
    ]
)
# These name the words only where no title above does.
NAME_TITLES = frozenset(
    [
        "name",
        "terms",
        "keywords",
        "stopword",
        "stopwords",
        "stop_word",
        "stop_words",
        "名称",
        "名稱",
        "名字",
        "关键字",
        "關鍵字",
        "關鍵詞",
        "術語",
        "词组",
        "詞組",
        "短语",
        "短語",
        "实体",
        "實體",
        "中文",
        "分词",
        "分詞",
        "新词",
        "新詞",
        "停用词",
        "停用詞",
    ]
)
COUNT_TITLES = frozenset(
    [
        "count",
        "counts",
        "freq",
        "frequency",
        "weight",
        "df",
        "tf",
        "词频",
        "频率",
        "频次",
        "频数",
        "次数",
        "权重",
        "詞頻",
        "頻率",
        "頻次",
        "次數",
        "權重",
    ]
)
TAG_TITLES = frozenset(["tag", "pos", "nature", "词性", "詞性", "标注", "標註"])
OTHER_TITLES = frozenset(
    [
        "id",
        "index",
        "no",
        "no.",
        "rank",
        "pinyin",
        "category",
        "type",
        "label",
        "class",
        "note",
        "序号",
        "序號",
        "编号",
        "編號",
        "排名",
        "拼音",
        "注音",
        "编码",
        "編碼",
        "类别",
        "類別",
        "分类",
        "分類",
        "类型",
        "類型",
        "标签",
        "標籤",
        "领域",
        "領域",
        "来源",
        "來源",
        "备注",
        "備註",
        "释义",
        "釋義",
        "说明",
        "說明",
        "英文",
    ]
) | {"unnamed: 0"}


def _is_han(character: str) -> bool:
    """Not by a pattern, since such wide ranges take milliseconds to compile."""
    return "\u3400" <= character <= "\u9fff" or "\uf900" <= character <= "\ufaff" or character >= "\U00020000"


def has_han(text: str) -> bool:
    return not text.isascii() and any(map(_is_han, text))


def has_letters(text: str) -> bool:
    return any(map(str.isalnum, text))


def is_tag(field: str) -> bool:
    """Whether a field is a tag of a well-known set. After a count, any name will do."""
    return _TAG.fullmatch(field) is not None


def parse_count(field: str) -> float | None:
    if len(field) > _MAX_NUMBER_LENGTH:
        return None
    if NUMBER.fullmatch(field):
        return float(field)
    if _GROUPED.fullmatch(field):
        return float(re.sub(r"[^\d.]", "", field))
    return float(field.replace(",", ".")) if _DECIMAL_COMMA.fullmatch(field) else None


def is_pronunciation(field: str, word: str) -> bool:
    """Whether a field is the word's Zhuyin, or pinyin of about its length. `name` is more likely English."""
    if re.fullmatch(r"[\u3105-\u312fˊˇˋ˙ ,'-]+", field):
        return True
    if len(word) < 2 and field.isascii() and field.isalpha():
        return False
    letters = re.sub(r"[\u0300-\u036f:]", "", unicodedata.normalize("NFD", field.lower()))
    rest, syllables = re.subn(_SYLLABLE, "", letters)
    length = sum(map(_is_han, word))
    if rest.strip(" '|,_-’") or not 0 < 2 * length <= 3 * syllables <= 3 * len(word):
        return False
    return syllables > 2 or not (field.isascii() and field.isalpha())


def unquoted(text: str) -> str:
    is_quoted = len(text) > 2 and _QUOTES.get(text[0]) == text[-1] and text[-1] not in text[1:-1]
    return text[1:-1].strip() or text if is_quoted else text


def split_cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return line.split()
    if '"' in line:
        try:
            rows = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
            return [cell.strip() for cell in next(rows)]
        except csv.Error:
            pass  # the quotation mark is part of a word
    return [cell.strip() for cell in line.split(separator)]


def most(truths: Iterable[object]) -> bool:
    """Whether more than half are true."""
    return sum(1 if truth else -1 for truth in truths) > 0
