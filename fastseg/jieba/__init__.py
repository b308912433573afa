"""`import fastseg.jieba as jieba` runs programs written for jieba 0.42. See docs/jieba.md."""

from __future__ import annotations

import importlib
import logging
import os
import warnings
from types import ModuleType

from fastseg.errors import SettingError
from fastseg.jieba.files import strdecode
from fastseg.jieba.tokenizer import Tokenizer

__version__ = "0.42.1"  # of the interface, for programs that check it
__all__ = [
    "Tokenizer",
    "add_word",
    "cut",
    "cut_for_search",
    "default_logger",
    "del_word",
    "disable_parallel",
    "dt",
    "enable_paddle",
    "enable_parallel",
    "get_DAG",
    "get_FREQ",
    "initialize",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "setLogLevel",
    "set_dictionary",
    "strdecode",
    "suggest_freq",
    "tokenize",
    "user_word_tag_tab",
]

default_logger = logging.getLogger(__name__)
dt = Tokenizer()

cut, lcut = dt.cut, dt.lcut
cut_for_search, lcut_for_search = dt.cut_for_search, dt.lcut_for_search
tokenize, get_DAG = dt.tokenize, dt.get_DAG
add_word, del_word, suggest_freq = dt.add_word, dt.del_word, dt.suggest_freq
load_userdict, user_word_tag_tab = dt.load_userdict, dt.user_word_tag_tab
initialize, set_dictionary = dt.initialize, dt.set_dictionary


def get_FREQ(k: str, d: int | None = None) -> int | None:
    """The frequency of the word `k`, or `d` if it is unknown."""
    return dt.FREQ.get(k, d)


def setLogLevel(log_level: int | str) -> None:
    """Set the level of `default_logger`, though nothing is ever logged."""
    default_logger.setLevel(log_level)


def enable_parallel(processnum: int | None = None) -> None:
    """Cut the lines of a long text on this many threads; by default, one for each core."""
    if processnum is not None and processnum < 1:
        raise SettingError(f"processnum must be 1 or more, not {processnum}")
    dt._threads = processnum or os.cpu_count() or 1


def disable_parallel() -> None:
    dt._threads = 1


def enable_paddle() -> None:
    warnings.warn("fastseg has no paddle mode: use_paddle=True gives the usual words and tags", stacklevel=2)


def __getattr__(name: str) -> ModuleType:
    if name not in ("analyse", "posseg"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__name__}.{name}")
