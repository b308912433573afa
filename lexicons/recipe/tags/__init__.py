"""Tagged training text for the shipped tagger and the statistics of names."""
