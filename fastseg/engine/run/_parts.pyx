"""Opens a factoid into the parts that people search by.

A field lies between two signs. A run is a field's letters or digits, and a hump a word of camelCase.
"""
from libc.stdint cimport uint8_t, uint32_t

from fastseg.engine.run._span_set cimport add_span
from fastseg.engine.scan._characters cimport is_compact_date, kind_by_script
from fastseg.native._records cimport DATE, DIGIT, EMAIL, EXTENDER, LATIN, LETTER, NUMBER, TIME, URL


cdef extern from "Python.h" nogil:
    bint is_upper "Py_UNICODE_ISUPPER"(uint32_t code) noexcept
    bint is_lower "Py_UNICODE_ISLOWER"(uint32_t code) noexcept

cdef enum:
    MAX_PIECES = 8  # a field with more runs, or a run with more humps, is a hash or a key
    LEADING_RUNS = 3  # GPT-4 and GPT-4o begin GPT-4o-mini, and 2024-03 begins a date
    MAX_LABELS = 8  # of a host

ctypedef struct Opener:
    SpanSet* spans
    const uint32_t* codes
    const uint8_t* classes
    Atom atom
    int shift


cdef inline int add(const Opener* opener, int start, int end, uint8_t kind) except -1 nogil:
    kind = kind_by_script(opener.codes, opener.classes, start, end, kind)
    return add_span(opener.spans, opener.shift + start, opener.shift + end, kind) if start < end else 0


cdef inline uint32_t sign_at(const Opener* opener, int position) noexcept nogil:
    cdef uint32_t code = opener.codes[position]
    return code - 0xFEE0 if 0xFF01 <= code <= 0xFF5E else c"'" if code == 0x2019 else code


cdef inline bint starts_run(const Opener* opener, int position) noexcept nogil:
    return position < opener.atom.end and opener.classes[position] in (LETTER, DIGIT)


cdef int run_end(const Opener* opener, int start) noexcept nogil:
    """7.8, 18,420 and o'brien are each one run."""
    cdef uint8_t kind = opener.classes[start]
    cdef int end = start + 1
    cdef uint32_t sign
    while end < opener.atom.end:
        if opener.classes[end] != kind and opener.classes[end] != EXTENDER:
            sign = sign_at(opener, end)
            if end + 1 == opener.atom.end or opener.classes[end + 1] != kind:
                break
            if not (sign == c"." or sign == c"," if kind == DIGIT else sign == c"'"):
                break
        end += 1
    return end


cdef int add_humps(const Opener* opener, int start, int end) except -1 nogil:
    """XMLHttpRequest has XML, Http and Request; John's has John."""
    cdef const uint32_t* codes = opener.codes
    cdef int borders[MAX_PIECES + 1]
    cdef int position, count = 1
    if end - start > 2 and sign_at(opener, end - 2) == c"'" and sign_at(opener, end - 1) == c"s":
        end -= 2
        add(opener, start, end, LATIN)
    borders[0] = start
    for position in range(start + 1, end):
        if not c"a" <= codes[position] <= c"z" and is_upper(codes[position]) and (
            is_lower(codes[position - 1])
            or (position + 2 < end and is_upper(codes[position - 1]) and is_lower(codes[position + 1]))
        ):
            if count == MAX_PIECES:
                return 0
            borders[count] = position
            count += 1
    borders[count] = end
    for position in range(count if count > 1 else 0):
        add(opener, borders[position], borders[position + 1], LATIN)
    return 0


cdef int add_year(const Opener* opener, int start) except -1 nogil:
    """20230915 has 2023, as 2023-09-15 has."""
    cdef int position
    for position in range(start, start + 8):
        if opener.classes[position] != DIGIT:
            return 0
    return add(opener, start, start + 4, NUMBER) if is_compact_date(opener.codes + start) else 0


cdef int add_field(const Opener* opener, int start, int* runs_before) except -1 nogil:
    """Returns its end."""
    cdef int borders[MAX_PIECES + 1]
    cdef int index, end = start, count = 0
    cdef bint is_digits, is_address = opener.atom.kind in (URL, EMAIL)
    while starts_run(opener, end):
        borders[min(count, MAX_PIECES)] = end
        end = run_end(opener, end)
        count += 1
    if count > 1 and opener.atom.kind not in (DATE, TIME):
        add(opener, start, end, LATIN)
    if count <= MAX_PIECES:
        borders[count] = end
        for index in range(count):
            is_digits = opener.classes[borders[index]] == DIGIT
            if not is_address and 0 < runs_before[0] + index < LEADING_RUNS:
                add(opener, opener.atom.start, borders[index + 1], opener.atom.kind)
            add(opener, borders[index], borders[index + 1], NUMBER if is_digits else LATIN)
            if not is_digits:
                add_humps(opener, borders[index], borders[index + 1])
            elif borders[index + 1] - borders[index] == 8:
                add_year(opener, borders[index])
    runs_before[0] += count
    return end


cdef int add_host(const Opener* opener) except -1 nogil:
    """An address's host, the domains above it down to two labels, and an e-mail address's name."""
    cdef int position, dots = 0, start = opener.atom.start, end = opener.atom.end
    cdef uint32_t sign
    for position in range(start, end):
        sign = sign_at(opener, position)
        if sign == c"@":
            add(opener, start, position, LATIN)
            start = position + 1
        elif sign == c":" and not dots:  # a scheme
            start = position + 1
        elif sign == c"/" and position == start:
            start += 1
        elif sign in (c"/", c"?", c"#") or (sign == c":" and opener.atom.kind == URL):
            end = position
            break
        dots += sign == c"."
    add(opener, start, end, URL)
    dots = 0
    for position in range(end - 1, start if opener.classes[end - 1] == LETTER else end, -1):
        if sign_at(opener, position) == c".":
            dots += 1
            if 1 < dots <= MAX_LABELS:
                add(opener, position + 1, end, URL)
    return 0


cdef int add_parts(SpanSet* spans, const Workspace* space, Atom atom, int shift) except -1 nogil:
    """Add a factoid and its parts, each `shift` further on than it is in the workspace."""
    cdef Opener opener = Opener(spans, space.codes, space.classes, atom, shift)
    cdef int runs = 0, position = atom.start
    if not NUMBER <= atom.kind <= EMAIL:
        return 0
    while position < atom.end and not starts_run(&opener, position):
        position += 1
    cdef int first = position, first_end = run_end(&opener, position) if position < atom.end else position
    position = first_end
    while position < atom.end and not starts_run(&opener, position):
        position += 1
    if position == atom.end and atom.kind == LATIN:  # C++ and .NET are not C and NET
        add_humps(&opener, first, first_end)
    else:
        position = first
    while position < atom.end:
        if starts_run(&opener, position):
            position = add_field(&opener, position, &runs)
        else:
            position += 3 if atom.kind == URL and sign_at(&opener, position) == c"%" else 1
    if atom.kind in (URL, EMAIL):
        add_host(&opener)
    return add(&opener, atom.start, atom.end, atom.kind)
