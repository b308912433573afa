"""Counts and proposes recurring strings: two or three characters that no known word covers."""
from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memset

from fastseg.kernels.candidates cimport RECURRING_RULE, band, propose
from fastseg.kernels.hashing cimport scramble
from fastseg.kernels.layout cimport HAN, PLANE_SIZE, RECURRING
from fastseg.kernels.tables cimport fold, roles_of
from fastseg.kernels.workspace cimport room


cdef enum:
    MAX_TEXT_SLOTS = 1 << 20
    MAX_PROBES = 8
    MAX_COUNT = 0xFFFF
    POSSESSIVE = 0x7684  # 的 is a word of its own nearly everywhere
    EMISSION = -30  # in quarter nats: a text has few such words, so each takes a large share of the class


cdef int reset_counter(Workspace* space, Counter* counter, Py_ssize_t characters) except -1 nogil:
    counter.size = 16
    while counter.size < <uint64_t>min(2 * characters, <Py_ssize_t>MAX_TEXT_SLOTS):
        counter.size *= 2
    counter.slots = <uint64_t*>room(&space.recurring, counter.size, 8)
    memset(counter.slots, 0, 8 * counter.size)
    return 0


cdef Py_ssize_t list_strings(const Tables* tables, Workspace* space) noexcept nogil:
    """Put in `active` the starts of two characters that forward matching leaves single.

    `slots` then holds each such character folded, and 0 elsewhere.
    """
    cdef Py_ssize_t position, count = 0, covered = 0
    cdef uint32_t* loose = space.slots
    cdef int32_t* active = space.active
    cdef uint32_t code
    cdef bint single
    for position in range(space.length):
        code = fold(tables, space.codes[position])
        single = (position >= covered) & (space.longest_from[position] == 1)
        covered = covered if position < covered else position + space.longest_from[position]
        single &= (space.classes[position] == HAN) & (code != POSSESSIVE) & (code < PLANE_SIZE)
        loose[position] = code * single
    loose[space.length] = 0
    for position in range(space.length):
        active[count] = position
        count += (loose[position] != 0) & (loose[position + 1] != 0)
    return count


cdef inline uint64_t key_at(const uint32_t* loose, int length) noexcept nogil:
    return <uint64_t>loose[0] << 48 | <uint64_t>loose[1] << 32 | (<uint64_t>loose[2] << 16 if length == 3 else 0)


cdef inline uint64_t* find(const Counter* counter, uint64_t key) noexcept nogil:
    """The key's slot, or else the least used of the slots that it may take."""
    cdef uint64_t first = scramble(key >> 16) >> 32, probe
    cdef uint64_t* slot
    cdef uint64_t* weakest = NULL
    for probe in range(MAX_PROBES):
        slot = counter.slots + ((first + probe) & (counter.size - 1))
        if slot[0] >> 16 == key >> 16 or not slot[0]:
            return slot
        if not weakest or slot[0] & MAX_COUNT < weakest[0] & MAX_COUNT:
            weakest = slot
    return weakest


cdef void count_strings(const Tables* tables, Workspace* space, Counter* counter) noexcept nogil:
    cdef Py_ssize_t index
    cdef const uint32_t* loose
    cdef uint64_t* slot
    cdef uint64_t key
    cdef int length
    for index in range(list_strings(tables, space)):
        if space.active[index] >= space.trusted:
            break
        loose = space.slots + space.active[index]
        for length in range(2, 4 if loose[2] else 3):
            key = key_at(loose, length)
            slot = find(counter, key)
            # In a full table a newcomer wears down the weakest entry, so frequent strings stay and
            # no count is ever too high.
            if slot[0] >> 16 == key >> 16:
                slot[0] += slot[0] & MAX_COUNT != MAX_COUNT
            elif slot[0] & MAX_COUNT > 1:
                slot[0] -= 1
            else:
                slot[0] = key | 1


cdef int propose_recurring(const Tables* tables, Workspace* space, const Counter* counter) except -1 nogil:
    cdef Py_ssize_t index, start
    cdef uint64_t key, entry
    cdef int length, odds
    for index in range(list_strings(tables, space)):
        start = space.active[index]
        for length in range(2, 4 if space.slots[start + 2] else 3):
            key = key_at(space.slots + start, length)
            entry = find(counter, key)[0]
            if entry >> 16 == key >> 16 and entry & MAX_COUNT > 1:
                # Function words recur side by side too, but they seldom begin or end a longer word.
                odds = min(roles_of(tables, space.codes[start]).word_begin, 4) + min(
                    roles_of(tables, space.codes[start + length - 1]).word_end, 4
                )
                propose(
                    space, start, start + length, RECURRING,
                    RECURRING_RULE + 8 * (length - 2) + min(band(odds + 20), 7), EMISSION + 2 * odds - 16 * (length - 2),
                )
    return 0
