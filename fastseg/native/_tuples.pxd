from cpython.object cimport PyObject


cdef extern from "Python.h":
    """
    /* A tuple of strings and numbers is in no cycle, so the collector need never hear of it. */
    static inline PyObject* fs_untracked_tuple(PyObject* type, Py_ssize_t size) {
        PyTupleObject* made = PyObject_GC_NewVar(PyTupleObject, (PyTypeObject*)type, size);
    #if PY_VERSION_HEX >= 0x030E0000
        if (made) made->ob_hash = -1;
    #endif
        return (PyObject*)made;
    }
    """
    PyObject* untracked_tuple "fs_untracked_tuple"(object tuple_type, Py_ssize_t size) except NULL
    void PyTuple_SET_ITEM(PyObject* items, Py_ssize_t index, PyObject* item)
    PyObject* Py_NewRef(PyObject* item)
