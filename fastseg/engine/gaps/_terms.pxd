from libc.stdint cimport int16_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._user_words cimport UserTrie
from fastseg.lexicon._tables cimport Tables


cdef bint is_term(const Tables* tables, const Workspace* space, int start, int end) noexcept nogil
cdef int join_terms(
    const UserTrie* users, const Tables* tables, Workspace* space, int16_t* scores,
) except -1 nogil
