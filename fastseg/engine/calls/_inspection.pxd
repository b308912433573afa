from fastseg.engine._workspace cimport Edge
from fastseg.engine.run._engine cimport Call


cdef double edge_score(Call call, const Edge* edge) noexcept
