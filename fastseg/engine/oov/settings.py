"""Reads the `oov` setting."""

from __future__ import annotations

from fastseg.errors import SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

# In the order of their bits in engine/oov/_candidates.pxd.
HEURISTICS = ("factoids", "names", "places", "recurring", "merge", "organizations")
BITS = {name: 1 << index for index, name in enumerate(HEURISTICS)}
# Organizations' names stay apart in most standards, so joining them is only ever on request.
_ALL = HEURISTICS[:-1]
_GUESSES = ("names", "places", "recurring", "merge")
# What raises each method's accuracy on held-out text; docs/benchmarks.md has the figures.
_DEFAULTS = {"hybrid": ("factoids", "names", "merge")}


def normal_oov(oov: bool | str | Iterable[str]) -> bool | list[str]:
    """True, or a list of valid names. "default" and "all" may stand among the names."""
    if isinstance(oov, bool):
        return oov or []
    names = {name.strip() for name in (oov.split(",") if isinstance(oov, str) else oov)} - {"none", ""}
    if unknown := names.difference(HEURISTICS, ("all", "default")):
        raise SettingError(
            f"unknown oov heuristic {min(unknown)!r}: "
            f"choose none, default, all or some of {', '.join(HEURISTICS)}"
        )
    return sorted(names)


def warn_of_unused(oov: bool | list[str], method: str) -> None:
    """Matching has no scores by which to weigh a guess. "all" and "default" ask only for what applies."""
    guesses = [name for name in _GUESSES if isinstance(oov, list) and name in oov]
    if guesses and method in ("fmm", "bmm", "bimm"):
        from fastseg.files.notices import warn

        warn(f"oov {', '.join(guesses)} changes no cut of the method {method}: use viterbi or hybrid")


def oov_bits(oov: bool | list[str], method: str) -> int:
    groups = {"all": _ALL, "default": _DEFAULTS.get(method, _ALL)}
    names = ["default"] if oov is True else oov or []
    return sum({BITS[name] for entry in names for name in groups.get(entry, (entry,))})


def label_bits(oov: bool | list[str], method: str) -> int:
    """Naming a token's kind changes no cut, so by default every heuristic helps with that."""
    by_default = oov is True or (oov and "default" in oov)
    return oov_bits(["all"] if by_default else oov, method)
