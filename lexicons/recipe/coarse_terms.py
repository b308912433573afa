"""Chooses the terms that the coarse size keeps whole: compound nouns and names, but no phrases."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from fastseg import Segmenter
from fastseg.compiler.sizes import MAX_TERM_LENGTH
from lexicons.recipe.inputs import WRITTEN, package_file

_NAME_TAGS = ("NR", "ns", "nt", "nz")
_SURE_NOUN_TAGS = ("n", "vn")
_NOUN_TAGS = (*_SURE_NOUN_TAGS, "NN", "l", "j")
_NARROW_LEAD = 6
_FUNCTION_TAGS = tuple("cdprueoyw")  # first letters
_FUNCTION_WORDS = frozenset("的了和与及或是在有等之们着过很都也就这那各该其每把被个")


def _listed() -> Iterator[tuple[str, str]]:
    """Each entry of jieba's and cutword's lists, with its tag."""
    for package, name in (("jieba", "dict.txt"), ("cutword", "dict.txt"), ("cutword", "unionwords.txt")):
        for line in package_file(package, name).read_text(encoding="utf-8").splitlines():
            if len(fields := line.split()) == 3:
                yield fields[0], fields[2]


def _written() -> Iterator[str]:
    for path in sorted(WRITTEN.glob("terms/*.txt")):
        yield from path.read_text(encoding="utf-8").partition("\n")[2].split()


def _is_term(parts: list[str], tags: list[str], tag: str) -> bool:
    """The lists call many a phrase a noun, so the parts must agree."""
    is_plain = all(part.isalnum() and not part.isdigit() and part not in _FUNCTION_WORDS for part in parts)
    if not is_plain or sum(map(len, parts)) < 3 or tag not in (*_NAME_TAGS, *_NOUN_TAGS):
        return False
    return tag in _NAME_TAGS or not (
        any(part_tag.startswith(_FUNCTION_TAGS) for part_tag in tags)
        or tags[0].startswith(("m", "q", "t"))  # two cups of tea
        or tags[-1].startswith(("f", "a", "z"))  # in the house; the price is high
        or ("v" in (tags[0], tags[-1]) and tag not in _SURE_NOUN_TAGS)  # drink beer; the firm grows
    )


def _parts(segmenter: Segmenter, word: str, tag: str) -> list[str]:
    """A long noun that only just stays whole alone is cut in some contexts, where its rival cut is."""
    parts = segmenter.cut(word) if len(word) <= MAX_TERM_LENGTH else []
    if len(parts) == 1 and len(word) > 3 and tag in (*_NAME_TAGS, *_SURE_NOUN_TAGS):
        (_, best), *rivals = segmenter.nbest(word, 2)
        return next((cut for cut, score in rivals if best - score < _NARROW_LEAD), parts)
    return parts


def choose_terms(segmenter: Segmenter, tag_of: Mapping[str, str]) -> list[str]:
    """Folded, with a space wherever the standard size cuts. `tag_of` has the tags of the lexicon's words."""
    fold = segmenter.lexicon._tables.fold
    terms = {" ".join(segmenter.cut(fold(word))) for word in _written()}
    for word, tag in _listed():
        parts = _parts(segmenter, fold(word), tag)
        if len(parts) > 1 and _is_term(parts, [tag_of.get(part, "") for part in parts], tag):
            terms.add(" ".join(parts))
    return sorted(term for term in terms if " " in term)
