"""Tables in every form: CSV, TSV, xlsx, JSON arrays, JSON Lines and Parquet. docs/input.md has the rules."""
