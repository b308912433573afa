"""The shipped tagger: a tag dictionary, hashed features with one-byte weights, and a pruned Viterbi search.

The weight of a tag for a feature is weights[slot + tag], so a feature's weights lie side by side.
No keys are stored: training sees the same collisions. Changing a hash or a feature means training again.
"""

from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int8_t, int16_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from fastseg.kernels.portable cimport lowest_bit, prefetch


cdef extern from "Python.h" nogil:
    # Safe without the GIL: a str never changes, and a private tuple keeps each one alive.
    int PyUnicode_KIND(PyObject* text)
    void* PyUnicode_DATA(PyObject* text)
    Py_ssize_t PyUnicode_GET_LENGTH(PyObject* text)
    uint32_t PyUnicode_READ(int kind, const void* data, Py_ssize_t index)
    PyObject* PyTuple_GET_ITEM(PyObject* items, Py_ssize_t index)


cdef extern from "Python.h":
    bint PyUnicode_CheckExact(PyObject* item)
    bint PyUnicode_Check(PyObject* item)
    int PyUnicode_READY "__Pyx_PyUnicode_READY"(PyObject* text) except -1  # needed before Python 3.12
    void PyObject_GC_UnTrack(PyObject* item)


cpdef enum:
    MAX_TAGS = 64
    MAX_FEATURES = 32

cpdef enum:  # kinds of character
    HAN = 1
    NUMERAL = 2
    DIGIT = 4
    LETTER = 8
    PUNCTUATION = 16
    SYMBOL = 32
    SPACE = 64
    NEWLINE = 128

cdef enum:  # the first profiles, for words that the dictionary does not decide
    UNKNOWN, LATIN, OTHER, NUMBER, MARK, EDGE, RESERVED_PROFILES

cdef enum:
    KEPT = 4  # tags of a word that enter the search
    BEAM = 160  # nor does a tag enter that scores this far below the word's best
    ROW = 32  # the tags that a rare word may take come first, and are summed together
    COMMON = 19  # features that every ambiguous word has
    BLOCK = 8  # words whose weights are fetched together
    MARGIN = 2  # words of context on each side
    BMP = 0x10000


cdef struct Profile:  # what the dictionary knows of a word; many words share one
    uint64_t candidates  # a bit per tag
    uint8_t top  # its most frequent tag
    uint8_t second
    uint8_t share  # how far `top` dominates
    uint8_t band  # how often the corpus has it; 0 for never
    uint8_t listed  # its tag in the word list; 0 for none
    uint8_t listed_band
    uint8_t rare  # whether its spelling is evidence
    uint8_t unused


cdef struct Entry:
    uint32_t check
    uint32_t profile  # UNKNOWN in an empty entry


cdef struct Word:
    uint64_t key
    const Profile* profile
    Py_ssize_t index  # in the caller's list
    uint32_t name  # stands for the word in features
    uint32_t tags  # the same for its likely tags
    uint32_t first
    uint32_t last
    uint8_t length  # capped
    uint8_t kinds
    uint8_t size  # of the three arrays
    uint8_t kept[KEPT]
    uint8_t back[KEPT]
    int16_t scores[KEPT]


cdef inline uint64_t mix(uint64_t state, uint64_t value) noexcept nogil:
    state = (state + value + 1) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 32)


cdef inline uint64_t feature(uint64_t template, uint64_t a, uint64_t b) noexcept nogil:
    return (template * 0xD6E8FEB86659FD93ULL + a * 0x9E3779B97F4A7C15ULL + b * 0xC2B2AE3D27D4EB4FULL) >> 32


cdef inline bint is_single(uint64_t candidates) noexcept nogil:
    return candidates & (candidates - 1) == 0


cdef bint is_address(PyObject* text, const uint16_t* folded) noexcept nogil:
    """Whether a word with Latin letters is a URL or an e-mail address."""
    cdef uint32_t code, recent = 0
    cdef Py_ssize_t i
    for i in range(PyUnicode_GET_LENGTH(text)):
        code = PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), i)
        code = folded[code] if code < BMP else 0
        recent = recent << 8 | (code if code < 128 else 0)
        if code == ord("@") or recent & 0xFFFFFF == 0x3A2F2F or recent == 0x7777772E:  # "://", "www."
            return True
    return False


