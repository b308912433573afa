"""Trained segmenters and taggers. Private: use `fastseg.load_model`.

The parts that a new log-linear model can reuse:

- `base.Model` has `cut` and pickling. `base.UnitModel` also reads a text into `units.Units` (characters, or
  syllables between spaces) and turns `_decode(text, units)`, a 1 at each word's last unit, into tokens.
- `kernels.features.Templates(cells).keys(columns, stops)` hashes any window over any columns of uint32
  values into feature keys. `maxent.templates()` and `maxent.columns(units)` are Ng and Low's character
  features, and `training.maxent.word_character_keys` is their W0C0.
- `training.loglinear.fit_maxent(keys, answers, label_count)` gives `training.tables.Weights`, whose
  `.sections()` go into the container. `base.weight_table` maps them as a `WeightTable`: call `.score` or
  `.sum` from Python, or cimport `add_weights` from features.pxd and `extend` from keymap.pxd in a kernel.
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
    "pos-word": ("tagging", "open_tagger"),
    "pos-char": ("tagging", "open_tagger"),
    "pos-joint": ("tagging", "open_tagger"),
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
