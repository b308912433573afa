from fastseg.kernels.job cimport Job
from fastseg.kernels.tables cimport MappedTables
from fastseg.kernels.text cimport Text
from fastseg.kernels.users cimport UserWords
from fastseg.kernels.workspace cimport Scratch, Workspace


cdef class Engine:
    cdef Job job
    cdef MappedTables mapped
    cdef UserWords users
    cdef object corpus
    cdef bint guided
    cdef Call idle  # the top of a stack of scratch memories

    cdef Call begin(self)
    cdef Call begin_text(self, object string, bint guided)
    cdef end(self, Call call)


cdef class Call(Scratch):
    cdef Job job
    cdef Text text
    cdef UserWords users
    cdef object held
    cdef Call next_idle

    cdef bint advance(self) except -1
