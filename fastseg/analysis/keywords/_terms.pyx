"""The words and phrases of a document that may be keywords. It grows with their number, not with the text."""
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.math cimport log
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy

from fastseg.analysis._page_rank cimport Link
from fastseg.analysis._slots cimport Slot, claim, hash_step, make_room, snug_push, snug_room
from fastseg.analysis.keywords._vocabulary cimport LISTED, Vocabulary
from fastseg.engine._workspace cimport room
from fastseg.engine.output._buffer cimport Buffer


cdef class Terms:
    def __dealloc__(self):
        free(self.numbers.slots)
        free(self.terms.items)
        free(self.spelling_numbers.slots)
        free(self.spellings.items)
        free(self.first_spellings.items)
        free(self.codes.items)
        free(self.link_numbers.slots)
        free(self.links.items)
        free(self.link_counts.items)

    def __len__(self):
        return self.terms.size

    def __sizeof__(self):
        """Of what is in use."""
        return (
            sizeof(Slot) * (self.numbers.used + self.spelling_numbers.used + self.link_numbers.used)
            + (sizeof(Term) + 4) * self.terms.size + sizeof(Spelling) * self.spellings.size
            + 4 * self.codes.size + (sizeof(Link) + sizeof(double)) * self.links.size
        )

    cdef int expect(self, Py_ssize_t count) except -1 nogil:
        """Make room for so many terms at once, which spares a short text most of its allocations."""
        make_room(&self.numbers, count)
        snug_room(&self.terms, count, sizeof(Term))
        snug_room(&self.spellings, count, sizeof(Spelling))
        snug_room(&self.first_spellings, count, 4)
        snug_room(&self.codes, 3 * count, 4)
        return 0

    cdef Py_ssize_t add_term(self, const Term* more) except -1 nogil:
        """Add mentions that come after those so far, and give the term's number. `spell` comes next."""
        make_room(&self.numbers, 1)
        cdef Slot* slot = claim(&self.numbers, more.key)
        cdef Term* term
        if not slot.value:
            term = <Term*>snug_push(&self.terms, sizeof(Term))
            term[0] = more[0]
            term.spelling, slot.value = -1, self.terms.size
            (<int32_t*>snug_push(&self.first_spellings, 4))[0] = -1
        else:
            term = <Term*>self.terms.items + slot.value - 1
            term.count += more.count
            term.lines += more.lines if term.last < self.line_start else 0
            term.fitness += more.fitness
            term.standing |= more.standing
            term.last, term.rarity = more.last, max(term.rarity, more.rarity)
        return slot.value - 1

    cdef int spell(self, int32_t number, const uint32_t* codes, int32_t size, int64_t count) except -1 nogil:
        cdef Spelling* spellings = <Spelling*>self.spellings.items
        cdef Term* term = <Term*>self.terms.items + number
        cdef int32_t* first = <int32_t*>self.first_spellings.items + number
        cdef int32_t at, index = first[0]
        cdef uint64_t key
        cdef Slot* slot
        if index < 0:
            index = first[0] = term.spelling = self.spellings.size
        elif spellings[index].length != size or memcmp(
            <uint32_t*>self.codes.items + spellings[index].start, codes, 4 * size
        ):
            key = hash_step(term.key, 0)
            for at in range(size):
                key = hash_step(key, codes[at])
            make_room(&self.spelling_numbers, 1)
            slot = claim(&self.spelling_numbers, key | 1)
            index = slot.value = slot.value or self.spellings.size
        if index == self.spellings.size:
            memcpy(snug_room(&self.codes, size, 4), codes, 4 * size)
            snug_push(&self.spellings, sizeof(Spelling))
            spellings = <Spelling*>self.spellings.items
            spellings[index] = Spelling(0, self.codes.size, size, number)
            self.codes.size += size
        spellings[index].count += count
        if spellings[index].count + (index < term.spelling) > spellings[term.spelling].count:
            term.spelling = index
        return 0

    cdef int link(self, int32_t first, int32_t second, double count) except -1 nogil:
        """Two different terms stand near each other."""
        make_room(&self.link_numbers, 1)
        cdef Slot* slot = claim(&self.link_numbers, <uint64_t>max(first, second) << 32 | min(first, second))
        if not slot.value:
            (<Link*>snug_push(&self.links, sizeof(Link)))[0] = Link(first, second)
            (<double*>snug_push(&self.link_counts, sizeof(double)))[0] = 0
            slot.value = self.links.size
        (<double*>self.link_counts.items)[slot.value - 1] += count
        return 0

    cdef str word(self, Py_ssize_t number):
        cdef Spelling spelling = (<Spelling*>self.spellings.items)[(<Term*>self.terms.items)[number].spelling]
        return PyUnicode_FromKindAndData(4, <uint32_t*>self.codes.items + spelling.start, spelling.length)

    def absorb(self, Terms following not None, *, bint as_one_line=False, bint only_recurring=False):
        """Add the lines that follow. With `only_recurring`, a phrase that they hold once is forgotten."""
        cdef Buffer memory = Buffer()
        cdef int32_t* numbers = <int32_t*>room(&memory.vector, following.terms.size, 4)
        cdef const uint32_t* codes = <uint32_t*>following.codes.items
        cdef const double* link_counts = <double*>following.link_counts.items
        cdef Py_ssize_t index
        cdef Term term
        cdef Spelling spelling
        cdef Link link
        self.line_start = self.position
        for index in range(following.terms.size):
            term = (<Term*>following.terms.items)[index]
            term.first += self.position
            term.last += self.position
            term.lines = 1 if as_one_line else term.lines
            numbers[index] = -1 if only_recurring and term.count == 1 and not term.standing & WORD else (
                self.add_term(&term)
            )
        for index in range(following.spellings.size):
            spelling = (<Spelling*>following.spellings.items)[index]
            if numbers[spelling.term] >= 0:
                self.spell(numbers[spelling.term], codes + spelling.start, spelling.length, spelling.count)
        for index in range(following.links.size):
            link = (<Link*>following.links.items)[index]
            self.link(numbers[link.first], numbers[link.second], link_counts[index])
        self.position += following.position
        self.lines += following.lines > 0 if as_one_line else following.lines

    def list_in(self, Vocabulary vocabulary not None):
        """Give each term its rarity among the lines, so that one of every line still weighs a little."""
        cdef const Term* terms = <Term*>self.terms.items
        cdef Py_ssize_t index
        for index in range(self.terms.size):
            vocabulary.set(terms[index].key, LISTED, log((self.lines + 1.0) / terms[index].lines))
