from fastseg.analysis._sentences import sentences as sentences
