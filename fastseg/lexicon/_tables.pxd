from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from fastseg.lexicon._shortcuts cimport Shortcuts
from fastseg.lexicon._trie cimport Trie
from fastseg.native._hashing cimport HashTable
from fastseg.native._records cimport MAX_JUMP_DEPTH, PLANE_SIZE, CharacterRecord, EdgeWeights, Roles, Unigram


cdef enum:
    COMPOUND_FILTER_SIZE = 4096
    CORRECTION_FILTER_BITS = 18

ctypedef struct GapTables:
    const int16_t* characters  # NULL without a gap model
    const int16_t* shapes
    const int8_t* words
    uint16_t last_word_row

ctypedef struct SecondLook:
    const void* network  # NULL if there is none
    const int8_t* rows
    const uint16_t* characters  # each symbol's first row
    const uint8_t* classes  # by key id, and then 0

ctypedef struct Correction:
    uint64_t key
    uint32_t pair  # the symbols beside the gap
    uint32_t is_cut

ctypedef struct Layer:
    const uint16_t* weights  # NULL if there is none
    uint64_t shift  # 64 - log2(count)

ctypedef struct Sizes:
    Layer fine
    HashTable terms  # of 16-bit fingerprints; no records in a lexicon of one size
    const uint8_t* junctions  # a Bloom filter of the symbols around each cut inside a term
    const uint8_t* suffixes  # and one of the last two of each word that may end a name

ctypedef struct Tables:
    # Rebuilt on opening, for the Basic Multilingual Plane.
    uint32_t entries[PLANE_SIZE]  # symbol | class << 16 | triggers << 24
    uint32_t folded[PLANE_SIZE]
    uint16_t role_index[PLANE_SIZE]
    uint8_t compound_filter[COMPOUND_FILTER_SIZE]  # 1 at the hash of each compound surname
    uint32_t corrected_pairs[1 << (CORRECTION_FILTER_BITS - 5)]  # the `correction_bit` of each
    bint is_adapted  # by a layer, by corrections or by both
    bint vectors  # whether to take the AVX2 paths
    bint lanes  # whether to take the SSE2 or NEON ones
    Shortcuts shortcuts
    # The rest points into the file.
    const uint32_t* alphabet  # sorted pairs: code point, symbol
    Py_ssize_t alphabet_size
    const uint32_t* folds  # sorted pairs: code point, folded code point
    Py_ssize_t fold_count
    Trie trie
    uint32_t word_count
    const uint8_t* categories
    const CharacterRecord* characters
    int jump_depth
    HashTable levels[MAX_JUMP_DEPTH + 1]  # by prefix length, from 2
    int pair_shift  # log2 of the size of a record of levels[2]
    uint32_t pair_word_mask
    const uint32_t* resume  # by slot of the deepest level: marisa node << 5 | bytes used there
    int order
    uint32_t factoid_word
    const Unigram* unigrams
    HashTable bigrams
    HashTable trigrams
    const Roles* roles  # the first is for a character that is not listed
    const uint32_t* compound_surnames  # first code point << 16 | second
    Py_ssize_t compound_count
    const int8_t* name_weights  # NULL in a lexicon that tells names by `roles` alone
    uint32_t name_mask
    const int32_t* transitions  # [previous class][class]
    const int16_t* word_scores  # as in a PrefixRecord, for longer words; NULL without weights
    const int16_t* shape_weights
    const int16_t* context_weights
    const EdgeWeights* edge_weights
    GapTables gaps
    SecondLook second
    const uint16_t* layer_words  # by key id, then by symbol
    Layer adapted
    const Correction* corrections  # sorted
    Py_ssize_t correction_count
    Sizes sizes


cdef class MappedTables:
    cdef Tables tables
    cdef object container

    cdef const void* section(self, str name, Py_ssize_t record_size, Py_ssize_t count=*) except NULL
    cdef Py_ssize_t count(self, str name, Py_ssize_t record_size) except -1
    cdef int setting(self, str name, int lowest, int highest) except -1
    cdef int map_hash(self, HashTable* table, str name, Py_ssize_t record_size) except -1
    cdef int map_characters(self) except -1
    cdef int map_roles(self) except -1
    cdef void map_look_alikes(self) noexcept
    cdef int make_shortcuts(self) except -1
    cdef int map_gaps(self) except -1
    cdef int map_second_look(self, Py_ssize_t symbols) except -1
    cdef int map_corrections(self) except -1
    cdef const uint8_t* bits(self, str name, int log_count) except NULL
    cdef int map_layer(self, Layer* layer, str name) except -1


cdef inline uint32_t find_pair(
    const uint32_t* pairs, Py_ssize_t count, uint32_t key, uint32_t default,
) noexcept nogil:
    cdef Py_ssize_t low = 0, middle
    while low < count:
        middle = (low + count) // 2
        if pairs[2 * middle] == key:
            return pairs[2 * middle + 1]
        if pairs[2 * middle] < key:
            low = middle + 1
        else:
            count = middle
    return default


cdef inline uint32_t fold(const Tables* tables, uint32_t code) noexcept nogil:
    if code < PLANE_SIZE:
        return tables.folded[code]
    return find_pair(tables.folds, tables.fold_count, code, code)


cdef inline bint is_look_alike(uint32_t code) noexcept nogil:
    """A radical or a compatibility ideograph."""
    return 0x2E80 <= code < 0x2FE0 or 0xF900 <= code < 0xFB00 or 0x2F800 <= code < 0x2FA20


cdef inline uint32_t ideograph(const Tables* tables, uint32_t code) noexcept nogil:
    """The character that a look-alike stands for, if the lexicon folds those; any other stays as it is."""
    return fold(tables, code) if is_look_alike(code) else code


cdef inline uint32_t compound_hash(uint32_t pair) noexcept nogil:
    return (pair * 0x9E3779B1U) >> 20


cdef inline uint32_t correction_bit(uint32_t pair) noexcept nogil:
    return (pair * 0x9E3779B1U) >> (32 - CORRECTION_FILTER_BITS)


cdef inline const Roles* roles_of(const Tables* tables, uint32_t code) noexcept nogil:
    if code >= PLANE_SIZE:
        code = ideograph(tables, code)
    return tables.roles + tables.role_index[code if code < PLANE_SIZE else 0]


cdef uint32_t class_of(uint32_t code) noexcept nogil
cdef uint32_t astral_entry(const Tables* tables, uint32_t code) noexcept nogil
