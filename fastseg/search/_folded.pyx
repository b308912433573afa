"""How a search reads characters. No lexicon has a say, so an index outlives the model."""
from array import array
from itertools import chain

from cpython.unicode cimport PyUnicode_FromKindAndData

from fastseg.engine.scan._characters cimport is_invisible
from fastseg.lexicon._tables cimport class_of, find_pair
from fastseg.native._records cimport (
    DIGIT, EXTENDER, LETTER, PICTOGRAPH, PUNCTUATION, REGIONAL, WHITESPACE, WORD_SIGN,
)

from fastseg.lexicon.folding import FOLDS, fold_table


cdef uint32_t PLANE[0x10000]
cdef const uint32_t[::1] FOLD_PAIRS = array("I", chain.from_iterable(sorted(fold_table(FOLDS).items())))


cdef uint32_t entry_of_folded(uint32_t code) noexcept nogil:
    cdef uint32_t role = PARTING, found = class_of(code)
    if is_invisible(code):
        role = UNSEEN
    elif found == WHITESPACE or code < 0x20 or 0x7F <= code < 0xA0 or code >> 11 == 0x1B:
        code = c"_"  # inside a user's word, where an engine would split at a space or choke on the rest
    elif found < DIGIT and found != PUNCTUATION:
        role = IDEOGRAPH
    elif found == LETTER or found == DIGIT:
        role = ALPHABETIC if found == LETTER else NUMERIC
    elif found == PICTOGRAPH or found == REGIONAL or found == WORD_SIGN:
        role = SIGN
    elif found == EXTENDER:
        role = ACCENT
    return code | role << ROLE_SHIFT


cdef uint32_t far_entry(uint32_t code) noexcept nogil:
    return entry_of_folded(find_pair(&FOLD_PAIRS[0], FOLD_PAIRS.shape[0] // 2, code, code))


cdef const uint32_t* plane_entries() noexcept nogil:
    return PLANE


cdef void fill_plane() noexcept nogil:
    cdef uint32_t code
    for code in range(0x10000):
        PLANE[code] = far_entry(code)


fill_plane()


def folded(str text not None):
    """The text as its terms spell it, and the place in `text` of each of those characters."""
    cdef uint32_t[::1] codes = array("I", bytes(4 * len(text) + 4))
    places = array("q", bytes(8 * len(text) + 8))
    cdef long long[::1] view = places
    cdef Py_ssize_t position, count = 0
    cdef uint32_t entry
    for position in range(len(text)):
        entry = entry_of(PLANE, <Py_UCS4>text[position])
        codes[count], view[count] = entry & CODE_MASK, position
        count += entry >> ROLE_SHIFT != UNSEEN
    return PyUnicode_FromKindAndData(4, &codes[0], count), places


def is_border(str text not None, Py_ssize_t gap):
    """Whether a term may end here: not inside a run of letters or of digits, nor before an accent."""
    if not 0 < gap < len(text):
        return True
    cdef uint32_t after = entry_of(PLANE, <Py_UCS4>text[gap]) >> ROLE_SHIFT
    cdef uint32_t before = entry_of(PLANE, <Py_UCS4>text[gap - 1]) >> ROLE_SHIFT
    return after != ACCENT and not continues(ALPHABETIC if before == ACCENT else before, after)


def is_ideograph(Py_UCS4 character):
    return entry_of(PLANE, character) >> ROLE_SHIFT == IDEOGRAPH


def is_date(str digits not None):
    """Whether folded text is a date such as 20230915."""
    cdef uint32_t[8] codes
    if len(digits) != 8 or not digits.isdigit():
        return False
    for index in range(8):
        codes[index] = <Py_UCS4>digits[index]
    return opens_with_year(codes)
