"""From scores to names: the best spans, and then the best again, with a bonus for the names of this text."""
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from fastseg.engine._workspace cimport Vector, push, room
from fastseg.entities._labels cimport ALONE, BEGINS, CONTINUES, ENDS, FORBIDDEN, LANES, NAME_KINDS, ROLES
from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport unlikely

from fastseg.tokens import Token


cdef extern from "Python.h":
    Py_UCS4 PyUnicode_READ(int kind, const void* data, Py_ssize_t index) noexcept nogil

cpdef enum:
    LONGEST_REPEAT = 16  # characters; it bounds the work at each place of the text
    FIRST_BONUS = 6  # in the steps of a score, for a name that was found once
    DOUBLING_BONUS = 5  # and more for each doubling of that count
    FULL_SHARE = 40  # percent of a string's occurrences: found in fewer, it has less of the bonus
    LEAST_SHARE = 10  # and in fewer than this, none
    STRAY_SHARE = 40  # 宋江道 is 宋江 with a stray character, if it has less than this share of those of 宋江

cdef enum:
    PERSON = 0
    LEAST_WITHOUT_GIL = 1024  # characters
    NEVER = -0x10000000

KIND_NAMES = "person", "place", "organization"

cdef struct Span:
    Py_ssize_t start
    Py_ssize_t end
    int kind

cdef struct Name:  # a string that the first pass found
    uint64_t key  # a hash of it; 0 in an empty slot
    Py_ssize_t found[NAME_KINDS]
    Py_ssize_t occurrences
    Py_ssize_t start  # of one mention
    int length  # 0 for what only begins a name

cdef struct Repeat:  # an occurrence of a name
    Py_ssize_t start
    const Name* name

cdef struct Step:  # the best way to this gap that leaves no name open
    int64_t score
    int32_t length  # of the name that ends here, or 0
    int32_t kind

cdef struct Reading:
    const void* text
    int width
    Py_ssize_t size
    const signed char* scores
    Name* names
    uint64_t mask
    Vector spans
    Vector repeats
    Vector table
    Vector steps


cdef inline int64_t score_of(const signed char* scores, int kind, int role) noexcept nogil:
    cdef int64_t score = scores[ROLES * kind + role]
    return score + NEVER * (score == FORBIDDEN)


cdef inline uint64_t extended(const Reading* reading, uint64_t key, Py_ssize_t position) noexcept nogil:
    cdef uint64_t code = PyUnicode_READ(reading.width, reading.text, position)
    return scramble((key >> 32 | key << 32) + code) | 1


cdef inline Name* slot_for(const Reading* reading, uint64_t key) noexcept nogil:
    cdef uint64_t slot = key >> 32 & reading.mask
    while reading.names[slot].key and reading.names[slot].key != key:
        slot = (slot + 1) & reading.mask
    return reading.names + slot


