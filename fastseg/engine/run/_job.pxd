# The settings of one segmentation, as the kernels see them.
from libc.stdint cimport int32_t

from fastseg.engine._workspace cimport Workspace, fits
from fastseg.engine.oov._candidates cimport FACTOIDS, ORGANIZATIONS
from fastseg.engine.oov._recurring cimport Counter
from fastseg.engine.scan._text cimport Offsets
from fastseg.engine.scan._user_words cimport REMOVED, UserTrie, is_removed
from fastseg.lexicon._tables cimport Tables


# In the order of METHODS in fastseg/core.py, then the internal ones.
cdef enum Method:
    HYBRID
    VITERBI
    FORWARD
    BACKWARD
    BIDIRECTIONAL
    GIVEN  # take the text's `given_ends`
    SEGMENTS  # maximal ambiguous segments

# In the order of GRANULARITIES in fastseg/core.py.
cdef enum Granularity:
    STANDARD
    FINE
    COARSE

# What a caller will read besides the token ends. The gap model skips the work for the rest.
cdef enum Needs:
    NEEDS_WORDS  # `matches`
    NEEDS_ENDS
    NEEDS_LATTICE  # `candidates` too

ctypedef struct Job:
    const Tables* tables
    const UserTrie* users  # NULL without any
    int method
    int oov
    int granularity
    int needs
    bint force  # false to treat forced words as weighted
    bint hides_marks  # cut the text as if it had no invisible marks; positions then count what is left
    bint drops_punctuation
    bint has_stop_words
    bint spaced  # given tokens may hold whitespace
    bint ruled  # given tokens come from rules over this job's own lattice
    Counter corpus  # recurring strings of a whole corpus, if it has slots
    Counter counter
    Offsets packed  # where each text of a pack starts and ends, in bytes; NULL outside one


cdef inline bint has_removed(const Job* job) noexcept nogil:
    return job.users and job.users.flags_seen & REMOVED


cdef inline bint uses_gaps(const Job* job) noexcept nogil:
    return job.method == HYBRID and job.tables.gaps.characters != NULL


cdef inline bint skips_pairs(const Job* job, const Workspace* space) noexcept nogil:
    """Forward matching needs no list of the words of two characters, if nothing else reads or bars them."""
    return (
        job.method == FORWARD and job.needs == NEEDS_ENDS and job.tables.jump_depth >= 2
        and not (job.oov & ORGANIZATIONS or has_removed(job) or space.has_zones or space.weighted.size)
    )


cdef inline bint has_weights(const Tables* tables) noexcept nogil:
    return tables.word_scores != NULL


cdef inline int proposals(const Job* job) noexcept nogil:
    """The heuristics that add edges. A method with no scores cannot weigh a guess."""
    if job.method in (HYBRID, VITERBI) or (job.ruled and job.method == GIVEN):
        return job.oov
    return job.oov & FACTOIDS


cdef inline bint is_allowed(
    const Job* job, const Workspace* space, int32_t start, int32_t length,
) noexcept nogil:
    return fits(space, start, start + length) and not is_removed(job.users, job.tables, space, start, length)
