"""Shows an engine's work to Python: the lattice, the best paths, the ambiguous segments, the known words."""
from array import array

from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_New
from cpython.object cimport PyObject
from libc.stdint cimport int16_t, int32_t, int64_t
from libc.string cimport memcpy, memset

from fastseg.engine._workspace cimport BARRED, SETTLED, Match, Workspace
from fastseg.engine.gaps._borders cimport respect_atoms
from fastseg.engine.gaps._scores cimport finish_sums
from fastseg.engine.oov._candidates cimport ORGANIZATIONS
from fastseg.engine.run._engine cimport Engine, text_of_str
from fastseg.engine.run._gap_method cimport cut_by_gaps
from fastseg.engine.run._job cimport FORWARD, HYBRID, NEEDS_ENDS, NEEDS_LATTICE, SEGMENTS, VITERBI, uses_gaps
from fastseg.engine.run._pieces cimport analyse_piece
from fastseg.engine.run._pipeline cimport finish_tokens, list_lattice, scorer_for
from fastseg.engine.paths._lattice cimport edge_at
from fastseg.engine.paths._nbest cimport Path, best_paths, follow_path
from fastseg.engine.paths._ngrams cimport Scorer, step_score
from fastseg.engine.scan._characters cimport is_invisible
from fastseg.engine.scan._invisible cimport written_end, written_ends, written_start
from fastseg.engine.scan._text cimport extent
from fastseg.native._records cimport NAT
from fastseg.native._tuples cimport Py_NewRef, Ring, tuple_of

from fastseg import tokens
from fastseg.errors import SettingError


cdef extern from "Python.h":
    PyObject** PySequence_Fast_ITEMS(object items)
    object PyUnicode_Substring(object text, Py_ssize_t start, Py_ssize_t end)

cdef object edge_type = tokens.Edge
cdef tuple kind_names = tokens.KINDS
cdef Ring EDGES

cdef enum:
    HYBRID_UNIT = 64  # the hybrid model's weights are reported in these units
    GAP_UNIT = 16  # and twice a gap's score in these, which gives a rule's amount about the same pull
    FIXED = 30000


cdef inline double in_units(Call call, int64_t score) noexcept:
    if uses_gaps(&call.job):
        return score / <double>GAP_UNIT
    return score / <double>(HYBRID_UNIT if call.job.method == HYBRID else NAT)


def first_scores(Engine engine, text):
    """The main model's score of the gap before each character, and of the last: an array of int16.

    A positive one is a cut. Those that no second look can turn, as inside an atom, are -30000 or 30000.
    """
    cdef Call call = engine.begin()
    cdef Workspace* space = &call.space
    cdef int16_t[::1] scores
    cdef int16_t* piece
    cdef Py_ssize_t gap
    try:
        if not uses_gaps(&call.job):
            raise ValueError("this lexicon and method have no gap model")
        call.text, call.job.needs = text_of_str(text), NEEDS_ENDS
        scores = found = array("h", [FIXED]) * (call.text.size + 1)
        while analyse_piece(&call.job, &call.text, space):
            PyErr_CheckSignals()
            finish_sums(call.job.tables, space)
            piece = &scores[space.origin]
            memcpy(piece + 1, space.gap.scores + 1, 2 * min(space.trusted, space.length - 1))
            respect_atoms(call.job.tables, space, True)
            for gap in range(1, min(space.trusted + 1, space.length)):
                if space.gaps[gap] & (BARRED | SETTLED) or piece[gap] != space.gap.scores[gap]:
                    piece[gap] = FIXED if space.gap.scores[gap] > 0 else -FIXED
            call.text.position += space.trusted
        return found
    finally:
        engine.end(call)


cdef double edge_score(Call call, const Edge* edge) noexcept:
    """Its own, without what a language model adds for its neighbours."""
    cdef int64_t score = edge.bonus
    if call.job.method != HYBRID:
        score += call.job.tables.unigrams[edge.word].score
    return in_units(call, score)


cdef list piece_edges(Call call, text):
    """The lattice lists them by end, so a counting sort puts them in order."""
    cdef Workspace* space = &call.space
    cdef int32_t* places = space.search.steps  # in the result, of the next edge with each start
    cdef int32_t position, index, count = 0, length = space.ends[space.token_count - 1]
    cdef Py_ssize_t start, end
    cdef const Edge* edge
    cdef PyObject* fields[5]
    cdef double value, last_value = 0
    memset(places, 0, 4 * length)
    for index in range(2, space.edges.size):
        if edge_at(space, index).end <= length:
            places[edge_at(space, index).start] += 1
    for position in range(length):
        places[position], count = count, count + places[position]
    cdef list starts = [space.origin + written_start(space, position) for position in range(length + 1)]
    cdef list ends = starts, found = PyList_New(count)
    if space.written.places:
        ends = [space.origin + written_end(space, position) for position in range(length + 1)]
    cdef object score = 0.0
    for position in range(1, length + 1):
        index = space.last_edges[position]
        while index >= 0:
            edge = edge_at(space, index)
            value = edge_score(call, edge)
            if value != last_value:
                score, last_value = value, value
            start, end = written_start(space, edge.start), written_end(space, position)
            word = PyUnicode_Substring(text, space.origin + start, space.origin + end)
            fields[0] = Py_NewRef(<PyObject*>starts[edge.start])
            fields[1] = Py_NewRef(<PyObject*>ends[position])
            fields[2], fields[3] = Py_NewRef(<PyObject*>word), Py_NewRef(<PyObject*>score)
            fields[4] = Py_NewRef(<PyObject*>kind_names[edge.kind])
            PySequence_Fast_ITEMS(found)[places[edge.start]] = tuple_of(&EDGES, edge_type, fields, 5)
            places[edge.start] += 1
            index = edge.sibling
    return found


