"""Recognizes URLs, e-mail addresses and network addresses.

A scan that can fail looks a bounded distance ahead, which keeps the time linear.
"""
from fastseg.engine.scan._characters cimport (
    among, ascii_alphanumeric, ascii_digit, ascii_letter, ascii_lower, ascii_upper, is_listed, label_length,
    spells,
)
from fastseg.native._records cimport EMAIL, LATIN, LETTER, URL


cdef enum:
    MAX_MAILBOX = 64
    MAX_HOST = 253
    MAX_SCHEME = 32
    MAX_BRACKETED = 200
    MAX_HEX_ADDRESS = 39

# Without a scheme, a path or "www.", only these mark a host name; "readme.md" and "end.It" are not hosts.
cdef const char* DOMAINS = b" com org net edu gov info biz io ai dev app cn tw hk mo jp kr uk sg "
cdef const char* MORE_DOMAINS = b" de fr ru eu ca au nz nl ch co tv fm xyz vip mobi asia wiki "
cdef const char* FILE_SUFFIXES = (
    b" 7z aac apk avi awk bak bat bin bmp bz2 c cc cfg class conf cpp cs css csv dat db deb dll dmg doc docx"
    b" dwg env epub exe flac flv gif go gz h hpp htm html ico img ini ipa ipynb iso jar java jpeg jpg js json"
    b" jsp jsx kt log lua m4a md mkv mov mp3 mp4 msi net out pdf php png ppt pptx psd py rar rb rpm rs rtf sh"
    b" so sql svg tar tex tgz tif tiff tmp toml ts tsv tsx txt vue wav webp whl wps x xls xlsx xml xz yaml"
    b" yml zip "
)


