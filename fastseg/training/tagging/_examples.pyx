"""Writes the features that the tagger and the classifier of names use, as examples for `train_epoch`."""

from cpython.mem cimport PyMem_Free
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from fastseg.engine.oov._name_features cimport NAME_FEATURES, Spelt, hash_name
from fastseg.native._tagging cimport TAG_LIMIT
from fastseg.tagging._dictionary cimport (
    CHOICES, MARGIN, NO_TAG, OPEN_COUNT, PackedWords, TagDictionary, Tokens, Word, allocate_line,
    is_ambiguous,
)
from fastseg.tagging._features cimport (
    COMMON, MAX_FEATURES, UNIVERSAL_FEATURES, hash_context, hash_history, hash_spelling, hash_universal,
)

import numpy as np


def empty_weights(int bits):
    return np.zeros(((1 << bits) + TAG_LIMIT, 2), np.float32)


def tag_examples(
    TagDictionary dictionary not None, PackedWords words not None, const uint8_t[::1] tags, int bits,
    bint universal=False,
):
    """Each word's choices, slots and count of slots. `tags` are the history, but for those that are NO_TAG.

    With `universal`, the slots are those of the Universal mapping, and the caller supplies the choices.
    """
    cdef Tokens tokens = words.tokens()
    if tags.shape[0] != tokens.count:
        raise ValueError("the tags do not fit the words")
    arrays = (
        np.zeros(tokens.count, np.uint64),
        np.zeros((tokens.count, MAX_FEATURES), np.uint32),
        np.zeros(tokens.count, np.uint8),
    )
    cdef uint64_t[::1] choices = arrays[0]
    cdef uint32_t[:, ::1] slots = arrays[1]
    cdef uint8_t[::1] counts = arrays[2]
    cdef uint32_t mask = (1 << bits) - 1
    cdef Word* line = allocate_line(tokens.count) + MARGIN
    cdef Word* word
    cdef Py_ssize_t i, size
    while tokens.position < tokens.count:
        size = dictionary.read_sentence(&tokens, line)
        for i in range(size):
            if tags[line[i].index] != NO_TAG:
                line[i].tag = tags[line[i].index]
        for i in range(size):
            word = line + i
            choices[word.index] = choices_of(word)
            if universal:
                hash_universal(word, mask, &slots[word.index, 0])
                counts[word.index] = UNIVERSAL_FEATURES
            elif is_ambiguous(word):
                hash_history(word, mask, &slots[word.index, 0])
                hash_context(word, mask, &slots[word.index, 0])
                if word.profile.is_rare:
                    hash_spelling(dictionary, word, mask, &slots[word.index, 0])
                counts[word.index] = MAX_FEATURES if word.profile.is_rare else COMMON
    PyMem_Free(line - MARGIN)
    return arrays


cdef uint64_t choices_of(const Word* word) noexcept:
    cdef uint64_t bits = 0
    cdef int rank
    if word.profile.is_rare:
        return (1ULL << OPEN_COUNT) - 1
    for rank in range(CHOICES):
        bits |= 1ULL << word.profile.tags[rank]
    return bits


def name_slots(PackedWords words not None, const int32_t[::1] chosen, int bits):
    """The slots of the chosen words, which must be folded and not empty. The last is of the whole word."""
    array = np.zeros((chosen.shape[0], NAME_FEATURES), np.uint32)
    cdef uint32_t[:, ::1] slots = array
    cdef Py_ssize_t i, count = len(words.items)
    cdef Spelt text = Spelt(words.codes, words.ends, count, NULL)
    if not all(words.items):
        raise ValueError("a word is empty")
    for i in range(chosen.shape[0]):
        if not 0 <= chosen[i] < count:
            raise IndexError("no such word")
        hash_name(&text, chosen[i], (1 << bits) - 1, &slots[i, 0])
    return array
