"""Reads the kernels' lattice a piece at a time, and makes objects only for the clauses asked for."""
from libc.stdint cimport int32_t

from fastseg.engine._workspace cimport Edge, Workspace
from fastseg.engine.calls._inspection cimport edge_score
from fastseg.engine.oov._candidates cimport ORGANIZATIONS
from fastseg.engine.paths._lattice cimport edge_at
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._job cimport NEEDS_LATTICE
from fastseg.engine.run._pipeline cimport list_lattice
from fastseg.engine.scan._invisible cimport visible_position, written_start
from fastseg.rules._arcs cimport Arc, Text, joined, new_arc

from fastseg.rules._arcs import CLAUSE_ENDS, Clause
from fastseg.rules._search import Search
from fastseg.tokens import KINDS

CONTEXT = 2  # tokens: as far as a trigram reaches
cdef tuple kind_names = KINDS
cdef str clause_ends = CLAUSE_ENDS

ctypedef struct Scored:
    Edge edge
    double score


cdef inline Py_ssize_t piece_length(Call call) noexcept:
    return visible_position(&call.space, call.text.position - call.space.origin)


cdef class Edges:
    """A copy of one piece's lattice, since the kernels' lasts only until the next piece."""
    cdef Py_ssize_t origin, length
    cdef bytearray edges, last_edges
    cdef list ends  # of the method's own tokens

    def __init__(self, Call call, Py_ssize_t origin):
        self.ends = []
        if call is None:
            return
        cdef Workspace* space = &call.space
        cdef Py_ssize_t index
        self.origin, self.length = origin, piece_length(call)
        self.ends = [origin + space.ends[index] for index in range(space.token_count)]
        list_lattice(&call.job, space)
        self.edges = bytearray(space.edges.size * sizeof(Scored))
        self.last_edges = bytearray(b"\xff" * 4 * (self.length + 1))
        cdef Scored* copies = <Scored*><char*>self.edges
        cdef int32_t* last_edges = <int32_t*><char*>self.last_edges
        cdef const Edge* edge
        for index in range(space.edges.size - 1, 1, -1):
            edge = edge_at(space, index)
            if edge.end <= self.length:
                copies[index] = Scored(edge[0], edge_score(call, edge))
                copies[index].edge.sibling, last_edges[edge.end] = last_edges[edge.end], index

    cdef int add_arcs(self, list arcs, Lattice lattice, Py_ssize_t start, Py_ssize_t end) except -1:
        cdef const Scored* copy
        cdef Py_ssize_t index, position
        for position in range(max(start - self.origin, 0) + 1, min(end - self.origin, self.length) + 1):
            index = (<int32_t*><char*>self.last_edges)[position]
            while index >= 0:
                copy = <Scored*><char*>self.edges + index
                if self.origin + copy.edge.start >= start:
                    arcs.append(new_arc(
                        lattice, self.origin + copy.edge.start, self.origin + position, copy.score,
                        kind_names[copy.edge.kind],
                        ((copy.edge.word, copy.edge.context, copy.edge.word_class),) if lattice.order else (),
                    ))
                index = copy.edge.sibling
        return 0


cdef Edges no_edges = Edges(None, 0)


cdef class Lattice(Text):
    """With `hides_marks`, its text is what the kernels cut: the written one without its invisible marks."""
    cdef object source, granularity
    cdef str written
    cdef readonly list places  # of each character in the written text, if it hides marks
    cdef int order
    cdef bint merges, hides_marks

    def __init__(self, source, text, granularity=None, bint hides_marks=False):
        self.source, self.granularity, self.hides_marks = source, granularity, hides_marks
        self.order, self.merges = source.order, source.merges
        self.written = text = str.__str__(text)  # a subclass too
        if hides_marks:
            self.places = self.visible_places()
            text = "".join([text[place] for place in self.places])
        Text.__init__(self, text, source.lexicon._tables.fold(text), source.tag_words)

    cdef Call begin(self):
        cdef Call call = (<Engine?>self.source.engine).begin_text(self.written, False)
        call.job.oov &= ~ORGANIZATIONS  # they are joined after the rules
        call.job.needs, call.job.hides_marks = NEEDS_LATTICE, self.hides_marks
        if self.granularity is not None:
            call.job.granularity = self.granularity
        return call

    cdef list visible_places(self):
        cdef Call call = self.begin()
        cdef Workspace* space = &call.space
        cdef list places = []
        try:
            while call.advance():
                places += [space.origin + written_start(space, at) for at in range(piece_length(call))]
        finally:
            (<Engine>self.source.engine).end(call)
        return places

    def pieces(self):
        """Holds three of the kernels' pieces at most, however long the text is."""
        cdef Engine engine = self.source.engine
        cdef Call call = self.begin()
        cdef Edges before = no_edges, current, after
        cdef list done = [0]
        try:
            current = Edges(call, 0) if call.advance() else no_edges
            while current is not no_edges:
                after = Edges(call, current.origin + current.length) if call.advance() else no_edges
                own = range(len(done) - 1, len(done) - 1 + len(current.ends))
                done = done + current.ends
                if current.ends:  # marks alone leave none
                    yield Piece(self, done + after.ends[:CONTEXT], own, (before, current, after))
                before, current, done = current, after, done[max(len(done) - CONTEXT - 1, 0):]
        finally:
            engine.end(call)

    cpdef Arc beginning(self):
        """To a rule, each end of the text is a space."""
        return new_arc(self, 0, 0, 0, "space", ())

    cpdef Arc ending(self):
        return new_arc(self, len(self.text), len(self.text), 0, "space", (None,))


