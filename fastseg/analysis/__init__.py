"""The everyday jobs: counts, keywords, sentences and stop words. Segmenter's methods call these."""
