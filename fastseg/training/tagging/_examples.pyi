from typing import Any

from numpy.typing import NDArray

from fastseg.tagging._dictionary import PackedWords, TagDictionary

def empty_weights(bits: int) -> NDArray[Any]: ...
def tag_examples(
    dictionary: TagDictionary, words: PackedWords, tags: NDArray[Any], bits: int, universal: bool = False
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]: ...
def name_slots(words: PackedWords, chosen: NDArray[Any], bits: int) -> NDArray[Any]: ...