def edge_tuples(Engine engine, text):
    """Those of the method's own search, by start and then by end."""
    cdef Call call = engine.begin_text(text, False)
    cdef list found = []
    call.job.oov &= ~ORGANIZATIONS
    call.job.needs, call.job.hides_marks = NEEDS_LATTICE, True
    try:
        while call.advance():
            list_lattice(&call.job, &call.space)
            if found:
                found += piece_edges(call, text)
            else:
                found = piece_edges(call, text)
        return found
    finally:
        engine.end(call)


def holds_cut(Engine engine, text):
    """Whether `edge_tuples` surely has every token: nothing joins or parts them after the gaps are scored."""
    cdef Py_UCS4 character
    if not uses_gaps(&engine.job) or engine.job.ruled or engine.job.oov & ORGANIZATIONS:
        return False
    for character in <str>text:
        if is_invisible(character):
            return False
    return True


def edges(Engine engine, text):
    """(start, end, score, kind, state) for each edge of a short text. `transition` takes the states."""
    cdef Call call = engine.begin_text(text, False)
    cdef const Edge* edge
    cdef list found = []
    call.job.needs = NEEDS_LATTICE
    try:
        if call.advance():
            list_lattice(&call.job, &call.space)
            for index in range(2, call.space.edges.size):
                edge = edge_at(&call.space, index)
                state = edge.word, edge.context, edge.word_class
                found.append((edge.start, edge.end, edge_score(call, edge), edge.kind, state))
        return sorted(found)
    finally:
        engine.end(call)


cdef Edge edge_of(tuple state, int boundary_word) except *:
    cdef Edge edge = Edge(0, 0, 0, boundary_word, boundary_word, 0, 0, 0, 0)
    if state is not None:
        edge.word, edge.context, edge.word_class = state
    return edge


def transition(Engine engine, tuple earlier, tuple previous, tuple following):
    """What the language model adds to an edge's own score after two others. None is an end of the text."""
    if engine.job.method == HYBRID:
        return 0.0
    cdef Scorer scorer = scorer_for(&engine.job)
    cdef int words = engine.job.tables.word_count
    cdef Edge first = edge_of(earlier, words), second = edge_of(previous, words)
    cdef Edge third = edge_of(following, words + 1)
    cdef int64_t score = step_score(&scorer, &first if previous is not None else NULL, &second, &third)
    if following is not None:
        score -= engine.job.tables.unigrams[third.word].score
    return score / <double>NAT


def paths_by_piece(Engine engine, text, Py_ssize_t count):
    """For each piece of a text no longer than the wide window, its best paths as (score, token ends)."""
    if engine.job.method not in (HYBRID, VITERBI):
        raise SettingError("nbest ranks cuts by scores, which fmm, bmm and bimm do not follow: use viterbi")
    cdef Call call = engine.begin_text(text, False)
    cdef Workspace* space = &call.space
    cdef Scorer scorer = scorer_for(&call.job)
    cdef Py_ssize_t first, index
    cdef list pieces = [], paths
    call.job.needs, call.job.hides_marks = NEEDS_LATTICE, True
    try:
        while analyse_piece(&call.job, &call.text, space):
            with nogil:
                if uses_gaps(&call.job):
                    cut_by_gaps(&call.job, space)
                list_lattice(&call.job, space)
                first = best_paths(&scorer, space, count)
            paths = []
            for index in range(first, space.paths.size):
                follow_path(space, index)
                finish_tokens(&call.job, space)
                ends = tuple(written_ends(space))
                paths.append((in_units(call, (<Path*>space.paths.items)[index].score), ends))
            pieces.append(paths)
            call.text.position += extent(&call.text, space, space.length)
        return pieces
    finally:
        engine.end(call)


def segments(Engine engine, text):
    cdef Call call = engine.begin_text(text, False)
    cdef Workspace* space = &call.space
    cdef Py_ssize_t token
    cdef list found = []
    call.job.method = SEGMENTS
    try:
        while call.advance():
            for token in range(space.token_count):
                found.append((space.origin + space.ends[token - 1], space.origin + space.ends[token]))
        return found
    finally:
        engine.end(call)


def known_words(Engine engine, text):
    """(start, end, is the user's) for every word of two characters or more, even inside a forced one."""
    cdef Call call = engine.begin_text(text, False)
    cdef const Match* match
    cdef Py_ssize_t index, start
    cdef list found = []
    call.job.method, call.job.force = FORWARD, False
    call.text.spans.next = call.text.spans.end
    try:
        while call.advance():
            for index in range(call.space.matches.size):
                match = <const Match*>call.space.matches.items + index
                start = call.space.origin + match.start
                if start < call.text.position:
                    found.append((start, start + match.length, match.word < 0))
    finally:
        engine.end(call)
    found.sort()
    return found
