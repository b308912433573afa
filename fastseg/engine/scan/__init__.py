"""Reading a piece of text, and finding its atoms and known words."""
