"""The writers of the engine's result: Python objects, and without the GIL text, JSON, CoNLL-U and Arrow."""
