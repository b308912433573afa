"""How rare each word is, and which words make poor keywords or none."""
from libc.stdlib cimport free

from fastseg.analysis._folding cimport folded_step
from fastseg.analysis._slots cimport claim, make_room


cdef class Vocabulary:
    """It does not change once it is in use."""

    def __init__(self, float unknown):
        """`unknown` is the rarity of a word that is not listed."""
        self.unknown = unknown
        make_room(&self.words, 1)

    def __dealloc__(self):
        free(self.words.slots)

    cdef int set(self, uint64_t key, int mark, float rarity) except -1:
        make_room(&self.words, 1)
        cdef Facts facts = facts_of(&self.words, key)
        facts = Facts(rarity if mark == LISTED else facts.rarity, facts.marks | mark)
        memcpy(&claim(&self.words, key).value, &facts, sizeof(Facts))
        return 0

    def add(self, str words not None, int mark, float rarity=0, Py_UCS4 separator=" "):
        cdef uint64_t key = 0
        cdef Py_UCS4 character
        for character in words + separator:
            if character != separator:
                key = folded_step(key, character)
            elif key:
                self.set(key, mark, rarity)
                key = 0
