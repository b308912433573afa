"""The shipped model of names: a small convolutional network over characters, in integers.

A character's state starts as the sum of eight rows of a table. Changing the features means training again.
"""
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_FromStringAndSize
from libc.stdint cimport int8_t, int16_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from fastseg.engine._workspace cimport BARRED, Vector, room
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._tokens cimport Tokens
from fastseg.entities._labels cimport ALONE, BEGINS, ENDS, FORBIDDEN, LANES, forbid, forbid_edge
from fastseg.native._avx2 cimport has_avx2
from fastseg.native._hashing cimport HashTable, slot_of
from fastseg.native._portable cimport prefetch
from fastseg.tagging._dictionary cimport (
    ENDS_SENTENCE, MARGIN, PUNCTUATION, SPACE, TagDictionary, Tokens as Words, Word, character, mix,
)


cdef extern from "convolution.h" nogil:
    enum:
        CHANNELS "FS_CHANNELS"
        FEATURES "FS_FEATURES"
        TAPS "FS_TAPS"
        GROUP "FS_GROUP"
    void fs_embed(const int8_t*, const uint32_t*, Py_ssize_t, int16_t*) noexcept
    void fs_embed_plain(const int8_t*, const uint32_t*, Py_ssize_t, int16_t*) noexcept
    void fs_activate(const int16_t*, Py_ssize_t, uint8_t*) noexcept
    void fs_activate_plain(const int16_t*, Py_ssize_t, uint8_t*) noexcept
    void fs_convolve(const uint8_t*, const int8_t*, const int16_t*, int, Py_ssize_t, int16_t*) noexcept
    void fs_convolve_plain(const uint8_t*, const int16_t*, const int16_t*, int, Py_ssize_t, int16_t*) noexcept
    void fs_score(const uint8_t*, const int8_t*, const int16_t*, int, Py_ssize_t, signed char*) noexcept
    void fs_narrow_plain(const int16_t*, Py_ssize_t, signed char*) noexcept

cpdef enum:
    # The first features are keys, which the model may lack: the character, it with the next, and its word.
    KEYS = 3
    # The others are rows at the start of the table. Row 0 is all zeros.
    PLACE_ROWS = 1  # by the characters before and after it in its word, and the sorts of those
    TAG_ROWS = PLACE_ROWS + 16 * 64  # these four are by what the tagger's dictionary says of the word
    SECOND_TAG_ROWS = TAG_ROWS + 64 * 16
    LISTED_ROWS = SECOND_TAG_ROWS + 64
    HINT_ROWS = LISTED_ROWS + 256
    FIXED_ROWS = HINT_ROWS + 256
    MAX_REACH = 8

cdef enum:
    LAYER_SIZE = TAPS * CHANNELS * CHANNELS
    OVER_READ = 3  # characters
    LEAST_WITHOUT_GIL = 256  # characters

cdef struct Description:
    uint64_t features[FEATURES]


cdef inline uint32_t plain(uint32_t entry) noexcept nogil:
    """Of an entry of the tagger's characters. All spaces are alike, and a line break is 0."""
    if entry >> 16 & (ENDS_SENTENCE | PUNCTUATION) == ENDS_SENTENCE:
        return 0
    return 32 if entry >> 16 & SPACE else <uint16_t>entry | 0x10000


cdef void describe(
    TagDictionary dictionary, const Tokens* tokens, Word* line, Description* characters,
) noexcept nogil:
    """`line` has room for every token, and a margin. A line break has no features."""
    cdef Words words = Words(tokens.codes, tokens.ends, tokens.count, 0)
    cdef Py_ssize_t index, position, start, end
    cdef uint32_t code, following = 0
    cdef const Word* word
    cdef uint64_t* features
    memset(characters, 0, tokens.last * sizeof(Description))
    for position in range(tokens.last - 1, -1, -1):
        code = plain(character(dictionary.characters, tokens.codes[position]))
        if code:
            characters[position].features[0] = mix(code, 0)
            characters[position].features[1] = mix(code, <uint64_t>(following + 1) << 32)
        following = code
    while words.position < words.count:
        for index in range(dictionary.read_sentence(&words, line)):
            word = line + index
            start, end = tokens.starts[word.index], tokens.ends[word.index]
            for position in range(start, end):
                features = characters[position].features
                features[2] = word.key if end - start > 1 else 0
                features[3] = PLACE_ROWS + min(position - start, 3) + 4 * min(end - 1 - position, 3)
                features[3] += 16 * (word.kinds & 63)
                features[4] = TAG_ROWS + word.profile.tags[0] + 64 * (word.profile.share & 15)
                features[5] = SECOND_TAG_ROWS + word.profile.tags[1]
                features[6] = LISTED_ROWS + word.profile.listed
                features[7] = HINT_ROWS + word.profile.hint


