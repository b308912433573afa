# The features by which a token is a person, a place or neither. Changing them means training again, and
# giving the weights a section of a new name, since lexicons store them.
from libc.stdint cimport int32_t, uint32_t

from fastseg.lexicon._tables cimport Tables, fold
from fastseg.native._slots cimport feature_slot as slot


cdef enum:
    NAME_FEATURES = 20

cdef enum:  # a slot's weights, in this order
    NO_NAME, PERSON_NAME, PLACE_NAME, NAME_CHOICES


cdef struct Spelt:
    const uint32_t* codes
    const int32_t* ends  # of the tokens, the first of which starts at 0
    Py_ssize_t count
    const Tables* tables  # NULL if the codes are folded already


cdef inline uint32_t plain(const Spelt* text, Py_ssize_t position) noexcept nogil:
    """All digits are alike, and so are line breaks, spaces and the ends of the text."""
    cdef uint32_t code = text.codes[position]
    code = fold(text.tables, code) if text.tables else code
    return 0 if code <= 32 else 48 if 48 <= code <= 57 else code


cdef inline uint32_t neighbour(const Spelt* text, Py_ssize_t token) noexcept nogil:
    """Stands for a token by its first and last characters."""
    if not 0 <= token < text.count:
        return 0
    return plain(text, text.ends[token - 1] if token else 0) << 16 ^ plain(text, text.ends[token] - 1)


cdef inline void hash_name(
    const Spelt* text, Py_ssize_t token, uint32_t mask, uint32_t* slots,
) noexcept nogil:
    cdef Py_ssize_t i, start = text.ends[token - 1] if token else 0, end = text.ends[token]
    cdef uint32_t length = min(end - start, 6), form = min(end - start, 2)
    cdef uint32_t first = plain(text, start), second = plain(text, start + form - 1)
    cdef uint32_t penultimate = plain(text, end - form), last = plain(text, end - 1)
    cdef uint32_t before = neighbour(text, token - 1), after = neighbour(text, token + 1)
    slots[0] = slot(1, first, length)
    slots[1] = slot(2, last, length)
    slots[2] = slot(3, second, length)
    slots[3] = slot(4, first, form)
    slots[4] = slot(5, last, form)
    slots[5] = slot(6, first, second)
    slots[6] = slot(7, penultimate, last)
    slots[7] = slot(8, length, first == second)
    # One template for four places, so that a character is evidence wherever it stands.
    slots[8] = slot(9, first, form)
    slots[9] = slot(9, last, form)
    slots[10] = slot(9, second if length > 2 else 0, form)
    slots[11] = slot(9, penultimate if length > 3 else 0, form)
    slots[12] = slot(10, before, form)
    slots[13] = slot(11, after, form)
    slots[14] = slot(12, before & 0xFFFF, form)
    slots[15] = slot(13, after >> 16, form)
    # Beyond a space or a line break is no context, so that a line's kinds do not depend on the next line.
    slots[16] = slot(14, neighbour(text, token - 2) if before else 0, 0)
    slots[17] = slot(15, neighbour(text, token + 2) if after else 0, 0)
    slots[18] = slot(16, before & 0xFFFF | after >> 16 << 16, length)
    slots[19] = slot(17 + length, first << 16 ^ second, penultimate << 16 ^ last)
    for i in range(NAME_FEATURES):
        slots[i] &= mask
