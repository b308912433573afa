"""Reads a one-level marisa trie in place. Every index is bounded, since the tables may be wrong."""
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp

from fastseg.native._portable cimport lowest_bit, popcount
from fastseg.native._records cimport MAX_WORD_LENGTH, NO_WORD


ctypedef struct Reader:
    const uint8_t* data
    uint64_t left
    bint failed


cdef const uint8_t* take(Reader* reader, uint64_t size) noexcept nogil:
    if reader.failed or size > reader.left or (size + 7) // 8 * 8 > reader.left:
        reader.failed = True
        return NULL
    size = (size + 7) // 8 * 8
    reader.data += size
    reader.left -= size
    return reader.data - size


cdef uint64_t take_number(Reader* reader) noexcept nogil:
    cdef const uint8_t* data = take(reader, 8)
    return 0 if reader.failed else (<const uint64_t*>data)[0]


cdef const uint8_t* take_vector(Reader* reader, uint64_t* size) noexcept nogil:
    size[0] = take_number(reader)
    return take(reader, size[0])


cdef uint64_t take_bits(Reader* reader, Bits* bits, bint ranked) noexcept nogil:
    """Returns the number of ones."""
    cdef uint64_t word_bytes, rank_bytes, sample_bytes, sizes
    bits.words = <const uint64_t*>take_vector(reader, &word_bytes)
    sizes = take_number(reader)
    bits.size = sizes & 0xFFFFFFFFULL
    bits.ranks = <const uint32_t*>take_vector(reader, &rank_bytes)
    bits.zero_samples = <const uint32_t*>take_vector(reader, &sample_bytes)
    bits.sample_count = sample_bytes // 4
    take_vector(reader, &sample_bytes)
    if word_bytes < (bits.size + 63) // 64 * 8 or (ranked and rank_bytes < (bits.size + 511) // 512 * 12):
        reader.failed = True
    return sizes >> 32


cdef bint parse_trie(Trie* trie, const uint8_t* data, uint64_t size) noexcept nogil:
    cdef Reader reader = Reader(data, size, False)
    cdef uint64_t extra_bytes
    take(&reader, 16)
    if reader.failed or memcmp(data, b"We love Marisa.", 16):
        return False
    take_bits(&reader, &trie.louds, True)
    trie.key_count = take_bits(&reader, &trie.terminal, True)
    take_bits(&reader, &trie.link, True)
    trie.bases = take_vector(&reader, &trie.node_count)
    trie.extras = <const uint64_t*>take_vector(&reader, &extra_bytes)
    trie.extra_width = take_number(&reader) & 0xFFFFFFFFULL
    trie.extra_count = take_number(&reader)
    trie.tail = take_vector(&reader, &trie.tail_size)
    take_bits(&reader, &trie.tail_ends, False)
    return (
        not reader.failed and trie.extra_width <= 32 and trie.extra_count <= trie.node_count
        and trie.extra_count * trie.extra_width <= extra_bytes // 8 * 64 and trie.key_count < 1 << 30
    )


cdef uint64_t children_position(const Trie* trie, uint64_t node) noexcept nogil:
    """Where the node's run of ones starts in the LOUDS bits: just past zero number `node`."""
    cdef const Bits* bits = &trie.louds
    cdef uint64_t blocks = (bits.size + 511) >> 9, block, word, zeros, left
    if node >> 9 >= bits.sample_count or bits.zero_samples[node >> 9] >= bits.size:
        return bits.size
    block = bits.zero_samples[node >> 9] >> 9
    for _ in range(257):  # 512 nodes have at most 512 * 256 children
        if block + 1 >= blocks or 512 * (block + 1) - bits.ranks[3 * block + 3] > node:
            break
        block += 1
    left = node - (512 * block - bits.ranks[3 * block])
    for word in range(8 * block, min(8 * block + 8, (bits.size + 63) >> 6)):
        zeros = ~bits.words[word]
        if left < <uint64_t>popcount(zeros):
            for _ in range(left):
                zeros &= zeros - 1
            return 64 * word + lowest_bit(zeros) + 1
        left -= popcount(zeros)
    return bits.size


cdef inline uint64_t tail_offset(const Trie* trie, uint64_t node) noexcept nogil:
    cdef uint64_t index = ones_before(&trie.link, node), bit = index * trie.extra_width, high = 0
    if index >= trie.extra_count:
        return trie.tail_size
    if trie.extra_width:
        high = trie.extras[bit >> 6] >> (bit & 63)
        if (bit & 63) + trie.extra_width > 64:
            high |= trie.extras[(bit >> 6) + 1] << (64 - (bit & 63))
    return trie.bases[node] + 256 * (high & ((1ULL << trie.extra_width) - 1))


cdef Label label_of(const Trie* trie, uint64_t node) noexcept nogil:
    """The bytes on the edge into a node."""
    if not bit_at(&trie.link, node):
        return Label(trie.bases + node, 1)
    cdef uint64_t start = min(tail_offset(trie, node), trie.tail_size), end = start
    cdef uint64_t limit = min(trie.tail_size, start + 4 * MAX_WORD_LENGTH)
    while end < limit and (trie.tail_ends.size or trie.tail[end]):
        end += 1
        if bit_at(&trie.tail_ends, end - 1):
            break
    return Label(trie.tail + start, end - start)


cdef uint64_t find_child(const Trie* trie, uint64_t node, uint8_t byte) noexcept nogil:
    """The child whose label starts with `byte`, or 0."""
    cdef uint64_t position = children_position(trie, node), child = position - node - 1, offset
    for _ in range(256):
        if child >= trie.node_count or not bit_at(&trie.louds, position):
            break
        if bit_at(&trie.link, child):
            offset = tail_offset(trie, child)
            if offset < trie.tail_size and trie.tail[offset] == byte:
                return child
        elif trie.bases[child] == byte:
            return child
        position += 1
        child += 1
    return 0


cdef int32_t key_at(const Trie* trie, uint64_t node) noexcept nogil:
    if not bit_at(&trie.terminal, node):
        return NO_WORD
    cdef uint64_t key = ones_before(&trie.terminal, node)
    return <int32_t>key if key < trie.key_count else NO_WORD


def key_id(const uint8_t[::1] data, bytes key):
    """The id of a UTF-8 key in the trie that `data` holds, or -1."""
    cdef Trie trie
    cdef Label label
    cdef uint64_t node = 0
    cdef Py_ssize_t used = 0
    if not parse_trie(&trie, &data[0], data.shape[0]):
        return NO_WORD
    while used < len(key):
        node = find_child(&trie, node, key[used])
        if not node:
            return NO_WORD
        label = label_of(&trie, node)
        if not 0 < label.size <= len(key) - used or memcmp(label.data, <char*>key + used, label.size):
            return NO_WORD
        used += label.size
    return key_at(&trie, node)
