from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._user_words cimport UserTrie
from fastseg.lexicon._tables cimport Tables


cdef int keep_to_known_words(const Tables* tables, Workspace* space) except -1 nogil
cdef int list_gap_edges(
    const UserTrie* users, const Tables* tables, Workspace* space, bint merge,
) except -1 nogil
