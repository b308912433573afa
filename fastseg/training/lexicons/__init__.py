"""Training the weights that live in a lexicon."""
