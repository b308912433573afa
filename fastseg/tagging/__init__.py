"""The part-of-speech tagger that ships. Private: use `Segmenter.tag`."""
