"""An incremental Gibbs sampler of word boundaries under the Bayesian cache model of Zeman's slides."""

from libc.math cimport exp, lgamma, log
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from fastseg.models.features._keymap cimport extend, home

import numpy as np

cdef struct Entry:
    uint64_t key  # 0 in an empty slot
    uint32_t count
    uint32_t length

cdef enum:
    SHORT = 64  # the base probability of a longer word is nothing beside a count of 1

cdef double QUIT = 0.01  # the chance that the text ends after a word
cdef double WORD_END = 0.5  # the chance that a new word ends after a character
cdef uint64_t RADIX = 0xD6E8FEB86659FD93ULL


cdef class Sampler:
    """Changes `cuts` in place. It is 1 at the last unit of each word, and stays 1 wherever `stops` is."""

    cdef uint8_t[::1] cuts
    cdef const uint8_t[::1] stops
    cdef uint64_t[::1] prefixes, powers, storage  # polynomial hashes give any word's key in constant time
    cdef Entry* cache
    cdef uint64_t slots, used, state
    cdef Py_ssize_t words
    cdef double alpha, log_first, log_next
    cdef double base[SHORT]

    def __cinit__(
        self, const uint32_t[::1] symbols, const uint8_t[::1] stops, uint8_t[::1] cuts,
        double alphabet, double alpha, uint64_t seed,
    ):
        cdef Py_ssize_t i, start = 0, length = symbols.shape[0]
        if not 0 < length == stops.shape[0] == cuts.shape[0] or not stops[length - 1]:
            raise ValueError("one stop and one cut for each unit, and a stop at the last")
        self.cuts, self.stops, self.alpha, self.state = cuts, stops, alpha, seed
        self.log_first = log(alpha * WORD_END / alphabet)
        self.log_next = log((1 - WORD_END) / alphabet)
        for i in range(SHORT):
            self.base[i] = exp(self.log_base(i))
        self.prefixes, self.powers = np.zeros(length + 1, np.uint64), np.ones(length + 1, np.uint64)
        for i in range(length):
            self.prefixes[i + 1] = self.prefixes[i] * RADIX + extend(0, symbols[i])
            self.powers[i + 1] = self.powers[i] * RADIX
        self.rebuild()
        for i in range(length):
            cuts[i] = cuts[i] or stops[i]
            if cuts[i]:
                self.add(self.key(start, i + 1), i + 1 - start)
                start = i + 1

    cdef inline double log_base(self, Py_ssize_t length) noexcept nogil:
        """log(alpha * P0(word))."""
        return self.log_first + (length - 1) * self.log_next

    cdef inline double log_weight(self, uint32_t count, Py_ssize_t length) noexcept nogil:
        if not count:
            return self.log_base(length)
        return log(count + (self.base[length] if length < SHORT else 0))

    cdef inline uint64_t key(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        return extend(self.prefixes[end] - self.prefixes[start] * self.powers[end - start], end - start) | 1

    cdef inline Entry* entry(self, uint64_t key) noexcept nogil:
        """The word's slot, or the empty one where it would go."""
        cdef uint64_t index = home(key, self.slots)
        while self.cache[index].key and self.cache[index].key != key:
            index = index + 1 if index + 1 < self.slots else 0
        return self.cache + index

    cdef int rebuild(self) except -1:
        """Move to a table with room to grow, leaving behind the words whose count has fallen to 0."""
        cdef uint64_t[::1] _alive = self.storage if self.slots else None
        cdef Entry* old = self.cache
        cdef uint64_t i, old_slots = self.slots, used = 0
        for i in range(old_slots):
            used += old[i].count > 0
        self.storage = np.zeros(2 * (4 * used + 64), np.uint64)
        self.cache, self.slots, self.used = <Entry*>&self.storage[0], 4 * used + 64, used
        for i in range(old_slots):
            if old[i].count:
                self.entry(old[i].key)[0] = old[i]
        return 0

    cdef inline int add(self, uint64_t key, Py_ssize_t length) except -1:
        cdef Entry* entry = self.entry(key)
        entry.count += 1
        self.words += 1
        if not entry.key:
            entry.key, entry.length = key, length
            self.used += 1
            if 2 * self.used > self.slots:
                self.rebuild()
        return 0

    cdef inline void remove(self, uint64_t key) noexcept nogil:
        self.entry(key).count -= 1
        self.words -= 1

    def sweep(self, double temperature=1):
        """Toss the weighted coin at each free position in turn. A temperature above 1 flattens its bias."""
        cdef Py_ssize_t i, start = 0, end = 0
        cdef uint64_t whole, left, right
        cdef double odds
        for i in range(self.cuts.shape[0]):
            if self.stops[i]:
                start = i + 1
                continue
            if end <= i + 1:
                end = i + 2
                while not self.cuts[end - 1]:
                    end += 1
            whole, left, right = self.key(start, end), self.key(start, i + 1), self.key(i + 1, end)
            if self.cuts[i]:
                self.remove(left)
                self.remove(right)
            else:
                self.remove(whole)
            # The order of the words does not change their probability, so these may count as the last.
            odds = (
                self.log_weight(self.entry(left).count, i + 1 - start)
                + self.log_weight(self.entry(right).count + (left == right), end - i - 1)
                + log((1 - QUIT) / (self.alpha + self.words + 1))
                - self.log_weight(self.entry(whole).count, end - start)
            )
            self.state += 1
            self.cuts[i] = (extend(extend(0, self.state), 0) >> 11) * (1 + exp(-odds / temperature)) < 2.0**53
            if self.cuts[i]:
                self.add(left, i + 1 - start)
                self.add(right, end - i - 1)
                start = i + 1
            else:
                self.add(whole, end - start)

    def log_probability(self):
        """Of the present derivation."""
        cdef double total = (self.words - 1) * log(1 - QUIT) + log(QUIT)
        cdef double base
        cdef uint64_t i
        for i in range(self.slots):
            if self.cache[i].count:
                base = self.log_base(self.cache[i].length)
                total += base + lgamma(exp(base) + self.cache[i].count) - lgamma(exp(base) + 1)
        return total - lgamma(self.alpha + self.words) + lgamma(self.alpha)

    def new_word(self):
        """log(alpha * P0) of a word of one unit, and what each further unit adds."""
        return self.log_first, self.log_next
