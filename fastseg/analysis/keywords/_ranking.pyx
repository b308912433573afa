"""The best of a document's terms, by each method. docs/jobs.md gives the formulas in words."""
cimport cython
from libc.math cimport log, sqrt
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc

from fastseg.analysis._folding cimport folded_step
from fastseg.analysis._page_rank cimport Link, page_rank
from fastseg.analysis._slots cimport Slot, Slots, claim, find, make_room
from fastseg.analysis.keywords._terms cimport DOUBTFUL, WORD, Spelling, Term, Terms


cdef double DAMPING = 0.85
cdef double FULL_LENGTH = 4  # characters, past which a phrase gains nothing
cdef double LATE = 0.5  # what a phrase loses by first standing at the very end
cdef double REPEATED = 0.5  # and by saying nothing that better phrases have not said
cdef double NEVER_ALONE = 0.25  # what is left to one that stands only inside better phrases


@cython.final
@cython.no_gc
cdef class Heap:
    """Terms by their scores. Of two that tie, the one that came first is the better."""

    cdef double* scores  # by term
    cdef double* first_scores  # as they were added
    cdef int32_t* terms
    cdef Py_ssize_t size

    def __cinit__(self, Py_ssize_t capacity):
        self.scores = <double*>malloc(capacity * (2 * sizeof(double) + sizeof(int32_t)) + 1)
        if not self.scores:
            raise MemoryError
        self.first_scores, self.terms = self.scores + capacity, <int32_t*>(self.scores + 2 * capacity)

    def __dealloc__(self):
        free(self.scores)

    cdef inline void add(self, int32_t term, double score) noexcept:
        """`arrange` comes after the last."""
        self.terms[self.size], self.scores[term], self.first_scores[term] = term, score, score
        self.size += 1

    cdef inline bint is_better(self, int32_t term, int32_t other) noexcept:
        cdef const double* scores = self.scores
        return scores[term] > scores[other] or (scores[term] == scores[other] and term < other)

    cdef inline void sink(self, Py_ssize_t at) noexcept:
        cdef int32_t term = self.terms[at]
        cdef Py_ssize_t child = 2 * at + 1
        while child < self.size:
            child += child + 1 < self.size and self.is_better(self.terms[child + 1], self.terms[child])
            if not self.is_better(self.terms[child], term):
                break
            self.terms[at], at, child = self.terms[child], child, 2 * child + 1
        self.terms[at] = term

    cdef inline void arrange(self) noexcept:
        cdef Py_ssize_t at
        for at in range(self.size // 2 - 1, -1, -1):
            self.sink(at)

    cdef inline int32_t pop(self) noexcept:
        cdef int32_t best = self.terms[0]
        self.size -= 1
        self.terms[0] = self.terms[self.size]
        self.sink(0)
        return best


cdef list best_pairs(Terms document, Heap heap, Py_ssize_t top):
    cdef int32_t term
    cdef list pairs = []
    heap.arrange()
    while heap.size and len(pairs) < top:
        term = heap.pop()
        pairs.append((document.word(term), heap.scores[term]))
    return pairs


cdef double count_words(Terms document) noexcept:
    cdef const Term* terms = <Term*>document.terms.items
    cdef Py_ssize_t index
    cdef double total = 0
    for index in range(document.terms.size):
        total += terms[index].count if terms[index].standing & WORD else 0
    return total or 1


def tfidf(Terms document not None, Py_ssize_t top):
    cdef const Term* terms = <Term*>document.terms.items
    cdef Heap heap = Heap(document.terms.size)
    cdef double total = count_words(document)
    cdef Py_ssize_t index
    for index in range(document.terms.size):
        heap.add(index, <double>terms[index].rarity * terms[index].count / total)
    return best_pairs(document, heap, top)


def textrank(Terms document not None, Py_ssize_t top):
    cdef Heap heap = Heap(document.terms.size)
    cdef Py_ssize_t index
    page_rank(
        heap.scores, document.terms.size, <Link*>document.links.items, <double*>document.link_counts.items,
        document.links.size, DAMPING,
    )
    for index in range(document.terms.size):
        heap.add(index, heap.scores[index])
    return best_pairs(document, heap, top)


cdef inline Spelling spelling_of(Terms document, int32_t term) noexcept:
    return (<Spelling*>document.spellings.items)[(<Term*>document.terms.items)[term].spelling]


cdef double phrase_weight(Terms document, int32_t number) noexcept:
    cdef const Term* term = <Term*>document.terms.items + number
    cdef Spelling spelling = spelling_of(document, number)
    cdef const uint32_t* codes = <uint32_t*>document.codes.items + spelling.start
    cdef double length = 0, words = document.position
    cdef Py_ssize_t index
    for index in range(min(spelling.length, 8)):
        length += 0.5 if codes[index] < 0x2E80 else 1  # a letter says less than a Chinese character
    return (
        term.fitness * term.rarity * min(length, FULL_LENGTH) / FULL_LENGTH
        * (1 - LATE * term.first / words) * (1 + (term.last - term.first) / words)
    )


cdef double novelty(Terms document, int32_t term, Slots* said, bint says) except -1:
    """What is left of a phrase's weight after those chosen. With `says`, it is chosen too.

    `said` has their Latin words and their pairs of other characters, each with the highest count among them.
    """
    cdef Spelling spelling = spelling_of(document, term)
    cdef const uint32_t* codes = <uint32_t*>document.codes.items + spelling.start
    cdef int64_t count = (<Term*>document.terms.items)[term].count
    cdef Py_ssize_t at = 0, parts = 0, found = 0, held = 0
    cdef uint64_t key
    cdef Slot* slot
    if says:
        make_room(said, spelling.length)
    while at < spelling.length:
        if codes[at] >= 128:
            at += 1
            if at == spelling.length or codes[at] < 128:
                continue
            key = folded_step(folded_step(0, codes[at - 1]), codes[at]) | 1
        else:
            key = 0
            while at < spelling.length and c" " < codes[at] < 128:
                key = folded_step(key, codes[at])
                at += 1
            if not key:
                at += 1
                continue
        if says:
            slot = claim(said, key)
            slot.value = max(slot.value, count)
        else:
            slot = find(said, key)
            parts, found, held = parts + 1, found + (slot.value > 0), held + (slot.value >= count)
    return 1 if not found else NEVER_ALONE if held == parts else 1 - REPEATED * found / parts


def phrases(Terms document not None, Py_ssize_t top):
    """Each that is chosen lowers those that overlap it, so that a short list says many things."""
    cdef const Term* terms = <Term*>document.terms.items
    cdef Heap heap = Heap(document.terms.size)
    cdef double score, total = count_words(document)
    cdef Slots said = Slots(NULL, 0, 0, 0)
    cdef int32_t term
    cdef list pairs = []
    for term in range(document.terms.size):
        if terms[term].standing != DOUBTFUL or terms[term].count > 1:
            heap.add(term, phrase_weight(document, term) / total)
    heap.arrange()
    try:
        make_room(&said, 63)  # enough for most lists, and so empty that a look-up seldom probes twice
        while heap.size and len(pairs) < top:
            term = heap.terms[0]
            score = heap.first_scores[term] * novelty(document, term, &said, False)
            if score < heap.scores[term]:
                heap.scores[term] = score
                heap.sink(0)
            else:
                novelty(document, heap.pop(), &said, True)
                pairs.append((document.word(term), heap.scores[term]))
    finally:
        free(said.slots)
    return pairs


cdef double count_presences(Terms document) noexcept:
    cdef const Term* terms = <Term*>document.terms.items
    cdef Py_ssize_t index
    cdef double total = 0
    for index in range(document.terms.size):
        total += terms[index].lines
    return total


cdef inline double log_odds(double count, double total) noexcept:
    return log(count / max(total - count, 0.5))


def contrasts(list groups not None, Py_ssize_t top):
    """For each group, up to `top` rows of a term, its weight, and its share of lines inside and outside.

    The weight is the z-score of the log odds ratio, with the whole collection as the prior (Monroe, Colaresi
    and Quinn, 2008). The odds are among a group's terms, so that longer texts do not lift every word.
    """
    cdef Terms group, whole = Terms()
    for group in groups:
        whole.absorb(group)
    cdef const Term* terms = <Term*>whole.terms.items
    cdef const Term* own
    cdef double inside, outside, prior, size, total = count_presences(whole)
    cdef Py_ssize_t index, number
    cdef Heap heap
    cdef list rows, found = []
    for group in groups:
        own, heap, size, rows = <Term*>group.terms.items, Heap(group.terms.size), count_presences(group), []
        for index in range(group.terms.size):
            number = find(&whole.numbers, own[index].key).value - 1
            inside, prior = own[index].lines, terms[number].lines
            outside = prior - inside
            if (inside > 1 or own[index].standing & WORD) and (
                inside * (whole.lines - group.lines) > outside * group.lines
            ):
                heap.add(index, (
                    log_odds(inside + prior, size + total) - log_odds(outside + prior, 2 * total - size)
                ) / sqrt(1 / (inside + prior) + 1 / (outside + prior)))
        heap.arrange()
        while heap.size and len(rows) < top and heap.scores[heap.terms[0]] > 0:
            index = heap.pop()
            number = find(&whole.numbers, own[index].key).value - 1
            inside, outside = own[index].lines, terms[number].lines - own[index].lines
            shares = inside / group.lines, outside / (whole.lines - group.lines)
            rows.append((whole.word(number), heap.scores[index], *shares))
        found.append(rows)
    return found
