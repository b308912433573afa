"""Search mode: the known words inside long tokens."""

from __future__ import annotations

from fastseg.engine.calls import _inspection as inspection
from fastseg.engine.run._engine import Engine
from fastseg.tokens import Token


def with_inner_words(engine: Engine, text: str, tokens: list[Token]) -> list[Token]:
    """Put before each token the words of two characters or more inside it, by start and then by end."""
    words = {(start, end): is_users for start, end, is_users in inspection.known_words(engine, text)}
    spans, index, result = list(words), 0, []
    for token in tokens:
        while index < len(spans) and spans[index][0] < token.end:
            start, end = span = spans[index]
            index += 1
            inside = token.start <= start and end <= token.end and end - start < token.end - token.start
            if inside and not engine._is_stop_word(text[start:end]):
                result.append(Token(text[start:end], start, end, "user" if words[span] else "word"))
        result.append(token)
    return result
