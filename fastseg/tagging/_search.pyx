"""The shipped tagger: each ambiguous word, from left to right, takes the tag whose weights sum highest."""

from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.mem cimport PyMem_Free
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_New
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from fastseg.native._portable cimport prefetch
from fastseg.native._tagging cimport TAG_LIMIT, Tagger, TagName
from fastseg.tagging._dictionary cimport (
    CHOICES, MARGIN, OPEN_COUNT, OTHER, PackedWords, TagDictionary, Tokens, Word, allocate_line, is_ambiguous,
)
from fastseg.tagging._features cimport (
    COMMON, MAX_FEATURES, UNIVERSAL_FEATURES, hash_context, hash_history, hash_spelling,
    hash_universal,
)

from fastseg.tagging.tagsets import UNIVERSAL_TAGS, universal_choices


cdef extern from "Python.h":
    bint PyUnicode_CheckExact(PyObject* item)
    void PyObject_GC_UnTrack(PyObject* item)


cdef enum:
    ROW = 32  # OPEN_COUNT, rounded up to whole vectors
    QUEUE = 8  # words that wait while their weights arrive from memory


cdef class WordTagger:
    """Tags lists of words. Raises ValueError for tables of the wrong size."""

    cdef readonly TagDictionary dictionary
    cdef tuple buffers
    cdef const int8_t* weights
    cdef const int8_t* universal_weights
    cdef uint32_t mask
    cdef uint32_t universal_mask
    cdef uint8_t universal_choices[TAG_LIMIT][CHOICES]
    cdef uint64_t universal_lanes[TAG_LIMIT]  # those of the choices that there are
    cdef uint8_t universal_space
    cdef Tagger interface

    def __cinit__(
        self,
        TagDictionary dictionary not None,
        const uint8_t[::1] weights not None,
        const uint8_t[::1] universal not None,
    ):
        self.mask, self.universal_mask = mask_for(weights.shape[0]), mask_for(universal.shape[0])
        self.dictionary, self.buffers = dictionary, (weights, universal)
        self.weights, self.universal_weights = <const int8_t*>&weights[0], <const int8_t*>&universal[0]
        self.universal_space = UNIVERSAL_TAGS.index("X")
        for tag, name in enumerate(self.tags):
            for rank, choice in enumerate(universal_choices(name)[:CHOICES]):
                self.universal_choices[tag][rank] = UNIVERSAL_TAGS.index(choice)
                self.universal_lanes[tag] |= 0xFFFFULL << lane_of(rank)
        self.interface.tag, self.interface.model = tag_tokens, <void*>self
        self.interface.token_size = sizeof(Word)
        write_names(self.tags, self.interface.names)
        write_names(UNIVERSAL_TAGS, self.interface.universal_names)

    @property
    def capsule(self):
        """For `tagger_of` in native/_tagging.pxd."""
        return PyCapsule_New(&self.interface, "fastseg.Tagger", NULL)

    @property
    def tags(self):
        """Every tag that it can give."""
        return self.dictionary.names

    @property
    def universal_tags(self):
        return UNIVERSAL_TAGS

    def tag_words(self, words, universal=False):
        """The tag of each word. Whitespace is no context, and each line and sentence starts afresh."""
        return self.run(words, False, universal)

    def pairs(self, words, universal=False):
        """Each word with its tag."""
        return self.run(words, True, universal)

    cdef list run(self, words, bint paired, bint universal):
        cdef PackedWords packed = PackedWords(words)
        cdef tuple items = packed.items, names = UNIVERSAL_TAGS if universal else self.dictionary.names
        cdef Py_ssize_t i, size = len(items)
        cdef bytearray chosen = bytearray(2 * size)
        cdef uint8_t* tags = chosen
        cdef uint8_t* universal_tags = tags + size if universal else NULL
        cdef Word* line = allocate_line(size)
        with nogil:
            tag_tokens(<void*>self, packed.codes, packed.ends, size, line, tags, universal_tags)
        PyMem_Free(line)
        cdef list result = PyList_New(size)
        for i in range(size):
            item = names[universal_tags[i] if universal else tags[i]]
            if paired:
                item = make_pair(items[i], item)
            Py_INCREF(item)
            PyList_SET_ITEM(result, i, item)
        return result


cdef void tag_tokens(
    const void* model, const uint32_t* codes, const int32_t* ends, Py_ssize_t count, void* scratch,
    uint8_t* tags, uint8_t* universal_tags,
) noexcept nogil:
    cdef Tokens tokens = Tokens(codes, ends, count, 0)
    cdef Word* line = <Word*>scratch + MARGIN
    cdef Py_ssize_t i, size
    if count == 0:
        return
    memset(tags, (<WordTagger>model).dictionary.profiles[OTHER].tags[0], count)  # whitespace keeps this
    if universal_tags:
        memset(universal_tags, (<WordTagger>model).universal_space, count)
    while tokens.position < count:
        size = (<WordTagger>model).dictionary.read_sentence(&tokens, line)
        tag_sentence(<WordTagger>model, line, size)
        for i in range(size):
            tags[line[i].index] = line[i].tag
        for i in range(size if universal_tags else 0):
            universal_tags[line[i].index] = universal_tag(<WordTagger>model, line + i)


