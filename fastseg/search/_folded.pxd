from libc.stdint cimport uint32_t

from fastseg.engine.scan._characters cimport is_compact_date


# What a character is to a search.
cdef enum Role:
    IDEOGRAPH  # of any script without spaces: a term by itself, and with its neighbour
    ALPHABETIC  # a run of these is a term
    NUMERIC  # and so is one of these
    SIGN  # such as an emoji: a term only as a word of the cut
    ACCENT
    PARTING
    UNSEEN

cdef enum:
    ROLE_SHIFT = 24
    CODE_MASK = (1 << ROLE_SHIFT) - 1


cdef const uint32_t* plane_entries() noexcept nogil
cdef uint32_t far_entry(uint32_t code) noexcept nogil


cdef inline uint32_t entry_of(const uint32_t* plane, uint32_t code) noexcept nogil:
    """The folded character, and above it its role."""
    return plane[code] if code < 0x10000 else far_entry(code)


cdef inline bint continues(uint32_t role, uint32_t following) noexcept nogil:
    """Whether a run that began with `role` goes on."""
    return ALPHABETIC <= role <= NUMERIC and (following == role or following == ACCENT)


cdef inline bint opens_with_year(const uint32_t* codes) noexcept nogil:
    """For a run of eight folded characters."""
    return c"0" <= codes[0] <= c"9" and is_compact_date(codes)
