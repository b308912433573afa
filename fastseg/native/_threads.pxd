cdef extern from *:
    """
    #ifdef Py_GIL_DISABLED
    #define FS_FREE_THREADED 1
    #else
    #define FS_FREE_THREADED 0
    #endif
    """
    const bint FREE_THREADED "FS_FREE_THREADED"
