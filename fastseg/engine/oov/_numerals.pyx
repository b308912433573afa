"""Proposes numbers, dates and times that hold Chinese characters, and runs of katakana.

They are candidates and not atoms, since 千万, 万一 and the 日 of 100日元 need context.
"""
from libc.stdint cimport uint32_t

from fastseg.engine._workspace cimport BARRED, Atom, next_trigger
from fastseg.engine.oov._candidates cimport DIGITS_RULE, KATAKANA_RULE, NUMERALS_RULE, propose
from fastseg.lexicon._tables cimport ideograph
from fastseg.native._records cimport DATE, DIGIT, NUMBER, NUMERAL, OTHER, STARTS_RUN, TIME, WORD


# The band of a candidate is its form.
cdef enum Form:
    YEAR
    MONTH
    MONTH_IN_FULL
    DAY
    HOUR
    POINT  # 点: an hour, or a count of points
    MINUTE
    ORDINAL
    MULTIPLE
    FRACTION
    DECIMAL
    PLAIN  # and one more for each character past two, up to the last band

cdef enum:
    MAX_RUN = 32


cdef inline Py_UCS4 at(const Tables* tables, const Workspace* space, Py_ssize_t position) noexcept nogil:
    return ideograph(tables, space.codes[position])


cdef inline bint is_multiplier(Py_UCS4 character) noexcept nogil:
    return character in "十百千万亿萬億"


cdef inline bint is_fraction_mark(
    const Tables* tables, const Workspace* space, Py_ssize_t position,
) noexcept nogil:
    return at(tables, space, position) == "分" and at(tables, space, position + 1) == "之"


cdef inline Py_ssize_t run_end(const Workspace* space, Py_ssize_t end, int character_class) noexcept nogil:
    while space.classes[end] == character_class:
        end += 1
    return end


