from fastseg.tokens import Token

KIND_NAMES: tuple[str, str, str]
LONGEST_REPEAT: int
FIRST_BONUS: int
DOUBLING_BONUS: int
FULL_SHARE: int
LEAST_SHARE: int
STRAY_SHARE: int

def best_names(text: str, scores: bytearray, twice: bool = ...) -> list[Token]: ...
