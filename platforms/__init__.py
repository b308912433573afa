"""Builds and tests fastseg for other platforms, on Debian for x86-64. See docs/platforms.md."""
