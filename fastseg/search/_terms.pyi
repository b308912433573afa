from fastseg.engine.run._engine import Engine

UNITS: int
PAIRS: int
WORDS: int

class TermLister:
    def __init__(self, parts: int = ...) -> None: ...

def terms(engine: Engine, text: str, parts: int = ...) -> list[str]: ...
