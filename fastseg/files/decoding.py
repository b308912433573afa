"""Read any text file as blocks of whole lines in UTF-8. Every reader of text goes through here."""

from __future__ import annotations

import codecs

from fastseg import limits
from fastseg.errors import InputError, SettingError
from fastseg.files._lines import count_lines
from fastseg.files.notices import notify
from fastseg.files.streams import ByteStream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import TypeVar

    from fastseg.files.streams import Path

    Result = TypeVar("Result")

BLOCK_SIZE = 1 << 18  # a block and its output stay in the L2 cache
_UTF8, _MARK = "utf-8", "\ufeff".encode()
_UNICODE = ("ascii", _UTF8, "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CHINESE = ("gb18030", "big5hkscs")
# Known so that they do not pass for Chinese, but read only if named: a few Chinese words may pass for them.
_NEIGHBOURS = {"cp949": "Korean", "euc_jis_2004": "Japanese", "cp932": "Japanese"}
# Files labelled with an old standard nearly always use its later extensions.
_SUPERSETS = {"ascii": _UTF8, "gb2312": "gb18030", "gbk": "gb18030", "big5": "big5hkscs", "utf-8-sig": _UTF8}
_INVALID = "\udfff"  # no decoder gives a surrogate, so these can be counted
codecs.register_error("fastseg.mark", lambda error: (_INVALID, error.end))  # type: ignore[attr-defined]


def _codec_named(encoding: str) -> str:
    try:
        "".encode(encoding)  # fails for a codec that is not one of text
    except (LookupError, ValueError):
        raise SettingError(f"unknown encoding {encoding!r}") from None
    codec = codecs.lookup(encoding).name
    return _SUPERSETS.get(codec, codec)


def _detected(head: bytes, name: str) -> str:
    import chardet

    known = (*_UNICODE, *_CHINESE, *_NEIGHBOURS)
    found = chardet.detect(head, include_encodings=known, no_match_encoding=None, compat_names=False)
    if (codec := found["encoding"]) is None:
        advice = "pass --encoding, and --errors replace if it is damaged"
        raise InputError(f"{name}: not text, or in an unknown encoding: {advice}")
    if codec in _NEIGHBOURS:
        raise InputError(
            f"{name}: it looks {_NEIGHBOURS[codec]}: pass --encoding {codec}, or gbk or big5 if it is Chinese"
        )
    return _codec_named(codec)


def _invalid(name: str, codec: str, line: int, offset: int, error: UnicodeDecodeError) -> InputError:
    """`line` and `offset` are those of the bytes that were being decoded."""
    line += count_lines(error.object[: error.start].decode(codec, "replace").encode())[0]
    return InputError(
        f"{name}: line {line}, byte offset {offset + error.start}: invalid {codec.upper()} "
        f"(0x{error.object[error.start]:02X}); pass --encoding, or --errors replace"
    )


class Block:
    """Whole lines, each with its line end. Their UTF-8 is checked by whichever thread uses them."""

    __slots__ = ("is_tidy", "line", "line_count", "name", "offset", "pauses", "raw")

    def __init__(self, name: str, raw: bytes, line: int, offset: int = 0, pauses: bool = False) -> None:
        self.name, self.raw = name, raw
        self.line, self.offset = line, offset  # of the first, from 1 and from 0
        self.pauses = pauses  # a pipe has said no more for now, and may be waiting for an answer
        self.line_count, untidy = count_lines(raw)
        self.is_tidy = not untidy

    def tidy(self) -> bytes:
        """With line feeds for line ends, and without the byte-order marks that joined files keep."""
        if self.is_tidy:
            return self.raw
        data = self.raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return data.removeprefix(_MARK).replace(b"\n" + _MARK, b"\n")

    def apply(self, kernel: Callable[[bytes], Result], verbatim: bool = False) -> Result:
        """Run a kernel that validates UTF-8 on the lines, and say where any invalid byte is."""
        try:
            return kernel(self.raw if verbatim else self.tidy())
        except UnicodeDecodeError:
            try:
                self.raw.decode()
            except UnicodeDecodeError as error:
                raise _invalid(self.name, _UTF8, self.line, self.offset, error) from None
            raise

    def text(self) -> str:
        """The lines, each ending in a line feed."""
        return self.apply(bytes.decode)


class TextFile:
    """A text file in any encoding and compression, with any line ends. It can be read once."""

    def __init__(
        self,
        path: Path,
        *,
        encoding: str | None = None,
        errors: str = "strict",
        name: str | None = None,
        max_line_bytes: int | None = None,
    ) -> None:
        if errors not in ("strict", "replace"):
            raise SettingError(f"errors must be strict or replace, not {errors!r}")
        self._replaces, self._replaced, self._max_line_bytes = errors == "replace", 0, max_line_bytes
        self._codec, self._is_detected = encoding and _codec_named(encoding), not encoding
        self.stream = ByteStream(path, name)
        self.name = self.stream.name

    @property
    def codec(self) -> str:
        self._codec = self._codec or _detected(self.stream.peek(), self.name)
        return self._codec

    @property
    def encoding(self) -> str:
        """Its name for people."""
        return {"gb18030": "GBK / GB18030", "big5hkscs": "Big5"}.get(self.codec, self.codec.upper())

    @property
    def head(self) -> str:
        """The start of the text, to tell its form by. Ask before reading."""
        return self.stream.peek()[:16384].decode(self.codec, "replace").removeprefix("\ufeff")

    def pieces(self, size: int = 0) -> Iterator[str]:
        """The text as written, in pieces that may end anywhere."""
        with self.stream:
            decoder = codecs.getincrementaldecoder(self.codec)("fastseg.mark" if self._replaces else "strict")
            line, offset, data = 1, 0, b" "
            while data:
                data = self.stream.read(size or BLOCK_SIZE)
                offset += len(data)
                try:
                    text = decoder.decode(data, final=not data)
                except UnicodeDecodeError as error:
                    raise _invalid(self.name, self.codec, line, offset - len(error.object), error) from None
                except UnicodeError as error:  # UTF-16 with no mark, of which the order must be named
                    raise InputError(f"{self.name}: {error}: pass another --encoding") from None
                line += text.count("\n") or text.count("\r")
                self._replaced += text.count(_INVALID)
                if text:
                    yield text.replace(_INVALID, "\ufffd")

    def _chunks(self, size: int) -> Iterator[bytes]:
        with self.stream:
            if self.codec == _UTF8 and not self._replaces:  # the kernels take it as it is
                yield from iter(lambda: self.stream.read(size), b"")
            else:
                yield from (piece.encode("utf-8", "replace") for piece in self.pieces(size))

    def blocks(self, size: int = 0) -> Iterator[Block]:
        """From a pipe, a line comes as soon as it is complete."""
        limit = self._max_line_bytes or limits.MAX_LINE_BYTES
        line, offset, waiting = 1, 0, bytearray()
        for data in self._chunks(size or BLOCK_SIZE):
            end = data.rfind(b"\n") + 1
            end = max(end, data.rfind(b"\r", end, -1) + 1)  # a last CR may be half of a CRLF
            is_ended, room = waiting.endswith(b"\r"), limit - len(waiting)
            if len(data) > room and not (is_ended or b"\n" in data[: room + 1] or b"\r" in data[: room + 1]):
                advice = "; --max-line raises it" if self._max_line_bytes else ""
                raise InputError(
                    f"{self.name}: line {line}: longer than the limit of {limit >> 20} MiB{advice}"
                )
            if not (end or is_ended):
                waiting += data
                continue
            raw, waiting = b"".join((waiting, memoryview(data)[:end])), bytearray(data[end:])
            block = Block(self.name, raw, line, offset, self.stream.would_wait())
            line, offset = line + block.line_count, offset + len(raw)
            yield block
            del raw, block  # a huge one must not stay while the next is read
        if waiting and waiting != _MARK:
            raw, waiting = b"".join((waiting, b"\n")), bytearray()
            yield Block(self.name, raw, line, offset)

    def notes(self) -> list[str]:
        """What is worth saying, once the file is read."""
        notes = [f"detected the encoding {self.encoding}"] * (self._is_detected and self.codec in _CHINESE)
        if count := self._replaced:
            notes.append(f"replaced {count} invalid byte sequence{'s' * (count > 1)} with U+FFFD")
        return notes

    def report(self) -> None:
        for note in self.notes():
            notify(f"{self.name}: {note}")


def read_texts(path: Path, *, encoding: str | None = None, errors: str = "strict") -> Iterator[str]:
    """A file in pieces of whole lines, each line ending in a line feed."""
    file = TextFile(path, encoding=encoding, errors=errors)
    yield from map(Block.text, file.blocks())
    file.report()


def read_lines(path: Path, *, encoding: str | None = None, errors: str = "strict") -> Iterator[str]:
    """Every line of a file, blank ones too, without its line end. "-" is standard input."""
    for text in read_texts(path, encoding=encoding, errors=errors):
        yield from text.split("\n")[:-1]