cdef bint is_file_suffix(const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    return is_listed(codes, length, FILE_SUFFIXES)


cdef inline bint in_name(const Characters* text, Py_ssize_t position) noexcept nogil:
    """A letter or digit of a mailbox or a host, as in josé@münchen.de."""
    cdef uint32_t code = text.codes[position]
    return ascii_alphanumeric(code) or (code < 0x250 and text.classes[position] == LETTER)


cdef inline bint ends_sentence(const uint32_t* dot) noexcept nogil:
    """As in example.com.Then."""
    return ascii_lower((dot - 1)[0]) and ascii_upper(dot[1]) and ascii_lower(dot[2])


cdef Py_ssize_t scan_host(const Characters* text, Py_ssize_t start, Py_ssize_t* last_label) noexcept nogil:
    """The end of dotted labels, or 0 if there is no dot."""
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t end = start, hyphens
    last_label[0] = 0
    while end - start < MAX_HOST:
        if end > start and codes[end] == c"." and in_name(text, end + 1):
            if last_label[0] and ends_sentence(codes + end):
                if is_listed(codes + last_label[0], end - last_label[0], DOMAINS):
                    break
            last_label[0] = end + 1
        else:
            hyphens = 2 if spells(codes + end, b"--") else codes[end] == c"-"  # xn--fsq
            if not in_name(text, end + hyphens):
                break
        end += 1
    return end if last_label[0] else 0


cdef inline bint starts_web_address(const uint32_t* codes) noexcept nogil:
    return spells(codes, b"http://") or spells(codes, b"https://")


cdef Py_ssize_t scan_path(const Characters* text, Py_ssize_t start, Py_ssize_t position) noexcept nogil:
    """The end of the URL at `start`, less the punctuation of the sentence and the markup around it."""
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t end = position, depth = 0
    cdef uint32_t code, opener = codes[start - 1]
    while in_name(text, position) or among(codes[position], b"-._~:/?#[]@!$&'()*+,;=%|"):
        code = codes[position]
        depth += (code == c"(" or code == c"[") - (code == c")" or code == c"]")
        position += 1
        if depth < 0 or (code == opener and among(code, b"'|*")):
            break
        if depth:  # a bracket is the URL's only if it closes there: a.com/b(PC版)
            if position - end > MAX_BRACKETED:
                break
        elif among(code, b",;|") and starts_web_address(codes + position):
            break
        elif code == c"'" and (codes[position] == c">" or spells(codes + position, b"/>")):
            break
        elif not (among(code, b".,;:!?'([*|") or (code == opener and among(code, b"_~"))):
            end = position
    return end


cdef Py_ssize_t scheme_start(const uint32_t* codes, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Where a well-known scheme begins in what comes before "://", as in Link-https, or else `start`."""
    cdef Py_ssize_t first = end
    while first > start and end - first < 6:
        first -= 1
        if codes[first - 1] == c"+" and is_listed(codes + start, first - 1 - start, b" git svn hg "):
            break
        if is_listed(codes + first, end - first, b" http https "):
            return first
        if among(codes[first - 1], b"-.") and is_listed(codes + first, end - first, b" ftp sftp file ssh "):
            return first
    return start


cdef Py_ssize_t scan_scheme(const Characters* text, Py_ssize_t start) noexcept nogil:
    """The end of a scheme and its "://", or 0."""
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t end = start
    while end - start < MAX_SCHEME:
        if not (ascii_alphanumeric(codes[end]) or among(codes[end], b"+-.")):
            break
        end += 1
    if not spells(codes + end, b"://") or not (in_name(text, end + 3) or among(codes[end + 3], b"/[")):
        return 0
    if ascii_digit(codes[start]) or scheme_start(codes, start, end) != start:
        return 0
    return end + 3


cdef Py_ssize_t scan_email(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil:
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t end = start, last_label
    while end - start < MAX_MAILBOX and (
        in_name(text, end) or among(codes[end], b"._%+-")
        or (codes[end] == c"'" and ascii_letter(codes[end + 1]))
    ):
        end += 1
    end = scan_host(text, end + 1, &last_label) if codes[end] == c"@" else 0
    kind[0] = EMAIL
    if end and spells(codes + start, b"git@") and codes[end] == c":":
        kind[0] = URL
        return scan_path(text, start, end)
    return end


cdef bint is_ipv4(const uint32_t* codes, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    cdef Py_ssize_t position, dots = 0
    for position in range(start, end):
        dots += codes[position] == c"."
        if codes[position] != c"." and not ascii_digit(codes[position]):
            return False
    return dots == 3 and end - start <= 15


cdef Py_ssize_t scan_site(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil:
    """The end of a URL that has no scheme, or 0."""
    cdef const uint32_t* codes = text.codes
    cdef Py_ssize_t label, end = scan_host(text, start, &label)
    kind[0] = URL
    if not end:
        if spells(codes + start, b"localhost:") and ascii_digit(codes[start + 10]):
            return scan_path(text, start, start + 9)
        return 0
    cdef bint has_port = codes[end] == c":" and ascii_digit(codes[end + 1])
    cdef bint is_site = spells(codes + start, b"www.") or is_listed(codes + label, end - label, DOMAINS)
    if is_listed(codes + start, label - 1 - start, b" asp ado vb ml "):
        is_site = is_site and not spells(codes + label, b"net")
    elif not is_site:
        if ascii_lower(codes[label]) and (ascii_letter(codes[label - 2]) or label - start > 3):
            if codes[end] == c"/" and in_name(text, end + 1):
                is_site = not is_file_suffix(codes + label, end - label)  # youtu.be/a, but not Vue.js/React
            else:
                is_site = is_listed(codes + label, end - label, MORE_DOMAINS)
        elif has_port or (codes[end] == c"/" and ascii_letter(codes[end + 1])):
            is_site = is_ipv4(codes, start, end)
    if not is_site:
        return 0
    return scan_path(text, start, end) if has_port or among(codes[end], b"/?#") else end


cdef Py_ssize_t scan_hex_address(const uint32_t* codes, Py_ssize_t start) noexcept nogil:
    """The end of a MAC or IPv6 address, or 0."""
    cdef Py_ssize_t end = start, last = start, colons = 0, group = 0
    cdef bint shortened = False, has_digit = False, has_letter = False
    while end - start < MAX_HEX_ADDRESS and group <= 4:
        if codes[end] == c":":
            shortened |= not group
            group = 0
        elif ascii_digit(codes[end]) or c"a" <= codes[end] | 32 <= c"f":
            has_digit |= ascii_digit(codes[end])
            has_letter |= not ascii_digit(codes[end])
            colons += not group and end > start
            group += 1
            last = end + 1
        else:
            break
        end += 1
    if group > 4 or not has_digit or label_length(codes + last):
        return 0
    return last if colons == 5 or colons == 7 or (colons and shortened and has_letter) else 0


cdef Py_ssize_t scan_address(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil:
    """The end and the kind of the address that starts here, or 0."""
    cdef Py_ssize_t end = start
    while end - start < MAX_MAILBOX and in_name(text, end):
        end += 1
    if end == start or not among(text.codes[end], b":._%+-@'"):
        return 0
    if text.codes[end] == c":":
        end = scan_email(text, end + 1, kind) if spells(text.codes + start, b"mailto:") else 0
        if end:
            kind[0] = URL
            return scan_path(text, start, end) if text.codes[end] == c"?" else end
        end = scan_hex_address(text.codes, start)
        if end:
            kind[0] = LATIN
            return end
    end = scan_scheme(text, start)
    if end:
        kind[0] = URL
        return scan_path(text, start, end)
    return scan_email(text, start, kind) or scan_site(text, start, kind)
