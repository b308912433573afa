"""Ng and Low's three part-of-speech taggers. Importing this loads none."""

KINDS = ("pos-word", "pos-char", "pos-joint")
