"""Word lists and stop words, in the forms that people have them. docs/input.md lists the forms."""

from fastseg.io.wordlists.reading import WordList, read_word_list

__all__ = ["WordList", "read_word_list"]
