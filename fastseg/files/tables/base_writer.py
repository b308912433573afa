"""What the writers of every form share: their calls, and where added columns go."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from fastseg.errors import InputError
from fastseg.files.output import Sink
from fastseg.files.tables.cells import Cell
from fastseg.files.tables.table import Rows, Table, columns_named

# What a writer wants an added column to be: strings; those or Packed; strings and Literals; an Arrow array.
TEXT, PACKED, JSON, ARROW = "text", "packed", "json", "arrow"


class Packed(NamedTuple):
    """Cell i is the UTF-8 of data[offsets[i]:offsets[i + 1]]."""

    offsets: memoryview
    data: memoryview


class TableWriter:
    """Any thread may `encode` a batch. `write` takes the results in order, inside a `with`.

    The added columns have the `names`. One that the table has is replaced, unless there is a `refusal`.
    """

    shape = TEXT

    def __init__(self, sink: Sink, form: str, names: Sequence[str], refusal: str | None) -> None:
        self.sink, self.form, self.names, self.refusal = sink, form, names, refusal
        self.has_begun = False

    def __enter__(self) -> TableWriter:
        return self

    def __exit__(self, error: object, *details: object) -> None:
        self.sink.is_abandoned = error is not None
        try:
            self.finish()
        except BaseException:
            self.sink.is_abandoned = True
            raise

    def encode(self, rows: Rows, added: Sequence[Any]) -> Any:
        raise NotImplementedError

    def write(self, table: Table, batch: Any) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        pass

    def clash(self, table: Table, name: str) -> None:
        if self.refusal:
            raise InputError(f"{table.name}: it already has a column {name!r}: {self.refusal}")

    def places(self, table: Table) -> list[int]:
        """Of the added columns."""
        places, new = [], itertools.count(len(table.columns))
        for name in self.names:
            if found := columns_named(name, table.header or ()):
                self.clash(table, name)
            places.append(found[0] if found else next(new))
        return places

    def placed(self, table: Table, own: Iterable[Any], added: Iterable[Any]) -> list[Any]:
        """A row's cells, or a batch's columns, with those that are added."""
        cells = list(own)
        for place, cell in zip(self.places(table), added, strict=True):
            cells[place : place + 1] = [cell]
        return cells

    def titles(self, table: Table) -> list[str]:
        """A replaced column keeps its own."""
        return [*table.columns, *(name for name in self.names if not columns_named(name, table.header or ()))]

    def header(self, table: Table) -> list[Sequence[Cell]]:
        """For a grid, with the rows above it."""
        own = table.header or ()
        return [*table.titles, [*own, *self.titles(table)[len(own) :]]] * table.shows_header

    def columns(self, rows: Rows) -> Iterable[Sequence[Cell]]:
        cells, width = list(itertools.chain.from_iterable(rows.cells)), len(rows.table.columns)
        return [cells[place::width] for place in range(width)]
