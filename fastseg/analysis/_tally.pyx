"""Counts tokens without the GIL, and makes a string only for each different one."""
cimport cython
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy

from fastseg.analysis._slots cimport (
    Slot, Slots, claim, first_slot, hash_step, make_room, next_slot, snug_push, snug_room,
)
from fastseg.analysis._words cimport (
    DEGREE, WANTED, Negation, Word, WordReader, may_start_negation, negation_at,
)
from fastseg.engine._workspace cimport Vector, room
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.run._engine cimport Call
from fastseg.native._portable cimport prefetch, unlikely


cdef enum:
    SHORT = 4  # characters of 16 bits that make a key
    ROUND = 256  # keys whose slots are prefetched together

ctypedef struct Round:
    Py_ssize_t count
    uint64_t keys[ROUND]

ctypedef struct LongWord:
    int64_t count
    Py_ssize_t start  # in `long_codes`
    Py_ssize_t length

ctypedef struct Ranked:
    int64_t count
    uint64_t key  # the first four characters, as far as they tell the order
    const uint32_t* codes  # NULL if the key is the whole word
    Py_ssize_t length

cdef uint64_t[SHORT + 1] KEPT_BITS = [
    0, 0xFFFF000000000000ULL, 0xFFFFFFFF00000000ULL, 0xFFFFFFFFFFFF0000ULL, 0xFFFFFFFFFFFFFFFFULL,
]


