"""Proposes numbers, dates and times that hold Chinese characters, and runs of katakana.

They are candidates and not atoms, since 千万, 万一 and the 日 of 100日元 need context. The gap model weighs no
candidates, so there `respect_numerals` moves the scores of each numeral that is spelt as only a number is.
"""
from libc.stdint cimport int16_t, int32_t, uint32_t

from fastseg.engine._workspace cimport (
    ATOM_BORDER, BARRED, SETTLED, Atom, Match, list_triggers, next_trigger,
)
from fastseg.engine.oov._candidates cimport DIGITS_RULE, KATAKANA_RULE, NUMERALS_RULE, propose
from fastseg.engine.scan._lookup cimport walk_words
from fastseg.lexicon._tables cimport ideograph
from fastseg.native._records cimport (
    DATE, DIGIT, HAN, KATAKANA, NUMBER, NUMERAL, OTHER, STARTS_RUN, TIME, WORD,
)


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
    SURE = 32  # a gap's score


cdef inline Py_UCS4 at(const Tables* tables, const Workspace* space, Py_ssize_t position) noexcept nogil:
    return ideograph(tables, space.codes[position])


cdef inline bint is_multiplier(Py_UCS4 character) noexcept nogil:
    return character in "十百千万亿萬億"


cdef inline bint is_fraction_mark(
    const Tables* tables, const Workspace* space, Py_ssize_t position,
) noexcept nogil:
    return at(tables, space, position) == "分" and at(tables, space, position + 1) == "之"


cdef inline bint is_numeral(const Workspace* space, Py_ssize_t position) noexcept nogil:
    """Or one of the forms that cheques use, such as 叁, which are of the class HAN."""
    return (space.triggers[position] & STARTS_RUN != 0) & (space.classes[position] != KATAKANA)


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
        end = start + 1 if space.classes[start] == HAN else run_end(space, start, space.classes[start])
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
        elif end - start > 1 and is_numeral(space, position):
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


cdef inline bint is_digit(Py_UCS4 character) noexcept nogil:
    return character in "一二三四五六七八九两兩壹贰貳叁肆伍陆陸柒捌玖"


cdef inline int power_of(Py_UCS4 character) noexcept nogil:
    if character in "十拾百佰千仟":
        return 1 if character in "十拾" else 2 if character in "百佰" else 3
    return 4 if character in "万萬" else 8 if character in "亿億" else 0


cdef Py_ssize_t whole_number_end(
    const Tables* tables, const Workspace* space, Py_ssize_t start,
) noexcept nogil:
    """How far the text spells a number by place values, as 三万六千零五十 does, and 一五一十 or 千万 do not."""
    cdef Py_ssize_t end = start
    cdef Py_UCS4 character, before = 0
    cdef int power, small = 4, large = 0
    while True:
        character = at(tables, space, end)
        power = power_of(character)
        if is_digit(character):
            if is_digit(before):
                break
        elif character in "零〇":
            if power_of(before) < 2:
                break
        elif 0 < power < small and (is_digit(before) or (power == 1 and power_of(before) < 3)):
            small = power
        elif power >= 4 and power != large and (is_digit(before) or 0 < power_of(before) < power):
            small, large = 4, power
        else:
            break
        before, end = character, end + 1
    return end - (before in "零〇两兩" and end > start + 1)  # 三百 零件, 三十 两


cdef Py_ssize_t word_across(const Tables* tables, Workspace* space, Py_ssize_t gap) except -1 nogil:
    """The end of the token that lies across a gap, if that is a word of the lexicon. Or else 0."""
    cdef const int16_t* scores = space.gap.scores
    cdef Py_ssize_t start = gap, end = gap, known = space.matches.size
    if gap == 0 or gap >= space.length or scores[gap] > 0:
        return 0
    while start > max(gap - MAX_RUN, 0) and scores[start] <= 0:
        start -= 1
    while end < min(gap + MAX_RUN, space.length) and scores[end] <= 0:
        end += 1
    walk_words(tables, space, start, end - start - 1)
    if space.matches.size == known or (<const Match*>space.matches.items)[known].length != end - start:
        end = 0
    space.matches.size = known
    return end


