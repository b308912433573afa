"""The frequency of a word, and the sums that jieba does with such frequencies."""
from libc.math cimport exp, log, rint


cdef enum:
    MOST_REMEMBERED = 1 << 16


cdef class Counts:
    """Those in the dict `exact`, which may change, or else the lexicon's probabilities out of `total`."""
    cdef dict exact, remembered
    cdef object log_probability
    cdef double total

    def __cinit__(self, dict exact not None, log_probability, double total):
        self.exact, self.remembered, self.log_probability, self.total = exact, {}, log_probability, total

    cpdef get(self, key, default=None):
        count = self.exact.get(key)
        if count is not None:
            return count
        count = self.remembered.get(key)
        if count is None:
            score = self.log_probability(key)
            count = 0 if score is None else int(max(1, rint(self.total * exp(score))))
            if len(self.remembered) >= MOST_REMEMBERED:
                self.remembered.clear()
            self.remembered[key] = count
        return count or default

    def expected(self, words, double total):
        """How often the words would stand in a row by chance."""
        cdef double share = 1
        for word in words:
            share *= <double>self.get(word, 1) / total
        return int(share * total)

    def fill_route(self, sentence, graph, route, double log_total):
        """`Tokenizer.calc`. Of equal scores, that of the longer word wins."""
        cdef Py_ssize_t start, last, best_last
        cdef double score, best
        route[len(sentence)] = 0, 0
        for start in range(len(sentence) - 1, -1, -1):
            best, best_last = 0, -1
            for last in graph[start]:
                score = log(self.get(sentence[start:last + 1]) or 1) - log_total + <double>route[last + 1][0]
                if best_last < 0 or score > best or (score == best and last > best_last):
                    best, best_last = score, last
            if best_last < 0:
                raise ValueError(f"the graph has no word that starts at {start}")
            route[start] = best, best_last
