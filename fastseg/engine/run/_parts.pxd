from fastseg.engine._workspace cimport Atom, Workspace
from fastseg.engine.run._span_set cimport SpanSet


cdef int add_parts(SpanSet* spans, const Workspace* space, Atom atom, int shift) except -1 nogil
