"""Sets up glibc's allocator for a process that streams blocks. Elsewhere it does nothing."""

cdef extern from *:
    """
    #ifdef __GLIBC__
    #include <malloc.h>
    #define hand_back_from(size) (mallopt(M_MMAP_THRESHOLD, size), mallopt(M_TRIM_THRESHOLD, 2 * (size)))
    #else
    #define hand_back_from(size) ((void)(size))
    #endif
    """
    void hand_back_from(int size)


def release_buffers_from(int size):
    """Freed buffers of `size` bytes or more go back to the system, and smaller ones are reused.

    By default each thread would keep the memory of its longest line, and fault in fresh pages for blocks.
    """
    hand_back_from(size)
