# How the engine calls a part-of-speech tagger without importing one, and without the GIL.
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int32_t, uint8_t, uint32_t


cdef enum:
    TAG_LIMIT = 64  # every tag, of either set, is below it
    SCRATCH_MARGIN = 8  # tokens

ctypedef struct TagName:
    char text[7]  # ASCII, padded with NULs
    uint8_t length

# Token i is codes[ends[i - 1]:ends[i]], and the first starts at 0. It writes a PKU tag for each token, and a
# Universal one unless that array is NULL. Threads may call it at once, each with its own scratch memory.
ctypedef void (*TagFunction)(
    const void* model, const uint32_t* codes, const int32_t* ends, Py_ssize_t count, void* scratch,
    uint8_t* tags, uint8_t* universal_tags,
) noexcept nogil

ctypedef struct Tagger:
    TagFunction tag
    const void* model
    Py_ssize_t token_size  # of scratch memory
    TagName names[TAG_LIMIT]
    TagName universal_names[TAG_LIMIT]


cdef inline Py_ssize_t scratch_size(const Tagger* tagger, Py_ssize_t count) noexcept nogil:
    """The bytes that tagging `count` tokens needs, aligned as malloc aligns them."""
    return (count + SCRATCH_MARGIN) * tagger.token_size


cdef inline const Tagger* tagger_of(owner) except NULL:
    """The C side of a tagger object. It lasts as long as the object."""
    return <const Tagger*>PyCapsule_GetPointer(owner.capsule, "fastseg.Tagger")