def descriptions(Engine engine not None, TagDictionary dictionary not None, text):
    """For training: the features of each character, as uint64."""
    cdef Call call = engine.begin_result(text, 0)
    cdef const Tokens* tokens
    cdef bytearray line, result = bytearray(len(text) * sizeof(Description))
    cdef Description* characters = <Description*><char*>result
    try:
        while tokens := call.next_tokens():
            line = bytearray((tokens.count + 2 * MARGIN) * sizeof(Word))
            describe(dictionary, tokens, <Word*><char*>line + MARGIN, characters + tokens.origin)
        return result
    finally:
        engine.end(call)


cdef class Network:
    """`engine` cuts the text for it, and drops no token. Raises ValueError for tables that do not agree."""

    cdef Engine engine
    cdef TagDictionary dictionary
    cdef tuple buffers
    cdef HashTable keys  # its records are the keys' low 16 bits
    cdef const int8_t* table
    cdef const uint8_t* reaches  # how far each layer looks to either side
    cdef Py_ssize_t layer_count
    cdef const int8_t* weights
    cdef const int16_t* plain_weights
    cdef const int16_t* biases
    cdef bint has_vectors

    def __cinit__(
        self, Engine engine not None, TagDictionary dictionary not None, const uint8_t[::1] checks not None,
        const uint8_t[::1] seeds not None, const uint8_t[::1] table not None,
        const uint8_t[::1] reaches not None, const uint8_t[::1] weights not None,
        const uint8_t[::1] biases not None, bint portable=False,
    ):
        cdef Py_ssize_t index, tap, channel, slots = len(checks) // 2, layers = len(reaches)
        buckets = len(seeds) // 2
        if not 0 < slots < 1 << 24 or buckets < 2 or buckets & (buckets - 1):
            raise ValueError("its keys are not a hash table")
        sizes = (FIXED_ROWS + slots) * CHANNELS, layers * LAYER_SIZE, layers * 2 * CHANNELS
        if not layers or max(reaches) > MAX_REACH or (len(table), len(weights), len(biases)) != sizes:
            raise ValueError("a table has the wrong size")
        cdef bytearray widened = bytearray(2 * len(weights))
        for index in range(weights.shape[0]):
            tap, channel = index // (GROUP * CHANNELS) * GROUP + index % GROUP, index // GROUP % CHANNELS
            (<int16_t*><char*>widened)[tap * CHANNELS + channel] = <int8_t>weights[index]
        self.engine, self.dictionary = engine, dictionary
        self.buffers = checks, seeds, table, reaches, weights, biases, widened
        self.keys = HashTable(&checks[0], <const uint16_t*>&seeds[0], slots, 65 - buckets.bit_length())
        self.table, self.reaches, self.layer_count = <const int8_t*>&table[0], &reaches[0], layers
        self.weights, self.plain_weights = <const int8_t*>&weights[0], <const int16_t*><char*>widened
        self.biases = <const int16_t*>&biases[0]
        self.has_vectors = has_avx2() and not portable

    def scores(self, text):
        """A bytearray that _labels.pxd describes. No name splits an atom, or holds a line break."""
        cdef Call call = self.engine.begin_result(text, 0)
        cdef Vector scratch = Vector(NULL, 0, 0)
        cdef const Tokens* tokens
        cdef signed char* scores
        call.job.hides_marks = False  # the caller has taken them out, and `gaps` must fit the tokens
        try:
            result = PyByteArray_FromStringAndSize(NULL, LANES * call.text.size)
            while tokens := call.next_tokens():
                scores = <signed char*>PyByteArray_AS_STRING(result) + LANES * tokens.origin
                if tokens.last < LEAST_WITHOUT_GIL:
                    self.score_piece(tokens, call.space.gaps, &scratch, scores)
                else:
                    with nogil:
                        self.score_piece(tokens, call.space.gaps, &scratch, scores)
            return result
        finally:
            free(scratch.items)
            self.engine.end(call)

    cdef int score_piece(
        self, const Tokens* tokens, const uint8_t* gaps, Vector* scratch, signed char* scores,
    ) except -1 nogil:
        cdef Py_ssize_t position, start = 0, count = tokens.last, padded = count + 2 * MAX_REACH + OVER_READ
        cdef Description* characters = <Description*>room(
            scratch, padded, sizeof(Description) + sizeof(Word) + 4 * FEATURES + 3 * CHANNELS
        )
        cdef Word* line = <Word*>(characters + padded)
        cdef uint32_t* rows = <uint32_t*>(line + padded)
        cdef int16_t* states = <int16_t*>(rows + FEATURES * padded)
        cdef uint8_t* inputs = <uint8_t*>(states + CHANNELS * padded) + CHANNELS * MAX_REACH
        describe(self.dictionary, tokens, line + MARGIN, characters)
        self.find_rows(characters, count, rows)
        memset(inputs - CHANNELS * MAX_REACH, 0, CHANNELS * MAX_REACH)
        for position in range(count + 1):
            if position == count or not characters[position].features[0]:
                self.score_line(
                    rows + FEATURES * start, position - start, states, inputs, scores + LANES * start
                )
                memset(scores + LANES * position, FORBIDDEN, LANES * (position < count))
                start = position + 1
        for position in range(count):
            if position and gaps[position] & BARRED:
                forbid_edge(scores + LANES * position)
            if not characters[position].features[3]:  # whitespace
                forbid(scores + LANES * position, BEGINS)
                forbid(scores + LANES * position, ENDS)
                forbid(scores + LANES * position, ALONE)
        return 0

    cdef void find_rows(self, const Description* characters, Py_ssize_t count, uint32_t* rows) noexcept nogil:
        """In two passes, so that the rows arrive from memory side by side."""
        cdef HashTable keys = self.keys
        cdef const uint16_t* checks = <const uint16_t*>keys.records
        cdef Py_ssize_t position, feature
        cdef uint32_t slot
        cdef uint64_t key
        for position in range(count):
            for feature in range(KEYS):
                slot = slot_of(&keys, characters[position].features[feature])
                rows[FEATURES * position + feature] = slot
                prefetch(checks + slot)
                prefetch(self.table + (FIXED_ROWS + slot) * CHANNELS)
        for position in range(count):
            for feature in range(KEYS):
                key, slot = characters[position].features[feature], rows[feature]
                rows[feature] = (FIXED_ROWS + slot) * ((checks[slot] == <uint16_t>key) & (key != 0))
            for feature in range(KEYS, FEATURES):
                rows[feature] = <uint32_t>characters[position].features[feature]
            rows += FEATURES

    cdef void score_line(
        self, const uint32_t* rows, Py_ssize_t count, int16_t* states, uint8_t* inputs, signed char* scores,
    ) noexcept nogil:
        """Each layer adds to the states, except the last, whose first sums are the scores."""
        cdef Py_ssize_t layer, last = self.layer_count - 1
        cdef const int16_t* bias
        cdef int reach
        if self.has_vectors:
            fs_embed(self.table, rows, count, states)
        else:
            fs_embed_plain(self.table, rows, count, states)
        memset(inputs + CHANNELS * count, 0, CHANNELS * (MAX_REACH + OVER_READ))
        for layer in range(last + 1):
            bias, reach = self.biases + CHANNELS * layer, self.reaches[layer]
            if self.has_vectors:
                fs_activate(states, count, inputs)
                if layer < last:
                    fs_convolve(inputs, self.weights + LAYER_SIZE * layer, bias, reach, count, states)
                else:
                    fs_score(inputs, self.weights + LAYER_SIZE * layer, bias, reach, count, scores)
            else:
                fs_activate_plain(states, count, inputs)
                memset(states, 0, 2 * CHANNELS * count * (layer == last))
                fs_convolve_plain(inputs, self.plain_weights + LAYER_SIZE * layer, bias, reach, count, states)
        if not self.has_vectors:
            fs_narrow_plain(states, count, scores)
