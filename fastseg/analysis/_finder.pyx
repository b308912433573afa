"""Finds listed terms wherever they start and end at borders of tokens."""
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free

from fastseg.analysis._folding cimport extended, folded_step
from fastseg.analysis._reader cimport Reader, holds_line_end, is_space
from fastseg.analysis._slots cimport Slot, Slots, claim, find, make_room
from fastseg.engine._workspace cimport Vector, room
from fastseg.engine.run._engine cimport Call
from fastseg.engine.run._tokens cimport KEEP_DROPPED, Tokens


cdef class TermList:
    """It does not change, so threads may share one."""

    cdef Slots beginnings  # of every term; a whole term's value is 1
    cdef readonly list keys  # of each term; those that are spelt alike once folded share one

    def __init__(self, terms):
        cdef uint64_t key
        cdef Py_UCS4 character
        make_room(&self.beginnings, 1)
        self.keys = []
        for term in terms:
            key = 0
            make_room(&self.beginnings, len(term))
            for character in " ".join(term.split()):
                key = folded_step(key, character)
                if key:
                    claim(&self.beginnings, key)
            find(&self.beginnings, key).value = key != 0
            self.keys.append(key)

    def __dealloc__(self):
        free(self.beginnings.slots)


cdef class Finder(Reader):
    cdef TermList terms
    cdef Slots hits
    cdef Vector begun  # the keys of the matches that may still go on

    def __init__(self, TermList terms not None):
        self.terms, self.wants = terms, KEEP_DROPPED

    def __dealloc__(self):
        free(self.hits.slots)
        free(self.begun.items)

    cdef int add(self, Call call) except -1 nogil:
        cdef const Tokens* tokens = &call.result.tokens
        cdef Py_ssize_t token, index, start, end, going_on
        cdef uint64_t* begun
        cdef const Slot* slot
        cdef uint64_t key, before
        for token in range(tokens.count):
            start, end, going_on = tokens.starts[token], tokens.ends[token], 0
            (<uint64_t*>room(&self.begun, 1, 8))[0] = 0
            begun = <uint64_t*>self.begun.items
            for index in range(self.begun.size + 1):
                before = begun[index]
                if is_space(tokens, start, end):
                    key = 0 if holds_line_end(tokens, start, end) else folded_step(before, c" ")
                else:
                    key = extended(before, tokens.codes + start, end - start)
                slot = find(&self.terms.beginnings, key)
                begun[going_on] = key
                going_on += slot.key != 0
                if slot.value and key != before:  # an invisible mark ends no term again
                    make_room(&self.hits, 1)
                    claim(&self.hits, key).value += 1
            self.begun.size = going_on
        return 0

    cdef int finish(self) except -1 nogil:
        self.begun.size = 0
        return 0

    def counts(self):
        """By the key of each term that was found."""
        cdef const Slot* slots = self.hits.slots
        return {slots[index].key: slots[index].value for index in range(self.hits.size) if slots[index].key}


cdef class TokenCounter(Reader):
    """How many tokens the Segmenter keeps, whitespace aside."""

    cdef readonly int64_t total

    cdef int add(self, Call call) except -1 nogil:
        cdef const Tokens* tokens = &call.result.tokens
        cdef Py_ssize_t token
        for token in range(tokens.count):
            self.total += not is_space(tokens, tokens.starts[token], tokens.ends[token])
        return 0
