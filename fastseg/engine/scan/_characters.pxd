# A text as the scanners of atoms see it, and the tests on characters that they share.
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport strchr, strstr

from fastseg.native._records cimport LATIN, LETTER, OTHER


cdef enum:
    MAX_LISTED = 12  # the longest word that `is_listed` finds

ctypedef struct Characters:  # a NUL of class WHITESPACE comes before the text, and eight follow it
    const uint32_t* codes
    const uint8_t* classes
    Py_ssize_t length


cdef inline Characters characters_of(
    const uint32_t* codes, const uint8_t* classes, Py_ssize_t length,
) noexcept nogil:
    return Characters(codes, classes, length)


cdef inline bint is_selector(uint32_t code) noexcept nogil:
    """An invisible mark that clings to the character before it: a variation selector, or a joiner."""
    return (
        0xFE00 <= code <= 0xFE0F or 0xE0100 <= code <= 0xE01EF or 0x180B <= code <= 0x180D
        or code in (0x34F, 0x200C, 0x200D)
    )


cdef inline bint is_invisible(uint32_t code) noexcept nogil:
    """A selector, a soft hyphen, a space of no width, a byte-order mark, or a mark of direction."""
    return code >= 0xAD and (
        is_selector(code) or 0x200B <= code <= 0x200F or 0x202A <= code <= 0x202E or 0x2060 <= code <= 0x206F
        or code in (0xAD, 0x61C, 0x180E, 0xFEFF)
    )


cdef inline bint is_compact_date(const uint32_t* codes) noexcept nogil:
    """Whether eight digits, of either width, are a date such as 20230915."""
    cdef uint32_t century = 10 * (codes[0] & 15) + (codes[1] & 15)
    cdef uint32_t month = 10 * (codes[4] & 15) + (codes[5] & 15), day = 10 * (codes[6] & 15) + (codes[7] & 15)
    return 19 <= century <= 20 and 1 <= month <= 12 and 1 <= day <= 31


cdef inline int kind_by_script(
    const uint32_t* codes, const uint8_t* classes, Py_ssize_t start, Py_ssize_t end, int kind,
) noexcept nogil:
    """Words of every alphabet are scanned alike, as LATIN. One with no Latin letter is reported as OTHER."""
    cdef bint has_letter = False
    cdef uint32_t code
    for start in range(start, end if kind == LATIN else start):
        code = codes[start]
        if classes[start] == LETTER:
            if (
                code < 0x2B0 or 0x1E00 <= code < 0x1F00 or 0x2C60 <= code < 0x2C80 or 0xA720 <= code < 0xA800
                or 0xFB00 <= code < 0xFB07 or 0xFF21 <= code < 0xFF5B or 0x1D400 <= code < 0x1D6A6
            ):
                return LATIN
            has_letter = True
    return OTHER if has_letter else kind


cdef inline bint among(uint32_t code, const char* characters) noexcept nogil:
    return 0 < code < 128 and strchr(characters, code) != NULL


cdef inline bint ascii_lower(uint32_t code) noexcept nogil:
    return c"a" <= code <= c"z"


cdef inline bint ascii_upper(uint32_t code) noexcept nogil:
    return c"A" <= code <= c"Z"


cdef inline bint ascii_letter(uint32_t code) noexcept nogil:
    return ascii_lower(code | 32)


cdef inline bint ascii_digit(uint32_t code) noexcept nogil:
    return c"0" <= code <= c"9"


cdef inline bint ascii_alphanumeric(uint32_t code) noexcept nogil:
    return ascii_letter(code) or ascii_digit(code)


cdef inline Py_UCS4 narrow(uint32_t code) noexcept nogil:
    return code - 0xFEE0 if 0xFF01 <= code <= 0xFF5E else code


cdef inline bint spells(const uint32_t* codes, const char* word) noexcept nogil:
    """Whether the text goes on with `word`, in either case."""
    while word[0] and (codes[0] | 32 if ascii_upper(codes[0]) else codes[0]) == <uint32_t>word[0]:
        codes, word = codes + 1, word + 1
    return not word[0]


cdef inline bint is_listed(const uint32_t* codes, Py_ssize_t length, const char* words) noexcept nogil:
    """Whether these characters, in either case, are one of `words`, which have a space on each side."""
    cdef char word[MAX_LISTED + 3]
    cdef Py_ssize_t index
    if not 0 < length <= MAX_LISTED:
        return False
    for index in range(length):
        if not ascii_alphanumeric(codes[index]):
            return False
        word[index + 1] = <char>(codes[index] | 32)
    word[0] = word[length + 1] = c" "
    word[length + 2] = 0
    return strstr(words, word) != NULL


cdef inline Py_ssize_t label_length(const uint32_t* codes) noexcept nogil:
    """How many ASCII letters and digits start here, as far as `is_listed` cares."""
    cdef Py_ssize_t length = 0
    while length <= MAX_LISTED and ascii_alphanumeric(codes[length]):
        length += 1
    return length
