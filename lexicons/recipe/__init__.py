"""The steps that remake the sources from text and word lists."""
