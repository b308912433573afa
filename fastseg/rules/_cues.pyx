"""Finds the texts that rules name, so that a rule costs nothing where it cannot apply."""
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport uint16_t

from fastseg.engine.scan._characters cimport is_invisible
from fastseg.lexicon._tables cimport MappedTables, fold


cpdef bint has_marks(text) except -1:
    cdef str string = text if type(text) is str else str.__str__(text)
    cdef Py_UCS4 character
    for character in string:
        if is_invisible(character):
            return True
    return False


cdef class Cues:
    cdef MappedTables mapped
    cdef dict rules  # by folded text
    cdef dict lengths  # by first character
    cdef char may_start[1 << 16]

    def __init__(self, MappedTables mapped not None, dict rules not None):
        self.mapped, self.rules, self.lengths = mapped, rules, {}
        for cue in rules:
            self.lengths.setdefault(ord(cue[0]), set()).add(len(cue))
            self.may_start[ord(cue[0]) & 0xFFFF] = True

    def find(self, text):
        """None if the text holds no cue. An invisible mark may hide one."""
        cdef str string = text if type(text) is str else str.__str__(text)
        return has_marks(string) or self.scan(string, 0, len(string), True) or None

    def within(self, str text not None, Py_ssize_t start, Py_ssize_t end):
        """The rules of each cue in a part of the text."""
        return self.scan(text, max(start, 0), min(end, len(text)), False)

    cdef list scan(self, str text, Py_ssize_t start, Py_ssize_t end, bint stops_at_first):
        cdef int kind = PyUnicode_KIND(text)
        cdef void* data = PyUnicode_DATA(text)
        cdef Py_ssize_t position, length
        cdef list found = []
        for position in range(start, end):
            code = fold(&self.mapped.tables, PyUnicode_READ(kind, data, position))
            if self.may_start[<uint16_t>code]:
                for length in self.lengths.get(code, ()):
                    if position + length <= end:
                        found += self.rules.get(self.mapped.fold(text[position:position + length]), ())
                if found and stops_at_first:
                    break
        return found
