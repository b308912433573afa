"""Read any text file as blocks of whole lines. Every reader of text goes through here."""

from __future__ import annotations

from fastseg.errors import InputError, SettingError
from fastseg.files import charsets, detection
from fastseg.files._lines import count_lines
from fastseg.files.charsets import UTF8
from fastseg.files.notices import notify
from fastseg.files.streams import ByteStream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import TypeVar

    from fastseg.files.streams import Path

    Result = TypeVar("Result")

MAX_LINE_BYTES = 16 << 20
BLOCK_SIZE = 1 << 18  # a block and its output stay in the L2 cache
_LOOK_AHEAD = 4 << 20  # how far to read for evidence of an encoding
_PIECE = 1 << 20
_WIDE = ("utf-16", "utf-32")
_ASCII = bytes(range(128))
_CONTROLS = bytes([*range(9), *range(14, 27), *range(28, 32)])  # a tenth of random bytes, and none of text


def _tidied(data: bytes) -> bytes:
    """UTF-8 with line feeds for line ends, and without the marks that joined files keep."""
    mark = "\ufeff".encode()
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data == mark or data.endswith(b"\n" + mark):
        data += b"\n"  # or the last line would go with its mark
    return data.removeprefix(mark).replace(b"\n" + mark, b"\n")


class Block:
    """Whole lines of a file, still in its encoding. Any thread may decode them."""

    __slots__ = ("codec", "file", "is_tidy", "line", "line_ends", "offset", "raw")

    def __init__(self, file: TextFile, raw: bytes, codec: str, offset: int, line: int) -> None:
        self.file, self.raw, self.codec = file, raw, codec
        self.offset = offset  # of the first byte in the file, from 0
        self.line = line  # the number of the first line, from 1
        if codec.startswith(_WIDE):
            pieces = (str(raw[at : at + _PIECE], codec, "replace") for at in range(0, len(raw), _PIECE))
            self.line_ends, self.is_tidy = count_lines(b"".join(map(str.encode, pieces)))[0], False
        else:
            self.line_ends, untidy = count_lines(raw)
            self.is_tidy = not untidy

    def utf8(self) -> bytes:
        """The lines as valid UTF-8, parted by line feeds. The last may lack one, unless it is empty."""
        try:
            data = charsets.to_utf8(self.raw, self.codec, _PIECE)
        except UnicodeDecodeError:
            data = self.decoded().encode()
        return data if self.is_tidy and self.codec == UTF8 else _tidied(data)

    def text(self) -> str:
        """The lines, each ending in a line feed."""
        text = self.apply(bytes.decode)
        return text if text.endswith("\n") else text + "\n"

    def apply(self, kernel: Callable[[bytes], Result]) -> Result:
        """Run a kernel that validates UTF-8 on the lines, decoding them first only if that is needed."""
        if self.codec == UTF8:
            try:
                return kernel(self.raw if self.is_tidy else _tidied(self.raw))
            except UnicodeDecodeError:
                pass
        return kernel(self.utf8())

    def decoded(self) -> str:
        """With the line ends as written."""
        if self.file.errors == "replace":
            text, self.file.replaced[self.offset] = charsets.decode_replacing(self.raw, self.codec)
            return text
        try:
            return charsets.decode(self.raw, self.codec)
        except UnicodeDecodeError as error:
            raise self._invalid(error.start) from None

    def _invalid(self, position: int) -> InputError:
        sample = self.raw[:_PIECE]
        if (
            not self.codec.startswith(_WIDE)
            and len(sample) - len(sample.translate(None, _CONTROLS)) > 2 + len(sample) // 20
        ):
            return InputError(f"{self.file.name}: not text but binary data")
        line = self.line + count_lines(charsets.decode(self.raw[:position], self.codec).encode())[0]
        return InputError(
            f"{self.file.name}: line {line}, byte offset {self.offset + position}: invalid "
            f"{charsets.label(self.codec)} (0x{self.raw[position]:02X}); pass --encoding, or --errors replace"
        )


