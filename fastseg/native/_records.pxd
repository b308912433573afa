# The records of a lexicon file, and the constants that every lattice kernel shares.
# fastseg/compiler/records.py writes the same layouts; lexicon/_tables.pyx checks their sizes.
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef enum:
    MAX_WORD_LENGTH = 255
    MAX_JUMP_DEPTH = 6
    PLANE_SIZE = 65536
    NO_WORD = -1
    NAT = 65536  # n-gram scores are natural logarithms in these units, so that sums are exact

# A symbol numbers a folded character of the lexicon.
cdef enum:
    UNKNOWN_SYMBOL = 0
    BOUNDARY_SYMBOL = 1  # whitespace and the ends of the text
    FIRST_SYMBOL = 2

# The low three bits are the character type that the edge model sees.
cdef enum CharacterClass:
    HAN = 0
    PUNCTUATION = 1
    HIRAGANA = 2
    KATAKANA = 3
    UNSPACED_LETTER = 4
    NUMERAL = 5
    DIGIT = 6  # this class and all above it need the atom scanner
    LETTER = 7
    WHITESPACE = 9
    EXTENDER = 12
    SYMBOL = 17
    JOINER = 20
    PICTOGRAPH = 25
    PREPENDER = 28
    REGIONAL = 33
    WORD_SIGN = 41  # ⼈, Ⅱ, ½: cut as a symbol is, but never dropped as one

# What a character may start, so that sparse work skips the rest of the text eight at a time.
cdef enum Trigger:
    STARTS_ATOM = 1
    STARTS_RUN = 2  # a numeral or katakana
    STARTS_NAME = 4
    IN_FOREIGN_NAME = 8
    ENDS_PLACE = 16
    IS_NAME_DOT = 32
    STARTS_RARE_NAME = 64  # a compound surname, or a prefix such as 老
    ENDS_CLAUSE = 128

# In the order of KINDS in fastseg/tokens.py.
cdef enum Kind:
    WORD
    USER
    PERSON
    PLACE
    ORGANIZATION
    RECURRING
    NUMBER
    DATE
    TIME
    LATIN
    URL
    EMAIL
    EMOJI
    PUNCT
    SPACE
    OTHER

# The classes of the class language model.
cdef enum:
    DICTIONARY_CLASS
    FACTOID_CLASS
    PERSON_CLASS
    PLACE_CLASS
    RECURRING_CLASS
    OTHER_CLASS
    CLASS_COUNT

# One byte a word: a category in the low bits, then flags.
cdef enum:
    UNTAGGED_WORD = 0
    PLAIN_WORD = 1
    NUMERIC_WORD = 2
    PERSON_WORD = 3
    PLACE_WORD = 4
    ORGANIZATION_WORD = 5
    POSSIBLE_NAME = 6  # its spelling decides
    CATEGORY_MASK = 7
    NOUN_LIKE = 8
    TITLE = 16
    ORGANIZATION_SUFFIX = 32

# The n-gram model numbers these after the last word.
cdef enum:
    SENTENCE_START
    SENTENCE_END
    UNKNOWN_WORD
    FACTOID_WORD
    PSEUDO_WORD_COUNT

# A edge weight has four lanes: for a character that is a word, begins one or ends one, and a spare that
# fills the vector. The middle of a word scores 0, since only differences matter.
cdef enum:
    LANES = 4
    SHAPE_COUNT = 8192
    CONTEXT_COUNT = 4096
    CANDIDATE_FEATURE_COUNT = 256

ctypedef struct CharacterRecord:  # one cache line
    int16_t weights[5][LANES]  # for the characters at -2..2 from this one
    int32_t word
    uint32_t code
    uint64_t unused[2]

ctypedef struct PairRecord:  # half a cache line: the jump table's entry and the bigram's features
    uint32_t key  # first symbol | second symbol << 16, as they lie in memory
    uint32_t followers  # bit (symbol % 32) of each symbol that continues this prefix
    int32_t word
    int32_t score
    int8_t weights[4][LANES]  # for the characters at -1..2 from the first

# The gap model. Gap `i` is the one before character `i`.
cdef enum:
    CHARACTER_GAPS = 6  # a character at `i` has weights for the gaps from i - 2 to i + 3
    CHARACTER_LANES = 8
    PAIR_GAPS = 5  # a pair at `i`, for those from i - 1 to i + 3
    WORD_LANES = 16  # a longer word at `i`, for those from i - 2 to two past its end
    PAIR_WORD_MASK = 0xFFFFFF
    MAX_TERM_LENGTH = 12
    JUNCTION_BITS = 21
    SUFFIX_BITS = 15

# The tags that the sizes know by number. compiler/layers.py has all of them.
cdef enum:
    NOUN_TAG = 2
    PROPER_TAG = 3
    PLACE_TAG = 4
    ORGANIZATION_TAG = 5
    ORGANIZATION_SUFFIX_TAG = 6
    PLACE_SUFFIX_TAG = 7

ctypedef struct GapPair:  # a PairRecord in half the space, for a lexicon without the weights of edges
    uint32_t key
    uint32_t followers
    uint8_t word[3]
    int8_t weights[PAIR_GAPS]

ctypedef struct PrefixRecord:  # a prefix of three characters or more
    uint32_t parent  # slot of the prefix one shorter
    uint16_t symbol
    int16_t score  # or the word's row of gap weights
    int32_t word
    uint32_t followers

ctypedef struct Unigram:
    int32_t score
    int32_t backoff

ctypedef struct Ngram:
    uint64_t key  # (first word, or the bigram's slot, + 1) << 32 | last word
    int32_t score
    int32_t backoff

# Odds are log P(character | role) / P(character), in quarter nats.
ctypedef struct Roles:
    uint32_t code
    int8_t surname
    int8_t given_first
    int8_t given_last
    int8_t given_only
    int8_t foreign_first
    int8_t foreign_middle
    int8_t foreign_last
    int8_t place_body
    int8_t place_suffix
    int8_t word_begin  # these two are against standing alone
    int8_t word_end
    uint8_t cost  # -log P(character)

ctypedef struct EdgeWeights:
    int32_t unknown[3]  # an unknown word of 2, 3 or 4 characters
    int32_t atom
    int32_t user  # a word added with force=False
    int32_t candidates[CANDIDATE_FEATURE_COUNT]
