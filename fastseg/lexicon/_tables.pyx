"""Points the kernels at the sections of a lexicon file, after checking their sizes."""
import os

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdlib cimport calloc, free

from fastseg.lexicon._shortcuts cimport LoneCharacter, hold
from fastseg.lexicon._trie cimport parse_trie
from fastseg.native._avx2 cimport has_avx2
from fastseg.native._records cimport (
    BOUNDARY_SYMBOL, CHARACTER_LANES, CLASS_COUNT, CONTEXT_COUNT, DICTIONARY_CLASS, DIGIT, ENDS_CLAUSE,
    ENDS_PLACE, FACTOID_WORD, FIRST_SYMBOL, HAN, IN_FOREIGN_NAME, IS_NAME_DOT, JUNCTION_BITS, KATAKANA,
    NUMERAL, OTHER_CLASS, PAIR_WORD_MASK, PSEUDO_WORD_COUNT, SHAPE_COUNT, STARTS_ATOM, STARTS_NAME,
    STARTS_RARE_NAME, STARTS_RUN, SUFFIX_BITS, UNKNOWN_SYMBOL, UNKNOWN_WORD, WHITESPACE, WORD_LANES, GapPair,
    Ngram, PairRecord, PrefixRecord,
)


cdef extern from "unicode_classes.h" nogil:
    const unsigned int* CLASS_RUNS "FS_CLASS_RUNS"
    enum: CLASS_RUN_COUNT "FS_CLASS_RUN_COUNT"

cdef extern from "second_look.h":
    enum: FS_FIRST_UNITS, FS_CHARACTER_ROWS, FS_COMMON_ROWS
    ctypedef struct fs_network:
        int32_t doubt

# The least odds, in quarter nats, at which a character is worth a closer look in each role.
cdef enum:
    SURNAME_TRIGGER = -8
    FOREIGN_TRIGGER = -2
    PLACE_TRIGGER = 6

cdef enum:
    FILTER_BITS = 8  # at least, for each bigram

cdef str SPACES = "\t\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))

RECORD_SIZES = {
    "gap_pair": sizeof(GapPair),
    "character": sizeof(CharacterRecord), "pair": sizeof(PairRecord), "prefix": sizeof(PrefixRecord),
    "unigram": sizeof(Unigram), "ngram": sizeof(Ngram), "roles": sizeof(Roles), "edges": sizeof(EdgeWeights),
}


cdef inline uint32_t class_entry(uint32_t character_class) noexcept nogil:
    cdef uint32_t triggers = 0
    if character_class >= DIGIT:
        triggers = STARTS_ATOM
    elif character_class == NUMERAL or character_class == KATAKANA:
        triggers = STARTS_RUN
    if character_class == WHITESPACE:
        return BOUNDARY_SYMBOL | character_class << 16 | (triggers | ENDS_CLAUSE) << 24
    return UNKNOWN_SYMBOL | character_class << 16 | triggers << 24


cdef uint32_t class_of(uint32_t code) noexcept nogil:
    cdef int low = 0, high = CLASS_RUN_COUNT, middle
    while high - low > 1:
        middle = (low + high) // 2
        if CLASS_RUNS[middle] >> 8 <= code:
            low = middle
        else:
            high = middle
    return CLASS_RUNS[low] & 255


cdef uint32_t astral_entry(const Tables* tables, uint32_t code) noexcept nogil:
    if ideograph(tables, code) < PLANE_SIZE:
        return tables.entries[ideograph(tables, code)]
    return class_entry(class_of(code)) | find_pair(tables.alphabet, tables.alphabet_size, code, 0)