cdef inline void tag_sentence(WordTagger tagger, Word* line, Py_ssize_t size) noexcept nogil:
    cdef uint32_t slots[QUEUE][MAX_FEATURES]
    cdef size_t i, count = 0
    for i in range(<size_t>size):  # listing the ambiguous words spares a branch that cannot be predicted
        line[count].queued = i
        count += is_ambiguous(line + i)
    for i in range(min(count, <size_t>QUEUE)):
        expect_weights(tagger, line + line[i].queued, slots[i])
    for i in range(count):
        choose(tagger, line + line[i].queued, slots[i % QUEUE])
        if i + QUEUE < count:
            expect_weights(tagger, line + line[i + QUEUE].queued, slots[i % QUEUE])


cdef inline void expect_weights(WordTagger tagger, const Word* word, uint32_t* slots) noexcept nogil:
    """Write the slots of a word's features, and start to fetch their weights."""
    cdef const int8_t* weights = tagger.weights
    cdef int i
    hash_history(word, tagger.mask, slots)  # a guess, since the words before still have their likeliest tags
    hash_context(word, tagger.mask, slots)
    if word.profile.is_rare:
        hash_spelling(tagger.dictionary, word, tagger.mask, slots)
        for i in range(MAX_FEATURES):
            prefetch(weights + slots[i])
            prefetch(weights + slots[i] + ROW - 1)
    else:
        weights += word.profile.tags[0]
        for i in range(COMMON):
            prefetch(weights + slots[i])


cdef inline void choose(WordTagger tagger, Word* word, uint32_t* slots) noexcept nogil:
    """Ties favour the earlier choice."""
    cdef int16_t sums[ROW]
    cdef const uint8_t* tags = word.profile.tags
    cdef int rank, best = -0x1000000
    hash_history(word, tagger.mask, slots)
    # The low byte carries the choice, so that `max` finds it with no branch.
    if word.profile.is_rare:
        sum_rows(tagger.weights, slots, sums)
        for rank in range(OPEN_COUNT):
            best = max(best, sums[rank] * 256 + 255 - rank)
        word.tag = ~best & 255
    else:
        for rank in range(2 if tags[2] == tags[0] else CHOICES):
            best = max(best, sum_column(tagger.weights + tags[rank], slots, COMMON) * 256 + 255 - rank)
        word.tag = tags[~best & 255]


cdef inline uint8_t universal_tag(WordTagger tagger, const Word* word) noexcept nogil:
    cdef uint32_t slots[UNIVERSAL_FEATURES]
    cdef const uint8_t* choices = tagger.universal_choices[word.tag]
    cdef const uint8_t* row
    cdef uint64_t lanes, sums = 0
    cdef int i, best = 0
    hash_universal(word, tagger.universal_mask, slots)
    for i in range(UNIVERSAL_FEATURES):
        # A slot's four weights are made unsigned and spread over one integer, which sums them all at once.
        row = <const uint8_t*>tagger.universal_weights + slots[i]
        lanes = (row[0] | row[1] << 8 | row[2] << 16 | <uint32_t>row[3] << 24) ^ 0x80808080U
        sums += (lanes | lanes << 24) & 0x00FF00FF00FF00FFULL
    sums &= tagger.universal_lanes[word.tag]
    for i in range(CHOICES):
        best = max(best, <int>(sums >> lane_of(i) & 0xFFFF) * 256 + 255 - i)
    return choices[~best & 255]


cdef inline int lane_of(int rank) noexcept nogil:
    """The lowest bit of a choice's sum in `universal_tag`."""
    return (rank >> 1) * 16 + (rank & 1) * 32


cdef uint32_t mask_for(Py_ssize_t size) except? 0:
    """A table has 2**n slots, and then room for the last slot's weights."""
    size -= TAG_LIMIT
    if not 0 < size <= 0x40000000 or size & (size - 1):
        raise ValueError("a table has the wrong size")
    return size - 1


cdef write_names(tuple names, TagName* table):
    cdef bytes text
    for number, name in enumerate(names):
        text = name.encode("ascii")
        if <size_t>len(text) >= sizeof(table.text):
            raise ValueError("its tag names are wrong")
        memcpy(table[<int>number].text, <const char*>text, len(text))
        table[<int>number].length = len(text)


cdef inline int sum_column(const int8_t* weights, const uint32_t* slots, int count) noexcept nogil:
    cdef int i, total = 0
    for i in range(count):
        total += weights[slots[i]]
    return total


cdef inline void sum_rows(const int8_t* weights, const uint32_t* slots, int16_t* sums) noexcept nogil:
    cdef int16_t totals[ROW]  # local, so that the compiler keeps them in vector registers
    cdef const uint32_t* end = slots + MAX_FEATURES
    cdef const int8_t* row
    cdef int tag
    memset(totals, 0, sizeof(totals))
    while slots < end:
        row = weights + slots[0]
        slots += 1
        # In halves: GCC would merge the loops over rows and tags, and then vectorize neither.
        for tag in range(ROW // 2):
            totals[tag] += row[tag]
        for tag in range(ROW // 2, ROW):
            totals[tag] += row[tag]
    memcpy(sums, totals, sizeof(totals))


cdef inline tuple make_pair(word, tag):
    cdef tuple pair = PyTuple_New(2)
    Py_INCREF(word)
    PyTuple_SET_ITEM(pair, 0, word)
    Py_INCREF(tag)
    PyTuple_SET_ITEM(pair, 1, tag)
    if PyUnicode_CheckExact(<PyObject*>word):
        PyObject_GC_UnTrack(<PyObject*>pair)  # two plain strings make no cycle, so spare the collector
    return pair
