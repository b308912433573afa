"""The driver: takes a text through the stages a piece at a time, and writes the result."""
