"""The words of a document that may be keywords, and the best of them.

A word is known by a hash of its folded characters, so that 電池 and 电池, or iPhone and iphone, are one.
"""
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from fastseg.engine._workspace cimport Vector, push, room
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._tokens cimport KINDS, Tokens
from fastseg.analysis._page_rank cimport Link, page_rank
from fastseg.analysis._slots cimport Slot, Slots, claim, find, first_slot, hash_step, make_room
from fastseg.analysis._tag_filter cimport TagFilter
from fastseg.native._portable cimport prefetch
from fastseg.native._records cimport (
    DATE, DIGIT, EMAIL, EMOJI, HAN, NUMBER, NUMERAL, PLANE_SIZE, PUNCT, SPACE, TIME, URL, USER,
)


cdef extern from "Python.h" nogil:
    bint is_letter "Py_UNICODE_ISALPHA"(Py_UCS4 character)

cdef enum:
    WINDOW = 5  # two words are linked if they fit in so many tokens
    NO_WORDS = (
        1 << NUMBER | 1 << DATE | 1 << TIME | 1 << URL | 1 << EMAIL | 1 << EMOJI | 1 << PUNCT | 1 << SPACE
    )

cdef double DAMPING = 0.85

ctypedef struct Facts:  # in the value of a Slot
    float rarity  # its inverse document frequency
    int32_t is_barred

ctypedef struct Term:
    uint64_t key
    int64_t count
    Py_ssize_t start  # of its first spelling in `codes`
    int32_t length
    bint is_users

ctypedef struct Mention:
    int64_t position  # in tokens
    int64_t term


cdef inline Facts facts_in(const Slot* slot) noexcept nogil:
    cdef Facts facts
    memcpy(&facts, &slot.value, sizeof(Facts))
    return facts


cdef class Vocabulary:
    """How rare each word is, and which are never keywords. It does not change once it is in use."""

    cdef uint16_t folds[PLANE_SIZE]
    cdef Slots words
    cdef float unknown

    def __init__(self, dict folds not None, float unknown):
        """`unknown` is the rarity of a word that is not added."""
        cdef Py_ssize_t code, folded
        for code in range(PLANE_SIZE):
            self.folds[code] = code
        for code, folded in folds.items():
            if 0 <= code < PLANE_SIZE and 0 <= folded < PLANE_SIZE:
                self.folds[code] = folded
        self.unknown = unknown
        make_room(&self.words, 1)

    def __dealloc__(self):
        free(self.words.slots)

    cdef inline uint64_t step(self, uint64_t key, uint32_t code) noexcept nogil:
        return hash_step(key, self.folds[code] if code < PLANE_SIZE else code)

    cdef int set(self, uint64_t key, float rarity, bint bars) except -1:
        """Barring a word keeps its rarity, for when it is the user's."""
        make_room(&self.words, 1)
        cdef Facts facts = self.facts(key)
        facts = Facts(facts.rarity, True) if bars else Facts(rarity, facts.is_barred)
        memcpy(&claim(&self.words, key).value, &facts, sizeof(Facts))
        return 0

    cdef inline Facts facts(self, uint64_t key) noexcept nogil:
        cdef const Slot* slot = find(&self.words, key)
        return facts_in(slot) if slot.key else Facts(self.unknown, False)

    def add(self, str lines not None, float rarity=0, bint bars=False, Py_UCS4 separator="\n"):
        """Give the words a rarity, or bar them."""
        cdef uint64_t key = 0
        cdef Py_UCS4 character
        for character in lines + separator:
            if character != separator:
                key = self.step(key, character)
            elif key:
                self.set(key | 1, rarity, bars)
                key = 0

    def add_frequencies(self, Frequencies seen not None):
        """Smoothed, so that a word of every document still weighs a little."""
        cdef Py_ssize_t index
        cdef Slot slot
        make_room(&self.words, seen.counts.used)
        for index in range(seen.counts.size):
            slot = seen.counts.slots[index]
            if slot.key:
                self.set(slot.key, log((seen.documents + 1.0) / slot.value), False)


