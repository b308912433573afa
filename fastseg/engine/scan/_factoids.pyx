"""Recognizes URLs, e-mail addresses, Latin words, numbers, dates and times.

A scan that can fail looks a bounded distance ahead, which keeps the time linear. The text ends in NULs.
"""
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport strchr, strstr

from fastseg.native._records cimport DATE, DIGIT, EMAIL, EXTENDER, JOINER, LATIN, LETTER, NUMBER, TIME, URL


cdef enum:
    MAX_MAILBOX = 64
    MAX_HOST = 253
    MAX_SCHEME = 12

# Without a scheme or "www.", only these mark a host name; "readme.md" and "end.It" are not hosts.
cdef const char* TOP_LEVEL_DOMAINS = b" com org net edu gov info biz io ai dev app cn tw hk mo jp kr uk sg "


cdef inline bint among(uint32_t code, const char* characters) noexcept nogil:
    return 0 < code < 128 and strchr(characters, code) != NULL


cdef inline bint ascii_letter(uint32_t code) noexcept nogil:
    return c"a" <= code | 32 <= c"z"


cdef inline bint ascii_alphanumeric(uint32_t code) noexcept nogil:
    return ascii_letter(code) or c"0" <= code <= c"9"


cdef inline Py_UCS4 narrow(uint32_t code) noexcept nogil:
    return code - 0xFEE0 if 0xFF01 <= code <= 0xFF5E else code


cdef inline bint alphanumeric(uint8_t character_class) noexcept nogil:
    return character_class == LETTER or character_class == DIGIT


cdef Py_ssize_t scan_host(const uint32_t* codes, Py_ssize_t start, Py_ssize_t* last_label) noexcept nogil:
    """The end of dotted labels, or 0 if there is no dot."""
    cdef Py_ssize_t end = start
    last_label[0] = 0
    while end - start < MAX_HOST:
        if end > start and codes[end] == c"." and ascii_alphanumeric(codes[end + 1]):
            last_label[0] = end + 1
        elif not ascii_alphanumeric(codes[end + (codes[end] == c"-")]):
            break
        end += 1
    return end if last_label[0] else 0


cdef bint is_top_level_domain(const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    cdef char label[8]
    cdef Py_ssize_t index
    if length > 4:
        return False
    for index in range(length):
        label[index + 1] = <char>(codes[index] | 32)
    label[0] = label[length + 1] = c" "
    label[length + 2] = 0
    return strstr(TOP_LEVEL_DOMAINS, label) != NULL


cdef Py_ssize_t scan_path(const uint32_t* codes, Py_ssize_t position) noexcept nogil:
    """The end of the rest of a URL, less the punctuation of the sentence around it."""
    cdef Py_ssize_t end = position, depth = 0
    cdef uint32_t code
    while ascii_alphanumeric(codes[position]) or among(codes[position], b"-._~:/?#[]@!$&'()*+,;=%|"):
        code = codes[position]
        depth += (code == c"(" or code == c"[") - (code == c")" or code == c"]")
        if depth < 0:
            break
        position += 1
        if not among(code, b".,;:!?'(["):
            end = position
    return end


cdef Py_ssize_t scan_address(const uint32_t* codes, Py_ssize_t start, int* kind) noexcept nogil:
    """The end of a URL or an e-mail address, or 0."""
    cdef Py_ssize_t end = start, last_label
    while end - start < MAX_MAILBOX and ascii_alphanumeric(codes[end]):
        end += 1
    if end == start or not among(codes[end], b":._%+-@"):
        return 0
    kind[0] = URL
    if codes[end] == c":" and codes[end + 1] == c"/" and codes[end + 2] == c"/":
        if end - start <= MAX_SCHEME and (ascii_alphanumeric(codes[end + 3]) or among(codes[end + 3], b"/[")):
            return scan_path(codes, end + 3)
    while end - start < MAX_MAILBOX and (ascii_alphanumeric(codes[end]) or among(codes[end], b"._%+-")):
        end += 1
    if codes[end] == c"@":
        end = scan_host(codes, end + 1, &last_label)
        if end:
            kind[0] = EMAIL
            return end
    end = scan_host(codes, start, &last_label)
    if not end:
        return 0
    cdef bint www = (
        codes[start] | 32 == codes[start + 1] | 32 == codes[start + 2] | 32 == c"w"
        and codes[start + 3] == c"."
    )
    if not (www or is_top_level_domain(codes + last_label, end - last_label)):
        return 0
    if among(codes[end], b"/?#") or (codes[end] == c":" and c"0" <= codes[end + 1] <= c"9"):
        return scan_path(codes, end)
    return end


cdef inline Py_ssize_t digits_at(const Workspace* space, Py_ssize_t start) noexcept nogil:
    cdef Py_ssize_t end = start
    while space.classes[end] == DIGIT:
        end += 1
    return end - start


cdef inline Py_ssize_t digits_after(
    const Workspace* space, Py_ssize_t position, uint32_t mark,
) noexcept nogil:
    return digits_at(space, position + 1) if <uint32_t>narrow(space.codes[position]) == mark else 0


cdef Py_ssize_t scan_number(const Workspace* space, Py_ssize_t start, int* kind) noexcept nogil:
    cdef const uint32_t* codes = space.codes
    cdef Py_ssize_t digits = digits_at(space, start), end = start + digits, month, day
    cdef uint32_t mark = narrow(codes[end])
    if digits == 4 and among(mark, b"-/."):
        month = digits_after(space, end, mark)
        day = digits_after(space, end + month + 1, mark) if 1 <= month <= 2 else 0
        if 1 <= day <= 2 and not (mark == c"." and digits_after(space, end + month + day + 2, mark)):
            kind[0] = DATE
            return end + month + day + 2
    if digits <= 2 and digits_after(space, end, c":") == 2:
        kind[0] = TIME
        return end + (6 if digits_after(space, end + 3, c":") == 2 else 3)
    kind[0] = NUMBER
    # A full-width comma parts clauses, never thousands.
    while digits <= 3 and codes[end] == c"," and digits_at(space, end + 1) == 3:
        end += 4
    while space.classes[end + 1] == DIGIT and narrow(codes[end]) in ".·/∶":
        end += 1 + digits_at(space, end + 1)
    return end + (narrow(codes[end]) in "%‰")


cdef Py_ssize_t scan_word(const Workspace* space, Py_ssize_t end) noexcept nogil:
    cdef const uint8_t* classes = space.classes
    cdef Py_UCS4 code
    while True:
        while alphanumeric(classes[end]) or classes[end] == EXTENDER or classes[end] == JOINER:
            end += 1
        code = space.codes[end]
        if not (
            (code in "-_&" and alphanumeric(classes[end + 1]))
            or (code in "'’" and classes[end - 1] == classes[end + 1] == LETTER)
            or (narrow(code) == "." and classes[end - 1] == classes[end + 1] == DIGIT)
        ):
            return end
        end += 1


cdef Py_ssize_t scan_factoid(const Workspace* space, Py_ssize_t start, int* kind) noexcept nogil:
    """The end and the kind of the factoid that starts with the letter or digit at `start`."""
    cdef Py_ssize_t end = scan_address(space.codes, start, kind)
    if end:
        return end
    end = start
    if space.classes[start] == DIGIT:
        end = scan_number(space, start, kind)
        if kind[0] != NUMBER or space.classes[end] != LETTER or space.classes[end - 1] != DIGIT:
            return end
    kind[0] = LATIN
    return scan_word(space, end)
