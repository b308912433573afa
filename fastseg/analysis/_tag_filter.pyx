"""Which parts of speech a job keeps."""
from fastseg.engine.run._tokens cimport TAGS, UNIVERSAL_TAGS


cdef class TagFilter:
    """`marks` has a byte for each of the labeller's names, which is 1 for those to keep."""

    def __init__(self, bytes marks not None, bint universal):
        self.marks, self.names = marks, Names([b""] * len(marks))
        self.wants = TAGS | universal * UNIVERSAL_TAGS
        self.kept = marks

    cdef bint allows(self, const Tokens* tokens, Py_ssize_t token) noexcept nogil:
        cdef Py_ssize_t side, tag
        for side in range(2 if self.wants & UNIVERSAL_TAGS else 1):
            tag = tokens.tags[side][token]
            if tag < self.names.count and self.kept[tag]:
                return True
        return False
