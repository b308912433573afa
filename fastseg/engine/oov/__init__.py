"""Guessing the words that no list has, and saying what kind each token is."""
