"""Reading and writing files: streams, encodings, word lists and corpora. Private."""
