"""Counts tokens without the GIL, and makes a string only for each different one."""
from cpython.dict cimport PyDict_SetItem
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free, qsort
from libc.string cimport memcmp, memcpy

from fastseg.engine._workspace cimport Vector, push, room
from fastseg.engine.oov._candidates cimport RECURRING_STRINGS
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.output._format cimport Format
from fastseg.engine.run._engine cimport Call, Engine, text_of_str
from fastseg.engine.run._job cimport proposals
from fastseg.engine.run._packing cimport PACK_GAP, PACK_SIZE, may_pack
from fastseg.engine.run._tags cimport Labeller
from fastseg.engine.run._tokens cimport BYTES, TAGS, Tokens
from fastseg.engine.scan._text cimport Text, text_of
from fastseg.analysis._slots cimport Slot, Slots, claim, first_slot, hash_step, make_room, next_slot
from fastseg.analysis._tag_filter cimport TagFilter
from fastseg.native._portable cimport prefetch, unlikely


cdef enum:
    SHORT = 4  # characters of 16 bits that make a key
    ROUND = 256  # keys whose slots are prefetched together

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


cdef int by_rank(const void* one, const void* other) noexcept nogil:
    cdef const Ranked* first = <const Ranked*>one
    cdef const Ranked* second = <const Ranked*>other
    if first.count != second.count:
        return -1 if first.count > second.count else 1
    if first.key != second.key:
        return -1 if first.key < second.key else 1
    cdef uint32_t spare[2 * SHORT]
    cdef const uint32_t* left = spelling(first, spare)
    cdef const uint32_t* right = spelling(second, spare + SHORT)
    cdef Py_ssize_t index
    for index in range(min(first.length, second.length)):
        if left[index] != right[index]:
            return -1 if left[index] < right[index] else 1
    return (first.length > second.length) - (first.length < second.length)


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


cdef inline void widen(uint16_t* to, const Text* text) noexcept nogil:
    cdef Py_ssize_t index
    if text.width == 2:
        memcpy(to, text.data, 2 * text.size)
    else:
        for index in range(text.size):
            to[index] = text.data[index]


