"""The shipped data: its sources, the recipe that remakes them, and what was written for it. See README.md."""
