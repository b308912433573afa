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
# Python's tables end with HKSCS-2004 and GB18030-2000. These are 877A to 87DF of HKSCS-2008...
_HKSCS_2008 = (
    "㡵𡵓𣚞𦀡㻬𥣞㫵竼龗𤅡𨤍𣇪𠪊𣉞䌊蒄龖鐯䤰蘓墖靊鈘秐稲晠権袝瑌篅枂稬剏遆"
    "㓦珄𥶹瓆鿇垳䤯呌䄱𣚎堘穲𧭥讏䚮𦺈䆁𥶙箮𢒼鿈𢓁𢓉𢓌鿉蔄𣖻䂴鿊䓡𪷿拁灮鿋"
)
# ...and the private-use characters to which later editions of GB18030 give real ones.
_GB_PRIVATE = (
    "\ue78d\ue78e\ue78f\ue790\ue791\ue792\ue793\ue794\ue795\ue796\ue7c7\ue816\ue817"
    "\ue818\ue81e\ue826\ue82b\ue82c\ue831\ue832\ue83b\ue843\ue854\ue855\ue864"
)
_GB_ASSIGNED = "︐︒︑︓︔︕︖︗︘︙ḿ𠂇𠂉𠃌龴龵龶龷𡗗龸𢦏龹龺𤇾龻"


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
def _correction(codec: str) -> Callable[[str], str]:
    import re

    if codec == GB:
        table = dict(zip(_GB_PRIVATE, _GB_ASSIGNED, strict=True))
    else:
        table = _misread_rows() | {stand_in: character for character, stand_in in _stand_ins().items()}
    return functools.partial(re.compile(f"[{''.join(table)}]").sub, lambda match: table[match[0]])


def _corrected(text: str, codec: str) -> str:
    return _correction(codec)(text) if codec in (GB, BIG5) else text


def _read_extension(error: UnicodeError) -> tuple[str, int]:
    """Read what Python's codec lacks: the euro sign of Windows GBK, and Hong Kong's additions to Big5."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    if error.encoding == GB and pair[0] == 0x80:
        return "€", error.start + 1
    if error.encoding == BIG5:
        if b"\x87\x7a" <= pair <= b"\x87\x7e":
            return _HKSCS_2008[pair[1] - 0x7A], error.start + 2
        if b"\x87\xa1" <= pair <= b"\x87\xdf":
            return _HKSCS_2008[pair[1] - 0xA1 + 5], error.start + 2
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


def _pieces(data: bytes, codec: str, size: int) -> Iterator[str]:
    """In pieces, since one str of a huge line may take four times its bytes."""
    decoder = codecs.getincrementaldecoder(codec)("fastseg-strict")
    for start in range(0, len(data), size):
        yield decoder.decode(data[start : start + size], start + size >= len(data))


def decode_in_pieces(data: bytes, codec: str, size: int) -> Iterator[str]:
    return (_corrected(piece, codec) for piece in _pieces(data, codec, size))


def to_utf8(data: bytes, codec: str, piece_size: int) -> bytes:
    """Raises UnicodeDecodeError."""
    if codec == UTF8:
        sum(map(len, _pieces(data, codec, piece_size)))  # decoding checks it
        return data
    if codec == GB:
        # Looking for the first byte of a private-use character is much quicker than correcting.
        utf8 = b"".join(map(str.encode, _pieces(data, codec, piece_size)))
        if b"\xee" not in utf8:
            return utf8
    return b"".join(map(str.encode, decode_in_pieces(data, codec, piece_size)))


def decode_replacing(data: bytes, codec: str) -> tuple[str, int]:
    """The text with U+FFFD for each invalid sequence, and how many there were."""
    text = _corrected(str(data, codec, "fastseg-mark"), codec)
    return text.replace(_INVALID, "\ufffd"), text.count(_INVALID)
