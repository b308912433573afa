"""Tell a file's encoding from a sample: the reading that takes the fewest bits as text wins.

Nearly any bytes are valid GBK, Big5 and UTF-16 at once, so validity cannot choose between them. The
frequency of the characters can, even on two or three words.
"""

from __future__ import annotations

import codecs
import contextlib
import functools
import os

from fastseg.errors import InputError
from fastseg.files.charsets import BIG5, GB, UTF8, decode_replacing, label

SAMPLE_SIZE = 4096
_COSTS_PATH = os.path.join(os.path.dirname(os.path.dirname(__file__)), "data", "character-costs.txt")

# Costs, in bits.
_ASCII, _LATIN_1, _LETTER, _RARE = 5, 8, 11, 26
_CHANGE_OF_SCRIPT = 10
_INVALID_IN_UTF8 = 18  # low, so that a damaged UTF-8 file is reported as that and not read as something else
_INVALID = 40
_PLAUSIBLE = 21  # the mean for a character, past which a reading is not Chinese
_EVIDENT, _EVIDENT_LENGTH = 14, 32  # a mean that only true Chinese keeps up for so many characters
_SOME_LEAD, _SAFE_LEAD = 4, 60

_SCRIPTS = (
    (0x00A0, 0x00FF, "latin", _LATIN_1),
    (0x0100, 0x017F, "latin", _LETTER),
    (0x0386, 0x03CE, "greek", _LETTER),
    (0x0400, 0x045F, "cyrillic", _LETTER),
    (0x0531, 0x0587, "armenian", _LETTER),
    (0x05D0, 0x05EA, "hebrew", _LETTER),
    (0x0621, 0x06D3, "arabic", _LETTER),
    (0x0E01, 0x0E5B, "thai", _LETTER),
    (0x1EA0, 0x1EF9, "latin", _LETTER),
    (0x2010, 0x203B, "", _LETTER),
    (0x3000, 0x301F, "", _LETTER),
    (0x3041, 0x30FF, "kana", 16),
    (0x3105, 0x3129, "han", 16),  # Bopomofo
    (0xFF01, 0xFF5E, "", _LETTER),
    (0x1F300, 0x1FAFF, "", 16),
)


@functools.cache
def _han_costs() -> dict[str, int]:
    with open(_COSTS_PATH, encoding="utf-8") as table:
        return {character: int(bits) for bits, band in map(str.split, table) for character in band}


@functools.lru_cache(maxsize=4096)
def _script_and_cost(character: str) -> tuple[str, int]:
    if " " <= character <= "~" or character in "\t\r\n":
        return "", _ASCII
    if "一" <= character <= "鿿":
        return "han", _han_costs().get(character, _RARE)
    code = ord(character)
    return next(((name, bits) for first, last, name, bits in _SCRIPTS if first <= code <= last), ("", _RARE))


def _cost(text: str, invalid_cost: int = _INVALID) -> int:
    total, previous = 0, ""
    for character in text:
        script, bits = ("", invalid_cost) if character == "\ufffd" else _script_and_cost(character)
        total += bits + (_CHANGE_OF_SCRIPT if script and previous and script != previous else 0)
        previous = script
    return total


def _reading_cost(sample: bytes, codec: str) -> int:
    return _cost(decode_replacing(sample, codec)[0], _INVALID_IN_UTF8 if codec == UTF8 else _INVALID)


def _is_chinese(sample: bytes, codec: str) -> bool:
    wide = [character for character in decode_replacing(sample, codec)[0] if character > "\x7f"]
    return sum(_script_and_cost(character)[1] for character in wide) <= _PLAUSIBLE * len(wide)


def _is_surely_utf8(sample: bytes) -> bool:
    """Legacy text seldom forms a three-byte sequence of UTF-8, and never mostly valid ones."""
    if 10 * (len(sample) - len(sample.decode(UTF8, "ignore").encode())) > 3 * len(sample) + 30:
        return False  # as below, without the time that counting each invalid sequence takes
    text, invalid = decode_replacing(sample, UTF8)
    if not invalid and max(text, default="") >= "\u0800":
        return True
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return valid >= 16 + 10 * invalid


