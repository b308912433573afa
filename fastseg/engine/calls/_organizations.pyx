"""Finds organizations' names for a Segmenter that leaves their parts apart."""
from fastseg.engine._workspace cimport Workspace
from fastseg.engine.oov._candidates cimport ORGANIZATIONS
from fastseg.engine.oov._kinds cimport label_tokens
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.native._records cimport ORGANIZATION


def organization_spans(Engine engine not None, text):
    """(start, end) of each token that would be an organization with the heuristic of that name on."""
    cdef Call call = engine.begin_text(text, True)
    cdef Workspace* space = &call.space
    cdef Py_ssize_t token
    cdef list found = []
    call.job.oov |= ORGANIZATIONS
    try:
        while call.advance():
            label_tokens(call.job.tables, space, call.job.oov)
            for token in range(space.token_count):
                if space.kinds[token] == ORGANIZATION:
                    found.append((space.origin + space.ends[token - 1], space.origin + space.ends[token]))
        return found
    finally:
        engine.end(call)
