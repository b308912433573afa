"""Trained segmenters and taggers. Private: use `fastseg.load_model`.

A model reads a text into units (`units`) and marks those that end a word (`base.UnitModel`). The log-linear
ones share the templates and weights of `features`, which `training.loglinear` fits.
"""

from __future__ import annotations

from importlib import import_module

from fastseg.errors import LexiconError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fastseg.lexicon.container import Container
    from fastseg.models.base import Model

_OPENERS = {
    "maxent": ("maxent", "MaxentModel"),
    "crf": ("crf", "CrfModel"),
    "wordbreak": ("wordbreak", "WordbreakModel"),
    "pmi": ("unsupervised", "UnsupervisedModel"),
    "gibbs": ("unsupervised", "UnsupervisedModel"),
    "pos-word": ("pos", "open_tagger"),
    "pos-char": ("pos", "open_tagger"),
    "pos-joint": ("pos", "open_tagger"),
}


def open_model(container: Container) -> Model:
    if container.kind not in _OPENERS:
        raise LexiconError(
            f"{container.name}: its kind is {container.kind!r}, but this fastseg opens models of the kinds "
            f"{', '.join(_OPENERS)} (give a lexicon to --lexicon, and upgrade fastseg for a newer model)"
        )
    module, name = _OPENERS[container.kind]
    opener = getattr(import_module(f"{__name__}.{module}"), name)
    try:
        return opener(container)
    except KeyError as error:
        raise container.damaged(f"its description lacks {error}") from None
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise container.damaged(str(error)) from None
