from libc.stdint cimport int16_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._user_words cimport UserTrie
from fastseg.lexicon._tables cimport Tables


cdef void weigh_guesses(Workspace* space) noexcept nogil
cdef int weigh_user_words(Workspace* space) except -1 nogil
cdef void split_removed(
    const UserTrie* users, const Tables* tables, const Workspace* space, int16_t* scores,
) noexcept nogil
