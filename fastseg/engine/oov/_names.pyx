"""Proposes personal and place names, from the odds that each character plays each role in one."""
from libc.stdint cimport uint8_t, uint32_t

from fastseg.engine._workspace cimport list_triggers, next_trigger
from fastseg.engine.oov._candidates cimport (
    DOTTED_NAME_RULE, FOREIGN_NAME_RULE, LONG_FOREIGN_NAME_RULE, LONG_NAME_RULE, LONG_PLACE_RULE,
    RARE_NAME_RULE, SHORT_NAME_RULE, SHORT_PLACE_RULE, band, propose,
)
from fastseg.lexicon._tables cimport compound_hash, ideograph, roles_of
from fastseg.native._records cimport (
    ENDS_PLACE, HAN, IN_FOREIGN_NAME, IS_NAME_DOT, LETTER, NUMERAL, OTHER, PERSON, PLACE, STARTS_NAME,
    STARTS_RARE_NAME, Roles,
)


# Odds and costs are in quarter nats.
cdef enum:
    NEVER = -1000
    LEAST_ODDS = 8  # of a candidate
    LEAST_FOREIGN_ODDS = 20
    LEAST_PLACE_ODDS = 16
    COMPOUND_SURNAME_ODDS = 24
    PREFIX_ODDS = 4
    DOTTED_NAME_ODDS = 72  # enough to win even where each part is a known word
    MAX_FOREIGN_LENGTH = 9
    MAX_DOTS = 4
    # How rare each form is among the names of its class.
    SHORT_NAME_COST = 7
    LONG_NAME_COST = 3
    RARE_NAME_COST = 10
    FOREIGN_NAME_COST = 12
    PLACE_COST = 6


cdef inline bint is_han(const Workspace* space, Py_ssize_t position) noexcept nogil:
    return space.classes[position] == HAN or space.classes[position] == NUMERAL


cdef inline const Roles* roles_at(
    const Tables* tables, const Workspace* space, Py_ssize_t position,
) noexcept nogil:
    return roles_of(tables, space.codes[position])


cdef int offer(
    const Tables* tables, Workspace* space, Py_ssize_t start, Py_ssize_t end, uint8_t kind, int feature,
    int odds,
) except -1 nogil:
    cdef Py_ssize_t position
    for position in range(start, end):
        odds -= roles_at(tables, space, position).cost
    return propose(space, start, end, kind, feature, odds)


cdef inline int given_odds(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t length,
) noexcept nogil:
    if not (is_han(space, start) and is_han(space, start + length - 1)):
        return NEVER
    if length == 1:
        return roles_at(tables, space, start).given_only
    return roles_at(tables, space, start).given_first + roles_at(tables, space, start + 1).given_last


cdef inline uint32_t pair_at(const Tables* tables, const Workspace* space, Py_ssize_t start) noexcept nogil:
    return ideograph(tables, space.codes[start]) << 16 | (ideograph(tables, space.codes[start + 1]) & 0xFFFF)


cdef inline bint is_name_prefix(
    const Tables* tables, const Workspace* space, Py_ssize_t start,
) noexcept nogil:
    return <Py_UCS4>ideograph(tables, space.codes[start]) in "老小阿" and space.triggers[start + 1] & STARTS_NAME


cdef int rare_name_odds(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t length,
) noexcept nogil:
    """For a prefix and a surname (老王), or a compound surname and a given name."""
    cdef uint32_t pair = pair_at(tables, space, start)
    cdef Py_ssize_t index
    if is_name_prefix(tables, space, start):
        return PREFIX_ODDS + roles_at(tables, space, start + 1).surname if length == 2 else NEVER
    for index in range(tables.compound_count if tables.compound_filter[compound_hash(pair)] else 0):
        if tables.compound_surnames[index] == pair:
            if length == 2:
                return COMPOUND_SURNAME_ODDS
            return COMPOUND_SURNAME_ODDS + given_odds(tables, space, start + 2, length - 2)
    return NEVER