cdef inline uint64_t short_key(const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    """The characters themselves, the first in the top bits. 0 if they do not fit, or end in a NUL."""
    if unlikely(length > SHORT or (codes[0] | codes[1] | codes[2] | codes[3]) >> 16):
        return careful_key(codes, length)
    return (
        <uint64_t>codes[0] << 48 | <uint64_t>codes[1] << 32 | <uint64_t>codes[2] << 16 | codes[3]
    ) & KEPT_BITS[length] & -<uint64_t>(codes[length - 1] != 0)


cdef uint64_t careful_key(const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    """The same, without a look past the word's end."""
    cdef uint64_t key = 0
    cdef Py_ssize_t index
    if length > SHORT or not codes[length - 1]:
        return 0
    for index in range(length):
        if codes[index] >> 16:
            return 0
        key |= <uint64_t>codes[index] << 48 - 16 * index
    return key


cdef inline const uint32_t* spelling(const Ranked* word, uint32_t* spare) noexcept nogil:
    cdef int index
    if word.codes:
        return word.codes
    for index in range(SHORT):
        spare[index] = <uint16_t>(word.key >> 48 - 16 * index)
    return spare


cdef bint is_spelt_before(const Ranked* first, const Ranked* second) noexcept nogil:
    cdef uint32_t spare[2 * SHORT]
    cdef const uint32_t* left = spelling(first, spare)
    cdef const uint32_t* right = spelling(second, spare + SHORT)
    cdef Py_ssize_t index
    for index in range(min(first.length, second.length)):
        if left[index] != right[index]:
            return left[index] < right[index]
    return first.length < second.length


cdef inline bint is_before(const Ranked* first, const Ranked* second) noexcept nogil:
    if unlikely(first.key == second.key) and first.count == second.count:
        return is_spelt_before(first, second)
    return (first.count > second.count) | ((first.count == second.count) & (first.key < second.key))


cdef Ranked* sort(Ranked* words, Ranked* spare, Py_ssize_t size) noexcept nogil:
    """Gives the array that holds the result. Merges without a branch take a third of the time of qsort."""
    cdef Py_ssize_t left, right, middle, end, at, width = 1
    cdef bint takes_right
    while width < size:
        end = 0
        while end < size:
            at = left = end
            middle = right = min(left + width, size)
            end = min(middle + width, size)
            while left < middle and right < end:
                takes_right = is_before(words + right, words + left)
                spare[at] = words[left + takes_right * (right - left)]
                at, left, right = at + 1, left + 1 - takes_right, right + takes_right
            memcpy(spare + at, words + (left if left < middle else right), (end - at) * sizeof(Ranked))
        words, spare, width = spare, words, 2 * width
    return words


cdef Ranked ranked_long(const LongWord* word, const uint32_t* codes) noexcept nogil:
    cdef Ranked ranked = Ranked(word.count, 0, codes + word.start, word.length)
    cdef Py_ssize_t index
    for index in range(min(word.length, SHORT)):
        if ranked.codes[index] >= 0xFFFF:
            ranked.key |= 0xFFFFFFFFFFFFFFFFULL >> 16 * index
            break
        ranked.key |= <uint64_t>ranked.codes[index] << 48 - 16 * index
    return ranked


cdef Ranked ranked_short(const Slot* slot) noexcept nogil:
    cdef Ranked ranked = Ranked(slot.value, slot.key, NULL, SHORT)
    while not <uint16_t>(slot.key >> 64 - 16 * ranked.length):
        ranked.length -= 1
    return ranked


cdef Py_ssize_t end_of_joined(const Word* words, Negation negation) noexcept nogil:
    """The end of the words to count as one, or 0 unless the filters drop the negator and keep its word."""
    cdef Py_ssize_t index
    if negation.negator < 0 or words[negation.negator].traits & WANTED:
        return 0
    if negation.is_backward:
        return negation.end if words[negation.negator - 1].traits & WANTED else 0
    for index in range(negation.end - 1, negation.negator, -1):
        if words[index].traits & WANTED and (index == negation.end - 1 or not words[index].role & DEGREE):
            return index + 1
    return 0


@cython.final
cdef class Tally(WordReader):
    """The counts of one thread."""

    cdef Slots short_words  # to their counts
    cdef Slots long_hashes  # to their positions in `long_words`
    cdef Vector long_words
    cdef Vector long_codes

    def __init__(self, tags=None, Py_ssize_t min_length=1):
        self.choose(tags, min_length)

    def __dealloc__(self):
        free(self.short_words.slots)
        free(self.long_hashes.slots)
        free(self.long_words.items)
        free(self.long_codes.items)

    cdef int add(self, Call call) except -1 nogil:
        if self.wants or self.min_length > 1 or self.has_stop_words:
            return WordReader.add(self, call)
        cdef const uint32_t* codes = call.result.tokens.codes
        cdef const int32_t* starts = call.result.tokens.starts
        cdef const int32_t* ends = call.result.tokens.ends
        cdef Py_ssize_t token
        cdef Round waiting
        waiting.count = 0
        for token in range(call.result.tokens.count):
            self.queue(&waiting, codes + starts[token], ends[token] - starts[token])
        return self.settle(&waiting)

    cdef int take(self, Word* words, Py_ssize_t count, const uint32_t* codes) except -1 nogil:
        cdef Py_ssize_t end, at = 0, plain_end = 0
        cdef Negation negation
        cdef Round waiting
        waiting.count = 0
        while at < count:
            end = 0
            if may_start_negation(words, count, at, codes) and at >= plain_end:
                negation = negation_at(words, count, at, codes)
                end, plain_end = end_of_joined(words, negation), negation.body
            if end or words[at].traits & WANTED:
                end = max(end, at + 1)
                self.queue(&waiting, codes + words[at].start, words[end - 1].end - words[at].start)
            at = max(end, at + 1)
        return self.settle(&waiting)

    cdef inline int queue(self, Round* waiting, const uint32_t* codes, Py_ssize_t length) except -1 nogil:
        cdef uint64_t key = short_key(codes, length)
        if unlikely(not key):
            return self.add_long(codes, length, 1)
        if self.short_words.size:
            prefetch(first_slot(&self.short_words, key))
        waiting.keys[waiting.count] = key
        waiting.count += 1
        return self.settle(waiting) if unlikely(waiting.count == ROUND) else 0

    cdef int settle(self, Round* waiting) except -1 nogil:
        make_room(&self.short_words, waiting.count)
        cdef Slots table = self.short_words
        cdef Slot* slot
        cdef Py_ssize_t index
        for index in range(waiting.count):
            slot = first_slot(&table, waiting.keys[index])
            if unlikely(slot.key != waiting.keys[index]):
                slot = claim(&table, waiting.keys[index])
            slot.value += 1
        self.short_words.used, waiting.count = table.used, 0
        return 0

    cdef int add_long(self, const uint32_t* codes, Py_ssize_t length, int64_t count) except -1 nogil:
        cdef uint64_t key = 0
        cdef Py_ssize_t index
        cdef LongWord* word
        for index in range(length):
            key = hash_step(key, codes[index])
        key |= 1
        make_room(&self.long_hashes, 1)
        cdef Slot* slot = first_slot(&self.long_hashes, key)
        while slot.key:
            word = <LongWord*>self.long_words.items + slot.value
            if slot.key == key and word.length == length and not memcmp(
                <uint32_t*>self.long_codes.items + word.start, codes, 4 * length
            ):
                word.count += count
                return 0
            slot = next_slot(&self.long_hashes, slot)
        memcpy(snug_room(&self.long_codes, length, 4), codes, 4 * length)
        (<LongWord*>snug_push(&self.long_words, sizeof(LongWord)))[0] = LongWord(
            count, self.long_codes.size, length
        )
        slot[0] = Slot(key, self.long_words.size - 1)
        self.long_codes.size += length
        self.long_hashes.used += 1
        return 0

    def read(self, engine, texts, granularity=None):
        WordReader.read(self, engine, texts, granularity)
        free(self.words.items)  # a group's tally waits with its counts alone
        free(self.codes.items)
        self.words = self.codes = Vector(NULL, 0, 0)

    def absorb(self, Tally other not None):
        cdef Py_ssize_t index
        cdef const LongWord* word
        make_room(&self.short_words, other.short_words.used)
        for index in range(other.short_words.size):
            if other.short_words.slots[index].key:
                claim(&self.short_words, other.short_words.slots[index].key).value += (
                    other.short_words.slots[index].value
                )
        for index in range(other.long_words.size):
            word = <LongWord*>other.long_words.items + index
            self.add_long(<uint32_t*>other.long_codes.items + word.start, word.length, word.count)

    def ranked(self, int64_t min_count, Py_ssize_t top):
        """The words and their counts, commonest first and then by code point. Whitespace is left out."""
        cdef Buffer memory = Buffer()
        cdef Py_ssize_t index, size = 0
        cdef uint32_t spare[SHORT]
        cdef Ranked* words = <Ranked*>room(
            &memory.vector, self.short_words.used + self.long_words.size, 2 * sizeof(Ranked)
        )
        with nogil:
            for index in range(self.short_words.size):
                if self.short_words.slots[index].value >= max(min_count, 1):
                    words[size] = ranked_short(self.short_words.slots + index)
                    size += 1
            for index in range(self.long_words.size):
                words[size] = ranked_long(
                    <LongWord*>self.long_words.items + index, <uint32_t*>self.long_codes.items
                )
                size += words[size].count >= min_count
            words = sort(words, words + size, size)
        cdef list found = [], counts = []
        for index in range(size):
            word = PyUnicode_FromKindAndData(4, spelling(words + index, spare), words[index].length)
            if len(found) == top:
                break
            if not (<str>word).isspace():
                found.append(word)
                counts.append(words[index].count)
        return found, counts
