"""Folding: one character to one character, applied to look-up only."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable

from fastseg.errors import SettingError
from fastseg.lexicon.shipped import DATA_FOLDER

FOLDS = ("width", "case", "script", "radicals")
DEFAULT_FOLDS = ("width", "case", "radicals")
_SCRIPT_PAIRS = os.path.join(DATA_FOLDER, "script-pairs.txt")
# Blocks whose case pairs are the same in every supported Python, so that files are too.
_CASED_BLOCKS = ((0x41, 0x250), (0x370, 0x590), (0x1E00, 0x2000), (0xFF21, 0xFF3B))
# Kangxi radicals and compatibility ideographs. Unicode never changes what they normalize to.
_LOOK_ALIKE_BLOCKS = ((0x2F00, 0x2FD6), (0xF900, 0xFB00), (0x2F800, 0x2FA1E))
# The radical forms do not normalize. Each has its Equivalent_Unified_Ideograph, if that is in the BMP.
_RADICAL_FORMS = """
⺁厂 ⺂乛 ⺃乚 ⺄乙 ⺅亻 ⺆冂 ⺈刀 ⺉刂 ⺊卜 ⺋㔾 ⺌小 ⺍小 ⺎兀 ⺏尣 ⺐尢 ⺒巳 ⺓幺 ⺔彑 ⺕彐 ⺖忄 ⺗心
⺘扌 ⺙攵 ⺛旡 ⺜日 ⺝月 ⺞歺 ⺟母 ⺠民 ⺡氵 ⺢氺 ⺣灬 ⺤爫 ⺥爫 ⺦丬 ⺧牛 ⺨犭 ⺩王 ⺫目 ⺬示 ⺭礻 ⺯糹
⺰纟 ⺱罓 ⺲罒 ⺳㓁 ⺴冗 ⺶羊 ⺹耂 ⺺肀 ⺻聿 ⺼肉 ⺾艹 ⺿艹 ⻀艹 ⻁虎 ⻂衤 ⻃覀 ⻄西 ⻅见 ⻆角 ⻈讠 ⻉贝
⻋车 ⻌辶 ⻍辶 ⻎辶 ⻏邑 ⻐钅 ⻑長 ⻒镸 ⻓长 ⻔门 ⻖阝 ⻗雨 ⻘青 ⻙韦 ⻚页 ⻛风 ⻜飞 ⻝食 ⻟飠 ⻠饣 ⻢马
⻣骨 ⻤鬼 ⻥鱼 ⻦鸟 ⻧卤 ⻨麦 ⻩黄 ⻪黾 ⻫斉 ⻬齐 ⻭歯 ⻮齿 ⻯竜 ⻰龙 ⻱龜 ⻲亀 ⻳龟
"""


def fold_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """Check fold names, given as a list or as "width,case" or "none", and put them in order."""
    chosen = set(names.split(",") if isinstance(names, str) else names) - {"none"}
    if unknown := chosen.difference(FOLDS):
        raise SettingError(f"unknown fold {min(unknown)!r}: choose none or some of {', '.join(FOLDS)}")
    return tuple(name for name in FOLDS if name in chosen)


def fold_table(names: str | Iterable[str]) -> dict[int, int]:
    """A table for `str.translate`. It is shared: do not change it."""
    return _fold_table(fold_names(names))


@functools.cache
def _fold_table(names: tuple[str, ...]) -> dict[int, int]:
    table: dict[int, int] = {}
    if "case" in names:
        for first, end in _CASED_BLOCKS:
            lowered = ((code, chr(code).lower()) for code in range(first, end))
            table.update((code, ord(low)) for code, low in lowered if len(low) == 1 and ord(low) != code)
    if "width" in names:
        table.update({code: table.get(code - 0xFEE0, code - 0xFEE0) for code in range(0xFF01, 0xFF5F)})
    if "script" in names:
        with open(_SCRIPT_PAIRS, encoding="utf-8") as pairs:
            table.update((ord(line[0]), ord(line[1])) for line in pairs)
    if "radicals" in names:
        table.update({code: table.get(target, target) for code, target in _look_alikes().items()})
    return table


def _look_alikes() -> dict[int, int]:
    import unicodedata

    table = {ord(pair[0]): ord(pair[1]) for pair in _RADICAL_FORMS.split()}
    for first, end in _LOOK_ALIKE_BLOCKS:
        table.update((code, ord(unicodedata.normalize("NFKC", chr(code)))) for code in range(first, end))
    # PDFs in both scripts write this radical, so its two characters must be one too.
    table[ord("⼾")] = table[ord("戶")] = ord("户")
    return {code: target for code, target in table.items() if code != target}
