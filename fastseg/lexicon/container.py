"""The .fsl container: named, aligned, checksummed sections. docs/lexicons.md gives the layout."""

from __future__ import annotations

import mmap
import os
import struct
import sys

from xxhash import xxh3_64, xxh3_64_intdigest

from fastseg.errors import LexiconError, SettingError
from fastseg.lexicon.shipped import DATA_FOLDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any, BinaryIO

MAGIC = b"FASTSEG\0"
FORMAT_VERSION = 3
_HEADER = struct.Struct("<8sIIQ")  # magic, format version, section count, file size
_ENTRY = struct.Struct("<32sQQQ")  # name, offset, size, checksum
_CHECKSUM = struct.Struct("<Q")
_ALIGNMENT = 64  # a cache line, so that no record straddles two
_READ_SIZE = 1 << 18


def _padded(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT


class _JsonSettings:
    strict, object_hook, object_pairs_hook = True, None, None
    parse_float, parse_int, parse_constant = float, int, float


def _parse_json(text: str) -> Any:
    """By json's own C scanner if possible, since importing the package would add a third to start-up."""
    try:
        from _json import make_scanner

        value, end = make_scanner(_JsonSettings)(text, 0)  # type: ignore[arg-type]
        if end == len(text):
            return value
    except Exception:
        pass
    import json

    return json.loads(text)


def pack(meta: Mapping[str, Any], sections: Mapping[str, Any]) -> bytes:
    """The bytes of a container. `meta` is JSON with a "kind"; a section is bytes or a NumPy array."""
    import json

    bodies = {"meta": json.dumps(meta, ensure_ascii=False, sort_keys=True).encode("utf-8", "replace")}
    bodies.update(
        (name, data if isinstance(data, bytes) else data.tobytes()) for name, data in sections.items()
    )
    head_size = _padded(_HEADER.size + _ENTRY.size * len(bodies) + _CHECKSUM.size)
    offset, table, parts = head_size, b"", []
    for name, body in bodies.items():
        if len(name.encode()) > 32:
            raise ValueError(f"section name too long: {name}")
        parts.append(body.ljust(_padded(len(body)), b"\0"))
        table += _ENTRY.pack(name.encode(), offset, len(body), xxh3_64_intdigest(parts[-1]))
        offset += len(parts[-1])
    head = _HEADER.pack(MAGIC, FORMAT_VERSION, len(bodies), offset) + table
    head = head.ljust(head_size - _CHECKSUM.size, b"\0")
    return b"".join([head, _CHECKSUM.pack(xxh3_64_intdigest(head)), *parts])


def is_container(path: str | os.PathLike[str]) -> bool:
    """Whether a file starts as one, or is named as one and so is a damaged one. A pipe is not read."""
    if os.fspath(path).lower().endswith(".fsl"):
        return True
    try:
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                return stream.read(len(MAGIC)) == MAGIC
    except OSError:
        pass  # whatever reads it next says why
    return False


def check_target(path: str | os.PathLike[str]) -> None:
    """A model replaces only a model: in `-o part*.txt`, the shell makes a corpus the output."""
    if os.path.isfile(path) and os.path.getsize(path) and not is_container(path):
        raise SettingError(
            f"{os.fspath(path)}: it is no lexicon or model, so it is not replaced by one: choose another name"
        )


def save(path: str | os.PathLike[str], data: bytes) -> None:
    """Write what `pack` gave, replacing `path` only when complete."""
    from fastseg.files.atomic import replacing

    check_target(path)
    with replacing(path) as stream:
        stream.write(data)


def write(path: str | os.PathLike[str], meta: Mapping[str, Any], sections: Mapping[str, Any]) -> None:
    save(path, pack(meta, sections))


def _may_change(path: str) -> bool:
    """`cp` would rewrite such a file under its map, and Windows would refuse to replace it."""
    if os.path.dirname(path) == DATA_FOLDER:  # installers rename
        return False
    return bool(os.stat(path).st_mode & 0o222) or os.access(path, os.W_OK)


def _mapped(stream: BinaryIO) -> Any:
    has_bytes = os.fstat(stream.fileno()).st_size
    return mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) if has_bytes else b""