cdef int small_value(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """The value of a whole number below 100, or -1."""
    cdef const uint32_t* digits = [  # 零 to 九
        0x96F6, 0x4E00, 0x4E8C, 0x4E09, 0x56DB, 0x4E94, 0x516D, 0x4E03, 0x516B, 0x4E5D
    ]
    cdef int value = 0, digit
    cdef Py_ssize_t position
    cdef Py_UCS4 character
    if end - start > (2 if space.classes[start] == DIGIT else 3):
        return -1
    for position in range(start, end):
        character = at(tables, space, position)
        if space.classes[position] == DIGIT:
            value = 10 * value + (space.codes[position] & 15)
        elif character == "十":
            value = 10 * max(value, 1)
        elif character in "廿卅":
            value = 20 if character == "廿" else 30
        else:
            digit = 2 if character in "两兩" else 0
            while digit < 10 and digits[digit] != character and character not in "两兩":
                digit += 1
            if digit == 10 or value % 10:
                return -1
            value += digit
    return value if value < 100 else -1


cdef bint is_year(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """Four digits, or four numerals read one by one. 三年 and 20年 are a number and its unit."""
    cdef Py_ssize_t position
    if end - start != 4:
        return False
    for position in range(start, end):
        if space.classes[position] not in (DIGIT, NUMERAL) or is_multiplier(at(tables, space, position)):
            return False
    return True


cdef int offer(
    Workspace* space, Py_ssize_t start, Py_ssize_t end, int kind, int rule, int form,
) except -1 nogil:
    # A numeral costs about two nats a character, so a whole number beats any way to cut it.
    return propose(space, start, end, kind, rule + form, -8 - 8 * <int>(end - start))


cdef int unit_form(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """What a number makes with the character after it: a form from YEAR to MINUTE, or else PLAIN."""
    cdef Py_UCS4 unit = at(tables, space, end), before = at(tables, space, start - 1)
    if unit == "年" and is_year(tables, space, start, end):
        return YEAR
    if unit not in "月日时時点點分秒":
        return PLAIN
    cdef int value = small_value(tables, space, start, end)
    if unit == "月" and 1 <= value <= 12:
        return MONTH
    if unit == "日" and 1 <= value <= 31 and at(tables, space, end + 1) not in "元圆圓":
        return DAY
    if unit in "时時点點" and 0 <= value <= 24:
        return HOUR if unit in "时時" else POINT
    if 0 <= value < 60 and ((unit == "分" and before in "时時点點") or (unit == "秒" and before == "分")):
        return MINUTE
    return PLAIN


cdef int unit_kind(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """DATE or TIME if the character after a number makes it one, else NUMBER."""
    cdef int form = unit_form(tables, space, start, end)
    if form == PLAIN or at(tables, space, start - 1) == "第":
        return NUMBER
    return DATE if form <= DAY else TIME


cdef int propose_units(
    const Tables* tables, Workspace* space, Py_ssize_t start, Py_ssize_t end, int rule, bint dates,
) except -1 nogil:
    if at(tables, space, start - 1) == "第":
        return offer(space, start - 1, end, NUMBER, rule, ORDINAL)
    cdef int form = unit_form(tables, space, start, end)
    if dates and form != PLAIN:
        offer(space, start, end + 1, unit_kind(tables, space, start, end), rule, form)
        if form == MONTH and at(tables, space, end + 1) == "份":
            offer(space, start, end + 2, DATE, rule, MONTH_IN_FULL)
    return 0


cdef int propose_digits(
    const Tables* tables, Workspace* space, Py_ssize_t start, Py_ssize_t end, bint dates,
) except -1 nogil:
    cdef Py_ssize_t last = end
    while is_multiplier(at(tables, space, last)) and last - end < 3:
        last += 1
        if at(tables, space, last - 1) != "十":
            offer(space, start, last, NUMBER, DIGITS_RULE, MULTIPLE)
    return propose_units(tables, space, start, end, DIGITS_RULE, dates)


cdef int propose_numerals(
    const Tables* tables, Workspace* space, Py_ssize_t start, Py_ssize_t end,
) except -1 nogil:
    cdef Py_ssize_t last = end
    cdef int form
    if end - start > 1:
        offer(space, start, end, NUMBER, NUMERALS_RULE, PLAIN + min(end - start - 2, 4))
    if is_fraction_mark(tables, space, end) and space.classes[end + 2] in (NUMERAL, DIGIT):
        last = run_end(space, end + 2, space.classes[end + 2])
        offer(space, start, last, NUMBER, NUMERALS_RULE, FRACTION)
    cdef bint has_point = at(tables, space, last) in "点點"
    if has_point and space.classes[last + 1] == NUMERAL and at(tables, space, last + 1) != "十":
        form = DECIMAL if last == end else FRACTION
        offer(space, start, run_end(space, last + 1, NUMERAL), NUMBER, NUMERALS_RULE, form)
    return propose_units(tables, space, start, end, NUMERALS_RULE, True)


cdef int propose_numbers(const Tables* tables, Workspace* space, bint digit_dates) except -1 nogil:
    """`digit_dates` also offers 2024年 and 3月, for a model that learns from its corpus if they join."""
    cdef const Atom* atom
    cdef Py_ssize_t index, end, start = next_trigger(space, 0, STARTS_RUN)
    while start < space.length:
        end = run_end(space, start, space.classes[start])
        if end - start <= MAX_RUN:
            if space.classes[start] == NUMERAL:
                propose_numerals(tables, space, start, end)
            elif end - start > 1:
                offer(space, start, end, OTHER, KATAKANA_RULE, 0)
        start = next_trigger(space, end, STARTS_RUN)
    for index in range(space.atoms.size):
        atom = <const Atom*>space.atoms.items + index
        if atom.kind == NUMBER:
            propose_digits(tables, space, atom.start, atom.end, digit_dates)
    return 0


cdef int numeric_kind(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """NUMBER, DATE or TIME if a token is spelt like one, else WORD."""
    cdef Py_ssize_t first = start + (at(tables, space, start) == "第"), position = first
    while position < end:
        if space.classes[position] in (DIGIT, NUMERAL) or space.gaps[position] & BARRED:
            position += 1
        elif position > first and position + 1 < end and at(tables, space, position) in "点點":
            position += 1
        elif position > first and position + 2 < end and is_fraction_mark(tables, space, position):
            position += 2
        else:
            break
    if position == first:
        return WORD
    if position == end:
        return NUMBER
    cdef Py_UCS4 unit = at(tables, space, position)
    if position + 1 + (unit == "月" and at(tables, space, position + 1) == "份" and position + 1 < end) != end:
        return WORD
    if unit in "月日" or (unit == "年" and is_year(tables, space, first, position)):
        return DATE
    # 一点, 一时 and 十分 are far more often adverbs.
    if unit in "时時点點分秒" and (position - first > 1 or at(tables, space, first) not in "一十万萬"):
        return TIME
    return WORD