cdef inline bint is_one_token(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    for start in range(start + 1, end):
        if space.gap.scores[start] > 0:
            return False
    return True


cdef inline void settle(Workspace* space, Py_ssize_t gap, bint is_cut) noexcept nogil:
    cdef int16_t* score = space.gap.scores + gap
    if not space.gaps[gap] & (BARRED | ATOM_BORDER | SETTLED) and (score[0] > 0) != is_cut:
        score[0] = SURE if is_cut else -SURE


cdef Py_ssize_t decimal_end(
    const Tables* tables, Workspace* space, Py_ssize_t start, Py_ssize_t point,
) except -1 nogil:
    """The end of 零点五 or 三点一四亿, or 0 for a time, for 一点一滴, and for the 一起 of 三点一起去."""
    cdef Py_ssize_t end = point + 1
    cdef Py_UCS4 before = at(tables, space, start - 1), after
    while end - point < MAX_RUN and <Py_UCS4>at(tables, space, end) in "零〇一二三四五六七八九":
        end += 1
    after = at(tables, space, end)
    if end == point + 1 or before in "第午晚晨早夜" or after in "十点點刻":
        return 0
    if before == "上" and <Py_UCS4>at(tables, space, start - 2) in "晚早":
        return 0
    cdef Py_ssize_t last = end
    while last - end < 2 and (power_of(at(tables, space, last)) >= 4 or (
        last == end and after in "百千" and power_of(at(tables, space, end + 1)) >= 4
    )):
        last += 1
    if last > end or before == "之" or space.classes[end] != HAN or after in "个個倍米元公克吨噸升级級秒岁歲度厘毫":
        return last
    if after == "分" and <Py_UCS4>at(tables, space, end + 1) not in "贝貝钟鐘":
        return 0
    if at(tables, space, end - 1) == "一" or word_across(tables, space, end):
        end -= 1
    return end if end > point + 1 and before not in "这這那" else 0


cdef int keep_numeral(const Tables* tables, Workspace* space, Py_ssize_t start) except -1 nogil:
    """Make one token of the number in the run of numerals that starts here, unless a known word has it."""
    cdef Py_ssize_t gap, end, stop = start
    cdef bint is_led = <Py_UCS4>at(tables, space, start - 1) in "第之点點数數几幾上初负負"
    cdef bint ends_token = True
    while is_numeral(space, stop):
        stop += 1
    if not is_led:
        start = word_across(tables, space, start) or start  # 统一 三百
    if start >= stop:
        return 0
    end = whole_number_end(tables, space, start)
    if end == start and <Py_UCS4>at(tables, space, start) in "零〇":
        end += 1
    cdef Py_UCS4 last = at(tables, space, end - 1), after = at(tables, space, end)
    cdef Py_ssize_t decimal = decimal_end(tables, space, start, end) if after in "点點" and end > start else 0
    if decimal:
        end = decimal
    elif end - start < 2 or (end < stop and (end + 1 < stop or after not in "零两兩百千")):
        return 0
    elif end - start == 2 and HAN in (space.classes[start], space.classes[end - 1]) and after not in "元圆圓整":
        return 0  # 陆万 may begin a name
    elif is_digit(last) and power_of(at(tables, space, end - 2)) > 1:  # 三万五 is one number, 三万 一套 is not
        end, ends_token = end - 1, False
    elif word_across(tables, space, end):
        if is_one_token(space, start, end):  # 十万火急 stays, and 两千米 does not
            if word_across(tables, space, end) > end + 1 or after not in "个個人元米岁歲名位次件条條张張家天周倍斤吨克":
                return 0
        elif end - start == 2:  # 五 千米
            return 0
        if last == "一" and space.gap.scores[end - 1] > SURE and after in "起直定样樣般切旦边邊":
            end -= 1
    elif after in "多余餘几幾分" or (after in "月日年号號点點时時" and end - start <= 3 and power_of(last) < 2):
        ends_token = False
    for gap in range(start + 1, end):
        settle(space, gap, False)
    if start and not is_led:
        settle(space, start, True)
    if ends_token and end < space.length:
        settle(space, end, True)
    return 0


cdef int respect_numerals(const Tables* tables, Workspace* space) except -1 nogil:
    """Most are a lone 一, and cost no branch."""
    cdef int32_t* starts = space.guess.triggered
    cdef const uint32_t* codes = space.codes
    cdef Py_ssize_t index, start, count = 0
    for index in range(list_triggers(space, STARTS_RUN, 1, tables.lanes)):
        start = starts[count] = starts[index]
        count += is_numeral(space, start) & (is_numeral(space, start - 1) ^ 1) & (
            is_numeral(space, start + 1) | (codes[start + 1] == ord("点")) | (codes[start + 1] == ord("點"))
        )
    for index in range(count):
        keep_numeral(tables, space, starts[index])
    return 0