class Container:
    """A verified container. Checksums catch damage; a reader must still bound every index it follows."""

    def __init__(self, stream: BinaryIO, data: Any, name: str, path: str | None) -> None:
        self.name = name  # what error messages call it
        self.path = path  # absolute; None when made from bytes
        self.data = memoryview(data)
        self.extents: dict[str, tuple[int, int]] = {}
        self._verify(stream)
        try:
            self.meta: dict[str, Any] = _parse_json(str(self.section("meta"), "utf-8"))
            self.kind: str = self.meta["kind"]
        except (ValueError, KeyError, TypeError, RecursionError):
            raise self.damaged("its description is unreadable") from None
        if not isinstance(self.kind, str):
            raise self.damaged("its description is unreadable")

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Container:
        name, absolute = os.fspath(path), os.path.abspath(path)
        try:
            with open(name, "rb") as stream:
                if os.path.isfile(name) and is_container(name) and _may_change(absolute):
                    return cls._of_copy(stream, name, absolute)
                return cls(stream, _mapped(stream), name, absolute)
        except OSError as error:
            raise LexiconError(f"{name}: cannot open: {error.strerror or error}") from None

    @classmethod
    def _of_copy(cls, stream: BinaryIO, name: str, path: str) -> Container:
        """Mapped from a copy that has no name, so that nothing can change it."""
        try:
            with open(os.memfd_create("fastseg"), "r+b") as copy:
                while os.sendfile(copy.fileno(), stream.fileno(), None, 1 << 30):
                    pass
                copy.seek(0)
                return cls(copy, _mapped(copy), name, path)
        except (AttributeError, OSError):  # not Linux, or a limit on the size of files
            memory: Any = mmap.mmap(-1, os.fstat(stream.fileno()).st_size or 1)
            stream.seek(0)
            stream.readinto(memory)  # type: ignore[attr-defined]
            return cls(memory, memoryview(memory).toreadonly(), name, path)

    @classmethod
    def reopen(cls, path: str, checksum: int) -> Container:
        """For the pickles of formats 1 and 2, which name their file."""
        container = cls.open(path)
        if container.checksum != checksum:
            raise LexiconError(f"{path}: the file has changed since it was pickled")
        return container

    @classmethod
    def from_bytes(cls, data: bytes, name: str = "<bytes>") -> Container:
        import io

        return cls(io.BytesIO(data), data, name, None)

    @classmethod
    def from_sections(
        cls, meta: Mapping[str, Any], sections: Mapping[str, Any], name: str = "<bytes>"
    ) -> Container:
        """What `write` would write, held in memory."""
        return cls.from_bytes(pack(meta, sections), name)

    def __contains__(self, name: str) -> bool:
        return name in self.extents

    def section(self, name: str) -> memoryview:
        """The read-only bytes of a section, aligned to at least 8."""
        if name not in self.extents:
            raise self.damaged(f"it has no {name} section")
        offset, size = self.extents[name]
        return self.data[offset : offset + size]

    def damaged(self, why: str) -> LexiconError:
        return LexiconError(f"{self.name}: damaged file: {why}")

    def _verify(self, stream: BinaryIO) -> None:
        if sys.byteorder != "little":
            raise LexiconError(f"{self.name}: fastseg files need a little-endian machine")
        size = len(self.data)
        if bytes(self.data[: len(MAGIC)]) != MAGIC:
            raise LexiconError(
                f"{self.name}: not a fastseg lexicon or model (`fastseg compile` makes one from a word list)"
            )
        if size < _HEADER.size:
            raise self.damaged("it is truncated inside its header")
        _, self.version, count, expected_size = _HEADER.unpack_from(self.data)
        if self.version > FORMAT_VERSION:
            raise LexiconError(
                f"{self.name}: format version {self.version}, but this fastseg reads up to "
                f"{FORMAT_VERSION}: upgrade fastseg"
            )
        if size != expected_size:
            state = "truncated" if size < expected_size else "too long"
            raise self.damaged(f"it is {state}: {size} bytes instead of {expected_size}")
        position = _padded(_HEADER.size + _ENTRY.size * count + _CHECKSUM.size)
        if position > size:
            raise self.damaged("its section table is cut short")
        head = stream.read(position)
        (self.checksum,) = _CHECKSUM.unpack(head[-_CHECKSUM.size :])  # identifies the whole content
        if xxh3_64_intdigest(head[: -_CHECKSUM.size]) != self.checksum:
            raise self.damaged("its header fails its checksum")
        for index in range(count):
            raw_name, offset, length, checksum = _ENTRY.unpack_from(head, _HEADER.size + index * _ENTRY.size)
            name = raw_name.rstrip(b"\0").decode("ascii", "replace")
            if offset != position or offset + _padded(length) > size:
                raise self.damaged(f"section {name!r} is out of place")
            position += _padded(length)
            # Read rather than touch the map, so that pages nobody needs never become resident.
            digest = xxh3_64()
            for start in range(offset, position, _READ_SIZE):
                digest.update(stream.read(min(_READ_SIZE, position - start)))
            if digest.intdigest() != checksum:
                raise self.damaged(f"section {name!r} fails its checksum")
            self.extents[name] = offset, length
