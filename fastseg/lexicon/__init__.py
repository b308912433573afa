"""Compiling and opening lexicon files. Private: use `fastseg.Lexicon`."""
