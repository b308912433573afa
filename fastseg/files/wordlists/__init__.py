"""Word lists and stop words, in the forms that people have them. docs/input.md lists the forms."""

from fastseg.files.wordlists.entries import WordList
from fastseg.files.wordlists.reading import read_stop_words, read_word_list, word_list_of_lines

__all__ = ["WordList", "read_stop_words", "read_word_list", "word_list_of_lines"]
