"""Lists the keys and the short prefixes of a trie that the compiler has just built."""
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.engine.scan._text cimport decode_utf8, utf8_size
from fastseg.lexicon._trie cimport Label, Trie, bit_at, children_position, key_at, label_of, parse_trie
from fastseg.native._hashing cimport scramble
from fastseg.native._records cimport MAX_JUMP_DEPTH, MAX_WORD_LENGTH, NO_WORD


cdef uint64_t fingerprint(const uint8_t* data, Py_ssize_t size) noexcept:
    cdef uint64_t value = size
    cdef Py_ssize_t index
    for index in range(size):
        value = scramble(value ^ value >> 32 ^ <uint64_t>data[index] << 16)
    return value


cdef class Walk:
    cdef Trie trie
    cdef list keys
    cdef uint64_t[::1] fingerprints
    cdef int64_t[:, ::1] prefixes
    cdef Py_ssize_t count
    cdef int max_depth
    cdef uint8_t path[4 * MAX_WORD_LENGTH + 8]

    def __cinit__(self, bytes trie not None):
        if not parse_trie(&self.trie, trie, len(trie)):
            raise ValueError("marisa-trie wrote a layout that fastseg cannot read")

    cdef int visit(self, uint64_t node, int size, int whole, int depth, int64_t parent) except -1:
        """`path` has `size` bytes; the first `whole` are the `depth` characters of prefix `parent`."""
        cdef uint64_t position = children_position(&self.trie, node), child = position - node - 1
        cdef Label label
        cdef int end, done, length, word
        cdef int64_t prefix
        cdef uint32_t code = 0
        while bit_at(&self.trie.louds, position):
            label = label_of(&self.trie, child)
            memcpy(self.path + size, label.data, label.size)
            end, done, length, prefix = size + label.size, whole, depth, parent
            word = key_at(&self.trie, child)
            if word != NO_WORD and self.keys is None:
                self.fingerprints[word] = fingerprint(self.path, end)
            elif word != NO_WORD:
                self.keys[word] = (<char*>self.path)[:end].decode("utf-8")
            while length < self.max_depth and done < end and done + utf8_size(self.path[done]) <= end:
                done += decode_utf8(self.path + done, end - done, &code)
                length += 1
                self.prefixes[0, self.count] = length
                self.prefixes[1, self.count] = prefix
                self.prefixes[2, self.count] = code
                self.prefixes[3, self.count] = word if done == end else NO_WORD
                # A prefix may end inside a label: the walk then resumes from the node above.
                self.prefixes[4, self.count] = child << 5 | end if done == end else node << 5 | size
                prefix = self.count
                self.count += 1
            self.visit(child, end, done, length, prefix)
            position += 1
            child += 1
        return 0


def survey(bytes trie, int max_depth, int64_t[:, ::1] prefixes, uint64_t[::1] fingerprints):
    """Fill in a fingerprint for each key id, and columns of `prefixes`. Returns how many columns.

    A column is a prefix's length, parent, last code point, key id and resume point (node << 5 | bytes used).
    """
    cdef Walk walk = Walk(trie)
    if max_depth > MAX_JUMP_DEPTH + 1:
        raise ValueError("the jump depth is out of range")
    walk.fingerprints, walk.prefixes, walk.max_depth = fingerprints, prefixes, max_depth
    walk.visit(0, 0, 0, 0, -1)
    return walk.count


def keys_by_id(bytes trie):
    cdef Walk walk = Walk(trie)
    walk.keys = [None] * walk.trie.key_count
    walk.visit(0, 0, 0, 0, -1)
    return walk.keys


cdef inline int32_t* slot_for(uint64_t wanted, const uint64_t* fingerprints, int32_t[::1] table) noexcept:
    cdef uint64_t slot = ((wanted >> 32) * table.shape[0]) >> 32
    while table[slot] != NO_WORD and fingerprints[table[slot]] != wanted:
        slot = slot + 1 if slot + 1 < <uint64_t>table.shape[0] else 0
    return &table[slot]


def find_ids(words, const uint64_t[::1] fingerprints, int32_t[::1] table, int64_t[::1] ids):
    """Fill `ids`, unless two keys share a fingerprint. `table` is all -1, and larger than `fingerprints`."""
    cdef Py_ssize_t index
    cdef int32_t* slot
    cdef bytes spelling
    for index in range(fingerprints.shape[0]):
        slot = slot_for(fingerprints[index], &fingerprints[0], table)
        if slot[0] != NO_WORD:
            return False
        slot[0] = index
    for index, word in enumerate(words):
        spelling = (<str?>word).encode("utf-8")
        ids[index] = fingerprint(spelling, len(spelling))
    for index in range(ids.shape[0]):  # a loop of its own, so that its cache misses overlap
        ids[index] = slot_for(ids[index], &fingerprints[0], table)[0]
    return True
