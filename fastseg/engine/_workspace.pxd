# Scratch memory for one piece of text. Positions count characters from the start of the piece.
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.native._bits cimport first_bits, flagged, list_bits
from fastseg.native._portable cimport lowest_bit
from fastseg.native._records cimport PairRecord


cdef enum:
    PADDING = 80  # every per-character array may be used this far past either end
    USER_WORD = -2  # in Match.word: added with force=False

cdef extern from *:
    const uint32_t ABSENT "UINT32_MAX"

# Marks on the gap before a character.
cdef enum:
    BARRED = 1  # inside an atom: no token ends here
    ATOM_BORDER = 2  # only a word of the lexicon, a user's word or a factoid may cross
    REMOVED_HERE = 4  # a removed word starts here
    SETTLED = 8  # no layer or size may change its score

ctypedef struct Atom:  # a span that is never split
    int32_t start
    int32_t end
    int32_t kind

ctypedef struct Match:  # a known word of two characters or more
    int32_t start
    int32_t length
    int32_t word
    int32_t score  # its edge weight, its row of gap weights, or a user word's strength

ctypedef struct Candidate:  # an unknown word that a heuristic proposes
    int32_t start
    int32_t length
    int32_t emission  # log P(text | its class), in quarter nats
    uint8_t feature  # its rule and how well it fits, for the edge model
    uint8_t kind

ctypedef struct Edge:
    int32_t start
    int32_t end
    int32_t sibling  # the next edge with the same end, or -1
    uint32_t word  # what the n-gram model predicts
    uint32_t context  # what it remembers: the same, except after whitespace
    int32_t bonus  # added to the n-gram score
    uint8_t kind
    uint8_t word_class
    int32_t unused  # makes the size a power of two

ctypedef struct Cell:  # the edge model's scores at one character, as `tagged` in _edges.pxd makes them
    int32_t single
    int32_t begin
    int32_t end
    int32_t long_edges  # the first edge of five characters or more that ends with this one, or -1
    int32_t edges[4]  # for the word of 1 (unused), 2, 3 and 4 characters that ends with this one

ctypedef struct Vector:
    void* items
    Py_ssize_t size
    Py_ssize_t capacity_bytes

# Each stage's own view of the memory that the stages take turns to use. _workspace.pyx says which overlap.
ctypedef struct UserView:
    int32_t* starts  # where a user's word may begin
    int32_t* least_lengths  # of a word at each of those

ctypedef struct LookupView:
    int32_t* starts  # of the prefixes that may still grow into a word
    uint32_t* parents  # the slot of each
    uint32_t* slots  # the slot of each with one more character

ctypedef struct GuessView:
    int32_t* triggered  # what `list_triggers` found
    int32_t* loose_starts  # of two characters that no known word covers
    int32_t* single_pairs  # tokens of one character that another follows

ctypedef struct SearchView:
    int32_t* steps  # length of the chosen token that ends or starts here
    int64_t* openings  # the best score with a word begun here
    int32_t* long_steps  # length of the best long edge that ends here
    int32_t* forward_starts  # of the forward match's token that ends here
    int32_t* backward_starts
    int32_t* is_given_end

ctypedef struct GapView:
    int16_t* scores  # those in force: `standard`, or `resized` at another size
    int16_t* standard
    int16_t* resized
    const int16_t* given  # what the caller adds to each gap's score, or NULL
    int32_t* ends  # of the tokens that a layer or a size starts from
    int32_t* joinable  # the tokens that may be joined to the next
    uint32_t* entries  # what a layer knows of each token

ctypedef struct LabelView:
    int32_t* others  # the tokens whose kinds take more thought
    int32_t* words  # each token's key id, or a negative mark

ctypedef struct Written:  # the piece as the text has it, once its invisible marks were taken out
    const int32_t* places  # of each character that is left, and of the end; NULL if none was taken out
    Py_ssize_t count  # of those characters
    const uint32_t* codes
    const uint8_t* classes
    uint32_t* byte_offsets
    Vector memory

