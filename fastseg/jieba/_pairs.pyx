"""The memory of a `posseg.pair`. Making and freeing a plain object takes as long as tagging its word.

It is no `cdef class`, since the oldest pickles make their objects with `object.__new__`.
"""
cimport cython
from cpython.object cimport PyTypeObject, visitproc
from cpython.ref cimport Py_CLEAR, Py_XDECREF

from fastseg.native._threads cimport FREE_THREADED


cdef extern from "structmember.h":
    ctypedef struct PyMemberDef:
        const char* name
        int type
        Py_ssize_t offset
        int flags
        const char* doc

    ctypedef struct PyType_Slot:
        int slot
        void* pfunc

    ctypedef struct PyType_Spec:
        const char* name
        int basicsize
        int itemsize
        unsigned int flags
        PyType_Slot* slots

    enum: T_OBJECT_EX, T_PYSSIZET, READONLY, Py_TPFLAGS_DEFAULT, Py_TPFLAGS_BASETYPE, Py_TPFLAGS_HAVE_GC
    enum: Py_tp_members, Py_tp_dealloc, Py_tp_traverse, Py_tp_clear, Py_tp_setattro, Py_tp_iter
    object PyType_FromSpecWithBases(PyType_Spec* spec, object bases)
    object PyObject_GenericGetDict(object item, void* context)
    int set_attribute "PyObject_GenericSetAttr"(PyObject* item, PyObject* name, PyObject* value)
    bint PyObject_GC_IsTracked(PyObject* item)
    void PyObject_GC_Track(PyObject* item)
    void PyObject_GC_UnTrack(PyObject* item)
    void PyObject_GC_Del(PyObject* item)
    void PyObject_ClearWeakRefs(PyObject* item)
    PyTypeObject* Py_TYPE(PyObject* item)

cdef enum:
    MOST_SPARES = 1024


cdef int traverse(Pair* pair, visitproc visit, void* argument) noexcept:
    cdef PyObject* held[4]
    cdef int index, stop = 0
    held[:] = [pair.word, pair.flag, pair.others, <PyObject*>Py_TYPE(&pair.head)]
    for index in range(4):
        if held[index] and not stop:
            stop = visit(held[index], argument)
    return stop


cdef int clear(Pair* pair) noexcept:
    Py_CLEAR(pair.word)
    Py_CLEAR(pair.flag)
    Py_CLEAR(pair.others)
    return 0


cdef void deallocate(Pair* pair) noexcept:
    global spare, spare_count
    cdef PyTypeObject* kind = Py_TYPE(&pair.head)
    PyObject_GC_UnTrack(&pair.head)
    if pair.weak_references:
        PyObject_ClearWeakRefs(&pair.head)
    clear(pair)
    if not FREE_THREADED and kind == <PyTypeObject*>pair_type and spare_count < MOST_SPARES:
        pair.others, spare, spare_count = <PyObject*>spare, pair, spare_count + 1
    else:
        PyObject_GC_Del(&pair.head)
    Py_XDECREF(<PyObject*>kind)


cdef int change(pair, PyObject* name, PyObject* value) noexcept:
    with cython.critical_section(pair):
        if not PyObject_GC_IsTracked(<PyObject*>pair):  # from now on it may be in a cycle
            PyObject_GC_Track(<PyObject*>pair)
    return set_attribute(<PyObject*>pair, name, value)


@cython.final
@cython.internal
@cython.no_gc
@cython.freelist(2)
cdef class Halves:
    cdef object word, flag
    cdef int given

    def __iter__(self):
        return self

    def __next__(self):
        if self.given == 2:
            raise StopIteration
        self.given += 1
        return self.word if self.given == 1 else self.flag


cdef object unpack(item):
    cdef Halves halves = Halves.__new__(Halves)
    cdef Pair* pair = <Pair*><PyObject*>item
    with cython.critical_section(item):
        if not (pair.word and pair.flag):
            raise AttributeError("the pair has lost its word or its flag")
        halves.word, halves.flag = <object>pair.word, <object>pair.flag
    return halves


cdef Pair SAMPLE
cdef PyMemberDef MEMBERS[5]
cdef PyType_Slot SLOTS[7]


cdef PyMemberDef member(const char* name, int kind, PyObject** field, int flags) noexcept:
    return PyMemberDef(name, kind, <char*>field - <char*>&SAMPLE, flags, NULL)


MEMBERS[:4] = [
    member("word", T_OBJECT_EX, &SAMPLE.word, 0),
    member("flag", T_OBJECT_EX, &SAMPLE.flag, 0),
    member("__dictoffset__", T_PYSSIZET, &SAMPLE.others, READONLY),
    member("__weaklistoffset__", T_PYSSIZET, &SAMPLE.weak_references, READONLY),
]
SLOTS[:6] = [
    PyType_Slot(Py_tp_members, &MEMBERS[0]),
    PyType_Slot(Py_tp_dealloc, <void*>deallocate),
    PyType_Slot(Py_tp_traverse, <void*>traverse),
    PyType_Slot(Py_tp_clear, <void*>clear),
    PyType_Slot(Py_tp_setattro, <void*>change),
    PyType_Slot(Py_tp_iter, <void*>unpack),
]


def compact(type methods not None):
    """The decorator of the class `pair`. It gives a subclass of that name, with a `word` and a `flag`."""
    global pair_type
    cdef unsigned int flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC
    cdef PyType_Spec spec = PyType_Spec("fastseg.jieba.posseg.pair", sizeof(Pair), 0, flags, &SLOTS[0])
    pair_type = PyType_FromSpecWithBases(&spec, (methods,))
    pair_type.__doc__ = methods.__doc__
    return pair_type


def other_attributes(pair):
    return PyObject_GenericGetDict(pair, NULL)
