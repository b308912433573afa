"""Recognizes Latin words, numbers, dates and times, and with _addresses.pyx every factoid.

A scan that can fail looks a bounded distance ahead, which keeps the time linear.
"""
from libc.stdint cimport uint8_t, uint32_t

from fastseg.engine.scan._addresses cimport is_file_suffix, scan_address, scheme_start
from fastseg.engine.scan._characters cimport (
    among, ascii_digit, ascii_letter, ascii_lower, ascii_upper, is_listed, label_length, narrow, spells,
)
from fastseg.native._records cimport (
    DATE, DIGIT, EXTENDER, HAN, JOINER, LATIN, LETTER, NUMBER, PUNCTUATION, TIME, WHITESPACE,
)


cdef enum:
    MAX_GROUP = 8  # characters between the brackets of a formula

cdef const char* UNITS = (
    b" g kg mg ug ng pg t l dl ml mol mmol umol nmol pmol u iu miu m km cm mm m2 m3 cm2 cm3 s ms min h d w kw"
    b" kwh j kj kcal n r b kb mb gb bit kbit mbit gbit "
)
cdef const char* STAGES = b" alpha beta rc dev pre preview snapshot release "


cdef inline bint alphanumeric(uint8_t character_class) noexcept nogil:
    return character_class == LETTER or character_class == DIGIT


cdef inline bint is_subscript(uint32_t code) noexcept nogil:
    return 0x2080 <= code <= 0x208B


cdef inline bint is_raised_or_lowered(uint32_t code) noexcept nogil:
    """A small digit, plus or minus."""
    return is_subscript(code) or 0x2074 <= code <= 0x207B or code in (0xB2, 0xB3, 0xB9, 0x2070)


cdef inline Py_ssize_t digits_at(const Characters* text, Py_ssize_t start) noexcept nogil:
    cdef Py_ssize_t end = start
    while text.classes[end] == DIGIT:
        end += 1
    return end - start


cdef inline Py_ssize_t digits_after(
    const Characters* text, Py_ssize_t position, uint32_t mark,
) noexcept nogil:
    return digits_at(text, position + 1) if <uint32_t>narrow(text.codes[position]) == mark else 0


cdef Py_ssize_t scan_clock(const Characters* text, Py_ssize_t start) noexcept nogil:
    """The end of 9:30, 09:30:15 or 09:30:15.250, or 0."""
    cdef Py_ssize_t end = start + digits_at(text, start)
    if not 1 <= end - start <= 2 or digits_after(text, end, c":") != 2:
        return 0
    if digits_after(text, end + 3, c":") != 2:
        return end + 3
    cdef Py_ssize_t fraction = digits_after(text, end + 6, c".")
    return end + 6 + fraction + (fraction > 0)


cdef Py_ssize_t finish_timestamp(const Characters* text, Py_ssize_t date_end) noexcept nogil:
    """Take in the T09:30:15+08:00 of ISO 8601."""
    cdef Py_ssize_t end = scan_clock(text, date_end + 1) if text.codes[date_end] == c"T" else 0
    if not end:
        return date_end
    if among(text.codes[end], b"+-"):
        return end + 5 if digits_at(text, end + 1) == 4 else scan_clock(text, end + 1) or end
    return end + (text.codes[end] == c"Z" and not alphanumeric(text.classes[end + 1]))


