"""Trained segmenters and taggers. Private: use `fastseg.load_model`.

A model reads a text into units (`units`) and marks those that end a word (`base.UnitModel`). The log-linear
ones share the templates and weights of `features`, which `training.loglinear` fits.
"""
