"""Made-up training text, for the kinds of words that the real text has too few of."""
