"""From a text to the characters that a trained model labels, and from its labels back to tokens."""

from cpython.unicode cimport Py_UNICODE_ISSPACE, PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int64_t, uint8_t, uint32_t

from fastseg.kernels.layout cimport (
    EXTENDER, HAN, JOINER, LETTER, PICTOGRAPH, PREPENDER, REGIONAL, UNSPACED_LETTER, WHITESPACE,
)

import numpy as np


cdef extern from "unicode_classes.h" nogil:
    const unsigned int* CLASS_RUNS "FS_CLASS_RUNS"
    enum: CLASS_RUN_COUNT "FS_CLASS_RUN_COUNT"


cdef inline int class_of(uint32_t code) noexcept nogil:
    if 0x4E00 <= code < 0xA000:
        return HAN
    cdef int half, first = 0, count = CLASS_RUN_COUNT
    while count > 1:
        half = count // 2
        first += half if CLASS_RUNS[first + half] >> 8 <= code else 0
        count -= half
    return CLASS_RUNS[first] & 0xFF


def read_characters(str text not None, const uint32_t[::1] folded, const uint8_t[::1] type_of):
    """(symbols, types, stops, starts) of the characters that are not whitespace.

    `folded` and `type_of` are indexed by code point. Past their ends a character stays as it is, and has
    the last type.
    """
    if not type_of.shape[0]:
        raise ValueError("no types")
    cdef Py_ssize_t i, count = 0, length = len(text)
    cdef int kind = PyUnicode_KIND(text)
    cdef void* data = PyUnicode_DATA(text)
    cdef uint32_t symbol
    for i in range(length):
        count += not Py_UNICODE_ISSPACE(PyUnicode_READ(kind, data, i))
    result = (
        np.empty(count, np.uint32), np.empty(count, np.uint8),
        np.zeros(count, np.uint8), np.empty(count, np.int64),
    )
    cdef uint32_t[::1] symbols = result[0]
    cdef uint8_t[::1] types = result[1], stops = result[2]
    cdef int64_t[::1] starts = result[3]
    count = 0
    for i in range(length):
        symbol = PyUnicode_READ(kind, data, i)
        if Py_UNICODE_ISSPACE(<Py_UCS4>symbol):
            if count:
                stops[count - 1] = 1
            continue
        symbols[count] = folded[symbol] if symbol < folded.shape[0] else symbol
        types[count] = type_of[min(<Py_ssize_t>symbol, type_of.shape[0] - 1)]
        starts[count] = i
        count += 1
    if count:
        stops[count - 1] = 1
    return result


def join_clusters(str text not None, const int64_t[::1] starts, uint8_t[::1] cuts):
    """Clear the cuts that fall inside a grapheme cluster, as atoms.pyx draws them."""
    if starts.shape[0] != cuts.shape[0]:
        raise ValueError("one cut for each unit")
    cdef int before = WHITESPACE, here, kind = PyUnicode_KIND(text)
    cdef void* data = PyUnicode_DATA(text)
    cdef Py_ssize_t at, unit = 1
    cdef bint clings, joining = False, half_flag = False
    for at in range(len(text)):
        here = class_of(PyUnicode_READ(kind, data, at))
        if here == EXTENDER or here == JOINER:
            clings = True
            joining = joining or here == JOINER
        else:
            clings = (
                before == PREPENDER
                or joining and here in (PICTOGRAPH, LETTER, UNSPACED_LETTER)
                or half_flag and here == REGIONAL
            )
            joining = False
        half_flag = here == REGIONAL and not half_flag
        if unit < starts.shape[0] and starts[unit] == at:
            if clings and before != WHITESPACE:
                cuts[unit - 1] = 0
            unit += 1
        before = here


def token_ends(const uint8_t[::1] cuts, const int64_t[::1] starts, const int64_t[::1] ends, int64_t length):
    """The ends of the tokens when a word ends at each unit in `cuts`. A gap between words is a token."""
    cdef Py_ssize_t i, found = 0, count = cuts.shape[0]
    if starts.shape[0] != count or ends.shape[0] != count:
        raise ValueError("one cut for each unit")
    result = np.empty(2 * count + 1, np.int64)
    cdef int64_t[::1] tokens = result
    cdef int64_t last = 0
    cdef bint begins = True
    with nogil:
        for i in range(count):
            if begins and starts[i] > last:
                tokens[found] = starts[i]
                found += 1
            begins = cuts[i] or i == count - 1
            if begins:
                tokens[found] = last = ends[i]
                found += 1
        if length > last:
            tokens[found] = length
            found += 1
    return result[:found]


def slices(str text not None, const int64_t[::1] ends):
    """The tokens that end at `ends`."""
    cdef Py_ssize_t i
    return [text[ends[i - 1] if i else 0:ends[i]] for i in range(ends.shape[0])]
