# Results that are tuples of strings and numbers. Most are soon dropped, so they are refilled, as by `zip`.
from cpython.object cimport PyObject

from fastseg.native._threads cimport FREE_THREADED


cdef extern from "Python.h":
    """
    /* Such a tuple is in no cycle, so the collector need never hear of it. */
    #define fs_untracked_tuple(type, n) ((PyObject*)PyObject_GC_NewVar(PyTupleObject, (PyTypeObject*)type, n))
    #if PY_VERSION_HEX >= 0x030E0000
    #define fs_forget_hash(made) (((PyTupleObject*)made)->ob_hash = -1)
    #else
    #define fs_forget_hash(made) ((void)0)
    #endif
    """
    PyObject* untracked_tuple "fs_untracked_tuple"(object tuple_type, Py_ssize_t size) except NULL
    void forget_hash "fs_forget_hash"(PyObject* made)
    PyObject* PyTuple_GET_ITEM(PyObject* items, Py_ssize_t index)
    void PyTuple_SET_ITEM(PyObject* items, Py_ssize_t index, PyObject* item)
    PyObject* Py_NewRef(PyObject* item)
    Py_ssize_t Py_REFCNT(PyObject* item)
    void Py_DECREF(PyObject* item)
    void Py_XDECREF(PyObject* item)

cdef enum:
    RING_SIZE = 512  # more than a few lines' results, and few enough to stay in the cache

ctypedef struct Ring:  # the last tuples of one type and size; only the GIL's holder touches it
    PyObject* tuples[RING_SIZE]
    size_t turn


cdef inline PyObject* tuple_of(Ring* ring, object tuple_type, PyObject** items, int size) except NULL:
    """It takes over the references in `items`."""
    cdef PyObject** slot = ring.tuples + ring.turn % RING_SIZE
    cdef PyObject* made = slot[0]
    cdef PyObject* old
    cdef int index
    if not FREE_THREADED:
        ring.turn += 1
    if made and Py_REFCNT(made) == 1:
        Py_NewRef(made)
        for index in range(size):
            old = PyTuple_GET_ITEM(made, index)
            PyTuple_SET_ITEM(made, index, items[index])
            Py_DECREF(old)
    else:
        made = untracked_tuple(tuple_type, size)
        for index in range(size):
            PyTuple_SET_ITEM(made, index, items[index])
        if not FREE_THREADED:
            old, slot[0] = slot[0], Py_NewRef(made)
            Py_XDECREF(old)
    forget_hash(made)
    return made
