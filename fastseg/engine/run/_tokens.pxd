# The engine's one result. Every writer reads this, and nothing else of a segmentation.
from libc.stdint cimport int32_t, uint8_t, uint32_t


cdef enum Want:  # what a reader asks for; the rest costs it nothing
    KINDS = 1
    TAGS = 2
    UNIVERSAL_TAGS = 4  # only together with TAGS
    SEARCH = 8  # the search tokens, which overlap and have no tags
    KEEP_DROPPED = 16  # stop words and punctuation stay, whatever the settings
    NO_SPACES = 32
    BYTES = 64

cdef enum:
    OVER_READ = 16  # bytes past a token that may be read, so that a short one is copied without a branch

# The tokens of one piece of a text. They last until the next piece is asked for.
ctypedef struct Tokens:
    Py_ssize_t count
    const int32_t* starts  # token i is codes[starts[i]:ends[i]]; they go by start, then by end
    const int32_t* ends
    const uint8_t* kinds  # with KINDS
    const uint32_t* tags[2]  # PKU's and the Universal ones, as numbers of the Labeller's names
    Py_ssize_t origin  # add it to a position for the offset in the text, in characters
    Py_ssize_t first  # the piece is codes[first:last]
    Py_ssize_t last
    bint may_be_spaced  # whether a token may hold whitespace beside other characters
    const uint32_t* codes
    const uint8_t* classes
    const uint8_t* utf8  # with BYTES; a lone surrogate takes three, as if it were a character
    const uint32_t* byte_offsets  # of each position in `utf8`
