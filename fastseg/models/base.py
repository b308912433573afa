"""What all trained models share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from importlib import import_module
from typing import Any

import numpy as np

from fastseg.errors import LexiconError
from fastseg.lexicon.container import Container
from fastseg.models._keep_whole import join_units
from fastseg.models._units import Decoder, slices, token_ends
from fastseg.models.features._templates import WeightTable
from fastseg.models.units import Array, UnitReader, Units

_OPENERS = {
    "maxent": ("maxent", "MaxentModel"),
    "crf": ("crf", "CrfModel"),
    "wordbreak": ("wordbreak", "WordbreakModel"),
    "pmi": ("unsupervised", "UnsupervisedModel"),
    "gibbs": ("unsupervised", "UnsupervisedModel"),
    "pos-word": ("pos.maxent", "open_tagger"),
    "pos-char": ("pos.maxent", "open_tagger"),
    "pos-joint": ("pos.maxent", "open_tagger"),
}


class Model(ABC):
    """A trained segmenter. It never changes, so threads can share it."""

    def __init__(self, container: Container) -> None:
        self.container = container
        self.kind = container.kind
        self.spaced = container.meta.get("units") == "syllables"  # whether a word may hold spaces

    @abstractmethod
    def boundaries(self, text: str) -> Array:
        """The end of each token, as int64."""

    def cut(self, text: str) -> list[str]:
        """The tokens, which join back to `text`."""
        return slices(_checked(text), self.boundaries(text))

    def __repr__(self) -> str:
        return f"<fastseg {self.kind} model {self.container.name!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_bytes, (bytes(self.container.data),)


def open_model(container: Container) -> Model:
    if container.kind not in _OPENERS:
        raise LexiconError(
            f"{container.name}: its kind is {container.kind!r}, but this fastseg opens models of the kinds "
            f"{', '.join(_OPENERS)} (give a lexicon to --lexicon, and upgrade fastseg for a newer model)"
        )
    module, name = _OPENERS[container.kind]
    opener = getattr(import_module(f"{__package__}.{module}"), name)
    try:
        return opener(container)
    except KeyError as error:
        raise container.damaged(f"its description lacks {error}") from None
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise container.damaged(str(error)) from None


def _from_bytes(data: bytes) -> Model:
    return open_model(Container.from_bytes(data))


def _reopen(path: str, checksum: int) -> Model:
    return open_model(Container.reopen(path, checksum))


class UnitModel(Model):
    """A model that decides after which units a word ends."""

    def __init__(self, container: Container) -> None:
        super().__init__(container)
        self._reader = UnitReader(section_array(container, "fold", np.uint16).reshape(-1, 2), self.spaced)
        self._joins_factoids = bool(container.meta["factoids"])

    @abstractmethod
    def _decode(self, text: str, units: Units) -> Array:
        """A uint8 for each unit: 1 if a word ends there, as it must at every stop."""

    def _join_factoids(self, text: str, units: Units, cuts: Array) -> Array:
        """Clear the cuts inside factoids, if the model does so, and always those inside grapheme clusters."""
        join_units(text, units.starts, cuts, self._joins_factoids)
        return cuts

    def boundaries(self, text: str) -> Array:
        text = _checked(text)
        units = self._reader.read(text)
        return token_ends(self._decode(text, units), units.starts, units.ends, len(text))


class KernelModel(UnitModel):
    """A model whose kernel takes it from text to boundaries in one call, which matters on short lines."""

    _decoder: Decoder

    def __init__(self, container: Container) -> None:
        super().__init__(container)
        self._direct = not self.spaced  # false if a step before or after the kernel is in Python

    def _decode(self, text: str, units: Units) -> Array:
        return self._decoder.decode(text, units)

    def boundaries(self, text: str) -> Array:
        if not self._direct:
            return super().boundaries(text)
        return np.frombuffer(self._decoder.boundaries(_checked(text)), np.int64)

    def cut(self, text: str) -> list[str]:
        text = _checked(text)
        return slices(text, self._decoder.boundaries(text) if self._direct else self.boundaries(text))


def _checked(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}")
    return str.__str__(text)  # the kernels take no subclass, such as NumPy's


def section_array(container: Container, name: str, dtype: Any) -> Array:
    return np.frombuffer(container.section(name), dtype)


def weight_table(container: Container, labels: int, name: str = "weights") -> WeightTable:
    return WeightTable(container.section(f"{name}.rows"), container.section(name), labels)