cdef class Piece:
    cdef Lattice lattice
    cdef readonly list bounds  # of the plain tokens: its own, and a few on each side
    cdef readonly object tokens  # the range of its own
    cdef tuple edges

    def __init__(self, Lattice lattice, list bounds, tokens, tuple edges):
        self.lattice, self.bounds, self.tokens, self.edges = lattice, bounds, tokens, edges

    def runs(self):
        """(first, last, False) for the tokens of each clause, and with True for what parts two clauses."""
        cdef Py_ssize_t token, first = self.tokens.start, last = self.tokens.stop
        cdef bint separating = self.separates(first)
        cdef list found = []
        for token in range(first + 1, last + 1):
            if token == last or self.separates(token) != separating:
                found.append((first, token, separating))
                first, separating = token, not separating
        return found

    cdef bint separates(self, Py_ssize_t token) except -1:
        """Rules neither move such a token nor reach across it."""
        cdef Py_ssize_t start = self.bounds[token], end = self.bounds[token + 1]
        cdef Py_UCS4 character = self.lattice.text[start]
        if character.isspace():
            return self.lattice.text[start:end].isspace()
        return end == start + 1 and character in clause_ends

    def surroundings(self, Py_ssize_t first, Py_ssize_t last):
        """The start and end of some tokens with their neighbours."""
        return self.bounds[max(first - CONTEXT, 0)], self.bounds[min(last + CONTEXT, len(self.bounds) - 1)]

    cpdef list arcs(self, Py_ssize_t first, Py_ssize_t last):
        """The edges within some tokens, by end."""
        cdef list found = []
        cdef Edges edges
        for edges in self.edges:
            edges.add_arcs(found, self.lattice, self.bounds[first], self.bounds[last])
        return found

    def clause(self, Py_ssize_t first, Py_ssize_t last):
        left = [self.token(token) for token in range(max(first - CONTEXT, 0), first)]
        right = [self.token(token) for token in range(last, min(last + CONTEXT, len(self.bounds) - 1))]
        if len(left) < CONTEXT:
            left.insert(0, self.lattice.beginning())
        if len(right) < CONTEXT:
            right.append(self.lattice.ending())
        arcs = self.arcs(first, last)
        plain = self.readings(first, last, arcs)
        if len(plain) > last - first:  # only the scores tell a word from the same characters merged
            plain = Search(self.lattice.source).best(left, plain, right)[0].arcs
        arcs += [arc for arc in plain if (<Arc>arc).merged]
        return Clause(left, plain, right, arcs)

    cdef Arc token(self, Py_ssize_t token):
        return self.readings(token, token + 1, self.arcs(token, token + 1))[0]

    cdef list readings(self, Py_ssize_t first, Py_ssize_t last, list arcs):
        """The edges that some plain tokens may have come from, of those within them."""
        cdef Py_ssize_t token, start, end, index = 0
        cdef Arc arc, own
        cdef list found = [], missing = [], halves
        for token in range(first, last):
            start, end, own = self.bounds[token], self.bounds[token + 1], None
            halves = [None, None] if self.lattice.merges and end == start + 2 else None
            while index < len(arcs) and (<Arc>arcs[index]).end <= end:
                arc, index = arcs[index], index + 1
                if arc.start == start and arc.end == end:
                    own = better(own, arc)
                elif halves is not None and arc.start >= start:
                    halves[arc.start - start] = better(halves[arc.start - start], arc)
            if own is not None:
                found.append(own)
            if halves is not None and None not in halves:
                arc = joined(halves, "other" if own is None else own.kind)
                arc.merged = True
                found.append(arc)
            elif own is None:  # a damaged model may list none
                missing.append(new_arc(self.lattice, start, end, 0, "other", ()))
                found.append(missing[len(missing) - 1])
        arcs += missing
        return found


cdef inline Arc better(Arc kept, Arc arc):
    return arc if kept is None or arc.score >= kept.score else kept
