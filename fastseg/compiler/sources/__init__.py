"""What the compiler may take from a corpus, and from a compiled lexicon."""
