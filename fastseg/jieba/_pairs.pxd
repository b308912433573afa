from cpython.object cimport PyObject, PyTypeObject

from fastseg.native._tuples cimport Py_NewRef


cdef extern from "Python.h":
    """
    #define fs_new_object(type) PyObject_GC_New(PyObject, (PyTypeObject*)(type))
    """
    PyObject* new_object "fs_new_object"(object kind) except NULL
    PyObject* PyObject_Init(PyObject* item, PyTypeObject* kind)

ctypedef struct Pair:
    PyObject head
    PyObject* word
    PyObject* flag
    PyObject* others  # a dict, once a program sets another attribute
    PyObject* weak_references


cdef object pair_type  # set by importing `posseg`
cdef Pair* spare  # the top of a stack of freed pairs, linked by `others`; only the GIL's holder touches it
cdef int spare_count


cdef inline PyObject* new_pair(PyObject* word, flag) except NULL:
    """It takes over the reference to `word`. The collector hears of a pair only once that is changed."""
    global spare, spare_count
    cdef Pair* made = spare
    if made:
        spare, spare_count = <Pair*>made.others, spare_count - 1
        PyObject_Init(&made.head, <PyTypeObject*>pair_type)
    else:
        made = <Pair*>new_object(pair_type)
    made.word, made.flag, made.others, made.weak_references = word, Py_NewRef(<PyObject*>flag), NULL, NULL
    return <PyObject*>made