class TextFile:
    """A text file in any encoding and compression, with any line ends."""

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
        self.errors = errors
        self._max_line_bytes = max_line_bytes
        self.replaced: dict[int, int] = {}  # invalid sequences, by the offset of their block
        self._codec = charsets.codec_named(encoding) if encoding else None
        self.stream = ByteStream(path, name)
        self.name = self.stream.name

    def blocks(self, other_end: str = "\r") -> Iterator[Block]:
        """The file's blocks. From a pipe, a line comes as soon as it is complete."""
        try:
            head = self.stream.read(BLOCK_SIZE)
            while 0 < len(head) < 4 and b"\n" not in head and (more := self.stream.read(BLOCK_SIZE)):
                head += more
            mark = self._read_mark(head)
            blocks = self._split(head[len(mark) :], len(mark), other_end) if head else iter(())
            if self._codec is None:
                yield from self._detect(blocks)
            yield from blocks
        finally:
            self.stream.close()

    def verbatim(self, other_end: str = "\r") -> Iterator[str]:
        """The text with its line ends as written, in pieces that end in a line feed or in `other_end`."""
        held, end = "", 0
        for block in self.blocks(other_end):
            if held:
                yield held + "\n" * (block.offset > end)  # blocks leave out the LF of a CRLF that they part
            held, end = block.decoded(), block.offset + len(block.raw)
            if not held.endswith("\r"):
                yield held
                held = ""
        if held:
            yield held

    @property
    def encoding(self) -> str:
        """Its name for people. Ask once the blocks are read."""
        return charsets.label(self._codec or UTF8)

    def report(self) -> None:
        """Say how much was replaced. Call it once every block is decoded."""
        if count := sum(self.replaced.values()):
            notify(f"{self.name}: replaced {count} invalid byte sequence{'s' * (count > 1)} with U+FFFD")

    def _settle(self, codec: str) -> None:
        self._codec = codec
        if codec != UTF8:
            notify(f"{self.name}: detected the encoding {charsets.label(codec)}")

    def _read_mark(self, head: bytes) -> bytes:
        """Settle what the first bytes can, and return the byte-order mark."""
        for mark, codec in charsets.BYTE_ORDER_MARKS.items():
            if head.startswith(mark):
                # A mark outranks the option, which covers all of a command's files.
                self._codec = codec
                return mark
        if self._codec == "utf-16":
            self._codec = detection.utf16_order(head)
        elif self._codec == "utf-32":
            self._codec = "utf-32-be" if head.startswith(b"\0\0") else "utf-32-le"
        elif self._codec is None and (wide := detection.detect_utf16(head)):
            self._settle(wide)
        return b""

    def _detect(self, blocks: Iterator[Block]) -> Iterator[Block]:
        """Pass ASCII on; hold back the blocks from the first other byte until the encoding is known."""
        held: list[Block] = []
        sample, codec = b"", None
        for block in blocks:
            if not held and block.raw.isascii():
                yield block
                continue
            held.append(block)
            sample += _evidence(block.raw, detection.SAMPLE_SIZE - len(sample))
            enough = len(sample) >= detection.SAMPLE_SIZE or block.offset - held[0].offset > _LOOK_AHEAD
            # A pipe may be a conversation, so it gets an answer as soon as there is a safe one.
            if (enough or self.stream.is_pipe) and (
                codec := detection.detect_narrow(sample, self.name, final=enough)
            ):
                break
        if held:
            self._settle(codec or detection.detect_narrow(sample, self.name, final=True) or UTF8)
        for block in held:
            block.codec = self._codec or UTF8
            yield block

    def _split(self, data: bytes, offset: int, other_end: str) -> Iterator[Block]:
        wide = self._codec if self._codec and self._codec.startswith(_WIDE) else None
        feed, carriage = "\n".encode(wide or UTF8), other_end.encode(wide or UTF8)
        limit = self._max_line_bytes or MAX_LINE_BYTES
        line, waiting, after_carriage = 1, bytearray(), False
        data = data or self.stream.read(BLOCK_SIZE)
        while data:
            while len(data) % len(feed) and (more := self.stream.read(1)):
                data += more
            if after_carriage and data.startswith(feed):  # a CRLF that two reads parted
                data, offset = data[len(feed) :], offset + len(feed)
            after_carriage = other_end == "\r" and data.endswith(carriage)
            end = _after_last(data, feed, 0)
            end = _after_last(data, carriage, end)
            room = limit - len(waiting)
            if len(data) > room and min(_first(data, feed), _first(data, carriage)) > room:
                advice = "; --max-line raises it" if self._max_line_bytes else ""
                raise InputError(
                    f"{self.name}: line {line}: longer than the limit of {limit >> 20} MiB{advice}"
                )
            if end:
                raw = b"".join((waiting, memoryview(data)[:end]))
                waiting = bytearray(memoryview(data)[end:])
                block = Block(self, raw, self._codec or UTF8, offset, line)
                offset, line = offset + len(raw), line + block.line_ends
                yield block
                del raw, block
            else:
                waiting += data
            data = self.stream.read(BLOCK_SIZE)
        if waiting:
            raw, waiting = bytes(waiting), bytearray()
            yield Block(self, raw, self._codec or UTF8, offset, line)


def _after_last(data: bytes, unit: bytes, start: int) -> int:
    """The position after the last aligned `unit` from `start` on, or `start` if there is none."""
    position = data.rfind(unit, start)
    while position > 0 and position % len(unit):
        position = data.rfind(unit, start, position + len(unit) - 1)
    return position + len(unit) if position >= 0 else start


def _first(data: bytes, unit: bytes) -> int:
    """The position of the first aligned `unit`, or the length if there is none."""
    position = data.find(unit)
    while position > 0 and position % len(unit):
        position = data.find(unit, position + 1)
    return position if position >= 0 else len(data)


def _evidence(raw: bytes, size: int) -> bytes:
    """About `size` bytes of a block, without the long ASCII stretches that say nothing of its encoding."""
    pieces, position = [], 0
    while size > 0:
        window = raw[position : position + size + 64]
        if not window:
            break
        if not window.isascii():
            start = max(len(window) - len(window.lstrip(_ASCII)) - 1, 0)
            window = raw[position + start : position + start + size + 64]
            position += start
            line_end = window.find(b"\n", 1) + 1
            window = window[:line_end] if line_end else window
            pieces.append(window)
            size -= len(window)
        position += len(window)
    return b"".join(pieces)


def read_texts(path: Path, *, encoding: str | None = None, errors: str = "strict") -> Iterator[str]:
    """A file in pieces of whole lines, each line ending in a line feed."""
    file = TextFile(path, encoding=encoding, errors=errors)
    for block in file.blocks():
        yield block.text()
    file.report()


def read_lines(path: Path, *, encoding: str | None = None, errors: str = "strict") -> Iterator[str]:
    """Every line of a file, blank ones too, without its line end. "-" is standard input."""
    for text in read_texts(path, encoding=encoding, errors=errors):
        yield from text.split("\n")[:-1]
