"""Makes the str of each span. That costs as much as segmenting it, so short words reuse one."""
cimport cython
from cpython.list cimport PyList_New
from cpython.object cimport PyObject
from libc.stdint cimport uint16_t, uint64_t

from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport prefetch
from fastseg.native._threads cimport FREE_THREADED


cdef extern from "Python.h":
    PyObject* PyUnicode_FromKindAndData(int kind, const void* data, Py_ssize_t size) except NULL
    PyObject* PyUnicode_New(Py_ssize_t size, Py_UCS4 highest) except NULL
    uint16_t* PyUnicode_2BYTE_DATA(PyObject* string)
    PyObject** PySequence_Fast_ITEMS(object items)
    PyObject* PyThreadState_GetDict()
    void Py_INCREF(PyObject* item)
    void Py_XDECREF(PyObject* item)

cdef enum:
    CACHE_BITS = 15
    ROUND = 256  # spans whose slots are fetched together

ctypedef struct CachedString:
    uint64_t key  # up to three code points of 21 bits, each plus one
    PyObject* string

# With a GIL, this is the one cache. Only `fill` touches it, and runs no Python code meanwhile.
cdef CachedString CACHE[1 << CACHE_BITS]
cdef uint64_t WAS_USED = 1ULL << 63  # in a slot's key
cdef uint64_t[4] KEY_MASKS = [0, (1ULL << 21) - 1, (1ULL << 42) - 1, (1ULL << 63) - 1]


@cython.final
@cython.internal
cdef class ThreadCache:
    """With no GIL each thread has its own, so that threads share neither a lock nor a reference count."""
    cdef CachedString slots[1 << CACHE_BITS]

    def __dealloc__(self):
        for index in range(1 << CACHE_BITS):
            Py_XDECREF(self.slots[index].string)


cdef CachedString* thread_cache() except NULL:
    cdef PyObject* state = PyThreadState_GetDict()
    if not state:
        raise MemoryError()
    cache = (<dict>state).get("fastseg_strings")
    if cache is None:
        cache = (<dict>state)["fastseg_strings"] = ThreadCache()
    return (<ThreadCache>cache).slots


cdef inline CachedString* cache_slot(CachedString* cache, uint64_t key) noexcept:
    return cache + (scramble(key) >> (64 - CACHE_BITS))


cdef inline PyObject* new_string(const uint32_t* codes, Py_ssize_t length) except NULL:
    """A word of up to three characters takes no loop, whose end would be mispredicted."""
    cdef Py_ssize_t index, middle = length >> 1, last = length - 1
    cdef uint32_t bits = codes[0] | codes[middle] | codes[last]
    for index in range(1, last if last > 2 else 0):
        bits |= codes[index]
    if not 0x100 <= bits <= 0xFFFF:
        return PyUnicode_FromKindAndData(4, codes, length)
    cdef PyObject* string = PyUnicode_New(length, 0xFFFF)
    cdef uint16_t* units = PyUnicode_2BYTE_DATA(string)
    units[0], units[middle], units[last] = codes[0], codes[middle], codes[last]
    for index in range(1, last if last > 2 else 0):
        units[index] = codes[index]
    return string


cdef inline int fill(
    PyObject** strings, const uint32_t* codes, const int32_t* starts, const int32_t* ends, Py_ssize_t count,
) except -1:
    """A first pass prefetches the cache's slots, a second the strings in them."""
    cdef CachedString* cache = thread_cache() if FREE_THREADED else &CACHE[0]
    cdef uint64_t keys[ROUND]
    cdef const uint32_t* word
    cdef CachedString* slot
    cdef PyObject* string
    cdef Py_ssize_t token, length
    for token in range(count):
        word, length = codes + starts[token], ends[token] - starts[token]
        keys[token] = (
            (word[0] + 1) | <uint64_t>(word[1] + 1) << 21 | <uint64_t>(word[2] + 1) << 42
        ) & KEY_MASKS[length if length < 4 else 0]
        prefetch(cache_slot(cache, keys[token]))
    for token in range(count):
        prefetch(cache_slot(cache, keys[token]).string)
    for token in range(count):
        slot = cache_slot(cache, keys[token])
        if slot.key & ~WAS_USED == keys[token] and keys[token]:
            string = slot.string
            slot.key |= WAS_USED
            Py_INCREF(string)
        else:
            string = new_string(codes + starts[token], ends[token] - starts[token])
            if slot.key & WAS_USED:  # a second chance, so that a rare word does not evict a common one
                slot.key ^= WAS_USED
            elif keys[token]:
                Py_XDECREF(slot.string)
                Py_INCREF(string)
                slot[0] = CachedString(keys[token], string)
        strings[token] = string
    return 0


cdef list strings_of(const uint32_t* codes, const int32_t* starts, const int32_t* ends, Py_ssize_t count):
    """No span is empty. It reads two codes past the start of each."""
    cdef list strings = PyList_New(count)
    cdef PyObject** items = PySequence_Fast_ITEMS(strings)
    cdef Py_ssize_t done = 0
    while done < count:
        fill(items + done, codes, starts + done, ends + done, min(count - done, ROUND))
        done += ROUND
    return strings
