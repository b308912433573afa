"""Parts a text into sentences. Each step looks a bounded way ahead, so the time is linear."""
from cpython.unicode cimport Py_UNICODE_ISALNUM, Py_UNICODE_ISDIGIT, Py_UNICODE_ISLOWER, Py_UNICODE_ISSPACE
from libc.stdint cimport uint8_t, uint16_t, uint32_t

from fastseg.engine.run._engine cimport text_of_str
from fastseg.engine.scan._characters cimport ascii_digit, ascii_letter, ascii_upper
from fastseg.engine.scan._text cimport Text
from fastseg.native._records cimport EXTENDER, JOINER, PICTOGRAPH, PLANE_SIZE, REGIONAL


cdef extern from "unicode_classes.h" nogil:
    const unsigned int* CLASS_RUNS "FS_CLASS_RUNS"
    enum: CLASS_RUN_COUNT "FS_CLASS_RUN_COUNT"

cdef enum:
    LONGEST_QUOTATION = 80  # characters in quotation marks that a sentence may hold
    LONGEST_ASIDE = 160  # and in brackets
    LONGEST_CITATION = 24
    LONGEST_URL = 2000
    LONGEST_URL_WORD = 64

cdef enum Mark:
    BREAK = 1
    STOP = 2
    OPENER = 4
    STRAIGHT_QUOTE = 8
    COLON = 16  # which may be a URL's
    CLOSER = 32
    SCANNED = CLOSER - 1

cdef enum:  # what a run of stops holds
    HAS_ELLIPSIS = 1
    HAS_ASCII_STOP = 2

cdef str OPENERS = "（(《〈【[〔“‘「『", CLOSERS = "）)》〉】]〕”’」』"
cdef frozenset ABBREVIATIONS = frozenset(
    "Mr Mrs Ms Dr Prof St Jr Sr Mt No Nos Vol Fig Figs Eq Eqs Eqn Ref Refs Tab Sec Ch Chap App Alg Thm Def "
    "pp cf vs etc al approx resp ver Inc Ltd Co Corp Dept Univ Ave Rd Tel".split()
)
cdef uint8_t MARKS[PLANE_SIZE]

for mark, characters in (
    (BREAK, "\n\r\v\f\x85\u2028\u2029"),
    (STOP, "。｡！？!?‼⁇⁈⁉︒﹗﹖…⋯.．"),
    (OPENER, OPENERS),
    (STRAIGHT_QUOTE, '"'),
    (COLON, ":"),
    (CLOSER, CLOSERS + "}］｝〗〞"),
):
    for character in characters:
        MARKS[ord(character)] = mark


cdef inline int mark_of(Py_UCS4 code) noexcept:
    return MARKS[<uint32_t>code] if code < PLANE_SIZE else 0


cdef bint clings(uint32_t code) noexcept:
    """Whether it is an emoji or a star, or cannot start a character."""
    if code < 0x300 or 0x4E00 <= code <= 0x9FFF:
        return False
    cdef int low = 0, high = CLASS_RUN_COUNT, middle
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if CLASS_RUNS[middle] >> 8 <= code else (low, middle)
    return 0x2600 <= code < 0x2776 or CLASS_RUNS[low] & 0xFF in (EXTENDER, JOINER, PICTOGRAPH, REGIONAL)


cdef inline Py_UCS4 read(const Text* text, Py_ssize_t at) noexcept:
    """NUL outside the text."""
    if <size_t>at >= <size_t>text.size:
        return 0
    if text.width == 2:
        return (<const uint16_t*>text.data)[at]
    return text.data[at] if text.width == 1 else (<const uint32_t*>text.data)[at]


cdef inline Py_ssize_t after_spaces(const Text* text, Py_ssize_t at) noexcept:
    while Py_UNICODE_ISSPACE(read(text, at)):
        at += 1
    return at


cdef bint follows(const Text* text, Py_ssize_t at, bytes word) noexcept:
    cdef Py_ssize_t index, size = len(word)
    for index in range(size):
        if read(text, at - size + index) != (<const uint8_t*>word)[index]:
            return False
    return True


cdef bint holds(const Text* text, Py_ssize_t start, Py_ssize_t end, Py_UCS4 code) noexcept:
    cdef Py_ssize_t at
    for at in range(start, end):
        if read(text, at) == code:
            return True
    return False


