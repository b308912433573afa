from fastseg.engine.run._engine cimport Engine


cdef class Cutter(Engine):
    cdef list strings(self, text, int wants)
    cdef list tokens(self, text, int wants)
