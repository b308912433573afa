"""The saved form of the tokenizer and the tagger: one checksummed container that holds the files they use."""

from __future__ import annotations

import json
import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from spacy.language import Language

from fastseg import LexiconError
from fastseg.files.atomic import replacing
from fastseg.lexicon.container import MAGIC, Container, pack
from fastseg_spacy.settings import tidy_config

VERSION = 1
_FILES = ("lexicon", "model", "tagger", "head")
_NAME_IN_FOLDER = "fastseg.fsl"
Self = TypeVar("Self", bound="Saved")


def _file_at(path: str | os.PathLike[str]) -> Path:
    """A pipeline saved over another may find a folder in its place."""
    return Path(path, _NAME_IN_FOLDER) if os.path.isdir(path) else Path(path)


def calling_pipeline() -> Language | None:
    """The pipeline that is being saved or loaded whole. spaCy tells its parts nothing of it."""
    frame: Any = sys._getframe()
    while frame := frame.f_back:
        is_spacys = frame.f_globals.get("__name__") == Language.__module__
        if is_spacys and frame.f_code.co_name in ("to_disk", "to_bytes", "from_disk", "from_bytes"):
            return frame.f_locals.get("self")
    return None


class Saved(ABC):
    """spaCy's four methods of saving and loading."""

    _KIND: str

    @abstractmethod
    def _parts(self) -> tuple[dict[str, Any], dict[str, Container]]:
        """JSON data, and the lexicons and models to hold."""

    @abstractmethod
    def _restore(self, data: dict[str, Any], files: dict[str, Container]) -> None:
        """The inverse of `_parts`. It changes nothing if it fails."""

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        data, files = self._parts()
        if nlp := calling_pipeline():
            tidy_config(nlp)
        sections = {"data": json.dumps(data).encode(), **{name: file.data for name, file in files.items()}}
        return pack({"kind": self._KIND, "version": VERSION}, sections)

    def from_bytes(self: Self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        self._load(data, "<bytes>")
        return self

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        nlp, config = calling_pipeline(), Path(path).with_name("config.cfg")
        if nlp and tidy_config(nlp) and config.exists():  # spaCy writes it before the components
            nlp.config.to_disk(config)
        data = self.to_bytes()
        with replacing(_file_at(path)) as stream:
            stream.write(data)

    def from_disk(self: Self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> Self:
        file = _file_at(path)
        try:
            data = file.read_bytes()  # not mapped, so that the folder may be overwritten or removed
        except OSError as error:
            raise LexiconError(f"{file}: cannot open: {error.strerror or error}") from None
        self._load(data, str(file))
        return self

    def _load(self, data: bytes, name: str) -> None:
        if not data.startswith(MAGIC):
            raise LexiconError(f"{name}: not a {self._KIND} saved by fastseg")
        saved = Container.from_bytes(data, name)
        if saved.kind != self._KIND:
            raise LexiconError(f"{name}: a {saved.kind} file, not a {self._KIND} saved by fastseg")
        if saved.meta.get("version") != VERSION:
            raise LexiconError(
                f"{name}: saved in version {saved.meta.get('version')} of its format, but this fastseg reads "
                f"up to {VERSION}: upgrade fastseg"
            )
        view: Any = saved.section  # from_bytes takes a view too, which saves a copy
        files = {part: Container.from_bytes(view(part), name) for part in _FILES if part in saved}
        try:
            fields = json.loads(bytes(saved.section("data")))
        except (ValueError, RecursionError):
            raise saved.damaged("its settings are unreadable") from None
        try:
            self._restore(fields, files)
        except (KeyError, TypeError, AttributeError) as error:
            raise saved.damaged(f"its settings are unreadable: {error!r}") from error
