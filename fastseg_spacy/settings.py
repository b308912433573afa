"""The tokenizer's settings, their form in a config, and the Segmenter that they describe."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from spacy.language import Language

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
_WORDS = ("user_words", "user_dict", "extra_words")
_CHOICES = ("method", "oov", "granularity")
# spaCy takes ${ for a variable, and doubles any other $ each time that it saves a config.
_DOLLAR = "<dollar>"


def _plain(name: str, value: Any) -> Any:
    """A value as JSON can hold it."""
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


def _mapped(change: Callable[[str], str], value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_mapped(change, item) for item in value]
    return change(value) if isinstance(value, str) else value


def from_config(value: Any) -> Any:
    return _mapped(lambda text: re.sub(r"\$+", "$", text).replace(_DOLLAR, "$"), value)


def _same(first: Any, second: Any) -> bool:
    return from_config(first) == from_config(second)


def without_folders(paths: Any) -> Any:
    """What is saved holds the files themselves, and an absolute path may hold its user's name."""
    return _mapped(lambda path: os.path.basename(path) if os.path.isabs(path) else path, paths)


def to_config(name: str, value: Any) -> Any:
    return _mapped(
        lambda text: text.replace("$", _DOLLAR), without_folders(value) if name in _FILES else value
    )


def tidy_config(nlp: Language) -> bool:
    """Put our parts of a pipeline's config into the form in which they are saved. True if any changed."""
    blocks = [nlp.get_pipe_config(name) for name in nlp.component_names]
    blocks = [block for block in blocks if block.get("factory") == "fastseg_tagger"]
    if nlp.config["nlp"]["tokenizer"]["@tokenizers"].startswith("fastseg"):
        blocks.append(nlp.config["nlp"]["tokenizer"])
    before = repr(blocks)
    for block in blocks:
        for name in block.keys() & _DEFAULTS.keys():
            if "${" not in repr(block[name]):
                block[name] = to_config(name, from_config(block[name]))
    return repr(blocks) != before


class Settings:
    """Holds those that differ from their defaults."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        if unknown := values.keys() - _DEFAULTS.keys():
            raise SettingError(f"unknown setting {min(unknown)!r}: choose from {', '.join(_DEFAULTS)}")
        plain = {name: _plain(name, value) for name, value in values.items()}
        self.given = {name: value for name, value in plain.items() if value != _DEFAULTS[name]}
        self.names_files = any(name in self.given for name in _FILES)
        # They are opened later, perhaps from elsewhere.
        self._folder = os.getcwd() if self.names_files else ""

    @classmethod
    def of(cls, segmenter: Segmenter) -> Settings:
        """The choices of a ready Segmenter, so that its config tells the truth and can be overridden."""
        if Inner(segmenter).model is not None:
            return cls({})
        state = Inner(segmenter).state(with_rules=False)
        return cls({name: state[name] for name in _CHOICES if state[name] != "hybrid"})

    def __getstate__(self) -> dict[str, Any]:
        files = {name: without_folders(self.given[name]) for name in _FILES if name in self.given}
        return self.__dict__ | {"given": self.given | files, "_folder": ""}

    def as_config(self) -> dict[str, Any]:
        return {"@tokenizers": "fastseg.Tokenizer.v1"} | _DEFAULTS | self.saved()

    def saved(self) -> dict[str, Any]:
        return {name: to_config(name, value) for name, value in self.given.items()}

    def build(self) -> Segmenter:
        return self._changed(Inner(Segmenter()).state(), None, None, self.given)

    def restored(
        self, data: Mapping[str, Any], lexicon: Any, model: Any, config: Mapping[str, Any] | None
    ) -> tuple[Settings, Segmenter]:
        """What was saved, changed by the settings that it was not made with.

        Only in the `config` that is loaded with it does a default value ask for a change.
        """
        saved = {name: from_config(value) for name, value in data["settings"].items()}
        new = {name: value for name, value in self.given.items() if not _same(value, saved.get(name))}
        if config:
            new |= {name: _DEFAULTS[name] for name in self._reset(data["settings"], config)}
        return Settings(saved | new), self._changed(data["segmenter"], lexicon, model, new)

    def _reset(self, saved: Mapping[str, Any], config: Mapping[str, Any]) -> Iterator[str]:
        for name in saved.keys() - self.given.keys():
            # A release that did not escape ${ left such a value out of the config.
            if config.get(name, _DEFAULTS[name]) == _DEFAULTS[name] and "${" not in repr(saved[name]):
                if name in _WORDS:
                    raise SettingError(
                        f"{name} cannot be taken back, since its words are saved with the others: "
                        "call fastseg_spacy.set_tokenizer to start afresh"
                    )
                yield name

    def _changed(
        self, state: Mapping[str, Any], lexicon: Any, model: Any, new: Mapping[str, Any]
    ) -> Segmenter:
        state = {**state, **{name: new[name] for name in _CHOICES if name in new}}
        if "lexicon" in new or "model" in new:
            state["method"] = self.given.get("method")
            lexicon = self._path(new, "lexicon") if "lexicon" in new else lexicon
            model = self._path(new, "model") if "model" in new else model
        if "rules" in new:
            state["rules"] = None
        if "patterns" in new:
            from fastseg.engine.calls.user_words import compiled_patterns

            regexes = compiled_patterns(_as_list(new["patterns"]))
            state["patterns"] = [[regex.pattern, regex.flags] for regex in regexes]
        segmenter = restore(state, lexicon, model, self._path(new, "rules"))
        for name, force in (("extra_words", False), ("user_dict", True)):
            for path in _as_list(new.get(name)):
                segmenter.load_user_dict(os.path.join(self._folder, path), force)
        words = _as_list(new.get("user_words"))
        Inner(segmenter).change_words([(word, "forced", None, None) for word in words])
        return segmenter

    def _path(self, values: Mapping[str, Any], name: str) -> Any:
        return values.get(name) and os.path.join(self._folder, values[name])
