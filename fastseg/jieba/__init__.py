"""`import fastseg.jieba as jieba` runs programs written for jieba 0.42. See docs/jieba.md."""

from __future__ import annotations

import importlib
import os
import re
import warnings
from typing import TYPE_CHECKING, Any

from fastseg.errors import SettingError
from fastseg.jieba.files import strdecode
from fastseg.jieba.tokenizer import Tokenizer

if TYPE_CHECKING:
    from fastseg.jieba._compat import default_logger, setLogLevel

__version__ = "0.42.1"  # of the interface, for programs that check it
__all__ = [
    "Tokenizer",
    "add_word",
    "calc",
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
    "get_dict_file",
    "initialize",
    "install",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "setLogLevel",
    "set_dictionary",
    "set_granularity",
    "strdecode",
    "suggest_freq",
    "tokenize",
    "user_word_tag_tab",
]

DEFAULT_DICT, DEFAULT_DICT_NAME = None, "dict.txt"
# Libraries match with these. Cutting does not, so replacing one changes nothing.
re_userdict = re.compile(r"^(.+?)( [0-9]+)?( [a-z]+)?$")
re_eng = re.compile(r"[a-zA-Z0-9]")
re_han_default = re.compile(r"([\u4e00-\u9fd5a-zA-Z0-9+#&._%-]+)")
re_skip_default = re.compile(r"(\r\n|\s)")
pool = None  # parallel mode uses threads
_get_abs_path = os.path.abspath

dt = Tokenizer()

cut, lcut = dt.cut, dt.lcut
cut_for_search, lcut_for_search = dt.cut_for_search, dt.lcut_for_search
tokenize, get_DAG, calc = dt.tokenize, dt.get_DAG, dt.calc
add_word, del_word, suggest_freq = dt.add_word, dt.del_word, dt.suggest_freq
load_userdict, user_word_tag_tab = dt.load_userdict, dt.user_word_tag_tab
initialize, set_dictionary, get_dict_file = dt.initialize, dt.set_dictionary, dt.get_dict_file
set_granularity = dt.set_granularity


def install() -> None:
    """From now on, `import jieba` and its submodules give this package, in worker processes too.

    Raises a RuntimeError, and changes nothing, if the real jieba is already imported.
    """
    from fastseg.jieba import alias

    alias.install()


def get_FREQ(k: str, d: int | None = None) -> int | None:
    """The frequency of the word `k`, or `d` if it is unknown."""
    return dt.FREQ.get(k, d)


def enable_parallel(processnum: int | None = None) -> None:
    """Cut the lines of a long text on this many threads; by default, one for each core."""
    if processnum is not None and processnum < 1:
        raise SettingError(f"processnum must be 1 or more, not {processnum}")
    dt._threads = processnum or os.cpu_count() or 1


def disable_parallel() -> None:
    dt._threads = 1


def enable_paddle() -> None:
    warnings.warn("fastseg has no paddle mode: use_paddle=True gives the usual words and tags", stacklevel=2)


def __getattr__(name: str) -> Any:
    if name in ("analyse", "finalseg", "posseg", "_compat"):
        return importlib.import_module(f"{__name__}.{name}")
    # jieba has all of its names, such as xrange. It is loaded late, since `logging` is slow to import.
    if not name.startswith("_") and hasattr(compat := __getattr__("_compat"), name):
        return getattr(compat, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
