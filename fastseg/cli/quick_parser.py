"""Parses an ordinary command line without argparse, whose imports take as long as cutting megabytes.

It knows only what `bulk` and `cut` declare, and leaves help, errors and anything unusual to argparse.
"""

from __future__ import annotations

from types import SimpleNamespace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


def _is_option(argument: str) -> bool:
    return argument.startswith("-") and argument != "-"


class QuickParser:
    def __init__(self) -> None:
        self._options: dict[str, tuple[str, dict[str, Any]]] = {}
        self._defaults: dict[str, Any] = {}
        self._operands = ""
        self._needs_operand = False

    def add_argument_group(self, title: str) -> QuickParser:
        return self

    def add_argument(self, *flags: str, **details: Any) -> None:
        name = flags[-1].lstrip("-").replace("-", "_")
        if not _is_option(flags[0]):
            self._operands, self._needs_operand = name, details["nargs"] == "+"
            return
        self._options.update(dict.fromkeys(flags, (name, details)))
        self._defaults[name] = False if details.get("action") == "store_true" else details.get("default")

    def parse(self, arguments: Sequence[str]) -> SimpleNamespace | None:
        """What argparse would give, or None if it has to be asked."""
        values = {**self._defaults, self._operands: []}
        rest = iter(arguments)
        for argument in rest:
            if not _is_option(argument):
                values[self._operands].append(argument)
                continue
            if argument not in self._options:
                return None
            name, details = self._options[argument]
            if details.get("action") == "store_true":
                values[name] = True
                continue
            if _is_option(text := next(rest, "--")):
                return None
            try:
                value = details.get("type", str)(text)
            except Exception:  # argparse meets it again, and words the message
                return None
            if value not in details.get("choices", [value]):
                return None
            values[name] = [*values[name], value] if details.get("action") == "append" else value
        return SimpleNamespace(**values) if values[self._operands] or not self._needs_operand else None
