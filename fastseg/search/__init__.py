"""Full-text search: index terms, queries and highlights."""
