"""The tokenizer's settings, and the Segmenter that they describe."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from fastseg import Segmenter, SettingError
from fastseg.inner import Inner
from fastseg.segmenter import restore

_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("lexicon", "model", "method")),
    "oov": True,
    **dict.fromkeys(("user_words", "user_dict", "extra_words", "patterns", "rules")),
    "granularity": "standard",
}
_FILES = ("lexicon", "model", "user_dict", "extra_words", "rules")


def _plain(name: str, value: Any) -> Any:
    """A value as a config file can hold it."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, str | bool):
        return value
    if name not in ("lexicon", "model", "rules") and isinstance(value, Iterable):
        items = [os.fspath(item) if isinstance(item, os.PathLike) else item for item in value]
        if all(isinstance(item, str) for item in items):
            return sorted(items) if isinstance(value, set | frozenset) else items
    raise SettingError(f"a config cannot hold this {name}: give it to a Segmenter, and pass that instead")


def _as_list(value: str | list[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else value or []


def _same(first: Any, second: Any) -> bool:
    """spaCy doubles each $ in a config when it saves one, and does not undo that when it loads one."""
    return re.sub(r"\$+", "$", repr(first)) == re.sub(r"\$+", "$", repr(second))


class Settings:
    """Holds those that differ from their defaults."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        if unknown := values.keys() - _DEFAULTS.keys():
            raise SettingError(f"unknown setting {min(unknown)!r}: choose from {', '.join(_DEFAULTS)}")
        plain = {name: _plain(name, value) for name, value in values.items()}
        self.given = {name: value for name, value in plain.items() if value != _DEFAULTS[name]}
        self.names_files = any(name in self.given for name in _FILES)
        self._folder = (
            os.getcwd() if self.names_files else ""
        )  # they are opened later, perhaps from elsewhere

    def as_config(self) -> dict[str, Any]:
        """spaCy would take ${ for a variable, so such a value travels in the saved tokenizer alone."""
        return _DEFAULTS | {name: value for name, value in self.given.items() if "${" not in repr(value)}

    def build(self) -> Segmenter:
        return self.applied_to(Inner(Segmenter()).state(), None, None, {})

    def applied_to(
        self, state: Mapping[str, Any], lexicon: Any, model: Any, done: Mapping[str, Any]
    ) -> Segmenter:
        """The Segmenter of a saved state, changed by the settings that it was not made with."""
        new = {name: value for name, value in self.given.items() if not _same(value, done.get(name))}
        state = {**state, **{name: new[name] for name in ("method", "oov", "granularity") if name in new}}
        if "lexicon" in new or "model" in new:
            state["method"] = self.given.get("method")
            lexicon = self._paths(new, "lexicon")[0] if "lexicon" in new else lexicon
            model = self._paths(new, "model")[0] if "model" in new else model
        rules = None
        if "rules" in new:
            state["rules"], rules = None, self._paths(new, "rules")[0]
        if "patterns" in new:
            from fastseg.engine.calls.user_words import compiled_patterns

            state["patterns"] = [[regex.pattern, regex.flags] for regex in compiled_patterns(new["patterns"])]
        segmenter = restore(state, lexicon, model, rules)
        for name, force in (("extra_words", False), ("user_dict", True)):
            for path in self._paths(new, name):
                segmenter.load_user_dict(path, force)
        Inner(segmenter).change_words(
            [(word, "forced", None, None) for word in _as_list(new.get("user_words"))]
        )
        return segmenter

    def _paths(self, values: Mapping[str, Any], name: str) -> list[Any]:
        return [os.path.join(self._folder, path) for path in _as_list(values.get(name))]
