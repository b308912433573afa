from collections.abc import Sequence

from fastseg.engine.output._texts import Texts
from fastseg.engine.run._engine import Engine

class Reader:
    def read(
        self, engine: Engine, texts: Texts | Sequence[str | None], granularity: int | None = None
    ) -> None: ...