cdef class Frequencies:
    """In how many documents each word stands."""

    cdef Slots counts
    cdef readonly int64_t documents

    def __dealloc__(self):
        free(self.counts.slots)

    def add(self, Terms document not None):
        cdef Py_ssize_t index
        make_room(&self.counts, document.terms.size)
        for index in range(document.terms.size):
            claim(&self.counts, (<Term*>document.terms.items)[index].key).value += 1
        self.documents += document.terms.size > 0


cdef bint is_quantity(const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    """Whether a token that starts with a digit is one such as 100ml or 256GB. 5G and 3D are words."""
    cdef Py_ssize_t at
    for at in range(length):
        if codes[at] >= 0x3000:
            return False
    return length > 2 or not c"A" <= codes[1] <= c"Z"


cdef inline bint is_wordlike(const Tokens* tokens, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Whether it has a letter. Numerals alone are a number, whatever the settings."""
    cdef Py_ssize_t at
    if tokens.classes[start] == DIGIT and is_quantity(tokens.codes + start, end - start):
        return False
    for at in range(start, end):
        if tokens.classes[at] == HAN or (tokens.classes[at] != NUMERAL and is_letter(tokens.codes[at])):
            return True
    return False


cdef inline bint is_worse(const double* scores, int64_t term, int64_t other) noexcept nogil:
    """Of two that tie, the one that came first is the better."""
    return scores[term] < scores[other] or (scores[term] == scores[other] and term > other)


cdef inline void sink(int64_t* heap, Py_ssize_t size, Py_ssize_t at, const double* scores) noexcept nogil:
    """The worst term is on top."""
    cdef int64_t term = heap[at]
    cdef Py_ssize_t child = 2 * at + 1
    while child < size:
        child += child + 1 < size and is_worse(scores, heap[child + 1], heap[child])
        if not is_worse(scores, heap[child], term):
            break
        heap[at], at, child = heap[child], child, 2 * child + 1
    heap[at] = term


cdef void select_best(int64_t* terms, Py_ssize_t count, Py_ssize_t top, const double* scores) noexcept nogil:
    """Put the best `top` first, in order."""
    cdef Py_ssize_t index
    for index in range(top // 2 - 1, -1, -1):
        sink(terms, top, index, scores)
    for index in range(top, count if top else 0):
        if is_worse(scores, terms[0], terms[index]):
            terms[0] = terms[index]
            sink(terms, top, 0, scores)
    for index in range(top - 1, 0, -1):
        terms[0], terms[index] = terms[index], terms[0]
        sink(terms, index, 0, scores)


cdef class Terms:
    """One document, which may come in several texts. With `linked`, TextRank weighs it, and not TF-IDF."""

    cdef Vocabulary vocabulary
    cdef TagFilter tags
    cdef bint linked
    cdef Slots numbers  # each term's, plus 1
    cdef Vector terms
    cdef Vector codes
    cdef Vector mentions
    cdef int64_t position

    def __cinit__(self, Vocabulary vocabulary not None, TagFilter tags, bint linked):
        self.vocabulary, self.tags, self.linked = vocabulary, tags, linked

    def __dealloc__(self):
        free(self.numbers.slots)
        free(self.terms.items)
        free(self.codes.items)
        free(self.mentions.items)

    cdef inline Py_ssize_t count_term(self, Term term, const uint32_t* codes) except -1 nogil:
        cdef Slot* slot = claim(&self.numbers, term.key)
        if slot.value:
            (<Term*>self.terms.items)[slot.value - 1].count += term.count
        else:
            prefetch(first_slot(&self.vocabulary.words, term.key))
            memcpy(room(&self.codes, term.length, 4), codes, 4 * term.length)
            term.start = self.codes.size
            self.codes.size += term.length
            (<Term*>push(&self.terms, sizeof(Term)))[0] = term
            slot.value = self.terms.size
        return slot.value - 1

    cdef int add_tokens(self, const Tokens* tokens) except -1 nogil:
        cdef Py_ssize_t token, at, start, end, number
        cdef uint64_t key
        cdef uint8_t kind
        cdef bint filters = self.tags is not None
        make_room(&self.numbers, tokens.count)
        room(&self.terms, tokens.count, sizeof(Term))
        room(&self.codes, tokens.last, 4)
        for token in range(tokens.count):
            start, end, kind = tokens.starts[token], tokens.ends[token], tokens.kinds[token]
            if kind != USER and (
                end - start < 2 or NO_WORDS >> kind & 1 or not is_wordlike(tokens, start, end)
            ):
                continue
            if filters and not self.tags.allows(tokens, token):
                continue
            key = 0
            for at in range(start, end):
                key = self.vocabulary.step(key, tokens.codes[at])
            number = self.count_term(Term(key | 1, 1, 0, end - start, kind == USER), tokens.codes + start)
            if self.linked:
                (<Mention*>push(&self.mentions, sizeof(Mention)))[0] = Mention(self.position + token, number)
        self.position += tokens.count
        return 0

    def add(self, Engine engine not None, text, int granularity):
        cdef Call call = engine.begin_result(text, KINDS | (0 if self.tags is None else self.tags.wants))
        cdef const Tokens* tokens
        call.job.granularity = granularity
        try:
            while tokens := call.next_tokens():
                self.add_tokens(tokens)
        finally:
            engine.end(call)

    def absorb(self, Terms following not None):
        cdef const Term* terms = <const Term*>following.terms.items
        cdef Mention mention
        cdef Py_ssize_t index
        make_room(&self.numbers, following.terms.size)
        for index in range(following.terms.size):
            self.count_term(terms[index], <uint32_t*>following.codes.items + terms[index].start)
        for index in range(following.mentions.size):
            mention = (<Mention*>following.mentions.items)[index]
            (<Mention*>push(&self.mentions, sizeof(Mention)))[0] = Mention(
                self.position + mention.position, find(&self.numbers, terms[mention.term].key).value - 1
            )
        self.position += following.position

    cdef int rank(self, double* scores, const int64_t* kept, Py_ssize_t count) except -1:
        """TextRank among the kept terms."""
        cdef Buffer links = Buffer(), memory = Buffer()
        cdef double* ranks = <double*>room(&memory.vector, count + self.terms.size, 8)
        cdef int64_t* nodes = <int64_t*>(ranks + count)
        cdef const Mention* mentions = <const Mention*>self.mentions.items
        cdef Py_ssize_t index, later, first, second
        for index in range(self.terms.size):
            nodes[index] = -1
        for index in range(count):
            nodes[kept[index]] = index
        for index in range(self.mentions.size):
            first = nodes[mentions[index].term]
            for later in range(index + 1, self.mentions.size if first >= 0 else 0):
                if mentions[later].position - mentions[index].position >= WINDOW:
                    break
                second = nodes[mentions[later].term]
                if second >= 0 and second != first:
                    (<Link*>push(&links.vector, sizeof(Link)))[0] = Link(first, second)
        page_rank(ranks, count, <Link*>links.vector.items, NULL, links.vector.size, DAMPING)
        for index in range(count):
            scores[kept[index]] = ranks[index]
        return 0

    def best(self, Py_ssize_t top):
        """Up to `top` pairs of a word and its weight."""
        cdef const Term* terms = <const Term*>self.terms.items
        cdef double* scores = <double*>room(&self.mentions, self.terms.size, 16)  # the spare end is scratch
        cdef int64_t* kept = <int64_t*>(scores + self.terms.size)
        cdef Py_ssize_t index, count = 0
        cdef double total = 0
        cdef Facts facts
        for index in range(self.terms.size):
            facts = self.vocabulary.facts(terms[index].key)
            if terms[index].is_users or not facts.is_barred:
                scores[index], kept[count] = <double>facts.rarity * terms[index].count, index
                total += terms[index].count
                count += 1
        if self.linked:
            self.rank(scores, kept, count)
            total = 1
        top = min(top, count)
        select_best(kept, count, top, scores)
        return [
            (self.word(terms + kept[index]), scores[kept[index]] / total) for index in range(top)
        ]

    cdef str word(self, const Term* term):
        return PyUnicode_FromKindAndData(4, <uint32_t*>self.codes.items + term.start, term.length)