cdef class MappedTables:
    def __cinit__(self, container):
        cdef Tables* tables = &self.tables
        self.container = container
        tables.lanes = not os.environ.get("FASTSEG_PORTABLE")
        tables.vectors = has_avx2() and tables.lanes
        if not parse_trie(&tables.trie, <const uint8_t*>self.section("trie", 1), self.count("trie", 1)):
            raise container.damaged("its trie is unreadable")
        tables.word_count = tables.trie.key_count
        tables.categories = <const uint8_t*>self.section("categories", 1, tables.word_count)
        self.map_characters()
        self.map_roles()
        self.map_look_alikes()

        tables.jump_depth = self.setting("jump_depth", 0, MAX_JUMP_DEPTH)
        narrow = "pair_size" in container.meta and self.setting("pair_size", 16, 32) == sizeof(GapPair)
        if ("hybrid.words" if narrow else "gaps.words") in container:
            raise container.damaged("its pairs do not suit its weights")
        tables.pair_shift = 4 if narrow else 5
        tables.pair_word_mask = PAIR_WORD_MASK if narrow else 0xFFFFFFFF
        self.map_hash(&tables.levels[2], "jump2", 1 << tables.pair_shift)
        for depth in range(3, tables.jump_depth + 1):
            self.map_hash(&tables.levels[depth], f"jump{depth}", sizeof(PrefixRecord))
        if tables.jump_depth == 1:
            slots = self.count("characters", sizeof(CharacterRecord))
        else:
            slots = tables.levels[tables.jump_depth].size
        tables.resume = <const uint32_t*>self.section("resume", 4, slots)

        tables.order = self.setting("order", 1, 3)
        tables.unigrams = <const Unigram*>self.section(
            "unigrams", sizeof(Unigram), tables.word_count + PSEUDO_WORD_COUNT
        )
        has_factoids = self.setting("factoid_ngrams", 0, 1)
        tables.factoid_word = tables.word_count + (FACTOID_WORD if has_factoids else UNKNOWN_WORD)
        if tables.order >= 2:
            self.map_hash(&tables.bigrams, "bigrams", sizeof(Ngram))
        if tables.order >= 3:
            self.map_hash(&tables.trigrams, "trigrams", sizeof(Ngram))

        if "hybrid.words" in container:
            tables.word_scores = <const int16_t*>self.section("hybrid.words", 2, tables.word_count)
            tables.shape_weights = <const int16_t*>self.section("hybrid.shapes", 8, SHAPE_COUNT)
            tables.context_weights = <const int16_t*>self.section("hybrid.contexts", 8, CONTEXT_COUNT)
            tables.edge_weights = <const EdgeWeights*>self.section("hybrid.edges", sizeof(EdgeWeights), 1)
        self.map_gaps()

    def __dealloc__(self):
        free(self.tables.shortcuts.filter.blocks)

    @property
    def word_count(self):
        return self.tables.word_count

    @property
    def has_sizes(self):
        return "sizes.fine" in self.container and "gaps.words" in self.container

    @property
    def uses_vectors(self):
        return self.tables.vectors

    def fold(self, string):
        cdef str text = str.__str__(string)  # a subclass too
        cdef bytearray memory = bytearray(4 * len(text))
        cdef uint32_t* codes = <uint32_t*><char*>memory
        cdef Py_ssize_t index
        for index in range(len(text)):
            codes[index] = min(fold(&self.tables, text[index]), 0x10FFFFU)
        return PyUnicode_FromKindAndData(4, codes, len(text))

    cdef Py_ssize_t count(self, str name, Py_ssize_t record_size) except -1:
        return len(self.container.section(name)) // record_size

    cdef const void* section(self, str name, Py_ssize_t record_size, Py_ssize_t count=-1) except NULL:
        cdef Py_buffer view
        data = self.container.section(name)
        if len(data) % record_size or count not in (-1, len(data) // record_size):
            raise self.container.damaged(f"section {name!r} has the wrong size")
        # The container, which this object holds, keeps the bytes alive.
        PyObject_GetBuffer(data, &view, PyBUF_SIMPLE)
        cdef const void* start = view.buf
        PyBuffer_Release(&view)
        return start

    cdef int setting(self, str name, int lowest, int highest) except -1:
        value = self.container.meta.get(name)
        if not isinstance(value, int) or not lowest <= value <= highest:
            raise self.container.damaged(f"its setting {name!r} is not valid")
        return value

    cdef int map_hash(self, HashTable* table, str name, Py_ssize_t record_size) except -1:
        table.records = self.section(name, record_size)
        table.size = self.count(name, record_size)
        table.seeds = <const uint16_t*>self.section(name + ".seeds", 2)
        buckets = <object>self.count(name + ".seeds", 2)
        if not 0 < table.size < 1 << 30 or buckets < 2 or buckets & (buckets - 1):
            raise self.container.damaged(f"section {name!r} is not a hash table")
        table.shift = 65 - buckets.bit_length()
        return 0

    cdef const uint8_t* bits(self, str name, int log_count) except NULL:
        return <const uint8_t*>self.section(name, 1, 1 << (log_count - 3))

    cdef int map_layer(self, Layer* layer, str name) except -1:
        count = <object>self.count(name, 2)
        if count < 2 or count & (count - 1):
            raise self.container.damaged(f"section {name!r} has the wrong size")
        layer[0] = Layer(<const uint16_t*>self.section(name, 2), 65 - count.bit_length())
        return 0

    cdef int map_gaps(self) except -1:
        cdef Tables* tables = &self.tables
        cdef Py_ssize_t symbols = self.count("characters", sizeof(CharacterRecord))
        if "gaps.words" in self.container:
            rows = self.count("gaps.words", WORD_LANES)
            if not 0 < rows <= 1 << 16 or tables.jump_depth < 2:
                raise self.container.damaged("its gap weights have the wrong size")
            tables.gaps = GapTables(
                <const int16_t*>self.section("gaps.characters", 2 * CHARACTER_LANES, symbols),
                <const int16_t*>self.section("gaps.shapes", 2, SHAPE_COUNT),
                <const int8_t*>self.section("gaps.words", WORD_LANES),
                rows - 1,
            )
            tables.word_scores = <const int16_t*>self.section("gaps.long_words", 2, tables.word_count)
            if "second.network" in self.container:
                self.map_second_look(symbols)
        if "layers.corrections" in self.container:
            self.map_corrections()
        if "layers.words" in self.container or "layers.adapted" in self.container or self.has_sizes:
            tables.layer_words = <const uint16_t*>self.section("layers.words", 2, tables.word_count + symbols)
        if "layers.adapted" in self.container:
            self.map_layer(&tables.adapted, "layers.adapted")
        tables.is_adapted = tables.adapted.weights or tables.correction_count
        if self.has_sizes:
            self.map_layer(&tables.sizes.fine, "sizes.fine")
            self.map_hash(&tables.sizes.terms, "sizes.terms", 2)
            tables.sizes.junctions = self.bits("sizes.junctions", JUNCTION_BITS)
            tables.sizes.suffixes = self.bits("sizes.suffixes", SUFFIX_BITS)
        return 0

    cdef int map_second_look(self, Py_ssize_t symbols) except -1:
        cdef SecondLook second = SecondLook(
            self.section("second.network", sizeof(fs_network), 1),
            <const int8_t*>self.section("second.rows", FS_FIRST_UNITS),
            <const uint16_t*>self.section("second.characters", 2, symbols),
            <const uint8_t*>self.section("second.classes", 1, self.tables.word_count + 1),
        )
        cdef Py_ssize_t index, needed = FS_COMMON_ROWS
        for index in range(symbols):
            needed = max(needed, second.characters[index] + FS_CHARACTER_ROWS)
        if needed > self.count("second.rows", FS_FIRST_UNITS):
            raise self.container.damaged("its second look lacks some weights")
        if not 0 <= (<const fs_network*>second.network).doubt < 0x8000:
            raise self.container.damaged("its second look's range is not valid")
        self.tables.second = second
        return 0

    cdef int map_corrections(self) except -1:
        cdef Tables* tables = &self.tables
        cdef Py_ssize_t index
        cdef uint32_t bit
        tables.corrections = <const Correction*>self.section("layers.corrections", sizeof(Correction))
        tables.correction_count = self.count("layers.corrections", sizeof(Correction))
        for index in range(tables.correction_count):
            bit = correction_bit(tables.corrections[index].pair)
            tables.corrected_pairs[bit >> 5] |= 1U << (bit & 31)
        return 0

    cdef int map_characters(self) except -1:
        cdef Tables* tables = &self.tables
        cdef Py_ssize_t index, symbols = self.count("characters", sizeof(CharacterRecord))
        cdef uint32_t code, entry, symbol
        tables.characters = <const CharacterRecord*>self.section("characters", sizeof(CharacterRecord))
        tables.alphabet = <const uint32_t*>self.section("alphabet", 8)
        tables.alphabet_size = self.count("alphabet", 8)
        tables.folds = <const uint32_t*>self.section("folds", 8)
        tables.fold_count = self.count("folds", 8)
        if not FIRST_SYMBOL <= symbols <= PLANE_SIZE:
            raise self.container.damaged("its alphabet has the wrong size")
        for index in range(CLASS_RUN_COUNT - 1):
            entry = class_entry(CLASS_RUNS[index] & 255)
            for code in range(CLASS_RUNS[index] >> 8, min(CLASS_RUNS[index + 1] >> 8, <uint32_t>PLANE_SIZE)):
                tables.entries[code] = entry
                tables.folded[code] = code
        for index in range(tables.alphabet_size):
            code, symbol = tables.alphabet[2 * index], tables.alphabet[2 * index + 1]
            if symbol >= symbols:
                raise self.container.damaged("its alphabet names a missing character")
            if code < PLANE_SIZE and not tables.entries[code] & 0xFFFF:
                tables.entries[code] |= symbol
        for index in range(tables.fold_count):
            if tables.folds[2 * index] < PLANE_SIZE:
                tables.folded[tables.folds[2 * index]] = tables.folds[2 * index + 1]
        for character in SPACES:  # so that any one of them matches another in a user's word
            tables.folded[ord(character)] = ord(" ")
        clause_ends = self.container.meta.get("clause_ends")
        if not isinstance(clause_ends, str):
            raise self.container.damaged("its setting 'clause_ends' is not valid")
        for character in clause_ends:
            tables.entries[ord(character) % PLANE_SIZE] |= <uint32_t>ENDS_CLAUSE << 24
        return 0

    cdef int map_roles(self) except -1:
        cdef Tables* tables = &self.tables
        cdef Py_ssize_t index, count = self.count("roles", sizeof(Roles))
        cdef const Roles* roles
        cdef uint32_t triggers
        tables.roles = <const Roles*>self.section("roles", sizeof(Roles))
        tables.transitions = <const int32_t*>self.section("transitions", 4, CLASS_COUNT * CLASS_COUNT)
        tables.compound_surnames = <const uint32_t*>self.section("surnames", 4)
        tables.compound_count = self.count("surnames", 4)
        if not 0 < count <= PLANE_SIZE or tables.compound_count > 1024:
            raise self.container.damaged("its name tables have the wrong size")
        if "names" in self.container:  # 2**n slots, and then room for the last one's weights
            index = self.count("names", 1) - 64
            if not 0 < index <= 0x40000000 or index & (index - 1):
                raise self.container.damaged("its name tables have the wrong size")
            tables.name_weights, tables.name_mask = <const int8_t*>self.section("names", 1), index - 1
        for index in range(1, count):
            roles = tables.roles + index
            if roles.code >= PLANE_SIZE or (tables.entries[roles.code] >> 16) & 255 not in (HAN, NUMERAL):
                continue
            tables.role_index[roles.code] = index
            triggers = STARTS_NAME if roles.surname >= SURNAME_TRIGGER else 0
            if max(roles.foreign_first, roles.foreign_middle, roles.foreign_last) >= FOREIGN_TRIGGER:
                triggers |= IN_FOREIGN_NAME
            if roles.place_suffix >= PLACE_TRIGGER:
                triggers |= ENDS_PLACE
            tables.entries[roles.code] |= triggers << 24
        for index in range(tables.compound_count):
            tables.entries[tables.compound_surnames[index] >> 16] |= STARTS_RARE_NAME << 24
            tables.compound_filter[compound_hash(tables.compound_surnames[index])] = 1
        for character in "壹贰貳叁肆伍陆陸柒捌玖拾佰仟":
            tables.entries[ord(character)] |= STARTS_RUN << 24
        for character in "老小阿":
            tables.entries[ord(character)] |= STARTS_RARE_NAME << 24
        for character in "·•‧・":
            tables.entries[ord(character)] |= IS_NAME_DOT << 24
        if "gaps.words" in self.container:  # it has seen too few names with the other dots
            for character in "・･‧":
                tables.entries[ord(character)], tables.folded[ord(character)] = tables.entries[0xB7], 0xB7
        return 0

    cdef int make_shortcuts(self) except -1:
        cdef Tables* tables = &self.tables
        cdef Py_ssize_t index, symbols = self.count("characters", sizeof(CharacterRecord))
        cdef Py_ssize_t bigrams = tables.bigrams.size, blocks = 2, shift = 63
        cdef uint32_t word
        if tables.shortcuts.characters:
            return 0
        while 64 * blocks < FILTER_BITS * bigrams:
            blocks, shift = 2 * blocks, shift - 1
        cdef uint64_t* memory = <uint64_t*>calloc(8 * blocks + symbols * sizeof(LoneCharacter), 1)
        if not memory:
            raise MemoryError()
        tables.shortcuts.filter.blocks, tables.shortcuts.filter.shift = memory, shift
        for index in range(bigrams):
            hold(tables.shortcuts.filter, (<const Ngram*>tables.bigrams.records)[index].key)
        cdef LoneCharacter* characters = <LoneCharacter*>(memory + blocks)
        for index in range(symbols):
            word, characters[index].word_class = tables.characters[index].word, DICTIONARY_CLASS
            if word >= tables.word_count:
                word, characters[index].word_class = tables.word_count + UNKNOWN_WORD, OTHER_CLASS
            characters[index].word = word
            characters[index].score = <int32_t>(
                <long long>tables.unigrams[word].score + (tables.unigrams[word].backoff if bigrams else 0)
            )
        tables.shortcuts.characters = characters
        return 0

    cdef void map_look_alikes(self) noexcept:
        """A folded radical has the class, the triggers and the roles of its character."""
        cdef Tables* tables = &self.tables
        cdef Py_ssize_t index
        cdef uint32_t code, target
        for index in range(tables.fold_count):
            code, target = tables.folds[2 * index], tables.folds[2 * index + 1]
            if is_look_alike(code) and code < PLANE_SIZE and target < PLANE_SIZE:
                tables.entries[code] = tables.entries[target]
                tables.role_index[code] = tables.role_index[target]
