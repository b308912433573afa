"""Lists what the second look sees, by the very code that gives it that in a cut."""
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t

from fastseg.engine.gaps._scores cimport finish_sums
from fastseg.engine.gaps._second_look cimport Doubt, list_doubts
from fastseg.engine.output._buffer cimport Buffer, append
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._job cimport uses_gaps
from fastseg.engine.run._pieces cimport analyse_piece


def doubtful_gaps(Engine engine not None, str text not None):
    """As bytes, for each: its inputs as uint16, then its place in the text and its first score as int32."""
    cdef Buffer found = Buffer()
    cdef Call call = engine.begin_text(text, False)
    cdef Doubt* doubts
    cdef Py_ssize_t index, count
    cdef int32_t score
    try:
        if not uses_gaps(&call.job) or not call.job.tables.second.network:
            raise ValueError("the lexicon has no second look")
        while analyse_piece(&call.job, &call.text, &call.space):
            PyErr_CheckSignals()
            finish_sums(call.job.tables, &call.space)
            doubts = list_doubts(call.job.tables, &call.space, &count)
            for index in range(count):
                score = call.space.gap.scores[doubts[index].gap]
                doubts[index].gap += call.space.origin
                append(&found.vector, doubts + index, sizeof(Doubt))
                append(&found.vector, &score, 4)
            call.text.position += call.space.length
        return bytes(found)
    finally:
        engine.end(call)
