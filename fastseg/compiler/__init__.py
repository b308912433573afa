"""Writing a .fsl lexicon from word lists, corpora and weights. Private."""
