"""Train part-of-speech taggers."""

from fastseg.training.tagging.maxent import train_tagger

__all__ = ["train_tagger"]