cdef Name* name_at(const Reading* reading, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    cdef uint64_t key = 0
    cdef Py_ssize_t position
    for position in range(start, end):
        key = extended(reading, key, position)
    return slot_for(reading, key)


cdef int bonus_of(const Name* name, int kind) noexcept nogil:
    cdef Py_ssize_t found = name.found[kind], share = 100 * found // name.occurrences
    cdef int bonus = FIRST_BONUS
    while found > 1:
        bonus, found = bonus + DOUBLING_BONUS, found >> 1
    return bonus * min(share, <Py_ssize_t>FULL_SHARE) // FULL_SHARE if share >= LEAST_SHARE else 0


cdef void try_repeat(const Reading* reading, const Repeat* repeat, Step* steps) noexcept nogil:
    """`steps` starts at the repeat's start. It offers the whole string as a name to the gap at its end."""
    cdef const signed char* scores = reading.scores + LANES * repeat.start
    cdef int kind, position, length = repeat.name.length
    cdef int64_t score
    for kind in range(NAME_KINDS):
        score = bonus_of(repeat.name, kind)
        if score:
            score += steps.score + score_of(scores, kind, BEGINS)
            for position in range(1, length - 1):
                score += score_of(scores + LANES * position, kind, CONTINUES)
            score += score_of(scores + LANES * (length - 1), kind, ENDS)
            if score > steps[length].score:
                steps[length] = Step(score, length, kind)


cdef int decode(Reading* reading) except -1 nogil:
    """Fill `spans` with those whose scores sum highest. Ties favour no name, and then the longer one."""
    cdef Py_ssize_t position, count, size = reading.size
    cdef Step* steps = <Step*>room(&reading.steps, size + 1, sizeof(Step))
    cdef const Repeat* repeat = <const Repeat*>reading.repeats.items
    cdef const Repeat* last = repeat + reading.repeats.size
    cdef const signed char* scores = reading.scores
    cdef int64_t unfinished[NAME_KINDS]
    cdef int32_t lengths[NAME_KINDS]
    cdef int64_t before, score
    cdef int kind
    cdef Step best
    cdef Span* spans
    memset(steps, 0, (size + 1) * sizeof(Step))
    for kind in range(NAME_KINDS):
        unfinished[kind], lengths[kind] = NEVER, 0
    for position in range(size):
        while unlikely(repeat < last and repeat.start == position):
            try_repeat(reading, repeat, steps + position)
            repeat += 1
        before, best = steps[position].score, steps[position + 1]
        if before >= best.score:
            best = Step(before, 0, 0)
        for kind in range(NAME_KINDS):
            score = unfinished[kind] + score_of(scores, kind, ENDS)
            if unlikely(score > best.score):
                best = Step(score, lengths[kind] + 1, kind)
            score = before + score_of(scores, kind, ALONE)
            if unlikely(score > best.score):
                best = Step(score, 1, kind)
            score = before + score_of(scores, kind, BEGINS)
            unfinished[kind] += score_of(scores, kind, CONTINUES)
            lengths[kind] = (lengths[kind] & -<int32_t>(unfinished[kind] >= score)) + 1
            unfinished[kind] = max(unfinished[kind], score)
        steps[position + 1] = best
        scores += LANES
    reading.spans.size, position = 0, size
    while position:
        best = steps[position]
        if unlikely(best.length):
            (<Span*>push(&reading.spans, sizeof(Span)))[0] = Span(position - best.length, position, best.kind)
        position -= max(best.length, 1)
    spans, count = <Span*>reading.spans.items, reading.spans.size
    for position in range(count // 2):
        spans[position], spans[count - 1 - position] = spans[count - 1 - position], spans[position]
    return 0


cdef int grow_table(Reading* reading, uint64_t size) except -1 nogil:
    cdef Vector old = reading.table
    cdef uint64_t slot, old_size = reading.mask + 1 if old.items else 0
    reading.table = Vector(NULL, 0, 0)
    try:
        reading.names = <Name*>memset(room(&reading.table, size, sizeof(Name)), 0, size * sizeof(Name))
        reading.mask = size - 1
        for slot in range(old_size):
            if (<Name*>old.items)[slot].key:
                slot_for(reading, (<Name*>old.items)[slot].key)[0] = (<Name*>old.items)[slot]
    finally:
        free(old.items)
    return 0


cdef int count_names(Reading* reading) except -1 nogil:
    """Enter the spans into the table, with their beginnings of two characters or more."""
    cdef const Span* span
    cdef Py_ssize_t index, position
    cdef uint64_t key, filled = 0
    cdef Name* name = NULL
    grow_table(reading, 2 * LONGEST_REPEAT)
    for index in range(reading.spans.size):
        span = <const Span*>reading.spans.items + index
        if 1 < span.end - span.start <= LONGEST_REPEAT:
            if 3 * filled > reading.mask:
                grow_table(reading, 4 * (reading.mask + 1))
            key = extended(reading, 0, span.start)
            for position in range(span.start + 1, span.end):
                key = extended(reading, key, position)
                name = slot_for(reading, key)
                filled += not name.key
                name.key = key
            name.found[span.kind] += 1
            name.start, name.length = span.start, span.end - span.start
    return 0


cdef int list_repeats(Reading* reading) except -1 nogil:
    """List and count each name's occurrences. One inside a longer name counts only if that may be a stray."""
    cdef const Span* span = <const Span*>reading.spans.items
    cdef const Span* last = span + reading.spans.size - 1
    cdef Py_ssize_t start, end, spare
    cdef uint64_t key
    cdef Name* name
    for start in range(reading.size - 1):
        key = extended(reading, 0, start)
        for end in range(start + 2, min(start + LONGEST_REPEAT, reading.size) + 1):
            key = extended(reading, key, end - 1)
            name = slot_for(reading, key)
            if not name.key:
                break
            if name.length:
                while span < last and span.end <= start:
                    span += 1
                spare = span.end - span.start - name.length
                if start < span.start or end > span.end or spare <= (name.found[<int>PERSON] > 0):
                    name.occurrences += 1
                    (<Repeat*>push(&reading.repeats, sizeof(Repeat)))[0] = Repeat(start, name)
    return 0


cdef void drop_strays(Reading* reading) noexcept nogil:
    """A stray gets no bonus, so it stays only where the scores prefer it by more than the shorter one's."""
    cdef Py_ssize_t index, side, count = 0
    cdef Repeat* repeats = <Repeat*>reading.repeats.items
    cdef const Name* name
    cdef const Name* shorter
    cdef bint is_stray
    for index in range(reading.repeats.size):
        name, is_stray = repeats[index].name, False
        for side in range(2 if name.length > 2 else 0):
            shorter = name_at(reading, name.start + side, name.start + side + name.length - 1)
            if shorter.found[<int>PERSON] > name.found[<int>PERSON]:
                is_stray |= 100 * name.occurrences < STRAY_SHARE * shorter.occurrences
        repeats[count] = repeats[index]
        count += not is_stray
    reading.repeats.size = count


cdef bint is_settled(const Reading* reading) noexcept nogil:
    """Whether every occurrence was found, and each name with one kind. Bonuses then change nothing."""
    cdef const Name* name
    cdef Py_ssize_t index
    for index in range(reading.repeats.size):
        name = (<const Repeat*>reading.repeats.items)[index].name
        if max(name.found[0], name.found[1], name.found[2]) < name.occurrences:
            return False
    return True


cdef int read(Reading* reading, bint twice) except -1 nogil:
    decode(reading)
    if twice and reading.spans.size:
        count_names(reading)
        list_repeats(reading)
        if reading.repeats.size > 1 and not is_settled(reading):
            drop_strays(reading)
            decode(reading)
    return 0


cdef signed char highest(const signed char* scores, Py_ssize_t count) noexcept nogil:
    cdef signed char best = 0
    cdef Py_ssize_t index
    for index in range(count):
        best = max(best, scores[index])
    return best


def best_names(str text not None, bytearray scores not None, bint twice=True):
    """The names of a text, as Tokens in order. `twice` asks for the second pass."""
    if len(scores) != LANES * len(text):
        raise ValueError("the scores do not fit the text")
    cdef Reading reading
    cdef const Span* span
    cdef Py_ssize_t index
    cdef list names = []
    cdef tuple fields
    if not highest(<const signed char*><char*>scores, len(scores)):  # most short texts
        return names
    memset(&reading, 0, sizeof(reading))
    reading.text, reading.width = PyUnicode_DATA(text), PyUnicode_KIND(text)
    reading.size, reading.scores = len(text), <const signed char*><char*>scores
    try:
        if reading.size < LEAST_WITHOUT_GIL:
            read(&reading, twice)
        else:
            with nogil:
                read(&reading, twice)
        for index in range(reading.spans.size):
            span = <const Span*>reading.spans.items + index
            fields = text[span.start:span.end], span.start, span.end, KIND_NAMES[span.kind]
            names.append(tuple.__new__(Token, fields))
        return names
    finally:
        free(reading.spans.items)
        free(reading.repeats.items)
        free(reading.table.items)
        free(reading.steps.items)
