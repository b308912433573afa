"""Keeps a corpus's phone numbers, addresses, links and keys out of what is learnt from it."""

from __future__ import annotations

import re

_NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_RUN = re.compile("[!-~０-９Ａ-Ｚａ-ｚ＠．－＿／：]{5,}")
_PRIVATE = re.compile(r"\d(?:\D{0,2}\d){4}|\w@\w|://|\w\.[A-Za-z]{2}|\d[A-Za-z\d]{7}|[A-Za-z]{7}\d")
_PLAIN_FACTOID = re.compile(r"[A-Za-zＡ-Ｚａ-ｚ]+|\d+(?:[.．]\d+)?")


def _masked_run(match: re.Match[str]) -> str:
    if not _PRIVATE.search(match[0].translate(_NARROW)):
        return match[0]
    scheme = re.match(r"(?:https?://)?(?:www\.)?", match[0])[0]  # type: ignore[index]
    return scheme + "".join(
        "0" if c.isdigit() else "x" if c.isalpha() else c for c in match[0][len(scheme) :]
    )


def masked(text: str) -> str:
    """With 0 for each digit and x for each letter of such a string, so that only its shape is learnt."""
    return _RUN.sub(_masked_run, text)


def is_factoid(word: str) -> bool:
    """Whether a corpus's word gets no entry: it stays whole by its spelling, or holds something private."""
    runs = (run.translate(_NARROW) for run in _RUN.findall(word))
    return bool(_PLAIN_FACTOID.fullmatch(word)) or any(map(_PRIVATE.search, runs))
