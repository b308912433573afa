"""The shipped tagger's features, which tagger_features.pxd hashes straight to slots of weights.

No keys are stored: training sees the same collisions. Changing a hash or a feature means training again.
"""

from cpython.mem cimport PyMem_Free
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from fastseg.tagging._dictionary cimport (
    MARGIN, PackedWords, TagDictionary, Word, allocate_line, is_single, spell,
)

# The features that can be left out, to measure what they add.
GROUPS = {"neighbours": range(3, COMMON), "spelling": range(COMMON, MAX_FEATURES)}


cdef class Features:
    """Features for a table of `slot_count` weights, a power of two."""

    def __cinit__(self, TagDictionary dictionary not None, Py_ssize_t slot_count, without=()):
        if not 0 < slot_count <= 0x40000000 or not is_single(slot_count):
            raise ValueError("a table has the wrong size")
        self.dictionary, self.slot_count = dictionary, slot_count
        for index in range(MAX_FEATURES):
            self.masks[index] = slot_count - 1
        for name in without:
            for index in GROUPS[name]:
                self.masks[index] = 0

    def describe(self, words, uint64_t[::1] candidates, uint32_t[:, ::1] slots, uint8_t[::1] counts):
        """For training: write each word's candidate tags and its features' slots. One line, no whitespace."""
        cdef PackedWords packed = PackedWords(words)
        cdef Py_ssize_t i, size = len(packed.items)
        if min(candidates.shape[0], slots.shape[0], counts.shape[0]) < size or slots.shape[1] != MAX_FEATURES:
            raise ValueError("the arrays do not fit the words")
        cdef Word* line = allocate_line(size)
        for i in range(size):
            spell(self.dictionary, packed.codes, packed.ends, i, &line[MARGIN + i])
        self.dictionary.look_up(line + MARGIN, size)
        for i in range(size):
            candidates[i] = line[MARGIN + i].profile.candidates
            counts[i] = 0 if is_single(candidates[i]) else find_slots(self, &line[MARGIN + i], &slots[i, 0])
        PyMem_Free(line)
