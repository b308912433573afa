"""The parts of `bulk`: its inputs, its formats and its progress."""
