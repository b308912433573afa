from fastseg.kernels.tables cimport Tables
from fastseg.kernels.users cimport UserTrie
from fastseg.kernels.workspace cimport Workspace


cdef void merge_singles(const Tables* tables, const UserTrie* users, Workspace* space) noexcept nogil
cdef void join_organizations(const Tables* tables, const UserTrie* users, Workspace* space) noexcept nogil
