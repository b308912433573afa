"""A fast and accurate Chinese word segmenter."""

from fastseg.errors import FastsegError, InputError, LexiconError, SettingError

__version__ = "0.1.0"
__all__ = ["FastsegError", "InputError", "LexiconError", "SettingError"]
