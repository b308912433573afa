"""Part a text into sentences. Each step looks a bounded way ahead, so the time is linear."""

from __future__ import annotations

import re

_BREAKS = "\n\r\v\f\x85\u2028\u2029"
_STOPS = "。｡！？!?‼⁇⁈⁉︒﹗﹖…⋯.．"
_BRACKETS = dict(zip("（(《〈【[〔", "）)》〉】]〕", strict=True))
_QUOTES = dict(zip("“‘「『", "”’」』", strict=True))
_CLOSERS = "".join([*_BRACKETS.values(), *_QUOTES.values()]) + "}］｝〗〞"
_MARK = re.compile(f'[{re.escape(_BREAKS + _STOPS + "".join([*_BRACKETS, *_QUOTES]))}"]|https?://|www\\.')
_TAIL = re.compile(f"[{re.escape(_STOPS + _CLOSERS)}~～\u200d\ufe0f\u2600-\u27bf\U0001f000-\U0001faff]*")
_SPACES = re.compile(r"\s*")
# A Chinese word may stand in a path or a query, but a mark at the end of a URL is the sentence's.
_URL = re.compile(r"(?:[!#-'*-;=?-Z_a-z~]|(?<=[/=#])\w{1,64}(?=[/?&=]|\.[a-z])){0,2000}(?<![.?!,;:'])")
_GOES_ON = re.compile(r" ?[，,、；;：:]|的(?![确確士])|之[类類]|等(?:等|[，。、])")
_ABBREVIATION = re.compile(
    r"(?:(?<![A-Za-z])(?:[A-Za-z]|Mrs?|Ms|Dr|Prof|St|Jr|Sr|No|Vol|Fig|vs|etc|al|Inc|Ltd|Co|Corp))\Z"
)
_BEFORE_SPEECH = ":：,，说說道问問喊叫答曰"
_LONGEST_ASIDE = 80  # characters in brackets that a sentence may hold


def _aside_end(text: str, at: int, is_first: bool) -> int:
    """Where the brackets or quotation marks that open here close, if they are only part of a sentence."""
    opener = text[at]
    close = text.find(_BRACKETS.get(opener) or _QUOTES[opener], at + 1, at + _LONGEST_ASIDE)
    if close < 0 or any(map(text[at:close].__contains__, _BREAKS)):
        return 0
    if opener in "《〈":
        return close + 1
    if is_first or text[close - 1] in "。｡" or (opener in _QUOTES and text[at - 1] in _BEFORE_SPEECH):
        return 0
    return close + 1


def _is_full_stop(text: str, start: int, at: int, end: int) -> bool:
    """Whether one dot ends a sentence, and is not in 3.14, a.txt, `Mr. Li`, 乔治.华盛顿 or `1. 首先`."""
    before, after = text[at - 1 : at], text[end : end + 1]
    if at - start <= 3 and (text[start:at].isdigit() or text[start:at] in "一二三四五六七八九十"):
        return False
    if _ABBREVIATION.search(text, max(at - 5, 0), at):
        return False
    if after.isspace() or end > at + 1:
        following = text[end : end + 9].lstrip()[:1]
        return not (following.islower() or (before.isdigit() and following.isdigit()))
    # Textbooks end sentences with ．, where other texts part foreign names with it.
    is_between_words = "一" <= before <= "鿿" and "一" <= after <= "鿿" and at - start > 4
    return text[at] == "．" and is_between_words and "。" not in text[max(at - 200, 0) : at + 200]


def _ends_sentence(text: str, start: int, at: int, end: int) -> bool:
    """Whether the marks from `at` to `end` do. The sentence began at `start`."""
    marks, before, after = text[at:end], text[at - 1 : at], text[end : end + 1]
    if at == start and marks[0] in "…⋯.":
        return False
    if _GOES_ON.match(text, end) and (marks[-1] not in "。｡！？!?" or after not in "的之等"):
        return False
    if any(map(marks.__contains__, "。｡！？")):
        return True
    if "…" in marks or "⋯" in marks or ".." in marks or "．．" in marks:
        is_stammer = before == after or text[max(at - 2, 0) : at] == text[end : end + 2]
        is_inside = before.isascii() and after.isascii() and not after.isspace()  # 1..9, ../x
        return "?" in marks or "!" in marks or not (is_stammer or is_inside)
    if marks[0] in ".．" and "?" not in marks and "!" not in marks:
        return _is_full_stop(text, start, at, end)
    return not (before.isascii() and after.isascii() and not after.isspace())  # a?b=1, x!=y


def sentences(text: str) -> list[str]:
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    found, kept, in_quotes = [], 0, False  # `kept` is how much of the text `found` holds
    start = position = _after(_SPACES, text, 0)
    while match := _MARK.search(text, position):
        mark, at, position = match[0], match.start(), match.end()
        if mark in _BREAKS:
            in_quotes = False
        elif mark in _STOPS:
            position = _after(_TAIL, text, at)
            if in_quotes and text.startswith('"', position):
                position, in_quotes = _after(_TAIL, text, position + 1), False
            elif text.startswith("'", position) and not text[position + 1 : position + 2].isascii():
                position += "'" in text[max(at - _LONGEST_ASIDE, start) : at]
            if not _ends_sentence(text, start, at, position):
                continue
        else:
            if mark == '"':
                in_quotes = not in_quotes
            elif len(mark) > 1:
                position = _after(_URL, text, position)
            else:
                position = _aside_end(text, at, at == start) or position
            continue
        start = position = _after(_SPACES, text, position)
        in_quotes = in_quotes and "\n" not in text[at:position]
        found.append(text[kept:start])
        kept = start
    return [*found, text[kept:]] if kept < len(text) else found


def _after(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position
