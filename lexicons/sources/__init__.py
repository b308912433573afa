"""What the build compiles into the shipped lexicon and tagger, and its readers."""
