"""Choosing among the words: one kernel for each method."""
