"""Trainers. Private: use the `train` command. They import the runtime, never the reverse."""
