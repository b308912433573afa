"""The shipped model: a score for each gap between two characters, and a cut wherever it is positive."""
