"""Name an encoding, and decode it as the programs that write it mean it."""

from __future__ import annotations

import codecs
import functools

from fastseg.errors import SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

UTF8, GB, BIG5 = "utf-8", "gb18030", "cp950"
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: UTF8,
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"\x84\x31\x95\x33": GB,
}
# Files labelled with an old standard nearly always use its later extensions.
_SUPERSETS = {"gb2312": GB, "gbk": GB, "big5": BIG5, "utf-8-sig": UTF8}


def codec_named(encoding: str) -> str:
    """The codec that reads files said to be in `encoding`."""
    try:
        codec = codecs.lookup(encoding).name
        if codec.startswith(("utf-8", "utf-16", "utf-32")) or "\r\n".encode(codec) == b"\r\n":
            return _SUPERSETS.get(codec, codec)
    except (LookupError, ValueError):
        pass
    raise SettingError(f"unknown encoding {encoding!r}: try utf-8, gb18030, big5 or utf-16")


def label(codec: str) -> str:
    return {GB: "GB18030 (GBK)", BIG5: "Big5"}.get(codec, codec.upper())


@functools.cache
def _misread_rows() -> dict[str, str]:
    """What Python's obsolete table for cp950's C6A1-C7FC (kana, ①, Cyrillic) gives, and what is meant."""
    pairs = (bytes([lead, trail]) for lead in (0xC6, 0xC7) for trail in range(0x40, 0xFF))
    readings = ((pair.decode(BIG5, "replace"), pair.decode("big5hkscs", "replace")) for pair in pairs)
    return {old: new for old, new in readings if old != new and "\ufffd" not in old + new}


@functools.cache
def _stand_ins() -> dict[str, str]:
    """Where one of those characters really is meant, a lone surrogate carries it past the correction."""
    return {character: chr(0xD800 + index) for index, character in enumerate(_misread_rows())}


@functools.cache
def _big5_correction() -> Callable[[str], str]:
    import re

    table = _misread_rows() | {stand_in: character for character, stand_in in _stand_ins().items()}
    return functools.partial(re.compile(f"[{''.join(table)}]").sub, lambda match: table[match[0]])


def _corrected(text: str, codec: str) -> str:
    return _big5_correction()(text) if codec == BIG5 else text


def _read_extension(error: UnicodeError) -> tuple[str, int]:
    """Read what Python's codec lacks: the euro sign of Windows GBK, and Hong Kong's additions to Big5."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    if error.encoding == GB and pair[0] == 0x80:
        return "€", error.start + 1
    if error.encoding == BIG5:
        try:
            text = pair.decode("big5hkscs")
            return _stand_ins().get(text, text), error.start + 2
        except UnicodeDecodeError:
            pass
    raise error


# No decoder yields a lone surrogate, so one can stand for invalid bytes until they are counted.
_INVALID = "\udfff"


def _mark_invalid(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    try:
        return _read_extension(error)
    except UnicodeDecodeError:
        # The error of a cut-off GB18030 sequence takes in the bytes after it, which may end the line.
        return _INVALID, error.start + 1 if error.encoding in (GB, BIG5) else error.end


codecs.register_error("fastseg-strict", _read_extension)
codecs.register_error("fastseg-mark", _mark_invalid)


def decode(data: bytes, codec: str) -> str:
    return _corrected(str(data, codec, "fastseg-strict"), codec)


def decode_in_pieces(data: bytes, codec: str, size: int) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(codec)("fastseg-strict")
    for start in range(0, len(data), size):
        yield _corrected(decoder.decode(data[start : start + size], start + size >= len(data)), codec)


def decode_replacing(data: bytes, codec: str) -> tuple[str, int]:
    """The text with U+FFFD for each invalid sequence, and how many there were."""
    text = _corrected(str(data, codec, "fastseg-mark"), codec)
    return text.replace(_INVALID, "\ufffd"), text.count(_INVALID)
