"""The errors that fastseg raises for bad input."""


class FastsegError(Exception):
    """Base of fastseg's errors. The message is one line that names the cause."""


class LexiconError(FastsegError):
    """A lexicon or model file is missing, damaged, foreign or too new."""


class InputError(FastsegError):
    """A text, word list or corpus cannot be read."""


class SettingError(FastsegError, ValueError):
    """An argument is not one of the valid choices, or is past a limit."""
