from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from fastseg.engine._workspace cimport REMOVED_HERE, Workspace
from fastseg.engine.scan._text cimport Text
from fastseg.lexicon._tables cimport MappedTables, Tables


cdef enum:
    FORCED = 1
    WEIGHTED = 2
    REMOVED = 4
    STOP_WORD = 8
    CONTINUES = 16  # a longer word starts so
    FILTER_BITS = 15

ctypedef struct Branch:  # a prefix of a word
    uint64_t key  # a hash of it, so that its slot is known without walking there; 0 in an empty slot
    uint16_t last  # the low bits of its last character
    uint8_t flags
    uint8_t strength
    uint16_t refused[2]  # spellings that do not match, as `spelling_of` has them: of a word, and a stop word

ctypedef struct UserTrie:
    Branch* branches
    uint64_t mask
    uint32_t node_count
    uint8_t flags_seen
    bint has_spaces  # inside a word
    uint8_t places[1 << 16]  # by symbol: whether it is a word, or the first or second character of one
    uint64_t beginnings[1 << FILTER_BITS]  # a Bloom filter of each word's first characters, up to three


cdef class UserWords:
    cdef UserTrie trie
    cdef MappedTables mapped
    cdef readonly Py_ssize_t readers

    cdef int resize(self, uint64_t size) except -1


cdef int flags_of(
    const UserTrie* users, const Tables* tables, const uint32_t* codes, Py_ssize_t length,
) noexcept nogil
cdef Py_ssize_t list_starts(const UserTrie* users, const Tables* tables, Workspace* space) noexcept nogil
cdef int find_user_words(
    const UserTrie* users, const Tables* tables, const Text* text, Workspace* space, Py_ssize_t starts,
    bint force,
) except -1 nogil


cdef inline bint is_removed(
    const UserTrie* users, const Tables* tables, const Workspace* space, int32_t start, int32_t length,
) noexcept nogil:
    return space.gaps[start] & REMOVED_HERE and flags_of(users, tables, space.codes + start, length) & REMOVED
