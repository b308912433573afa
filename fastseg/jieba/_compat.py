"""jieba._compat: names from the days of Python 2, which libraries still import from jieba."""

from __future__ import annotations

import logging
import os  # noqa: F401 (programs count on `import *` for it)
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from fastseg.jieba.files import strdecode as strdecode

PY2 = False
text_type, string_types, xrange = str, (str,), range
default_encoding = sys.getfilesystemencoding()
check_paddle_install = {"is_paddle_installed": False}
default_logger = logging.getLogger("fastseg.jieba")
log_console = logging.StreamHandler()  # programs remove it from the logger, which never has it here


def setLogLevel(log_level: int | str) -> None:
    """Set the level of `default_logger`, though nothing is ever logged."""
    default_logger.setLevel(log_level)


def iterkeys(d: Mapping[Any, Any]) -> Iterator[Any]:
    return iter(d)


def itervalues(d: Mapping[Any, Any]) -> Iterator[Any]:
    return iter(d.values())


def iteritems(d: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    return iter(d.items())


def resolve_filename(f: object) -> str:
    return getattr(f, "name", None) or repr(f)
