"""What a trained model must not split: grapheme clusters, and the URLs, Latin words and numbers of section
2.5 of Wu et al."""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport strchr

from fastseg.native._records cimport (
    EXTENDER, HAN, JOINER, LETTER, PICTOGRAPH, PREPENDER, REGIONAL, UNSPACED_LETTER, WHITESPACE,
)


cdef extern from "unicode_classes.h" nogil:
    const unsigned int* CLASS_RUNS "FS_CLASS_RUNS"
    enum: CLASS_RUN_COUNT "FS_CLASS_RUN_COUNT"


cdef struct Text:
    int kind
    void* data
    Py_ssize_t length


cdef inline uint32_t code_at(const Text* text, Py_ssize_t at) noexcept:
    """0 past the end."""
    return PyUnicode_READ(text.kind, text.data, at) if at < text.length else 0


cdef inline int class_of(uint32_t code) noexcept:
    if 0x4E00 <= code < 0xA000:
        return HAN
    cdef int half, first = 0, count = CLASS_RUN_COUNT
    while count > 1:
        half = count // 2
        first += half if CLASS_RUNS[first + half] >> 8 <= code else 0
        count -= half
    return CLASS_RUNS[first] & 0xFF


cdef inline bint is_ascii_digit(uint32_t code) noexcept:
    return c"0" <= code <= c"9"


cdef inline bint is_digit(uint32_t code) noexcept:
    return is_ascii_digit(code) or 0xFF10 <= code <= 0xFF19


cdef inline bint is_letter(uint32_t code) noexcept:
    if code < 0x250:
        return c"a" <= code | 0x20 <= c"z" or code >= 0xC0 and code != 0xD7 and code != 0xF7
    return 0xFF21 <= code <= 0xFF3A or 0xFF41 <= code <= 0xFF5A


cdef Py_ssize_t number_end(const Text* text, Py_ssize_t end) noexcept:
    cdef uint32_t code
    cdef int digits
    while True:
        code, digits = code_at(text, end), 0
        while digits < 4 and code == c"," and is_ascii_digit(code_at(text, end + 1 + digits)):
            digits += 1
        if is_digit(code) or digits == 3 or code in (c".", 0xFF0E) and is_digit(code_at(text, end + 1)):
            end += 1
        else:
            return end + (code in (c"%", 0xFF05, 0x2030))


cdef Py_ssize_t url_end(const Text* text, Py_ssize_t at, const char* prefix) noexcept:
    """0 unless a URL with this prefix is here. Its last character is not one that ends a sentence."""
    cdef Py_ssize_t end = 0
    cdef uint32_t code
    while prefix[0]:
        code = code_at(text, at)
        if (code | 0x20 if c"A" <= code <= c"Z" else code) != <uint32_t>prefix[0]:
            return 0
        at, prefix = at + 1, prefix + 1
    while True:
        code = code_at(text, at)
        if not 0x20 < code < 0x7F or strchr(b"\"'()<>[\\]^`{|}", code):
            return end
        at += 1
        if not strchr(b"!$%*,.:;?@", code):
            end = at


cdef Py_ssize_t factoid_end(const Text* text, Py_ssize_t start) noexcept:
    """`start` if none starts here."""
    cdef uint32_t code = code_at(text, start)
    if is_digit(code):
        return number_end(text, start)
    if not is_letter(code):
        return start
    cdef Py_ssize_t end = max(
        url_end(text, start, b"http://"), url_end(text, start, b"https://"),
        url_end(text, start, b"ftp://"), url_end(text, start, b"www."),
    )
    if end:
        return end
    while is_letter(code_at(text, start)):
        start += 1
    return start


cdef void clear_inner_cuts(
    str text, const int64_t* starts, Py_ssize_t count, uint8_t* cuts, bint factoids
) noexcept:
    """Unit i starts at starts[i] and has cuts[i] after it. The clusters are those of atoms.pyx."""
    cdef Text source = Text(PyUnicode_KIND(text), PyUnicode_DATA(text), len(text))
    cdef int here, before = WHITESPACE
    cdef Py_ssize_t at, unit = 1, reach = 0
    cdef bint clings, joining = False, half_flag = False
    for at in range(source.length):
        here = class_of(code_at(&source, at))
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
        if at < reach:
            clings = True
        elif factoids:
            reach = factoid_end(&source, at)
        if unit < count and starts[unit] == at:
            if clings and before != WHITESPACE:
                cuts[unit - 1] = 0
            unit += 1
        before = here


def join_units(str text not None, const int64_t[::1] starts, uint8_t[::1] cuts, bint factoids):
    """Clear the cuts inside grapheme clusters, and inside factoids if asked."""
    if starts.shape[0] != cuts.shape[0]:
        raise ValueError("one cut for each unit")
    clear_inner_cuts(text, &starts[0], starts.shape[0], &cuts[0], factoids)
