"""Trainers. Private: use the `train` command. They import the runtime, never the reverse."""

from importlib import import_module
from types import ModuleType

_FOLDERS = {"pmi": "unsupervised.", "gibbs": "unsupervised.", "hybrid": "lexicons."}


def trainer_module(kind: str) -> ModuleType:
    """The module that has `train_KIND`. Each is imported on request, since some need extras."""
    return import_module(f"{__name__}.{_FOLDERS.get(kind, '')}{kind}")
