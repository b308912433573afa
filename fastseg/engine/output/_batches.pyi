from collections.abc import Iterator

from fastseg.engine.output._buffer import Pool
from fastseg.engine.output._format import Format
from fastseg.engine.output._texts import Texts
from fastseg.engine.run._engine import Engine

def written(
    engine: Engine, texts: Texts, format: Format, pool: Pool | None, limit: int
) -> Iterator[tuple[memoryview, bool]]: ...
