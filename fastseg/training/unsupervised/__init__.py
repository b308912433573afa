"""Learning words from text that is not segmented."""
