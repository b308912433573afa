"""The shipped tagger's search: one-byte weights, and Viterbi over the best few tags of each word.

The weight of a tag for a feature is weights[slot + tag], so a feature's weights lie side by side.
"""

from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.mem cimport PyMem_Free
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_New
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from fastseg.native._portable cimport lowest_bit, prefetch
from fastseg.native._tagging cimport Tagger, TagName
from fastseg.tagging._dictionary cimport (
    KEPT, MARGIN, MAX_TAGS, NEWLINE, OTHER, SPACE, PackedWords, TagDictionary, Word, allocate_line, is_single,
    mix, spell,
)
from fastseg.tagging._features cimport COMMON, MAX_FEATURES, Features, find_slots

from fastseg.tagging import tagsets


cdef extern from "Python.h":
    bint PyUnicode_CheckExact(PyObject* item)
    void PyObject_GC_UnTrack(PyObject* item)


cdef enum:
    BEAM = 160  # a tag that scores this far below the word's best does not enter the search
    ROW = 32  # the tags that a rare word may take come first, and are summed together
    CLOSED_SLOTS = 2048
    UNIVERSAL_X = 16
    BLOCK = 8  # words whose weights are fetched together


cdef class WordTagger:
    """Tags lists of words. Raises ValueError for tables of the wrong size."""

    cdef Features features
    cdef TagDictionary dictionary
    cdef tuple buffers
    cdef const int8_t* transitions  # [previous * MAX_TAGS + tag]
    cdef const int8_t* weights
    cdef Tagger interface
    cdef uint8_t usual[MAX_TAGS]
    cdef uint64_t closed_keys[CLOSED_SLOTS]
    cdef uint8_t closed_tags[CLOSED_SLOTS]
    cdef readonly tuple universal_tags

    def __cinit__(
        self,
        Features features not None,
        const uint8_t[::1] transitions not None,
        const uint8_t[::1] weights not None,
    ):
        if transitions.shape[0] != MAX_TAGS * MAX_TAGS or weights.shape[0] != features.slot_count + MAX_TAGS:
            raise ValueError("a table has the wrong size")
        self.features, self.dictionary, self.buffers = features, features.dictionary, (transitions, weights)
        self.transitions, self.weights = <const int8_t*>&transitions[0], <const int8_t*>&weights[0]
        self.universal_tags = tagsets.UNIVERSAL_TAGS
        self.interface.tag, self.interface.model, self.interface.token_size = tag_tokens, <void*>self, sizeof(Word)
        write_names(self.tags, self.interface.names)
        write_names(self.universal_tags, self.interface.universal_names)
        for number, name in enumerate(self.tags):
            self.usual[number] = self.universal_tags.index(tagsets.to_universal("", name))
        for word, classes in tagsets.closed_classes().items():
            for name in classes.keys() & self.tags:
                self.add_closed(word, self.tags.index(name), self.universal_tags.index(classes[name]))

    cdef add_closed(self, word, int tag, int universal):
        cdef uint64_t key = 0
        for character in word:
            key = mix(key, self.dictionary.folded[ord(character) % 0x10000])
        key = mix(key, tag)
        self.closed_keys[self.closed_slot(key)] = key
        self.closed_tags[self.closed_slot(key)] = universal

    cdef inline size_t closed_slot(self, uint64_t key) noexcept nogil:
        cdef size_t slot = key % CLOSED_SLOTS
        while self.closed_keys[slot] and self.closed_keys[slot] != key:
            slot = (slot + 1) % CLOSED_SLOTS
        return slot

    @property
    def capsule(self):
        """For `tagger_of` in native/_tagging.pxd."""
        return PyCapsule_New(&self.interface, "fastseg.Tagger", NULL)

    @property
    def tags(self):
        """Every tag that it can give."""
        return self.dictionary.names

    def tag_words(self, words, universal=False):
        """The tag of each word. Whitespace is no context, and a line break starts afresh."""
        return self.run(words, False, universal)

    def pairs(self, words, universal=False):
        """Each word with its tag."""
        return self.run(words, True, universal)

    cdef list run(self, words, bint paired, bint universal):
        cdef PackedWords packed = PackedWords(words)
        cdef tuple items = packed.items, names = self.universal_tags if universal else self.tags
        cdef Py_ssize_t i, size = len(items)
        cdef bytearray chosen = bytearray(2 * size)
        cdef uint8_t* tags = chosen
        cdef Word* line = allocate_line(size)
        with nogil:
            tag_tokens(<void*>self, packed.codes, packed.ends, size, line, tags, tags + size if universal else NULL)
        PyMem_Free(line)
        cdef list result = PyList_New(size)
        for i in range(size):
            item = names[tags[i + size * universal]]
            if paired:
                item = make_pair(items[i], item)
            Py_INCREF(item)
            PyList_SET_ITEM(result, i, item)
        return result

    cdef void tag_lines(
        self, const uint32_t* codes, const int32_t* ends, Py_ssize_t size, Word* line, uint8_t* tags,
        uint8_t* universal,
    ) noexcept nogil:
        cdef Py_ssize_t i, count = 0
        for i in range(size):
            spell(self.dictionary, codes, ends, i, &line[count])
            if line[count].kinds & ~(SPACE | NEWLINE):
                count += 1
                continue
            tags[i] = lowest_bit(self.dictionary.profiles[OTHER].candidates)
            if universal:
                universal[i] = UNIVERSAL_X
            if line[count].kinds & NEWLINE:
                self.search(line, count, tags, universal)
                count = 0
        self.search(line, count, tags, universal)

    cdef inline void expect_weights(self, const Word* word, uint32_t* slots) noexcept nogil:
        """Write the slots of a word's features, and start to fetch their weights."""
        cdef const int8_t* weights = self.weights
        cdef int i
        if find_slots(self.features, word, slots) == COMMON:
            weights += word.profile.top % MAX_TAGS
            for i in range(COMMON):
                prefetch(weights + slots[i])
        else:
            for i in range(MAX_FEATURES):
                prefetch(weights + slots[i])
                prefetch(weights + slots[i] + ROW - 1)

    cdef inline void keep_best(self, Word* word, const uint32_t* slots) noexcept nogil:
        """Keep the word's best few tags, the best first. Ties favour the lower tag."""
        cdef int16_t sums[MAX_TAGS]
        cdef uint64_t rest = word.profile.candidates
        cdef int i, tag, score, kept = 0, best = -0x8000
        cdef int count = MAX_FEATURES if word.profile.rare else COMMON
        if word.profile.rare:
            sum_rows(self.weights, slots, sums)
        while rest:
            tag = lowest_bit(rest)
            rest &= rest - 1
            if count == COMMON:
                sums[tag] = sum_column(self.weights + tag, slots, COMMON)
            elif tag >= ROW:
                sums[tag] = sum_column(self.weights + tag, slots, MAX_FEATURES)
            best = max(best, sums[tag])
        rest = word.profile.candidates
        while rest:
            tag = lowest_bit(rest)
            rest &= rest - 1
            score = sums[tag]
            if score <= best - BEAM or (kept == KEPT and score <= word.scores[KEPT - 1]):
                continue
            kept += kept < KEPT
            i = kept - 1
            while i > 0 and word.scores[i - 1] < score:
                word.scores[i], word.kept[i] = word.scores[i - 1], word.kept[i - 1]
                i -= 1
            word.scores[i], word.kept[i] = score, tag
        word.size = kept

    cdef void score(self, Word* line, Py_ssize_t count) noexcept nogil:
        """Give every word its kept tags. An ambiguous word waits in a queue while its weights arrive."""
        cdef uint32_t slots[BLOCK][MAX_FEATURES]
        cdef Word* waiting[BLOCK]
        cdef size_t turn, queued = 0
        cdef Word* word
        cdef Py_ssize_t i
        for i in range(count):
            word = &line[i]
            if is_single(word.profile.candidates):
                word.size, word.kept[0], word.scores[0] = 1, lowest_bit(word.profile.candidates), 0
                continue
            turn = queued % BLOCK
            if queued >= BLOCK:
                self.keep_best(waiting[turn], slots[turn])
            waiting[turn] = word
            self.expect_weights(word, slots[turn])
            queued += 1
        for turn in range(min(queued, <size_t>BLOCK)):
            self.keep_best(waiting[turn], slots[turn])

    cdef void search(self, Word* line, Py_ssize_t count, uint8_t* tags, uint8_t* universal) noexcept nogil:
        cdef int j, k, total, best, state
        cdef Py_ssize_t i
        cdef Word* word
        cdef const Word* before
        self.dictionary.look_up(line, count)
        self.score(line, count)
        for i in range(count):
            word, before = &line[i], line + i - 1
            if word.size | before.size == 1:
                word.back[0] = 0
                continue
            for k in range(word.size):
                best, state = -0x8000, 0
                for j in range(before.size):
                    # Relative to the first path, so that no line is long enough to overflow.
                    total = before.scores[j] - before.scores[0]
                    total += self.transitions[before.kept[j] * MAX_TAGS + word.kept[k]]
                    state = j if total > best else state
                    best = max(best, total)
                word.scores[k] += best
                word.back[k] = state
        before, state = line + count - 1, 0
        for k in range(before.size):
            if before.scores[k] > before.scores[state]:
                state = k
        for i in range(count - 1, -1, -1):
            tags[line[i].index] = line[i].kept[state]
            state = line[i].back[state]
        for i in range(count if universal else 0):
            k = tags[line[i].index]
            j = self.closed_slot(mix(line[i].key, k))
            universal[line[i].index] = self.closed_tags[j] if self.closed_keys[j] else self.usual[k]


cdef void tag_tokens(
    const void* model, const uint32_t* codes, const int32_t* ends, Py_ssize_t count, void* scratch,
    uint8_t* tags, uint8_t* universal_tags,
) noexcept nogil:
    (<WordTagger>model).tag_lines(codes, ends, count, <Word*>scratch + MARGIN, tags, universal_tags)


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
