"""From a text to the characters that a trained model labels, and from its labels back to tokens."""

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from cpython.unicode cimport (
    Py_UNICODE_ISSPACE, PyUnicode_DATA, PyUnicode_GetLength, PyUnicode_KIND, PyUnicode_READ,
    PyUnicode_Substring,
)
from libc.stdint cimport int64_t, uint8_t, uint32_t

import numpy as np


cdef Py_ssize_t read(
    str text, const uint32_t[::1] folded, const uint8_t[::1] type_of,
    uint32_t* symbols, uint8_t* types, uint8_t* stops, int64_t* starts,
) except -1:
    if not type_of.shape[0]:
        raise ValueError("no types")
    cdef Py_ssize_t i, count = 0, length = PyUnicode_GetLength(text)
    cdef int kind = PyUnicode_KIND(text)
    cdef void* data = PyUnicode_DATA(text)
    cdef uint32_t symbol
    for i in range(length):
        symbol = PyUnicode_READ(kind, data, i)
        if symbol <= 0x3000 and Py_UNICODE_ISSPACE(<Py_UCS4>symbol):
            if count:
                stops[count - 1] = 1
            continue
        symbols[count] = folded[symbol] if symbol < folded.shape[0] else symbol
        types[count] = type_of[min(<Py_ssize_t>symbol, type_of.shape[0] - 1)]
        stops[count], starts[count] = 0, i
        count += 1
    if count:
        stops[count - 1] = 1
    return count


def read_characters(str text not None, const uint32_t[::1] folded, const uint8_t[::1] type_of):
    """(symbols, types, stops, starts) of the characters that are not whitespace.

    `folded` and `type_of` are indexed by code point. Past their ends a character stays as it is, and has
    the last type.
    """
    result = [np.empty(len(text), dtype) for dtype in (np.uint32, np.uint8, np.uint8, np.int64)]
    cdef uint32_t[::1] symbols = result[0]
    cdef uint8_t[::1] types = result[1], stops = result[2]
    cdef int64_t[::1] starts = result[3]
    count = read(text, folded, type_of, &symbols[0], &types[0], &stops[0], &starts[0])
    return tuple([array[:count] for array in result])


cdef Py_ssize_t list_ends(
    const uint8_t* cuts, const int64_t* starts, const int64_t* ends, Py_ssize_t count, int64_t length,
    int64_t* tokens,
) noexcept:
    """`tokens` has room for 2 * count + 1. Without `ends`, each unit is one character."""
    cdef Py_ssize_t i, found = 0
    cdef int64_t last = 0
    cdef bint begins = True
    for i in range(count):
        if starts[i] > last and begins:
            tokens[found] = starts[i]
            found += 1
        begins = cuts[i] | (i == count - 1)
        tokens[found] = last = ends[i] if ends else starts[i] + 1
        found += begins != 0
    if length > last:
        tokens[found] = length
        found += 1
    return found


def token_ends(const uint8_t[::1] cuts, const int64_t[::1] starts, const int64_t[::1] ends, int64_t length):
    """The ends of the tokens when a word ends at each unit in `cuts`. A gap between words is a token."""
    cdef Py_ssize_t count = cuts.shape[0]
    if starts.shape[0] != count or ends.shape[0] != count:
        raise ValueError("one cut for each unit")
    result = np.empty(2 * count + 1, np.int64)
    cdef int64_t[::1] tokens = result
    return result[:list_ends(&cuts[0], &starts[0], &ends[0], count, length, &tokens[0])]


def slices(str text not None, const int64_t[::1] ends):
    """The tokens that end at `ends`."""
    cdef Py_ssize_t i
    return [PyUnicode_Substring(text, ends[i - 1] if i else 0, ends[i]) for i in range(ends.shape[0])]


cdef Units units_of(units) except *:
    """A view of the arrays of a models.units.Units, which the caller keeps."""
    cdef const uint32_t[::1] symbols = units.symbols
    cdef const uint8_t[::1] types = units.types, stops = units.stops
    cdef const int64_t[::1] starts = units.starts
    if not symbols.shape[0] == types.shape[0] == stops.shape[0] == starts.shape[0]:
        raise ValueError("the arrays of the units differ in length")
    return Units(symbols.shape[0], &symbols[0], &types[0], &stops[0], &starts[0])


cdef class Decoder:
    """Takes a text through all of a method's steps in one call. A subclass gives `label`."""

    def __cinit__(self, reader, bint factoids, *tables):
        self.folded, self.type_of, self.factoids = reader.folded, reader.types, factoids

    cdef int label(self, str text, const Units* units, uint8_t* cuts) except -1:
        """Set `cuts` to 1 where a word ends and to 0 elsewhere. There is at least one unit."""
        raise NotImplementedError

    def decode(self, str text not None, units):
        """The cuts of units that have been read already."""
        cdef Units view = units_of(units)
        result = np.empty(view.length, np.uint8)
        cdef uint8_t[::1] cuts = result
        if view.length:
            self.label(text, &view, &cuts[0])
        return result

    def boundaries(self, str text not None):
        """The tokens' ends when the units are characters, as a buffer of int64."""
        cdef list owner = []
        cdef Py_ssize_t length = PyUnicode_GetLength(text)
        cdef uint32_t* symbols = <uint32_t*>scratch(owner, 4 * length)
        cdef uint8_t* types = <uint8_t*>scratch(owner, length)
        cdef uint8_t* stops = <uint8_t*>scratch(owner, length)
        cdef uint8_t* cuts = <uint8_t*>scratch(owner, length)
        cdef int64_t* starts = <int64_t*>scratch(owner, 8 * length)
        cdef Py_ssize_t count = read(text, self.folded, self.type_of, symbols, types, stops, starts)
        cdef Units units = Units(count, symbols, types, stops, starts)
        if count:
            self.label(text, &units, cuts)
        cdef int64_t* ends = <int64_t*>scratch(owner, 8 * (2 * count + 1))
        count = list_ends(cuts, starts, NULL, count, length, ends)
        return memoryview(PyByteArray_FromStringAndSize(<char*>ends, 8 * count)).cast("q")
