from libc.stdint cimport uint32_t, uint64_t

from fastseg.engine._workspace cimport Vector, Workspace
from fastseg.engine.run._tokens cimport Tokens
from fastseg.lexicon._tables cimport MappedTables, Tables
from fastseg.native._tagging cimport Tagger


ctypedef struct UserTag:
    uint64_t key  # a hash of the folded word; 0 in an empty slot
    uint32_t tags[2]  # NO_TAG once the word has lost them

ctypedef struct UserTags:
    UserTag* slots
    uint64_t mask


cdef class Labeller:
    cdef readonly list names
    cdef dict numbers
    cdef readonly object tagger
    cdef const Tagger* kernel  # NULL for a tagger written in Python
    cdef MappedTables mapped
    cdef UserTags users
    cdef Py_ssize_t user_count
    cdef list memories

    cdef uint32_t number(self, name) except? 0
    cdef int grow(self) except -1
    cdef int ask_python(
        self, const Vector* codes, const Vector* ends, uint32_t* tags, uint32_t* universal_tags,
    ) except -1 with gil


cdef class TagWindow:
    cdef Vector codes
    cdef Vector ends
    cdef Vector scratch
    cdef Vector tags
    cdef UserTags users
    cdef Py_ssize_t name_count

    cdef void use(self, Labeller labeller) noexcept
    cdef int tag(
        self, Labeller labeller, const Tables* tables, Tokens* tokens, const Workspace* following,
        bint universal,
    ) except -1 nogil
