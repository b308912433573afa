"""Counts and proposes recurring strings: two or three characters that no known word covers."""
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.string cimport memset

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


cdef Py_ssize_t list_strings(const Tables* tables, Workspace* space) noexcept nogil:
    """Put in `loose_starts` the starts of two characters that forward matching leaves single.

    From each, `loose_codes` holds three folded characters, of which the last is 0 unless it is single too.
    """
    cdef const uint8_t* longest_from = space.longest_from
    cdef uint32_t* loose = space.guess.loose_codes
    cdef int32_t* loose_starts = space.guess.loose_starts
    cdef Py_ssize_t position = 0, index, found = 0, count = 0, length = space.length
    while position < length:
        loose_starts[found] = position
        found += (longest_from[position] | longest_from[position + 1]) == 1
        position += longest_from[position]
    for index in range(found):
        position = loose_starts[count] = loose_starts[index]
        loose[position] = loose_code(tables, space, position)
        loose[position + 1] = loose_code(tables, space, position + 1)
        loose[position + 2] = loose_code(tables, space, position + 2) * (longest_from[position + 2] == 1)
        count += (loose[position] != 0) & (loose[position + 1] != 0)
    return count


cdef inline uint64_t key_at(const uint32_t* loose, int length) noexcept nogil:
    return <uint64_t>loose[0] << 48 | <uint64_t>loose[1] << 32 | <uint64_t>(loose[2] * (length == 3)) << 16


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


cdef bint count_strings(const Tables* tables, Workspace* space, Counter* counter) noexcept nogil:
    """Returns whether any string was met again."""
    cdef bint recurs = False
    cdef Py_ssize_t index
    cdef const uint32_t* loose
    cdef uint64_t* slot
    cdef uint64_t key
    cdef int length
    for index in range(list_strings(tables, space)):
        if space.guess.loose_starts[index] >= space.trusted:
            break
        loose = space.guess.loose_codes + space.guess.loose_starts[index]
        for length in range(2, 4 if loose[2] else 3):
            key = key_at(loose, length)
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


cdef int propose_recurring(const Tables* tables, Workspace* space, const Counter* counter) except -1 nogil:
    cdef Py_ssize_t index, start
    cdef uint64_t key, entry
    cdef int length, odds
    for index in range(list_strings(tables, space)):
        start = space.guess.loose_starts[index]
        for length in range(2, 4 if space.guess.loose_codes[start + 2] else 3):
            key = key_at(space.guess.loose_codes + start, length)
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
