"""An edge of the lattice as a Python object, and what a rule does to one."""
from collections import namedtuple

ADDED = "added"  # the kind of an edge that a rule made
GUESSES = ("other", "person", "place", "recurring")
CLAUSE_ENDS = "。！？；，!?;,"
_TAGS = {"person": "nr", "place": "ns", "number": "m", "date": "t", "time": "t", "latin": "eng", "punct": "w"}

# A stretch of text whose cut is open, between tokens that are settled. `plain` is the method's own cut.
Clause = namedtuple("Clause", ["left", "plain", "right", "arcs"])


cdef class Text:
    """What the edges of one text share."""

    def __init__(self, str text not None, str folded not None, tag_words):
        self.text, self.folded, self.tag_words = text, folded, tag_words


cdef class Effect:
    """What the search needs of a rule. An added edge exists only where its rule applies."""


cdef class Arc:
    @property
    def text(self):
        return self.whole.text[self.start:self.end]

    @property
    def folded(self):
        return self.whole.folded[self.start:self.end]

    @property
    def tag(self):
        """That of a known word standing alone. A mere guess has none, or every string would be a noun."""
        if self.given_tag is None:
            if self.kind in ("word", "user"):
                self.given_tag = self.whole.tag_words([self.text])[0][1]
            else:
                self.given_tag = _TAGS.get(self.kind, "")
        return self.given_tag


cdef Arc new_arc(Text whole, Py_ssize_t start, Py_ssize_t end, double score, str kind, tuple states):
    cdef Arc arc = Arc.__new__(Arc)
    arc.whole, arc.start, arc.end, arc.score, arc.kind, arc.states = whole, start, end, score, kind, states
    arc.targets = arc.as_previous = arc.as_next = ()
    return arc


cdef Arc joined(list parts, str kind):
    """One edge that scores just as its adjacent parts do in a row."""
    cdef Arc part = parts[0], arc = new_arc(part.whole, part.start, part.end, 0, kind, ())
    for part in parts:
        arc.end, arc.score, arc.states = part.end, arc.score + part.score, arc.states + part.states
    return arc
