"""Reading the files that people save (text, word lists, corpora), and scoring against gold."""
