from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._user_words cimport UserTrie
from fastseg.lexicon._tables cimport Tables


cdef void merge_singles(const Tables* tables, const UserTrie* users, Workspace* space) noexcept nogil
cdef void join_organizations(const Tables* tables, const UserTrie* users, Workspace* space) noexcept nogil
