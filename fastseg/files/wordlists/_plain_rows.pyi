from collections.abc import Callable

def read_plain_rows(
    text: str,
    start: int,
    mark: str,
    words: list[str],
    counts: list[float | None],
    tags: list[str | None],
    tag_names: dict[int, str],
    is_tag: Callable[[str], object],
) -> int: ...
