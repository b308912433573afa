"""A bar of the bytes that are read, shown only on a terminal."""

from __future__ import annotations

import contextlib
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator


@contextlib.contextmanager
def progress(total: int | None, label: str | None) -> Iterator[Callable[[int], object]]:
    """Yields what to call with the bytes so far. A `label` of None shows nothing."""
    if label is None or sys.stderr is None or not sys.stderr.isatty():
        yield int
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # its thread would make a fork unsafe
    with tqdm(desc=label, total=total, unit="B", unit_scale=True, miniters=1, ncols=79, nrows=24) as bar:
        yield lambda done: bar.update(done - bar.n)
        bar.update(total - bar.n if total else 0)
