"""Keeps a trained model from splitting the engine's atoms: grapheme clusters and, as in section 2.5 of Wu et
al., factoids."""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdlib cimport free, malloc

from fastseg.engine.scan._atoms cimport atom_start, scan_atom
from fastseg.engine.scan._characters cimport Characters, characters_of
from fastseg.lexicon._tables cimport class_of
from fastseg.native._records cimport DIGIT, HAN, SPACE, WHITESPACE


cdef enum:
    PADDING = 8


cdef void clear_atoms(
    const Characters* text, const int64_t* starts, Py_ssize_t count, uint8_t* cuts, bint factoids
) noexcept:
    cdef Py_ssize_t trigger, start, end = 0, unit = 1
    cdef int kind
    for trigger in range(text.length):
        if trigger >= end and text.classes[trigger] >= DIGIT:
            start = atom_start(text, trigger, end, factoids)
            end = scan_atom(text, start, trigger, factoids, &kind)
            while kind != SPACE and unit < count and starts[unit] < end:
                if starts[unit] > start:
                    cuts[unit - 1] = 0
                unit += 1


cdef int clear_inner_cuts(
    str text, const int64_t* starts, Py_ssize_t count, uint8_t* cuts, bint factoids
) except -1:
    """Unit i starts at starts[i] and has cuts[i] after it."""
    cdef Py_ssize_t at, length = len(text), size = length + 2 * PADDING
    cdef int width = PyUnicode_KIND(text)
    cdef void* data = PyUnicode_DATA(text)
    cdef uint32_t* memory = <uint32_t*>malloc(5 * size)
    if not memory:
        raise MemoryError()
    cdef uint32_t* codes = memory + PADDING
    cdef uint8_t* classes = <uint8_t*>(memory + size) + PADDING
    for at in range(PADDING):
        (codes - PADDING)[at] = codes[length + at] = 0
        (classes - PADDING)[at] = classes[length + at] = WHITESPACE
    for at in range(length):
        codes[at] = PyUnicode_READ(width, data, at)
        classes[at] = HAN if 0x4E00 <= codes[at] < 0xA000 else class_of(codes[at])
    cdef Characters characters = characters_of(codes, classes, length)
    clear_atoms(&characters, starts, count, cuts, factoids)
    free(memory)
    return 0


def join_units(str text not None, const int64_t[::1] starts, uint8_t[::1] cuts, bint factoids):
    """Clear the cuts inside grapheme clusters, and inside factoids if asked."""
    if starts.shape[0] != cuts.shape[0]:
        raise ValueError("one cut for each unit")
    clear_inner_cuts(text, &starts[0], starts.shape[0], &cuts[0], factoids)
