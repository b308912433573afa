"""Index terms from the engine's result: folded characters, their pairs, and the words of the cut."""
cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from fastseg.engine._workspace cimport Vector, room
from fastseg.engine.output._format cimport Rewriter
from fastseg.engine.output._strings cimport joined, strings_of
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._tokens cimport OVER_READ, Tokens
from fastseg.engine.scan._text cimport encode_codes
from fastseg.native._portable cimport unlikely
from fastseg.search._folded cimport (
    CODE_MASK, IDEOGRAPH, NUMERIC, PARTING, ROLE_SHIFT, SIGN, UNSEEN, continues, entry_of, opens_with_year,
    plane_entries,
)


cpdef enum:
    UNITS = 1  # each ideograph, and each run of letters or of digits
    PAIRS = 2
    WORDS = 4

cdef enum:
    SPARE = 4  # the carried character before a piece, and what is read past its end


cdef class TermLister(Rewriter):
    """Its `terms` are spans of its own folded copy of a piece, which starts with the last piece's end."""

    cdef int parts
    cdef uint32_t carried  # the entry of the last character, so that a pair spans two pieces
    cdef Tokens terms
    cdef Vector numbers, roles, encoded

    def __cinit__(self, int parts=UNITS | PAIRS | WORDS):
        self.parts = parts
        self.begin()

    def __dealloc__(self):
        free(self.numbers.items)
        free(self.roles.items)
        free(self.encoded.items)

    cdef void begin(self) noexcept nogil:
        self.carried = PARTING << ROLE_SHIFT

    cdef int list_terms(self, const Tokens* tokens) except -1 nogil:
        cdef Py_ssize_t size = tokens.last - tokens.first + SPARE
        cdef uint32_t* codes = <uint32_t*>room(&self.numbers, 9 * size, 4)
        cdef int32_t* places = <int32_t*>codes + size  # of each of the piece's characters in `codes`
        cdef int32_t* word_ends = places + size
        cdef uint8_t* roles = <uint8_t*>room(&self.roles, size, 1)
        cdef const uint32_t* plane = plane_entries()
        cdef uint32_t entry
        cdef Py_ssize_t position, token, count = 1
        codes[0], roles[0] = self.carried & CODE_MASK, self.carried >> ROLE_SHIFT
        for position in range(tokens.first, tokens.last):
            entry = entry_of(plane, tokens.codes[position])
            places[position - tokens.first] = count
            codes[count], roles[count] = entry & CODE_MASK, entry >> ROLE_SHIFT
            count += entry >> ROLE_SHIFT != UNSEEN
        places[tokens.last - tokens.first] = count
        codes[count], codes[count + 1], roles[count] = 0, 0, PARTING
        self.carried = codes[count - 1] | roles[count - 1] << ROLE_SHIFT
        memset(word_ends, 0, 4 * size)
        for token in range(tokens.count if self.parts & WORDS else 0):
            word_ends[places[tokens.starts[token] - tokens.first]] = places[tokens.ends[token] - tokens.first]
        self.terms.codes, self.terms.last = codes, count
        self.list_spans(roles, word_ends, word_ends + size, word_ends + 4 * size)
        return 0

    cdef void list_spans(
        self, const uint8_t* roles, const int32_t* word_ends, int32_t* starts, int32_t* ends,
    ) noexcept nogil:
        """Each span is written, and then counted or not, which spares the branches."""
        cdef bint units = (self.parts & UNITS) != 0, pairs = (self.parts & PAIRS) != 0
        cdef int32_t start, end, run_end = 0, last = self.terms.last
        cdef Py_ssize_t count = pairs and roles[0] == roles[1] == IDEOGRAPH
        cdef bint is_ideograph
        starts[0], ends[0] = 0, 2
        for start in range(1, last):
            is_ideograph = roles[start] == IDEOGRAPH
            starts[count], ends[count] = start, start + 1
            count += units & is_ideograph
            starts[count], ends[count] = start, start + 2
            count += pairs & is_ideograph & (roles[start + 1] == IDEOGRAPH)
            if unlikely(IDEOGRAPH < roles[start] <= NUMERIC) and units and start >= run_end:
                run_end = start + 1
                while continues(roles[start], roles[run_end]):
                    run_end += 1
                if run_end == start + 8 and opens_with_year(self.terms.codes + start):
                    starts[count], ends[count] = start, start + 4
                    count += 1
                starts[count], ends[count] = start, run_end
                count += 1
            end = start
            if unlikely(roles[start] > SIGN):  # a word may open with a mark, as #话题 does
                while end < word_ends[start] and roles[end] > SIGN:
                    end += 1
            starts[count], ends[count] = start, word_ends[start]
            count += end < word_ends[start]
        self.terms.starts, self.terms.ends, self.terms.count = starts, ends, count

    cdef const Tokens* rewritten(self, const Tokens* tokens) except NULL nogil:
        self.list_terms(tokens)
        cdef Py_ssize_t last = self.terms.last
        cdef uint32_t* offsets = <uint32_t*>room(&self.encoded, 8 * last + 4 + OVER_READ, 1)
        cdef uint8_t* utf8 = <uint8_t*>(offsets + last + 1)
        encode_codes(self.terms.codes, last, utf8, offsets)
        self.terms.utf8, self.terms.byte_offsets = utf8, offsets
        self.terms.classes = <uint8_t*>memset(self.roles.items, 0, last + 1)  # no term holds whitespace
        return &self.terms


cdef list idle = [None]  # a lister to use again, which spares a short text three allocations


def terms(Engine engine not None, text, int parts=UNITS | PAIRS | WORDS):
    cdef Call call = engine.begin_result(text, 0)
    cdef const Tokens* tokens
    cdef list found = None
    cdef TermLister lister
    try:
        with cython.critical_section(idle):
            lister, idle[0] = idle[0], None
        if lister is None:
            lister = TermLister()
        lister.parts = parts
        lister.begin()
        while tokens := call.next_tokens():
            lister.list_terms(tokens)
            tokens = &lister.terms
            found = joined(found, strings_of(tokens.codes, tokens.starts, tokens.ends, tokens.count))
        idle[0] = lister
        return [] if found is None else found
    finally:
        engine.end(call)
