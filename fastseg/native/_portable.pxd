from libc.stdint cimport uint64_t


cdef extern from "portable.h" nogil:
    void prefer_huge_pages "fs_prefer_huge_pages" (void* address, size_t size)
    void prefetch "fs_prefetch"(const void* address) noexcept
    bint unlikely "fs_unlikely"(bint condition) noexcept
    int popcount "fs_popcount"(uint64_t bits) noexcept
    int lowest_bit "fs_lowest_bit"(uint64_t bits) noexcept
    void fence "fs_fence"(void* address) noexcept
    enum: FENCE_SIZE "FS_FENCE_SIZE"