def fill_dictionary(uint32_t[::1] table, list words, const uint32_t[::1] profiles):
    """Enter folded `words` into a zeroed table of 2**n entries. Early words are found soonest."""
    cdef Entry* entries = <Entry*>&table[0]
    cdef uint64_t key, slot, mask = table.shape[0] // 2 - 1
    cdef Py_ssize_t i
    cdef Py_UCS4 code
    if len(words) != profiles.shape[0] or len(words) >= table.shape[0] // 2 or mask & (mask + 1):
        raise ValueError("the table does not fit the words")
    for i in range(len(words)):
        key = 0
        for code in <str?>words[i]:
            key = mix(key, <uint32_t>code)
        slot = (key >> 32) & mask
        while entries[slot].profile != UNKNOWN:
            slot = (slot + 1) & mask
        entries[slot] = Entry(<uint32_t>key, profiles[i])


cdef class WordTagger:
    """Tags lists of words. Raises ValueError for tables that do not agree with each other."""

    cdef tuple names
    cdef list buffers
    cdef const uint16_t* folded
    cdef const uint8_t* kinds
    cdef const Entry* entries
    cdef const Profile* profiles
    cdef const int8_t* transitions  # [previous * MAX_TAGS + tag]
    cdef const int8_t* weights
    cdef uint64_t entry_mask, weight_mask

    def __cinit__(self, tuple names, folded, kinds, dictionary, profiles, transitions, weights):
        cdef Py_ssize_t i, empty = 0
        cdef Py_ssize_t entry_count = len(dictionary) // sizeof(Entry)
        cdef Py_ssize_t profile_count = len(profiles) // sizeof(Profile)
        cdef uint64_t candidates
        if not 0 < len(names) < MAX_TAGS or not all([type(name) is str for name in names]):
            raise ValueError("its tag names are wrong")
        self.names, self.buffers = names, []
        self.entry_mask, self.weight_mask = entry_count - 1, len(weights) - MAX_TAGS - 1
        if (
            len(folded) != 2 * BMP or len(kinds) != BMP or len(transitions) != MAX_TAGS * MAX_TAGS
            or entry_count == 0 or not is_single(entry_count) or profile_count < RESERVED_PROFILES
            or len(weights) <= MAX_TAGS or not is_single(len(weights) - MAX_TAGS)
        ):
            raise ValueError("a table has the wrong size")
        self.folded = <const uint16_t*>self.hold(folded)
        self.kinds = self.hold(kinds)
        self.entries = <const Entry*>self.hold(dictionary)
        self.profiles = <const Profile*>self.hold(profiles)
        self.transitions = <const int8_t*>self.hold(transitions)
        self.weights = <const int8_t*>self.hold(weights)
        for i in range(profile_count):
            candidates = self.profiles[i].candidates
            if candidates == 0 or candidates >> len(names):
                raise ValueError("a word has no valid tag")
        for i in range(entry_count):
            if self.entries[i].profile >= profile_count:
                raise ValueError("its dictionary points outside its profiles")
            empty += self.entries[i].profile == UNKNOWN
        if not empty:
            raise ValueError("its dictionary is overfull")

    cdef const uint8_t* hold(self, const uint8_t[::1] data) except NULL:
        self.buffers.append(data)
        return &data[0]

    def tag_words(self, words):
        """The tag of each word. Whitespace is no context, and a line break starts afresh."""
        return self.run(words, False)

    def pairs(self, words):
        """Each word with its tag."""
        return self.run(words, True)

    def describe(self, words, uint64_t[::1] candidates, uint32_t[:, ::1] slots, uint8_t[::1] counts):
        """For training: write each word's candidate tags and its features' slots. One line, no whitespace."""
        cdef tuple items = checked(words)
        cdef Py_ssize_t i, size = len(items)
        if min(candidates.shape[0], slots.shape[0], counts.shape[0]) < size or slots.shape[1] != MAX_FEATURES:
            raise ValueError("the arrays do not fit the words")
        cdef Word* line = allocate(size)
        for i in range(size):
            self.spell(<PyObject*>items, i, &line[MARGIN + i])
        self.look_up(<PyObject*>items, line + MARGIN, size)
        for i in range(size):
            candidates[i] = line[MARGIN + i].profile.candidates
            counts[i] = 0
            if not is_single(candidates[i]):
                counts[i] = self.find_slots(<PyObject*>items, &line[MARGIN + i], &slots[i, 0])
        PyMem_Free(line)

    cdef list run(self, words, bint paired):
        cdef tuple items = checked(words)
        cdef Py_ssize_t i, size = len(items)
        cdef bytearray chosen = bytearray(size)
        cdef uint8_t* tags = chosen
        cdef Word* line = allocate(size)
        with nogil:
            self.tag_lines(<PyObject*>items, size, line + MARGIN, tags)
        PyMem_Free(line)
        cdef list result = PyList_New(size)
        for i in range(size):
            item = self.names[tags[i]]
            if paired:
                item = make_pair(items[i], item)
            Py_INCREF(item)
            PyList_SET_ITEM(result, i, item)
        return result

    cdef void tag_lines(self, PyObject* items, Py_ssize_t size, Word* line, uint8_t* tags) noexcept nogil:
        cdef Py_ssize_t i, count = 0
        for i in range(size):
            self.spell(items, i, &line[count])
            if line[count].kinds & ~(SPACE | NEWLINE):
                count += 1
                continue
            tags[i] = lowest_bit(self.profiles[OTHER].candidates)
            if line[count].kinds & NEWLINE:
                self.search(items, line, count, tags)
                count = 0
        self.search(items, line, count, tags)

    cdef inline uint32_t fold(self, PyObject* text, Py_ssize_t i) noexcept nogil:
        cdef uint32_t code = PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), i)
        return self.folded[code] if code < BMP else code

    cdef inline uint8_t kind_of(self, uint32_t code) noexcept nogil:
        if code < BMP:
            return self.kinds[code]
        return HAN if 0x20000 <= code < 0x40000 else SYMBOL

    cdef inline void spell(self, PyObject* items, Py_ssize_t index, Word* word) noexcept nogil:
        cdef PyObject* text = PyTuple_GET_ITEM(items, index)
        cdef Py_ssize_t i, length = PyUnicode_GET_LENGTH(text)
        cdef uint64_t key = 0
        cdef uint32_t code = 0, first = 0
        cdef uint8_t kinds = 0
        for i in range(length):
            code = self.fold(text, i)
            first = first if i else code
            key = mix(key, code)
            kinds |= self.kind_of(code)
        prefetch(&self.entries[(key >> 32) & self.entry_mask])
        word.key, word.index, word.kinds, word.length = key, index, kinds, min(length, 6)
        word.first, word.last = first, code

    cdef inline const Profile* find(self, uint64_t key) noexcept nogil:
        cdef uint64_t slot = (key >> 32) & self.entry_mask
        while self.entries[slot].check != <uint32_t>key and self.entries[slot].profile != UNKNOWN:
            slot = (slot + 1) & self.entry_mask
        return &self.profiles[self.entries[slot].profile]

    cdef void look_up(self, PyObject* items, Word* line, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t i
        cdef Word* word
        cdef const Profile* profile
        for i in range(count):
            word = &line[i]
            profile = self.find(word.key)
            if word.kinds & LETTER and is_address(PyTuple_GET_ITEM(items, word.index), self.folded):
                profile = &self.profiles[OTHER]
            elif word.kinds & (HAN | NUMERAL):
                pass
            elif word.kinds & LETTER:
                profile = &self.profiles[LATIN]
            elif profile.rare:
                profile = &self.profiles[
                    NUMBER if word.kinds & DIGIT else MARK if word.kinds == PUNCTUATION else OTHER
                ]
            word.profile = profile
            if profile.band:
                word.name, word.tags = <uint32_t>word.key, profile.top | profile.second << 8
            else:
                word.name, word.tags = profile.top, profile.top | profile.listed << 16
        for i in range(MARGIN):
            self.make_edge(line - 1 - i)
            self.make_edge(&line[count + i])

    cdef inline void make_edge(self, Word* word) noexcept nogil:
        memset(word, 0, sizeof(Word))
        word.profile = &self.profiles[EDGE]
        word.name = word.tags = 0xFFFFFF
        word.size, word.kept[0] = 1, MAX_TAGS - 1  # the row of transitions out of the start of a line

    cdef inline int find_slots(self, PyObject* items, const Word* word, uint32_t* slots) noexcept nogil:
        """Write where the weights of a word's features are, start to fetch them, and return their number."""
        cdef const Profile* profile = word.profile
        cdef const Word* before = word - 1
        cdef const Word* after = word + 1
        cdef int i, count = COMMON
        cdef const int8_t* weights = self.weights
        cdef uint32_t mask = self.weight_mask
        slots[0] = feature(1, profile.top | profile.second << 8, profile.share | profile.band << 8)
        slots[1] = feature(2, profile.listed | profile.listed_band << 8, profile.band)
        slots[2] = feature(3, word.name, 0)
        slots[3] = feature(4, before.name, 0)
        slots[4] = feature(5, after.name, 0)
        slots[5] = feature(6, (word - 2).name, 0)
        slots[6] = feature(7, word[2].name, 0)
        slots[7] = feature(8, before.name, word.name)
        slots[8] = feature(9, word.name, after.name)
        slots[9] = feature(10, before.name, after.tags)
        slots[10] = feature(11, (word - 2).tags, before.tags)
        slots[11] = feature(12, after.tags, word[2].tags)
        slots[12] = feature(13, before.profile.top, word.name)
        slots[13] = feature(14, word.name, after.profile.top)
        slots[14] = feature(15, before.last, 0)
        slots[15] = feature(16, after.last, 0)
        slots[16] = feature(17, before.length | word.length << 8 | after.length << 16, word.tags)
        slots[17] = feature(18, before.profile.top | after.profile.top << 8, word.tags)
        slots[18] = feature(19, after.name, word.tags)
        if profile.rare:
            count = MAX_FEATURES
            self.find_spelling(PyTuple_GET_ITEM(items, word.index), word, slots + COMMON)
            for i in range(MAX_FEATURES):
                slots[i] &= mask
                prefetch(weights + slots[i])
                prefetch(weights + slots[i] + ROW - 1)
        else:
            for i in range(COMMON):
                slots[i] &= mask
                prefetch(weights + slots[i] + profile.top)
        return count

    cdef void find_spelling(self, PyObject* text, const Word* word, uint32_t* slots) noexcept nogil:
        cdef Py_ssize_t i, length = PyUnicode_GET_LENGTH(text)
        cdef uint32_t second = self.fold(text, 1) if length > 1 else 0
        cdef uint32_t penultimate = self.fold(text, length - 2) if length > 1 else 0
        cdef uint32_t repeats = (word.first == second) | (penultimate == word.last) << 1
        cdef uint64_t stem = 0
        for i in range(length - 1):
            stem = mix(stem, self.fold(text, i))
        if length > 2:
            repeats |= (word.first == penultimate) << 2 | (second == word.last) << 3
        cdef const Profile* head = self.find(mix(0, word.first))
        cdef const Profile* tail = self.find(mix(0, word.last))
        cdef const Profile* start = self.find(stem)
        cdef const Profile* end = self.find(mix(mix(0, penultimate), word.last))
        slots[0] = feature(20, word.first, 0)
        slots[1] = feature(21, word.last, 0)
        slots[2] = feature(22, word.first, word.length)
        slots[3] = feature(23, word.last, word.length)
        slots[4] = feature(24, word.first, second)
        slots[5] = feature(25, penultimate, word.last)
        slots[6] = feature(26, second, 0)
        slots[7] = feature(27, penultimate, 0)
        slots[8] = feature(28, word.kinds | repeats << 8, word.length)
        slots[9] = feature(29, head.top | tail.top << 8, word.length)
        slots[10] = feature(30, start.top | start.listed << 8, word.length)
        slots[11] = feature(31, end.top | end.listed << 8, word.length)
        slots[12] = feature(32, word.profile.listed | word.profile.top << 8, word.length)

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

    cdef void score(self, PyObject* items, Word* line, Py_ssize_t count) noexcept nogil:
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
            self.find_slots(items, word, slots[turn])
            queued += 1
        for turn in range(min(queued, <size_t>BLOCK)):
            self.keep_best(waiting[turn], slots[turn])

    cdef void search(self, PyObject* items, Word* line, Py_ssize_t count, uint8_t* tags) noexcept nogil:
        cdef int j, k, total, best, state
        cdef Py_ssize_t i
        cdef Word* word
        cdef const Word* before
        self.look_up(items, line, count)
        self.score(items, line, count)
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


cdef tuple checked(words):
    if isinstance(words, str):
        raise TypeError("expected a list of words, not one str")
    cdef tuple items = tuple(words)
    cdef PyObject* item
    cdef Py_ssize_t i
    for i in range(len(items)):
        item = PyTuple_GET_ITEM(<PyObject*>items, i)
        if not PyUnicode_Check(item):
            raise TypeError(f"a word must be a str, not {type(<object>item).__name__}")
        PyUnicode_READY(item)
    return items


cdef Word* allocate(Py_ssize_t size) except NULL:
    cdef Word* line = <Word*>PyMem_Malloc((size + 2 * MARGIN) * sizeof(Word))
    if line == NULL:
        raise MemoryError()
    return line


cdef inline tuple make_pair(word, tag):
    cdef tuple pair = PyTuple_New(2)
    Py_INCREF(word)
    PyTuple_SET_ITEM(pair, 0, word)
    Py_INCREF(tag)
    PyTuple_SET_ITEM(pair, 1, tag)
    if PyUnicode_CheckExact(<PyObject*>word):
        PyObject_GC_UnTrack(<PyObject*>pair)  # two plain strings make no cycle, so spare the collector
    return pair
