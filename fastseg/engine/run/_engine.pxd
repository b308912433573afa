from fastseg.engine._workspace cimport Scratch, Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.scan._text cimport Text
from fastseg.engine.scan._user_words cimport UserWords
from fastseg.lexicon._tables cimport MappedTables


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
