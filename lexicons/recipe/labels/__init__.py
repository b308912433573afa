"""Label raw text with words, by a vote of teachers and the evidence of word lists."""
