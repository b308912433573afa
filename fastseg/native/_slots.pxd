from libc.stdint cimport uint32_t, uint64_t


cdef inline uint32_t feature_slot(uint64_t template, uint64_t a, uint64_t b) noexcept nogil:
    """A feature's place in a table of weights that stores no keys. The caller masks it."""
    return (template * 0xD6E8FEB86659FD93ULL + a * 0x9E3779B97F4A7C15ULL + b * 0xC2B2AE3D27D4EB4FULL) >> 32