cdef Py_ssize_t after_url(const Text* text, Py_ssize_t start) noexcept:
    """A Chinese word may stand in a path or a query, but a mark at the end of a URL is the sentence's."""
    cdef Py_ssize_t at = start, end
    cdef Py_UCS4 code
    while at - start < LONGEST_URL:
        code, end = read(text, at), at
        if " " < code <= "~" and code not in '"()<>[\\]^`{|}':
            at += 1
            continue
        while end - at < LONGEST_URL_WORD and Py_UNICODE_ISALNUM(read(text, end)):
            end += 1
        if end == at or read(text, at - 1) not in "/=#":
            break
        code = read(text, end)
        if code not in "/?&=" and not (code == "." and "a" <= read(text, end + 1) <= "z"):
            break
        at = end
    while at > start and read(text, at - 1) in ".?!,;:'":
        at -= 1
    return at


cdef Py_ssize_t after_citation(const Text* text, Py_ssize_t start) noexcept:
    """Past [1] or [2-4, 7], if that stands here."""
    cdef Py_ssize_t at = start + 1
    if read(text, start) not in "[［" or not Py_UNICODE_ISDIGIT(read(text, at)):
        return start
    while at - start < LONGEST_CITATION and (
        Py_UNICODE_ISDIGIT(read(text, at)) or read(text, at) in ",，、-–—~～ "
    ):
        at += 1
    return at + 1 if read(text, at) in "]］" else start


cdef Py_ssize_t after_tail(const Text* text, Py_ssize_t at) noexcept:
    """Past a run of stops and all that stays with them."""
    cdef Py_ssize_t end
    cdef Py_UCS4 code
    while True:
        code = read(text, at)
        if mark_of(code) & (STOP | CLOSER) or code in "~～⁰¹²³⁴⁵⁶⁷⁸⁹" or clings(code):
            at += 1
        elif (end := after_citation(text, at)) > at:
            at = end
        else:
            return at


cdef inline Py_UCS4 narrow_bracket(Py_UCS4 code) noexcept:
    return <uint32_t>code - 0xFEE0 if code in "（）" else code


cdef Py_ssize_t after_aside(const Text* text, Py_ssize_t at, bint is_first) except -1:
    """Where to go on from an opening bracket or quotation mark: past what no sentence may end in."""
    cdef Py_UCS4 code, opener = narrow_bracket(read(text, at))
    cdef Py_UCS4 closer = narrow_bracket(CLOSERS[OPENERS.find(opener)])
    cdef bint is_quotation = opener in "“‘「『"
    cdef Py_ssize_t close = at, depth = 1
    cdef Py_ssize_t limit = min(at + (LONGEST_QUOTATION if is_quotation else LONGEST_ASIDE), text.size)
    while depth:
        close += 1
        code = narrow_bracket(read(text, close))
        if close == limit or mark_of(code) == BREAK:
            return at + 1
        depth += (code == opener) - (code == closer)
    if is_quotation:
        if is_first or read(text, close - 1) in "。｡" or read(text, at - 1) in ":：,，说說道问問喊叫答曰":
            return at + 1
    elif is_first and opener not in "《〈":  # a sentence of its own, if it ends as one
        while mark_of(read(text, close - 1)) & (STOP | CLOSER):
            close -= 1
        return close
    return close + 1


