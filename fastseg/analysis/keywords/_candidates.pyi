from fastseg.analysis._reader import Reader
from fastseg.analysis.keywords._terms import Terms
from fastseg.analysis.keywords._vocabulary import Vocabulary
from fastseg.analysis.tags import TagFilter

NOTHING: int
NOUN: int
NAME: int
MODIFIER: int
SUFFIX: int
VERB: int
ADJECTIVE: int

class Chooser(Reader):
    terms: Terms
    def __init__(
        self,
        vocabulary: Vocabulary,
        tags: TagFilter | None,
        parts: bytes | None,
        links: bool,
        single_characters: bool,
    ) -> None: ...