cdef Py_ssize_t scan_telephone(const Characters* text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """The end of 010-12345678 or 400-123-4567, or 0. 2010-2015 and 100-200-300 are ranges."""
    cdef Py_ssize_t second = digits_after(text, end, c"-") if 3 <= end - start <= 4 else 0
    cdef bint has_area_code = narrow(text.codes[start]) == "0"
    if 7 <= second <= 8 and has_area_code:
        return end + 1 + second
    if 3 <= second <= 4 and (has_area_code or end - start == 3):
        if digits_after(text, end + 1 + second, c"-") == 4:
            return end + second + 6
    return 0


cdef Py_ssize_t scan_number(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil:
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t digits = digits_at(text, start), end = start + digits, month, day, longer
    cdef uint32_t mark = narrow(codes[end])
    if digits == 4 and among(mark, b"-/."):
        month = digits_after(text, end, mark)
        day = digits_after(text, end + month + 1, mark) if 1 <= month <= 2 else 0
        if 1 <= day <= 2 and not (mark == c"." and digits_after(text, end + month + day + 2, mark)):
            kind[0] = DATE
            end += month + day + 2
            return finish_timestamp(text, end)
    longer = scan_clock(text, start) if mark == c":" else 0
    kind[0] = TIME if longer else NUMBER
    if mark == c"-":
        longer = scan_telephone(text, start, end)
    if longer:
        return longer
    # A full-width comma parts clauses, never thousands.
    while digits <= 3 and codes[end] == c"," and digits_at(text, end + 1) == 3:
        end += 4
    while text.classes[end + 1] == DIGIT and narrow(codes[end]) in ".·/∶":
        end += 1 + digits_at(text, end + 1)
    while is_raised_or_lowered(codes[end]):
        end += 1
    return end + (narrow(codes[end]) in "%‰")


cdef bint number_starts_word(const Characters* text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """As in 5G, 1.0-beta, 3.6.x and 2024.pdf. In 1.Java and 2-PDF, it numbers a list."""
    cdef const uint32_t* after = text.codes + end + 1
    cdef Py_ssize_t position, dots = 0, letters = 0
    if text.classes[end - 1] != DIGIT:
        return False
    if text.classes[end] == LETTER or not ascii_letter(after[0]):
        return text.classes[end] == LETTER
    if text.codes[end] == c".":
        return ascii_lower(after[0]) and is_file_suffix(after, label_length(after))
    for position in range(start, end):
        dots += text.codes[position] == c"."
    while letters < 9 and ascii_letter(after[letters]):
        letters += 1
    if dots == 1:
        return text.codes[end] == c"-" and is_listed(after, letters, STAGES)
    return dots and (text.codes[end] == c"-" or spells(text.codes + end, b"+build"))


cdef Py_ssize_t scan_group(const Characters* text, Py_ssize_t start) noexcept nogil:
    """The end of the (OH)₂ or (SO4)3 of a formula, or 0."""
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t end = start + 1, capitals = 0
    if codes[start] != c"(" or not ascii_upper(codes[end]):
        return 0
    while end - start <= MAX_GROUP and (
        ascii_upper(codes[end]) or ascii_digit(codes[end]) or is_subscript(codes[end])
        or (ascii_lower(codes[end]) and ascii_upper(codes[end - 1]))
    ):
        capitals += ascii_upper(codes[end])
        end += 1
    if codes[end] != c")":
        return 0
    if capitals > 1 and c"2" <= codes[end + 1] <= c"6" and not among(codes[end + 2], b"0123456789."):
        return end + 2
    return end + 2 if is_subscript(codes[end + 1]) else 0


cdef Py_ssize_t scan_initials(const Characters* text, Py_ssize_t start) noexcept nogil:
    """The end of e.g., U.S. or U.S.A, or 0. In A.B超, the letter numbers a list."""
    cdef Py_ssize_t end = start + 1
    while text.codes[end] == c"." and ascii_letter(text.codes[end + 1]):
        if alphanumeric(text.classes[end + 2]):
            break
        end += 2
    if text.codes[end] == c"." and end - start >= 3:
        return end + 1
    return end if end - start >= 5 else 0


cdef bint dot_joins(const Characters* text, Py_ssize_t start, Py_ssize_t dot, bint dotted) noexcept nogil:
    """As in Node.js, os.path, No.1 and v1.0-rc.1, but not in "end.It" or "A.apple"."""
    cdef const uint32_t* after = text.codes + dot + 1
    cdef Py_ssize_t length = label_length(after)
    if is_file_suffix(after, length):
        # A capital alone starts a sentence, unless it is the name Node.Js or ASP.Net.
        if ascii_lower(after[0]) or ascii_digit(after[0]) or is_listed(after, length, b" js net "):
            return True
        return dot - start > 1 and length > 1 and not ascii_lower(after[1])
    if ascii_digit(after[0]):
        return dotted or is_listed(text.codes + start, dot - start, b" no vol ")
    if ascii_upper(after[0]):
        return dot - start == 2 and length == 1 and spells(text.codes + start, b"ph.d")
    # Where English goes on after a space, the dot more likely ended a sentence.
    return length and dot - start > 1 and not (after[length] == c" " and ascii_letter(after[length + 1]))


cdef Py_ssize_t pluses_taken(const Characters* text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Those of C++, A+级 and "Na+，". In AI+教育, the plus stands between two words."""
    cdef Py_ssize_t count = 1
    while count < 4 and narrow(text.codes[end + count]) == "+":
        count += 1
    cdef uint8_t following = text.classes[end + count]
    cdef bint opens = narrow(text.codes[end + count]) in "([“《「【"
    if following == WHITESPACE or (following == PUNCTUATION and not opens):
        return count
    if count == 1:
        return end - start == 1 and among(text.codes[start], b"ABCD") and not alphanumeric(following)
    return 4 if count == 2 and narrow(text.codes[end - 1]) in "Cc" and digits_at(text, end + 2) == 2 else 2


cdef bint is_ratio_of_units(const Characters* text, Py_ssize_t start, Py_ssize_t slash) noexcept nogil:
    """As in km/h and 7.8mmol/L, but not in B/S."""
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t first = slash, length = label_length(codes + slash + 1)
    while first > start and slash - first <= 4 and ascii_letter(codes[first - 1]):
        first -= 1
    if first == start and slash - first == 1 and ascii_upper(codes[first]) and ascii_upper(codes[slash + 1]):
        return False
    if first > start and not (text.classes[first - 1] == DIGIT or <Py_UCS4>codes[first - 1] in "μµ"):
        return False
    return is_listed(codes + first, slash - first, UNITS) and is_listed(codes + slash + 1, length, UNITS)


cdef Py_ssize_t extend_word(
    const Characters* text, Py_ssize_t start, Py_ssize_t end, bint dotted,
) noexcept nogil:
    """Where a word goes on after the mark at `end`, or 0."""
    cdef const uint32_t* codes = text.codes
    cdef bint joins = False
    if codes[end] == c".":
        joins = dot_joins(text, start, end, dotted)
    elif codes[end] == c"(":
        return scan_group(text, end) if ascii_upper(codes[start]) else 0
    elif codes[end] == c"/":
        joins = is_ratio_of_units(text, start, end)
    elif codes[end] == c"+":  # 2.5E+06 and 1.0.0+build
        if ascii_digit(codes[end - 2]) and codes[end - 1] | 32 == c"e":
            joins = ascii_digit(codes[start]) and ascii_digit(codes[end + 1])
        else:
            joins = ascii_digit(codes[end - 1]) and spells(codes + end + 1, b"build")
    elif <Py_UCS4>codes[end] == "·":  # CuSO₄·5H₂O
        joins = is_subscript(codes[end - 1]) and alphanumeric(text.classes[end + 1])
    else:
        joins = is_raised_or_lowered(codes[end])
    return end + 1 if joins else 0


cdef Py_ssize_t scan_word(const Characters* text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    cdef const uint8_t* classes = text.classes
    cdef Py_ssize_t longer
    cdef Py_UCS4 code
    cdef bint dotted = end - start > 2 and classes[start] == DIGIT  # it began as a number such as 1.0
    while True:
        while alphanumeric(classes[end]) or classes[end] == EXTENDER or classes[end] == JOINER:
            end += 1
        code = text.codes[end]
        if 0x3000 <= <uint32_t>code < 0xFF00:
            return end
        if (
            (code in "-_&" and alphanumeric(classes[end + 1]))
            or (code in "'’" and classes[end - 1] == classes[end + 1] == LETTER)
            or (narrow(code) == "." and classes[end - 1] == classes[end + 1] == DIGIT)
        ):
            longer = end + 1
        elif code == "_" and underscores_at(text, end) == 2 and ascii_letter(text.codes[end + 2]):
            longer = end + 2
        else:
            longer = extend_word(text, start, end, dotted)
        if not longer:
            break
        dotted |= code == "."
        end = longer
    if code == "_" and text.codes[start] == c"_":
        return end + underscores_at(text, end)
    if narrow(code) == "+":
        return end + pluses_taken(text, start, end)
    # After a longer word, # more likely closes a topic: #NBA#.
    if narrow(code) == "#" and end - start == 1 and among(narrow(text.codes[start]), b"ACDFGJQcf"):
        return end + 1
    return end


cdef bint has_leading_mark(const Characters* text, Py_ssize_t start) noexcept nogil:
    """Whether the character before this word belongs to it: .NET, .pdf, .bashrc, °C, (NH₄)₂SO₄."""
    cdef const uint32_t* word = text.codes + start
    cdef Py_UCS4 mark = (word - 1)[0]
    if mark == "(":
        start = scan_group(text, start - 1)
        return start and ascii_upper(text.codes[start])
    if mark == "°":
        return among(word[0], b"CF") and not alphanumeric(text.classes[start + 1])
    if mark != "." or alphanumeric(text.classes[start - 2]) or (word - 2)[0] == c".":
        return False
    cdef Py_ssize_t length = label_length(word)
    if not ascii_lower(word[0]):
        return is_listed(word, length, b" net 7z ")
    # A piece may start after any of these marks, so they count as a space does.
    if text.classes[start - 2] == WHITESPACE or narrow((word - 2)[0]) in "。!?;,、/(“":
        return True
    return length > 1 and is_file_suffix(word, length)


cdef inline Py_ssize_t underscores_at(const Characters* text, Py_ssize_t start) noexcept nogil:
    """One or two, as an identifier has them. More are a blank to fill in, or a rule."""
    cdef Py_ssize_t count = 0
    while count < 3 and text.codes[start + count] == c"_":
        count += 1
    return count % 3


cdef Py_ssize_t leading_underscores(const Characters* text, Py_ssize_t start, Py_ssize_t most) noexcept nogil:
    """Those of _tmp and __name__. In 新闻_CCTV, the mark parts two fields of a title."""
    cdef Py_ssize_t count = 1
    cdef int kind
    while count < min(most, 3) and text.codes[start - count - 1] == c"_":
        count += 1
    if count == 3 or not ascii_letter(text.codes[start]) or scan_address(text, start, &kind):
        return 0
    if count == 1 and text.classes[start - 2] == HAN and not ascii_lower(text.codes[start]):
        return 0
    return count


cdef Py_ssize_t scan_plain(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil:
    """A factoid that is not an address."""
    cdef Py_ssize_t end = start
    if text.classes[start] == DIGIT:
        end = scan_number(text, start, kind)
        if kind[0] != NUMBER or not number_starts_word(text, start, end):
            return end
    elif text.codes[start + 1] == c".":
        end = scan_initials(text, start) or start
        if end > start and not is_file_suffix(text.codes + end, label_length(text.codes + end)):
            kind[0] = LATIN
            return end
    kind[0] = LATIN
    return scan_word(text, start, end)


cdef Py_ssize_t scan_factoid(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil:
    """The end and the kind of the factoid that starts with a letter, a digit or a leading mark."""
    cdef Py_ssize_t scheme, end
    if not alphanumeric(text.classes[start]):
        kind[0] = LATIN
        if text.codes[start] == c"_":
            return scan_word(text, start, start + underscores_at(text, start))
        return scan_word(text, start + 1, scan_group(text, start) or start + 1)
    end = scan_address(text, start, kind) or scan_plain(text, start, kind)
    if text.codes[end] == c":" and spells(text.codes + end, b"://"):
        scheme = scheme_start(text.codes, start, end)  # leave the https of Link-https:// to its URL
        if scheme > start:
            return scheme - among(text.codes[scheme - 1], b"-_.&")
    return end