ctypedef struct Workspace:
    Py_ssize_t origin  # where the piece starts in the text
    Py_ssize_t length
    Py_ssize_t trusted  # tokens that end later wait for the next piece, which sees what follows them
    Py_ssize_t capacity
    void* memory
    uint32_t* codes
    uint32_t* byte_offsets  # for UTF-8 text
    uint16_t* symbols
    uint8_t* classes
    uint8_t* triggers
    uint8_t* gaps
    bint has_zones
    int32_t* zones  # differs across the border of a forced word
    const PairRecord** pairs  # of each character with the next
    uint32_t* pair_words  # the key id of each; past the last word if it is none, and ABSENT without a record
    int32_t* unit_ends  # end of the character or atom that starts here; 0 inside an atom
    uint8_t* unit_kinds
    uint8_t* longest_from
    uint8_t* longest_to
    uint16_t* shapes
    uint16_t* contexts
    Cell* cells
    int32_t* last_edges  # head of the list of edges that end here
    int32_t* end_storage
    int32_t* ends  # the result: token ends, with ends[-1] == 0
    Py_ssize_t token_count
    uint8_t* kinds
    bint has_kinds
    int32_t* atom_runs  # where an atom may begin
    int32_t* token_at  # after `identify_tokens`: the token that starts here, or -1
    UserView users
    LookupView lookup
    GuessView guess
    SearchView search
    GapView gap
    LabelView labels
    Written written
    Vector atoms
    Vector forced
    Vector weighted
    Vector matches
    Vector candidates
    Vector choices  # among weighted words, tokens or terms; its size stays 0
    Vector edges
    Vector long_edges  # the edge model's cells' own, while `edges` lists the whole lattice
    Vector edge_order
    Vector nodes
    Vector paths
    Vector path_ranges
    Vector recurring


cdef int reserve_characters(Workspace* space, Py_ssize_t count) except -1 nogil
cdef int grow(Vector* vector, Py_ssize_t size) except -1 nogil


cdef class Scratch:
    cdef Workspace space


cdef inline void* room(Vector* vector, Py_ssize_t count, Py_ssize_t item_size) except NULL nogil:
    """The end of the vector, with room for `count` more items."""
    if (vector.size + count) * item_size >= vector.capacity_bytes:
        grow(vector, (vector.size + count) * item_size)
    return <char*>vector.items + vector.size * item_size


cdef inline void* push(Vector* vector, Py_ssize_t item_size) except NULL nogil:
    cdef void* item = room(vector, 1, item_size)
    vector.size += 1
    return item


cdef inline Py_ssize_t whole(Py_ssize_t count) noexcept nogil:
    """Whole vectors: on a short line, a loop's scalar tail would cost more than all the rest of it."""
    return (count + 15) & ~15


cdef inline Py_ssize_t next_trigger(
    const Workspace* space, Py_ssize_t position, uint64_t mask,
) noexcept nogil:
    """The first position from here that has one of the triggers, or the length."""
    cdef uint64_t found
    while position < space.length:
        memcpy(&found, space.triggers + position, 8)
        found &= mask * 0x0101010101010101ULL
        if found:
            return min(position + (lowest_bit(found) >> 3), space.length)
        position += 8
    return space.length


cdef inline Py_ssize_t list_triggers(Workspace* space, uint8_t trigger, int run, bint lanes) noexcept nogil:
    """List in `triggered` each position that starts `run` characters with the trigger. Returns the count."""
    cdef Py_ssize_t block, offset, count = 0
    cdef uint64_t hits
    for block in range(0, space.length, 64):
        hits = first_bits(space.length - block)
        for offset in range(run):
            hits &= flagged(space.triggers + block + offset, trigger, lanes)
        count += list_bits(hits, block, space.guess.triggered + count, 4)
    return count


cdef inline bint fits(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Whether a word may take this span, given the atoms and the forced words."""
    if (space.gaps[start] | space.gaps[end]) & BARRED:
        return False
    return not space.has_zones or space.zones[start] == space.zones[end - 1] == space.zones[start] & ~1


cdef inline void trace_back(Workspace* space) noexcept nogil:
    """Turn `steps`, the length of the token that ends at each position, into `ends`."""
    cdef int32_t* ends = space.end_storage + space.length + 1
    cdef const int32_t* steps = space.search.steps
    cdef Py_ssize_t position = space.length
    while position > 0:
        ends -= 1
        ends[0] = position
        position -= steps[position]
    (ends - 1)[0] = 0
    space.ends = ends
    space.token_count = space.end_storage + space.length + 1 - ends


cdef inline int32_t* start_tokens(Workspace* space) noexcept nogil:
    """Where to write `ends` from left to right."""
    space.end_storage[0] = 0
    space.ends = space.end_storage + 1
    return space.ends


cdef inline int32_t last_free_gap(const Workspace* space, int32_t start, int32_t end) noexcept nogil:
    """The last gap inside a span where a token may end, or 0."""
    end -= 1
    while end > start and space.gaps[end] & BARRED:
        end -= 1
    return end if end > start else 0
