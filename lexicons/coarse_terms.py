"""Chooses the terms that the coarse size keeps whole: compound nouns and names, but no phrases."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path

from benchmarks.datasets import jieba_words, package_file
from fastseg import Segmenter
from fastseg.compiler.sizes import MAX_TERM_LENGTH

_WRITTEN = Path(__file__).with_name("terms")
_NAME_TAGS = ("NR", "ns", "nt", "nz")
_NOUN_TAGS = ("NN", "n", "vn", "l", "j")
_FUNCTION_TAGS = "cdprueoyw"  # first letters
_FUNCTION_WORDS = frozenset(
    [
        "的",
        "了",
        "和",
        "与",
        "及",
        "或",
        "是",
        "在",
        "有",
        "等",
        "之",
        "们",
        "着",
        "过",
        "很",
        "都",
        "也",
        "就",
        "这",
        "那",
        "各",
        "该",
        "其",
        "每",
        "把",
        "被",
        "个",
    ]
)


def _listed() -> Iterator[tuple[str, float, str]]:
    """Each entry of jieba's and cutword's lists, with its count and tag."""
    for word, count, tag in zip(*jieba_words(), strict=True):
        yield word, count or 0, tag or ""
    for name in ("dict.txt", "unionwords.txt"):
        for line in package_file("cutword", name).read_text(encoding="utf-8").splitlines():
            if len(fields := line.split("\t")) == 3:
                yield fields[0], float(fields[1]), fields[2]


def _written() -> Iterator[str]:
    for path in sorted(_WRITTEN.glob("*.txt")):
        yield from path.read_text(encoding="utf-8").partition("\n")[2].split()


def _is_term(parts: list[str], tags: list[str], tag: str) -> bool:
    """The lists call many a phrase a noun, so the parts must agree."""
    if (
        _FUNCTION_WORDS.intersection(parts)
        or not all(map(str.isalnum, parts))
        or any(map(str.isdigit, parts))
    ):
        return False
    if tag in _NAME_TAGS:
        return sum(map(len, parts)) > 2
    if any(part_tag[:1] in _FUNCTION_TAGS for part_tag in tags if part_tag) or tags[0][:1] in ("m", "q", "t"):
        return False
    if tags[-1][:1] == "f" or sum(map(len, parts)) < 3:
        return False
    return tag in _NOUN_TAGS


def choose_terms(segmenter: Segmenter, tag_of: Mapping[str, str]) -> list[str]:
    """Folded, with a space wherever the standard size cuts. `tag_of` has the tags of the lexicon's words."""
    fold, terms = segmenter.lexicon._tables.fold, set()
    for word, _, tag in _listed():
        if 1 < len(word) <= MAX_TERM_LENGTH and len(parts := segmenter.cut(fold(word))) > 1:
            if _is_term(parts, [tag_of.get(part, "") for part in parts], tag):
                terms.add(" ".join(parts))
    terms.update(" ".join(segmenter.cut(fold(word))) for word in _written())
    return sorted(term for term in terms if " " in term)
