"""Lists the keys and the short prefixes of a trie that the compiler has just built."""
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.kernels.layout cimport MAX_JUMP_DEPTH, MAX_WORD_LENGTH, NO_WORD
from fastseg.kernels.text cimport decode_utf8, utf8_size
from fastseg.kernels.trie cimport Label, Trie, bit_at, children_position, key_at, label_of, parse_trie


cdef class Walk:
    cdef Trie trie
    cdef list keys
    cdef int64_t[:, ::1] prefixes
    cdef Py_ssize_t count
    cdef int max_depth
    cdef uint8_t path[4 * MAX_WORD_LENGTH + 8]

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
            if word != NO_WORD:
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


def survey(bytes trie, int max_depth, int64_t[:, ::1] prefixes):
    """The keys by id, and how many columns of `prefixes` were filled.

    A column is a prefix's length, parent, last code point, key id and resume point (node << 5 | bytes used).
    """
    cdef Walk walk = Walk()
    if not parse_trie(&walk.trie, trie, len(trie)) or max_depth > MAX_JUMP_DEPTH + 1:
        raise ValueError("marisa-trie wrote a layout that fastseg cannot read")
    walk.keys = [None] * walk.trie.key_count
    walk.prefixes = prefixes
    walk.max_depth = max_depth
    walk.visit(0, 0, 0, 0, -1)
    return walk.keys, walk.count
