"""Sogou's cell dictionaries (`.scel`), and QQ's (`.qcel`), which have the same layout.

Numbers are little-endian and text is UTF-16. After the header comes a table of syllables, and then groups
of words that sound alike. The number beside a word is a rank, not a count. What follows the groups is a
list of words to hide.
"""

from __future__ import annotations

import struct

from fastseg.files.wordlists.cells import RowError
from fastseg.files.wordlists.entries import Reading
from fastseg.limits import MAX_SCEL_BYTES

SIGNATURE = b"\x40\x15\0\0"
_GROUP_COUNT, _SYLLABLES = 0x120, 0x1540
_USUAL_START = {0x44: 0x2628, 0x45: 0x26C4}  # of the groups, by the fifth byte
_HIDDEN = "DELTBL".encode("utf-16-le")


class _Cursor:
    def __init__(self, data: bytes, position: int) -> None:
        self.data, self.position = data, position

    def take(self, size: int) -> bytes:
        start, self.position = self.position, self.position + size
        if self.position > len(self.data):
            raise RowError(f"damaged Sogou dictionary: byte offset {start}: a length points past the end")
        return self.data[start : self.position]

    def number(self) -> int:
        return int.from_bytes(self.take(2), "little")

    def sized(self) -> bytes:
        return self.take(self.number())


def _skip_syllables(cursor: _Cursor) -> None:
    (count,) = struct.unpack("<I", cursor.take(4))
    usual = _USUAL_START.get(cursor.data[4], 0)
    for _ in range(count):
        cursor.number()
        if not cursor.sized():
            break
    # Some writers pad the table, or leave it out.
    if cursor.position < usual <= len(cursor.data) and not any(cursor.data[cursor.position : usual]):
        cursor.position = usual


def _read_group(cursor: _Cursor, reading: Reading) -> None:
    count = cursor.number()
    cursor.sized()  # the indexes of its syllables
    for _ in range(count or 1):
        start = cursor.position
        word = cursor.sized().decode("utf-16-le", "replace").strip()
        if not (count and word) or min(word) < " " or "\ufffd" in word:
            raise RowError(f"damaged Sogou dictionary: byte offset {start}: expected a word")
        reading.add(word)
        cursor.sized()


def read_scel(data: bytes, reading: Reading) -> None:
    if len(data) > MAX_SCEL_BYTES:
        raise RowError(f"larger than the limit of {MAX_SCEL_BYTES >> 20} MiB for a Sogou dictionary")
    reading.form, reading.encoding = "a Sogou cell dictionary", "UTF-16-LE"
    (groups,) = struct.unpack("<I", _Cursor(data, _GROUP_COUNT).take(4))
    cursor = _Cursor(data, _SYLLABLES)
    _skip_syllables(cursor)
    for _ in range(groups):
        _read_group(cursor, reading)
    while not groups and cursor.position < len(data) and not data.startswith(_HIDDEN, cursor.position):
        _read_group(cursor, reading)  # some writers leave the number out
    rest = data[cursor.position :].strip(b"\0")
    if len(rest) >= 16 and _HIDDEN[:-1] not in rest[:32]:
        raise RowError(f"damaged Sogou dictionary: {len(rest):,} bytes follow its last word")
