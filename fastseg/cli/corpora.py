"""What the commands that learn from segmented text share."""

from __future__ import annotations

import os

from fastseg.cli.settings import InputSettings
from fastseg.errors import InputError, SettingError
from fastseg.files.sentences import Sentence, is_unsegmented, read_corpus
from fastseg.files.streams import display_name


def check_output(path: str) -> None:
    """Fail now, rather than after the training."""
    if path == "-":
        raise SettingError("a model is a file that gets mapped: give -o a file name")
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise SettingError(f"{path}: cannot write: it is a folder")
    if not os.path.exists(path) and not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        raise SettingError(f"{path}: cannot write: its folder is missing or read-only")


def read_sentences(path: str, reading: InputSettings, format: str | None) -> list[Sentence]:
    sentences = list(read_corpus(path, encoding=reading.encoding, errors=reading.errors, format=format))
    if not sentences:
        raise InputError(
            f"{display_name(path)}: it is empty: give a sentence on each line, with spaces between words"
        )
    return sentences


def read_segmented(path: str, reading: InputSettings, format: str | None, otherwise: str) -> list[Sentence]:
    """`otherwise` says what to do with a file that is not segmented."""
    sentences = read_sentences(path, reading, format)
    if is_unsegmented(sentences):
        raise InputError(
            f"{display_name(path)}: it is not segmented: put spaces between the words, or {otherwise}"
        )
    return sentences