cdef int foreign_odds(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    cdef Py_ssize_t position
    cdef int odds = roles_at(tables, space, start).foreign_first
    odds += roles_at(tables, space, end - 1).foreign_last
    for position in range(start + 1, end - 1):
        odds += roles_at(tables, space, position).foreign_middle
    return odds


cdef int place_odds(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    cdef Py_ssize_t position
    cdef int odds = roles_at(tables, space, end - 1).place_suffix
    for position in range(start, end - 1):
        if not is_han(space, position):
            return NEVER
        odds += roles_at(tables, space, position).place_body
    return odds


cdef int propose_chinese(const Tables* tables, Workspace* space) except -1 nogil:
    cdef Py_ssize_t index, start, count = 0
    cdef int odds, surname
    cdef const Roles* following
    for index in range(list_triggers(space, STARTS_NAME, 1, tables.lanes)):  # most lead nowhere: no branch
        start = space.guess.triggered[count] = space.guess.triggered[index]
        following = roles_at(tables, space, start + 1)
        odds = following.given_first + roles_at(tables, space, start + 2).given_last
        count += roles_at(tables, space, start).surname + max(odds, <int>following.given_only) >= LEAST_ODDS
    for index in range(count):
        start = space.guess.triggered[index]
        surname, following = roles_at(tables, space, start).surname, roles_at(tables, space, start + 1)
        odds = surname + following.given_only
        if odds >= LEAST_ODDS and is_han(space, start + 1):
            offer(
                tables, space, start, start + 2, PERSON, SHORT_NAME_RULE + band(odds), odds - SHORT_NAME_COST
            )
        odds = surname + following.given_first + roles_at(tables, space, start + 2).given_last
        if odds >= LEAST_ODDS and is_han(space, start + 1) and is_han(space, start + 2):
            offer(tables, space, start, start + 3, PERSON, LONG_NAME_RULE + band(odds), odds - LONG_NAME_COST)
    return 0


cdef int propose_rare(const Tables* tables, Workspace* space) except -1 nogil:
    cdef Py_ssize_t index, start, length
    cdef int odds, feature
    for index in range(list_triggers(space, STARTS_RARE_NAME, 1, tables.lanes)):
        start = space.guess.triggered[index]
        if (
            tables.compound_filter[compound_hash(pair_at(tables, space, start))]
            or is_name_prefix(tables, space, start)
        ):
            for length in range(2, 5):
                odds = rare_name_odds(tables, space, start, length)
                if odds >= LEAST_ODDS:
                    feature = RARE_NAME_RULE + 4 * (length - 2) + min(band(odds) // 3, 3)
                    offer(tables, space, start, start + length, PERSON, feature, odds - RARE_NAME_COST)
    return 0


cdef int propose_foreign(const Tables* tables, Workspace* space, Py_ssize_t start) except -1 nogil:
    cdef Py_ssize_t end = start + 2
    cdef int odds, rule
    while space.triggers[end] & IN_FOREIGN_NAME and end - start < MAX_FOREIGN_LENGTH:
        end += 1
        odds = foreign_odds(tables, space, start, end)
        if odds >= LEAST_FOREIGN_ODDS:
            rule = FOREIGN_NAME_RULE if end - start < 5 else LONG_FOREIGN_NAME_RULE
            rule += band(2 * odds // (end - start))
            offer(tables, space, start, end, PERSON, rule, odds - FOREIGN_NAME_COST)
    return 0


cdef Py_ssize_t best_part(
    const Tables* tables, const Workspace* space, Py_ssize_t dot, int direction, int* best_odds,
) noexcept nogil:
    """The length of the likeliest part of a name on one side of a dot, or 0."""
    cdef Py_ssize_t length, start, best = 0
    cdef int odds
    best_odds[0] = NEVER
    for length in range(1, MAX_FOREIGN_LENGTH + 1):
        if not is_han(space, dot + direction * length):
            break
        start = dot + 1 if direction > 0 else dot - length
        odds = foreign_odds(tables, space, start, start + length)
        if length == 1:
            odds = min(odds // 2, 0)
        if odds > best_odds[0]:
            best, best_odds[0] = length, odds
    return best


cdef Py_ssize_t next_dot(const Workspace* space, Py_ssize_t dot) noexcept nogil:
    """The dot after a middle name or an initial, or 0."""
    cdef Py_ssize_t position = dot + 1
    if space.classes[position] == LETTER:
        position += 1
    else:
        while is_han(space, position) and position - dot <= 5:
            position += 1
    return position if position > dot + 1 and space.triggers[position] & IS_NAME_DOT else 0


cdef Py_ssize_t propose_dotted(const Tables* tables, Workspace* space, Py_ssize_t first) except -1 nogil:
    """Propose the name around the dot at `first`, and near misses of it. Returns its last dot."""
    cdef Py_ssize_t last = first, left, right, start, end
    cdef int left_odds, right_odds, odds
    for _ in range(MAX_DOTS - 1):
        last = next_dot(space, last) or last
    left = best_part(tables, space, first, -1, &left_odds)
    right = best_part(tables, space, last, 1, &right_odds)
    if not left or not right or left_odds + right_odds < LEAST_ODDS:
        return last
    for start in range(first - left - is_han(space, first - left - 1), first - left + 1 + (left > 1)):
        for end in range(last + 1 + right - (right > 1), last + 2 + right + is_han(space, last + 1 + right)):
            odds = foreign_odds(tables, space, start, first) + foreign_odds(tables, space, last + 1, end)
            offer(
                tables, space, start, end, PERSON,
                DOTTED_NAME_RULE + min(band(left_odds + right_odds - odds + 3), 7) + 8 * (odds > 32),
                odds + DOTTED_NAME_ODDS + 24 * <int>(last - first),
            )
    return last


cdef int propose_people(const Tables* tables, Workspace* space) except -1 nogil:
    cdef Py_ssize_t position
    propose_chinese(tables, space)
    propose_rare(tables, space)
    for position in range(list_triggers(space, IN_FOREIGN_NAME, 3, tables.lanes)):
        propose_foreign(tables, space, space.guess.triggered[position])
    position = next_trigger(space, 0, IS_NAME_DOT)
    while position < space.length:
        position = next_trigger(space, propose_dotted(tables, space, position) + 1, IS_NAME_DOT)
    return 0


cdef int propose_places(const Tables* tables, Workspace* space) except -1 nogil:
    cdef Py_ssize_t index, start, last
    cdef int odds, rule
    for index in range(list_triggers(space, ENDS_PLACE, 1, tables.lanes)):
        last = space.guess.triggered[index]
        for start in range(max(last - 4, 0), last):
            odds = place_odds(tables, space, start, last + 1)
            if odds >= LEAST_PLACE_ODDS:
                rule = SHORT_PLACE_RULE if last - start < 3 else LONG_PLACE_RULE
                offer(
                    tables, space, start, last + 1, PLACE, rule + band(odds),
                    odds - PLACE_COST * (1 + max(last - start - 2, start + 2 - last)),
                )
    return 0


cdef int name_kind(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end, int least_odds,
) noexcept nogil:
    """PERSON, PLACE or OTHER for a token of two characters or more, by its spelling alone."""
    cdef Py_ssize_t position, length = end - start
    cdef int odds, person = NEVER, place = NEVER
    for position in range(start, end):
        if space.triggers[position] & IS_NAME_DOT:
            return PERSON if start < position < end - 1 else OTHER
    for position in range(start, end):
        if not is_han(space, position):
            return OTHER
    if length <= MAX_FOREIGN_LENGTH:
        person = foreign_odds(tables, space, start, end) - FOREIGN_NAME_COST
    if length <= 3:
        odds = roles_at(tables, space, start).surname + given_odds(tables, space, start + 1, length - 1)
        person = max(person, odds)
    if length <= 4 and space.triggers[start] & STARTS_RARE_NAME:
        person = max(person, rare_name_odds(tables, space, start, length))
    if length <= MAX_FOREIGN_LENGTH and space.triggers[end - 1] & ENDS_PLACE:
        place = place_odds(tables, space, start, end) - PLACE_COST
    if max(person, place) < least_odds:
        return OTHER
    return PERSON if person >= place else PLACE
