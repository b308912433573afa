"""Counts and proposes recurring strings: two or three characters that no known word covers."""
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from fastseg.engine._workspace cimport room
from fastseg.engine.oov._candidates cimport RECURRING_RULE, band, propose
from fastseg.lexicon._tables cimport fold, roles_of
from fastseg.native._hashing cimport scramble
from fastseg.native._records cimport HAN, PLANE_SIZE, RECURRING


cdef enum:
    MAX_TEXT_SLOTS = 1 << 20
    MAX_PROBES = 8
    MAX_COUNT = 0xFFFF
    POSSESSIVE = 0x7684  # 的 is a word of its own nearly everywhere
    EMISSION = -30  # in quarter nats: a text has few such words, so each takes a large share of the class


cdef int reset_counter(Workspace* space, Counter* counter, Py_ssize_t characters) except -1 nogil:
    counter.size = 32
    while counter.size < <uint64_t>min(characters, <Py_ssize_t>MAX_TEXT_SLOTS):
        counter.size *= 2
    counter.slots = <uint64_t*>room(&space.recurring, counter.size, 8)
    memset(counter.slots, 0, 8 * counter.size)
    return 0


cdef inline uint32_t loose_code(
    const Tables* tables, const Workspace* space, Py_ssize_t position,
) noexcept nogil:
    cdef uint32_t code = fold(tables, space.codes[position])
    return code * ((space.classes[position] == HAN) & (code != POSSESSIVE) & (code < PLANE_SIZE))


cdef Py_ssize_t list_starts(Workspace* space) noexcept nogil:
    """Put in `loose_starts` the starts of two Han characters that forward matching leaves single."""
    cdef const uint8_t* longest_from = space.longest_from
    cdef const uint8_t* classes = space.classes
    cdef int32_t* starts = space.guess.loose_starts
    cdef Py_ssize_t position, reach = 0, count = 0
    for position in range(space.length):  # by character, so that no load waits for the one before
        starts[count] = position
        count += (
            (position == reach) & ((longest_from[position] | longest_from[position + 1]) == 1)
            & ((classes[position] | classes[position + 1]) == HAN)
        )
        reach += longest_from[position] & -(position == reach)
    return count


cdef inline uint64_t triple_at(const Tables* tables, const Workspace* space, Py_ssize_t start) noexcept nogil:
    """The key of three characters, of which the last is 0 unless it is single too; 0 if there are not two."""
    cdef uint64_t first = loose_code(tables, space, start), second = loose_code(tables, space, start + 1)
    cdef uint64_t third = loose_code(tables, space, start + 2) * (space.longest_from[start + 2] == 1)
    return (first << 48 | second << 32 | third << 16) * ((first != 0) & (second != 0))


cdef inline int longest_string(uint64_t triple) noexcept nogil:
    return 3 if triple & 0xFFFF0000U else 2 if triple else 0


cdef inline uint64_t key_of(uint64_t triple, int length) noexcept nogil:
    return triple if length == 3 else triple >> 32 << 32


cdef inline uint64_t* find(const Counter* counter, uint64_t key) noexcept nogil:
    """The key's slot, or else the least used of the slots that it may take."""
    cdef uint64_t first = scramble(key >> 16) >> 32
    cdef int probe
    cdef uint64_t* slot
    cdef uint64_t* weakest = NULL
    for probe in range(MAX_PROBES):
        slot = counter.slots + ((first + probe) & (counter.size - 1))
        if slot[0] >> 16 == key >> 16 or not slot[0]:
            return slot
        if not weakest or slot[0] & MAX_COUNT < weakest[0] & MAX_COUNT:
            weakest = slot
    return weakest