cdef class Tally(Format):
    """The counts of one thread. As a Format it writes nothing."""

    cdef Slots short_words  # to their counts
    cdef Slots long_hashes  # to their positions in `long_words`
    cdef Vector long_words
    cdef Vector long_codes
    cdef uint64_t waiting[ROUND]
    cdef Py_ssize_t waiting_count
    cdef TagFilter tags

    def __init__(self, TagFilter tags=None):
        self.wants, self.tags = BYTES, tags
        if tags is not None:
            self.wants |= tags.wants
            self.tag_names = tags.names
        make_room(&self.short_words, ROUND)

    def __dealloc__(self):
        free(self.short_words.slots)
        free(self.long_hashes.slots)
        free(self.long_words.items)
        free(self.long_codes.items)

    cdef int add(self, const Tokens* tokens) except -1 nogil:
        cdef const uint32_t* codes = tokens.codes
        cdef const int32_t* starts = tokens.starts
        cdef const int32_t* ends = tokens.ends
        cdef Py_ssize_t token, waiting = self.waiting_count
        cdef Slots table = self.short_words
        cdef bint filters = self.tags is not None
        cdef uint64_t key
        for token in range(tokens.count):
            if filters and not self.tags.allows(tokens, token):
                continue
            key = short_key(codes + starts[token], ends[token] - starts[token])
            if unlikely(not key):
                self.add_long(codes + starts[token], ends[token] - starts[token], 1)
                continue
            prefetch(first_slot(&table, key))
            self.waiting[waiting] = key
            waiting += 1
            if waiting == ROUND:
                self.waiting_count, waiting = ROUND, 0
                self.settle()
                table = self.short_words
        self.waiting_count = waiting
        return 0

    cdef int finish(self) except -1 nogil:
        return 0

    cdef int settle(self) except -1 nogil:
        make_room(&self.short_words, ROUND)
        cdef Slots table = self.short_words
        cdef Slot* slot
        cdef Py_ssize_t index
        for index in range(self.waiting_count):
            slot = first_slot(&table, self.waiting[index])
            if unlikely(slot.key != self.waiting[index]):
                slot = claim(&table, self.waiting[index])
            slot.value += 1
        self.short_words.used, self.waiting_count = table.used, 0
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
        memcpy(room(&self.long_codes, length, 4), codes, 4 * length)
        (<LongWord*>push(&self.long_words, sizeof(LongWord)))[0] = LongWord(
            count, self.long_codes.size, length
        )
        slot[0] = Slot(key, self.long_words.size - 1)
        self.long_codes.size += length
        self.long_hashes.used += 1
        return 0

    cdef int add_text(self, Call call, Text* text) except -1 nogil:
        call.result.start(&call.job, text, &call.space)
        while call.result.next(&call.job, text, &call.space):
            self.add(&call.result.tokens)
        return 0

    cdef int add_packed(self, Call call, Text* texts, Py_ssize_t count, bint packs) except -1 nogil:
        """Short texts are cut together. They need not be parted again, since line feeds are not counted."""
        cdef uint16_t pack[PACK_SIZE]
        cdef Py_ssize_t index, gap, size = 0
        cdef Text whole
        for index in range(count + 1):
            if size and (index == count or size + texts[index].size + PACK_GAP > PACK_SIZE):
                whole, size = text_of(pack, 2, size), 0
                self.add_text(call, &whole)
            if index == count:
                break
            if packs and texts[index].width <= 2 and texts[index].size + PACK_GAP <= PACK_SIZE:
                widen(pack + size, texts + index)
                size += texts[index].size + PACK_GAP
                for gap in range(size - PACK_GAP, size):
                    pack[gap] = c"\n"
            else:
                self.add_text(call, texts + index)
        return 0

    cdef int add_interruptibly(self, Engine engine, text) except -1:
        cdef Call call = engine.begin_result(text, self.wants & ~BYTES)
        cdef const Tokens* tokens
        try:
            while tokens := call.next_tokens():
                self.add(tokens)
        finally:
            engine.end(call)
        return 0

    def add_strings(self, Engine engine not None, list strings not None):
        """Count the tokens of each str. The list must stay as it is meanwhile."""
        cdef Buffer texts = Buffer()
        cdef Text text
        for string in strings:
            text = text_of_str(string)
            if text.size > 1 << 20 or (engine.guided and engine.needs_guidance(string)):
                self.add_interruptibly(engine, string)
            else:
                (<Text*>push(&texts.vector, sizeof(Text)))[0] = text
        cdef Labeller labeller = engine.tag_source() if self.wants & TAGS else None
        cdef Call call = engine.begin()
        cdef bint packs = may_pack(&call.job) and (labeller is None or labeller.kernel != NULL)
        packs &= not proposals(&call.job) & RECURRING_STRINGS  # which are counted within each text
        try:
            call.result.want(&call.job, self.wants & ~BYTES, labeller)
            with nogil:
                self.add_packed(call, <Text*>texts.vector.items, texts.vector.size, packs)
        finally:
            engine.end(call)

    def absorb(self, Tally other not None):
        cdef Py_ssize_t index
        cdef const LongWord* word
        other.settle()
        make_room(&self.short_words, other.short_words.used)
        for index in range(other.short_words.size):
            if other.short_words.slots[index].key:
                claim(&self.short_words, other.short_words.slots[index].key).value += (
                    other.short_words.slots[index].value
                )
        for index in range(other.long_words.size):
            word = <LongWord*>other.long_words.items + index
            self.add_long(<uint32_t*>other.long_codes.items + word.start, word.length, word.count)

    def fill(self, counts, Py_ssize_t min_length):
        """The commonest word comes first, and ties go by code point. Whitespace is left out."""
        cdef Buffer memory = Buffer()
        cdef Py_ssize_t index, size = 0
        cdef uint32_t spare[SHORT]
        self.settle()
        cdef Ranked* words = <Ranked*>room(
            &memory.vector, self.short_words.used + self.long_words.size, sizeof(Ranked)
        )
        with nogil:
            for index in range(self.short_words.size):
                if self.short_words.slots[index].key:
                    words[size] = ranked_short(self.short_words.slots + index)
                    size += 1
            for index in range(self.long_words.size):
                words[size] = ranked_long(
                    <LongWord*>self.long_words.items + index, <uint32_t*>self.long_codes.items
                )
                size += 1
            qsort(words, size, sizeof(Ranked), by_rank)
        for index in range(size):
            if words[index].length >= min_length:
                word = PyUnicode_FromKindAndData(4, spelling(words + index, spare), words[index].length)
                if not (<str>word).isspace():
                    PyDict_SetItem(counts, word, words[index].count)
