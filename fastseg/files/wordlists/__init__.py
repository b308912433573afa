"""Word lists and stop words. docs/word-lists.md has the table of forms."""

from fastseg.files.wordlists.entries import WordList
from fastseg.files.wordlists.reading import read_stop_words, read_user_words, read_word_list

__all__ = ["WordList", "read_stop_words", "read_user_words", "read_word_list"]