cdef bint is_item_number(const Text* text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef Py_ssize_t at
    for at in range(start, min(end, start + 3)):
        if not (Py_UNICODE_ISDIGIT(read(text, at)) or read(text, at) in "一二三四五六七八九十"):
            return False
    return end - start <= 3


cdef bint is_full_stop(const Text* text, Py_ssize_t start, Py_ssize_t at, Py_ssize_t end) except -1:
    """Whether one dot ends a sentence, and is not in 3.14, a.txt, `Mr. Li`, 乔治.华盛顿 or `1. 首先`."""
    cdef Py_UCS4 before = read(text, at - 1), after = read(text, end), following
    cdef Py_ssize_t index, word = at
    if is_item_number(text, start, at):
        return False
    if not (Py_UNICODE_ISSPACE(after) or end > at + 1):
        # Textbooks end sentences with ．, where other texts part foreign names with it.
        return (
            read(text, at) == "．" and "一" <= before <= "鿿" and "一" <= after <= "鿿" and at - start > 4
            and not holds(text, at - 200, at + 200, "。")
        )
    following = read(text, min(after_spaces(text, end), end + 8))
    if Py_UNICODE_ISLOWER(following) or (Py_UNICODE_ISDIGIT(before) and Py_UNICODE_ISDIGIT(following)):
        return False
    while at - word < 8 and ascii_letter(read(text, word - 1)):
        word -= 1
    if at - word == 1 or (at - word <= 5 and ascii_upper(read(text, word)) and ascii_digit(following)):
        return False
    return "".join([read(text, index) for index in range(word, at)]) not in ABBREVIATIONS


cdef bint goes_on(const Text* text, Py_ssize_t end) noexcept:
    """Whether what follows a run of stops cannot start a sentence."""
    cdef Py_UCS4 first = read(text, end), second = read(text, end + 1)
    if (second if first == " " else first) in "，,、；;：:":
        return True
    return read(text, end - 1) not in "。｡！？!?" and (
        (first == "的" and second not in "确確士") or (first == "之" and second in "类類")
        or (first == "等" and second in "等，。、")
    )


cdef bint ends_sentence(const Text* text, Py_ssize_t start, Py_ssize_t at, Py_ssize_t end) except -1:
    """Whether the marks from `at` to `end` do. The sentence began at `start`."""
    cdef Py_UCS4 code, before = read(text, at - 1), after = read(text, end)
    cdef bint is_inside = before < 128 and after < 128 and not Py_UNICODE_ISSPACE(after)  # 1..9, a?b=1, x!=y
    cdef Py_ssize_t index
    cdef int held = 0
    if (at == start and read(text, at) in "…⋯.") or goes_on(text, end):
        return False
    for index in range(at, end):
        code = read(text, index)
        if code in "。｡！？":
            return True
        if code in "…⋯" or (code in ".．" and read(text, index + 1) == code):
            held |= HAS_ELLIPSIS
        elif code in "?!":
            held |= HAS_ASCII_STOP
    if held & HAS_ELLIPSIS:
        if before == after or (read(text, at - 2) == after and before == read(text, end + 1)):  # a stammer
            return held & HAS_ASCII_STOP
        return held & HAS_ASCII_STOP or not is_inside
    if read(text, at) in ".．" and not held:
        return is_full_stop(text, start, at, end)
    return not is_inside


cdef Py_ssize_t sentence_end(const Text* text, Py_ssize_t start, bint* in_quotes) except -1:
    """`in_quotes` is whether a straight quotation mark is open."""
    cdef Py_ssize_t at, position
    cdef int mark
    start = position = after_spaces(text, start)
    while position < text.size:
        at, position, mark = position, position + 1, mark_of(read(text, position)) & SCANNED
        if not mark:
            continue
        if mark == OPENER:
            position = after_aside(text, at, at == start)
        elif mark == STRAIGHT_QUOTE:
            in_quotes[0] = not in_quotes[0]
        elif mark == BREAK:
            position = at
            break
        elif mark == COLON:
            if follows(text, at + 3, b"http://") or follows(text, at + 3, b"https://"):
                position = after_url(text, position)
        elif follows(text, position, b"www."):
            position = after_url(text, position)
        else:
            position = after_tail(text, at)
            if in_quotes[0] and read(text, position) == '"':
                position, in_quotes[0] = after_tail(text, position + 1), False
            elif read(text, position) == "'" and read(text, position + 1) >= 128:
                position += holds(text, max(at - LONGEST_QUOTATION, start), at, "'")
            if ends_sentence(text, start, at, position):
                break
    while Py_UNICODE_ISSPACE(read(text, position)):
        in_quotes[0] &= mark_of(read(text, position)) != BREAK
        position += 1
    return position


cdef list parted(string, bint as_offsets):
    cdef Text text = text_of_str(string)
    cdef Py_ssize_t start, end = 0
    cdef bint in_quotes = False
    cdef list found = []
    while end < text.size:
        start, end = end, sentence_end(&text, end, &in_quotes)
        found.append(end if as_offsets else (<str>string)[start:end])
    return found


def sentences(text):
    """They join back to the text."""
    return parted(text, False)


def sentence_ends(text):
    """The offset at which each sentence ends."""
    return parted(text, True)