cdef bint count_at(
    const Tables* tables, const Workspace* space, Counter* counter, const int32_t* starts, Py_ssize_t count,
) noexcept nogil:
    """Returns whether any string was met again."""
    cdef bint recurs = False
    cdef Py_ssize_t index
    cdef uint64_t* slot
    cdef uint64_t triple, key
    cdef int length
    for index in range(count):
        if starts[index] >= space.trusted:
            break
        triple = triple_at(tables, space, starts[index])
        for length in range(2, longest_string(triple) + 1):
            key = key_of(triple, length)
            slot = find(counter, key)
            # In a full table a newcomer wears down the weakest entry, so frequent strings stay and
            # no count is ever too high.
            if slot[0] >> 16 == key >> 16:
                slot[0] += slot[0] & MAX_COUNT != MAX_COUNT
                recurs = True
            elif slot[0] & MAX_COUNT > 1:
                slot[0] -= 1
            else:
                slot[0] = key | 1
    return recurs


cdef int propose_at(
    const Tables* tables, Workspace* space, const Counter* counter, const int32_t* starts, Py_ssize_t count,
) except -1 nogil:
    cdef Py_ssize_t index, start
    cdef uint64_t triple, key, entry
    cdef int length, odds
    for index in range(count):
        start = starts[index]
        triple = triple_at(tables, space, start)
        for length in range(2, longest_string(triple) + 1):
            key = key_of(triple, length)
            entry = find(counter, key)[0]
            if entry >> 16 == key >> 16 and entry & MAX_COUNT > 1:
                # Function words recur side by side too, but they seldom begin or end a longer word.
                odds = min(roles_of(tables, space.codes[start]).word_begin, 4) + min(
                    roles_of(tables, space.codes[start + length - 1]).word_end, 4
                )
                propose(
                    space, start, start + length, RECURRING,
                    RECURRING_RULE + 8 * (length - 2) + min(band(odds + 20), 7),
                    EMISSION + 2 * odds - 16 * (length - 2),
                )
    return 0


cdef void count_strings(const Tables* tables, Workspace* space, Counter* counter) noexcept nogil:
    count_at(tables, space, counter, space.guess.loose_starts, list_starts(space))


cdef int propose_recurring(const Tables* tables, Workspace* space, const Counter* counter) except -1 nogil:
    return propose_at(tables, space, counter, space.guess.loose_starts, list_starts(space))


cdef bint may_recur(const Workspace* space, const int32_t* starts, Py_ssize_t count) noexcept nogil:
    """False for most short texts, at the cost of a bit for each pair of symbols."""
    cdef uint64_t seen[64]
    cdef uint64_t bit, again = 0
    cdef uint32_t pair
    cdef Py_ssize_t index
    memset(seen, 0, sizeof(seen))
    for index in range(count):
        memcpy(&pair, space.symbols + starts[index], 4)
        bit = scramble(pair) >> 52
        again |= seen[bit >> 6] >> (bit & 63)
        seen[bit >> 6] |= 1ULL << (bit & 63)
    return again & 1


cdef Py_ssize_t position_of(const Workspace* space, Py_ssize_t position, Py_ssize_t byte) noexcept nogil:
    while space.byte_offsets[position] < byte:
        position += 1
    return position


cdef int propose_own(const Tables* tables, Workspace* space, Offsets packed) except -1 nogil:
    """Count and propose within a piece that is a whole text, or within each text that was packed into it."""
    cdef const int32_t* starts = space.guess.loose_starts
    cdef const int32_t* end = starts + list_starts(space)
    cdef Py_ssize_t count = end - starts, first, last = 0, length = space.length
    cdef Counter counter
    while starts < end:
        if packed.next:
            while packed.next[1] <= space.byte_offsets[starts[0]]:
                packed.next += 2
            count = 1
            while starts + count < end and space.byte_offsets[starts[count]] < packed.next[1]:
                count += 1
        if count > 1 and may_recur(space, starts, count):
            if packed.next:  # the same size of counter as the text would have alone, so the same counts
                first = position_of(space, last, packed.next[0])
                last = position_of(space, first, packed.next[1])
                length = last - first
            reset_counter(space, &counter, length)
            if count_at(tables, space, &counter, starts, count):
                propose_at(tables, space, &counter, starts, count)
        starts += count
    return 0
