"""Opening a .fsl file. Private: use `fastseg.Lexicon`."""
