"""A quick answer for spaCy's attributes of a word that is all Chinese characters."""
cimport cython


cdef class HanGetter:
    """One of spaCy's getters. `answers` has its value for each length of such a word from 1, or None if that
    is the word itself."""
    cdef object usual
    cdef tuple answers

    def __init__(self, usual, tuple answers):
        self.usual, self.answers = usual, answers

    @cython.always_allow_keywords(False)
    def get(self, word):
        cdef Py_UCS4 character
        if type(word) is not str or not 0 < len(<str>word) <= len(self.answers):
            return self.usual(word)
        for character in <str>word:
            if not 0x4E00 <= character <= 0x9FA5:  # every version of Unicode has these
                return self.usual(word)
        answer = self.answers[len(<str>word) - 1]
        return word if answer is None else answer

    def __reduce__(self):
        return HanGetter, (self.usual, self.answers)