def _evident_legacy(sample: bytes) -> str | None:
    """GB18030 or Big5, if the sample is valid in it and starts with a sentence of common characters.

    No other reading can then be likelier, and weighing them all takes longer than cutting a small file.
    """
    for codec in (GB, BIG5) if b"\0" not in sample else ():
        with contextlib.suppress(UnicodeDecodeError):
            text = codecs.getincrementaldecoder(codec)().decode(sample)
            wide = [character for character in text[: 8 * _EVIDENT_LENGTH] if character > "\x7f"][
                :_EVIDENT_LENGTH
            ]
            costs = [_script_and_cost(character)[1] for character in wide]
            if len(set(wide)) > _EVIDENT_LENGTH // 2 and sum(costs) <= _EVIDENT * len(costs):
                return codec
    return None


def _is_western(sample: bytes) -> bool:
    """Latin-1 has lone accented letters inside words, where GBK and Big5 have runs of high bytes."""
    import re

    inside_words = re.search(rb"[A-Za-z][a-z][\x80-\xff]|[\x80-\xff][a-z]{2}", sample)
    return bool(inside_words) and not re.search(rb"[\x80-\xff]{2}", sample)


def utf16_order(head: bytes) -> str:
    """The likelier byte order of UTF-16 that has no mark."""
    return min(("utf-16-le", "utf-16-be"), key=lambda codec: _reading_cost(head[:SAMPLE_SIZE], codec))


def detect_utf16(head: bytes) -> str | None:
    """The codec, if a file that starts with `head` is UTF-16 without a mark."""
    sample = head[:SAMPLE_SIZE]
    if b"\0" not in sample and (sample.isascii() or _is_surely_utf8(sample) or _evident_legacy(sample)):
        return None
    if len(sample) % 2 or (b"\0" not in sample and sample.count(b"\n") > 1 + len(sample) // 16):
        return None
    codec = utf16_order(sample)
    narrow = min(_reading_cost(sample, other) for other in (UTF8, GB, BIG5))
    return (
        codec if _reading_cost(sample, codec) + _SOME_LEAD < narrow and _is_chinese(sample, codec) else None
    )


def detect_narrow(sample: bytes, name: str, *, final: bool) -> str | None:
    """UTF-8, GB18030 or Big5 for a sample that is not all ASCII; None if more text would help.

    Text that is none of them counts as UTF-8, whose error then points at the first invalid byte.
    """
    if _is_surely_utf8(sample):
        return UTF8
    if evident := _evident_legacy(sample):
        return evident
    invalid = decode_replacing(sample, UTF8)[1]
    candidates = [UTF8] + [
        codec for codec in (GB, BIG5) if _is_chinese(sample, codec) and not _is_western(sample)
    ]
    costs = {codec: _reading_cost(sample, codec) for codec in candidates}
    if not invalid:
        # 学校 in GBK is valid UTF-8. Such luck runs out within a few words, so each byte counts against it.
        costs[UTF8] -= 2 * _SOME_LEAD + 2 * max(sum(byte > 0x7F for byte in sample) - 8, 0) ** 2
    best, *others = sorted(candidates, key=costs.__getitem__)
    if best == UTF8 and not invalid:
        return UTF8
    lead = costs[others[0]] - costs[best] if others else 0
    if not final and lead < _SAFE_LEAD:
        return None
    if best == UTF8 or lead >= _SOME_LEAD:
        return best
    if others[0] == UTF8:
        return UTF8
    readings = " or ".join(
        f"{label(codec)} ({decode_replacing(sample, codec)[0].split()[0][:12]})" for codec in (GB, BIG5)
    )
    raise InputError(f"{name}: the encoding may be {readings}: pass --encoding gb18030 or --encoding big5")
