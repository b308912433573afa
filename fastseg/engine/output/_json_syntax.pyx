"""Walks over the members of a JSON object, and accepts what Python's json module accepts."""
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memchr, memcmp, memcpy

from fastseg.engine.scan._text cimport encode_utf8
from fastseg.native._portable cimport lowest_bit


cdef enum:
    MAX_DEPTH = 1024

cdef const char* ESCAPE_LETTERS = '"\\/bfnrt'
cdef const char* ESCAPED = '"\\/\b\f\n\r\t'


cdef inline Place skip_spaces(Place at, Place end) noexcept nogil:
    while at < end and at[0] in b" \t\r\n":
        at += 1
    return at


cdef inline int hex_value(Place at) noexcept nogil:
    """Of four digits; negative if they are not."""
    cdef int index, value = 0
    for index in range(4):
        if c"0" <= at[index] <= c"9":
            value = value << 4 | at[index] - c"0"
        elif c"a" <= at[index] | 32 <= c"f":
            value = value << 4 | (at[index] | 32) - c"a" + 10
        else:
            return -1
    return value


cdef Place skip_string(Place at, Place end) noexcept nogil:
    cdef uint64_t eight, quotes, slashes, found, ones = 0x0101010101010101ULL
    if at == end or at[0] != c'"':
        return NULL
    at += 1
    while at < end:
        if end - at >= 8:  # the top bit of a byte less one is set only if it was zero
            memcpy(&eight, at, 8)
            quotes, slashes = eight ^ ones * 0x22, eight ^ ones * 0x5C
            found = ((quotes - ones) | (slashes - ones) | (eight - ones * 0x20)) & ~eight & ones * 0x80
            if not found:
                at += 8
                continue
            at += lowest_bit(found) >> 3
        if at[0] == c'"':
            return at + 1
        if at[0] < 0x20:
            return NULL
        if at[0] != c"\\":
            at += 1
        elif end - at >= 6 and at[1] == c"u" and hex_value(at + 2) >= 0:
            at += 6
        elif end - at >= 2 and memchr(ESCAPE_LETTERS, at[1], 8):
            at += 2
        else:
            return NULL
    return NULL


cdef inline Place skip_digits(Place at, Place end) noexcept nogil:
    cdef Place start = at
    while at < end and c"0" <= at[0] <= c"9":
        at += 1
    return at if at > start else NULL


cdef inline Place skip_word(Place at, Place end, const char* word, Py_ssize_t size) noexcept nogil:
    return at + size if end - at >= size and not memcmp(at, word, size) else NULL


cdef Place skip_scalar(Place at, Place end) noexcept nogil:
    if at[0] == c'"':
        return skip_string(at, end)
    if at[0] == c"t" or at[0] == c"n":
        return skip_word(at, end, <const char*>"true" if at[0] == c"t" else <const char*>"null", 4)
    if at[0] == c"f":
        return skip_word(at, end, "false", 5)
    if at[0] == c"N":
        return skip_word(at, end, "NaN", 3)
    at += at[0] == c"-"
    if at < end and at[0] == c"I":
        return skip_word(at, end, "Infinity", 8)
    at = at + 1 if at < end and at[0] == c"0" else skip_digits(at, end)
    if at and at < end and at[0] == c".":
        at = skip_digits(at + 1, end)
    if at and at + 1 < end and at[0] | 32 == c"e":
        at = skip_digits(at + 1 + (at[1] in b"+-"), end)
    return at


cdef inline Place skip_colon(Place at, Place end) noexcept nogil:
    if at:
        at = skip_spaces(at, end)
    return skip_spaces(at + 1, end) if at and at < end and at[0] == c":" else NULL


cdef Place skip_value(Place at, Place end) noexcept nogil:
    cdef uint8_t closers[MAX_DEPTH]
    cdef Py_ssize_t depth = 0
    cdef bint wants_item
    while at and at < end:
        wants_item = False
        if at[0] in b"[{":
            if depth == MAX_DEPTH:
                return NULL
            closers[depth] = at[0] + 2
            at = skip_spaces(at + 1, end)
            wants_item = at < end and at[0] != closers[depth]
            depth += 1
        else:
            at = skip_scalar(at, end)
        while not wants_item:
            if not at or not depth:
                return at
            at = skip_spaces(at, end)
            if at == end or (at[0] != c"," and at[0] != closers[depth - 1]):
                return NULL
            wants_item = at[0] == c","
            depth -= not wants_item
            at += 1
        at = skip_spaces(at, end)
        if closers[depth - 1] == c"}":
            at = skip_colon(skip_string(at, end), end)
    return NULL


cdef Place first_member(Place start, Place end) noexcept nogil:
    """The first key of the object that fills the line. An empty object fails in `read_member`."""
    return skip_spaces(start + 1, end) if start[0] == c"{" else NULL


cdef bint read_member(Member* member, Place at, Place end) noexcept nogil:
    member.key, member.key_end = at, skip_string(at, end)
    member.value = skip_colon(member.key_end, end)
    member.value_end = skip_value(member.value, end)
    if not member.value_end:
        return False
    at = skip_spaces(member.value_end, end)
    member.next = skip_spaces(at + 1, end) if at < end and at[0] == c"," else NULL
    return member.next != NULL or (at + 1 == end and at[0] == c"}")


cdef Py_ssize_t unescape(Place at, Place end, uint8_t* output, bint* has_surrogate) noexcept nogil:
    """Write the inside of a valid string as UTF-8, which is no longer. Returns its size."""
    cdef uint8_t* cursor = output
    cdef uint32_t code, low
    cdef Place slash
    while at < end:
        if at[0] != c"\\":
            slash = <Place>memchr(at, c"\\", end - at)
            slash = slash if slash else end
            memcpy(cursor, at, slash - at)
            cursor += slash - at
            at = slash
        elif at[1] != c"u":
            cursor[0] = ESCAPED[<const char*>memchr(ESCAPE_LETTERS, at[1], 8) - ESCAPE_LETTERS]
            cursor += 1
            at += 2
        else:
            code = hex_value(at + 2)
            at += 6
            if code >> 11 == 0x1B:
                low = hex_value(at + 2) if end - at >= 6 and at[0] == c"\\" and at[1] == c"u" else 0
                if code < 0xDC00 and low >> 10 == 0x37:
                    code = 0x10000 + ((code & 0x3FF) << 10 | low & 0x3FF)
                    at += 6
                else:
                    has_surrogate[0] = True
            cursor += encode_utf8(code, cursor)
    return cursor - output
