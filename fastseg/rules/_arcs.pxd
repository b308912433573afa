cdef class Text:
    cdef readonly str text, folded
    cdef object tag_words


cdef class Effect:
    cdef public double amount
    cdef public bint adds, needs_previous, needs_next


cdef class Arc:
    cdef Text whole
    cdef readonly Py_ssize_t start, end
    cdef readonly double score
    cdef readonly str kind
    cdef readonly bint merged  # the method joins its two characters after the search
    cdef tuple states  # what the language model sees: its own, or those of the edges that it joins
    # Effects: those that act on this edge, and those that want it as a neighbour.
    cdef readonly tuple targets
    cdef tuple as_previous, as_next
    cdef object given_tag


cdef Arc new_arc(Text whole, Py_ssize_t start, Py_ssize_t end, double score, str kind, tuple states)
cdef Arc joined(list parts, str kind)
