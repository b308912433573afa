"""The settings that the readers of every form take."""

from __future__ import annotations

from fastseg.limits import MAX_LINE_BYTES

QUOTES = ("standard", "backslash", "none")


class Reading:
    """How to read the inputs. Importing dataclasses would take as long as cutting megabytes."""

    def __init__(
        self,
        field: str | None = None,
        *,
        by: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        errors: str = "strict",
        quotes: str = "standard",
        has_header: bool = True,
        skips_invalid: bool = False,
        max_line_bytes: int = MAX_LINE_BYTES,
        batch_bytes: int = 0,
    ) -> None:
        self.field, self.by, self.sheet = field, by, sheet  # the columns of the texts and of their groups
        self.encoding, self.errors, self.quotes = encoding, errors, quotes
        self.has_header, self.skips_invalid = has_header, skips_invalid
        self.max_line_bytes, self.batch_bytes = max_line_bytes, batch_bytes  # 0 is the usual size
