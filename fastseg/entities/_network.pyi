from fastseg.engine.run._engine import Engine
from fastseg.tagging._dictionary import TagDictionary

KEYS: int
PLACE_ROWS: int
TAG_ROWS: int
SECOND_TAG_ROWS: int
LISTED_ROWS: int
HINT_ROWS: int
FIXED_ROWS: int
MAX_REACH: int

def descriptions(engine: Engine, dictionary: TagDictionary, text: str) -> bytearray: ...

class Network:
    def __init__(
        self, engine: Engine, dictionary: TagDictionary, *tables: memoryview, portable: bool = ...
    ) -> None: ...
    def scores(self, text: str) -> bytearray: ...
