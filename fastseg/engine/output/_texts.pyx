"""A batch of texts in one buffer of UTF-8: its lines, or the cells of a column."""
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcpy

from fastseg.engine.run._engine cimport Engine, guided_text, invalid_utf8
from fastseg.engine.scan._text cimport decode_utf8


cdef Py_ssize_t first_invalid(const uint8_t* data, Py_ssize_t size) noexcept nogil:
    """The offset of the first byte that is not UTF-8, or -1."""
    cdef Py_ssize_t at = 0
    cdef uint32_t four, code
    cdef int used
    while at < size:
        if at + 4 <= size:
            memcpy(&four, data + at, 4)
            if four & 0xC0C000 == 0x808000 and 0xE1 <= data[at] <= 0xEC:  # nearly every Han character
                at += 3
                continue
            if not four & 0x80808080U:
                at += 4
                continue
        used = decode_utf8(data + at, size - at, &code)
        if not used:
            return at
        at += used
    return -1


cdef class Replacement:
    cdef Text text
    cdef object held


cdef class Texts:
    def __cinit__(self):
        self.data, self.held = b"", []

    def __dealloc__(self):
        free(self.items.items)

    def __len__(self):
        return self.items.size

    def check(self):
        """Raise the UnicodeDecodeError now that a writer would raise on its way."""
        cdef Py_ssize_t offset
        with nogil:
            offset = first_invalid(&self.data[0], self.data.shape[0])
        if offset >= 0:
            raise invalid_utf8(self.data, offset)

    def guide(self, Engine engine not None, guidance, prepared):
        """Run patterns, rules and trained models, all that needs the GIL, on every text at once.

        `prepared(strings)` is a context in which `guidance` is asked about those strings.
        """
        cdef Item* item
        cdef Py_ssize_t index
        cdef dict strings = {}
        for index in range(self.items.size if engine.guided and not self.is_guided else 0):
            item = <Item*>self.items.items + index
            try:
                string = PyUnicode_DecodeUTF8(
                    <const char*>item.data, item.size, <char*>"surrogatepass" if item.text else NULL
                )
            except UnicodeDecodeError:
                self.check()  # which counts from the batch's start
                raise
            if engine.needs_guidance(string):
                strings[index] = string
        if strings:
            with prepared(list(strings.values())):
                for index, string in strings.items():
                    self.replace(<Item*>self.items.items + index, string, guidance(string))
        self.is_guided = True

    cdef int replace(self, Item* item, str string, tuple guidance) except -1:
        cdef Replacement replacement = Replacement()
        replacement.text, replacement.held = guided_text(string, guidance), (string, guidance)
        self.held.append(replacement)
        item.text = &replacement.text
        return 0


cdef class Lines(Texts):
    """Line feeds part them. The last needs none, unless it is empty."""

    def __init__(self, const uint8_t[::1] data not None):
        self.data = data
        cdef const uint8_t* start = &self.data[0]
        cdef const uint8_t* end = start + self.data.shape[0]
        cdef const uint8_t* newline
        with nogil:
            while start < end:
                newline = <const uint8_t*>memchr(start, c"\n", end - start)
                add_item(&self.items, start, (newline if newline else end) - start)
                start = newline + 1 if newline else end


cdef class Cells(Texts):
    """Cell i is data[offsets[i]:offsets[i + 1]], as in Arrow's large_string."""

    def __init__(self, const uint8_t[::1] data not None, const int64_t[::1] offsets not None):
        self.data = data
        cdef Py_ssize_t row
        for row in range(offsets.shape[0] - 1):
            if not 0 <= offsets[row] <= offsets[row + 1] <= self.data.shape[0]:
                raise ValueError("the column's offsets do not fit its data")
            add_item(&self.items, &self.data[0] + offsets[row], offsets[row + 1] - offsets[row])


cdef class Strings(Texts):
    """A list of str, in which a lone surrogate is a character like any other."""

    def __init__(self, list strings not None):
        cdef list encoded = [str.encode(string, "utf-8", "surrogatepass") for string in strings]
        cdef bytes text
        self.data = b"".join(encoded)
        cdef const uint8_t* start = &self.data[0]
        for index, text in enumerate(encoded):
            add_item(&self.items, start, len(text))
            if first_invalid(start, len(text)) >= 0:
                self.replace(<Item*>self.items.items + <Py_ssize_t>index, str(strings[index]), (None, None))
            start += len(text)

    def check(self):
        pass
