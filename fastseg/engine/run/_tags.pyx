"""Gives tokens their parts of speech: the tagger's, then for names their kinds', then the user's own."""
cimport cython
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove

from fastseg.engine._workspace cimport room
from fastseg.engine.scan._characters cimport is_invisible
from fastseg.lexicon._tables cimport fold
from fastseg.native._hashing cimport scramble
from fastseg.native._records cimport ORGANIZATION, PERSON, USER
from fastseg.native._tagging cimport TAG_LIMIT, scratch_size, tagger_of


cdef enum:
    CONTEXT = 64  # tokens of each neighbouring piece; a tagger forgets what lies further off
    NO_TAG = 0x7FFFFFFF
    # Places in the shipped tagger's TAGS, where ns and nt follow nr as their kinds do, and in UNIVERSAL_TAGS.
    PERSON_TAG = 12
    OTHER_NAME_TAG = 15
    PROPER_NOUN = TAG_LIMIT + 11


cdef inline uint64_t extended(uint64_t key, uint32_t code) noexcept nogil:
    return scramble((key >> 32 | key << 32) + code + 1) | 1


cdef inline UserTag* slot_for(UserTags users, uint64_t key) noexcept nogil:
    cdef uint64_t slot = key >> 32 & users.mask
    while users.slots[slot].key and users.slots[slot].key != key:
        slot = (slot + 1) & users.mask
    return users.slots + slot


cdef class Labeller:
    """A tagger, the user's tags, and a number for the name of each tag.

    The tagger has `tags` and `universal_tags`, and either a `capsule` or `tag_words(words, universal)`.
    """

    def __cinit__(self, MappedTables mapped not None, tagger):
        self.mapped, self.tagger, self.memories = mapped, tagger, []
        self.names = [*tagger.tags, *[""] * (TAG_LIMIT - len(tagger.tags)), *tagger.universal_tags]
        self.numbers = {name: number for number, name in enumerate(self.names)}
        if hasattr(tagger, "capsule"):
            self.kernel = tagger_of(tagger)

    def set_user_tag(self, str word not None, tag, universal_tag):
        """None takes a tag away. The caller keeps two changes from overlapping; calls may be in flight."""
        cdef uint64_t key = 0
        cdef Py_UCS4 code
        if tag is None and not self.user_count:
            return
        if 4 * <uint64_t>self.user_count >= self.users.mask:
            self.grow()
        for code in word:
            if not is_invisible(code):
                key = extended(key, fold(&self.mapped.tables, code))
        cdef UserTag* slot = slot_for(self.users, key)
        if tag is not None or slot.key:
            slot.tags[1] = NO_TAG if tag is None else self.number(universal_tag)
            slot.tags[0] = NO_TAG if tag is None else self.number(tag)
            self.user_count += not slot.key
            slot.key = key

    cdef uint32_t number(self, name) except? 0:
        if name not in self.numbers:
            self.numbers[name] = len(self.names)
            self.names.append(name)
        return self.numbers[name]

    cdef int grow(self) except -1:
        """The old table stays, since a call may still be reading it."""
        cdef uint64_t slot, size = max(2 * (self.users.mask + 1), 256)
        cdef bytearray memory = bytearray(size * sizeof(UserTag))
        cdef UserTags larger = UserTags(<UserTag*><char*>memory, size - 1)
        for slot in range(self.users.mask + 1 if self.user_count else 0):
            if self.users.slots[slot].key:
                slot_for(larger, self.users.slots[slot].key)[0] = self.users.slots[slot]
        self.memories.append(memory)
        with cython.critical_section(self):
            self.users = larger
        return 0

    cdef int ask_python(
        self, const Vector* codes, const Vector* ends, uint32_t* tags, uint32_t* universal_tags,
    ) except -1 with gil:
        cdef const int32_t* cuts = <const int32_t*>ends.items
        cdef str text = PyUnicode_FromKindAndData(4, codes.items, codes.size)
        cdef Py_ssize_t token
        words = [text[cuts[token - 1] if token else 0:cuts[token]] for token in range(ends.size)]
        for token, name in enumerate(self.tagger.tag_words(words, False)):
            tags[token] = self.numbers[name]
        for token, name in enumerate(self.tagger.tag_words(words, True) if universal_tags else ()):
            universal_tags[token] = self.numbers[name]
        return 0


cdef int append_tokens(
    Vector* codes, Vector* ends, const uint32_t* new_codes, const int32_t* new_ends, Py_ssize_t count,
) except -1 nogil:
    cdef int32_t* output = <int32_t*>room(ends, count, 4)
    cdef int32_t shift = codes.size
    cdef Py_ssize_t token
    for token in range(count):
        output[token] = shift + new_ends[token]
    memcpy(room(codes, new_ends[count - 1] + 8, 4), new_codes, 4 * new_ends[count - 1])
    codes.size += new_ends[count - 1]
    ends.size += count
    return 0


cdef void keep_context(Vector* codes, Vector* ends, Py_ssize_t count) noexcept nogil:
    """Keep only the last few of the first `count` tokens."""
    cdef int32_t* cuts = <int32_t*>ends.items
    cdef Py_ssize_t token, first = max(count - CONTEXT, 0)
    cdef int32_t shift = cuts[first - 1] if first else 0
    codes.size, ends.size = cuts[count - 1] - shift, count - first
    memmove(codes.items, <uint32_t*>codes.items + shift, 4 * codes.size)
    for token in range(ends.size):
        cuts[token] = cuts[first + token] - shift


cdef void follow_kinds(const Tokens* tokens, uint32_t* tags, uint32_t* universal_tags) noexcept nogil:
    """The kinds say what is a name. Where only the tagger sees one, it is some other proper noun."""
    cdef Py_ssize_t token
    cdef uint32_t by_kind, by_tag, none = ORGANIZATION - PERSON + 1
    for token in range(tokens.count):
        by_kind = min(<uint32_t>(tokens.kinds[token] - PERSON), none)
        by_tag = min(tags[token] - <uint32_t>PERSON_TAG, none)
        if by_kind != by_tag and tokens.kinds[token] != USER:
            tags[token] = OTHER_NAME_TAG if by_kind == none else PERSON_TAG + by_kind
            if by_kind != none:
                universal_tags[token] = PROPER_NOUN


cdef class TagWindow:
    """One call's memory for tagging: a piece, between the end of the last and the start of the next."""

    def __dealloc__(self):
        free(self.codes.items)
        free(self.ends.items)
        free(self.scratch.items)
        free(self.tags.items)

    cdef void use(self, Labeller labeller) noexcept:
        """A tag that gets its name after this is not given, since the writer has no spelling for it."""
        with cython.critical_section(labeller):
            self.users, self.name_count = labeller.users, len(labeller.names)

    cdef int tag(
        self, Labeller labeller, const Tables* tables, Tokens* tokens, const Workspace* following,
        bint universal,
    ) except -1 nogil:
        if not tokens.origin:
            self.codes.size = self.ends.size = 0
        cdef Py_ssize_t token, position, before = self.ends.size
        append_tokens(&self.codes, &self.ends, tokens.codes, tokens.ends, tokens.count)
        if following:
            append_tokens(
                &self.codes, &self.ends, following.codes, following.ends, min(following.token_count, CONTEXT)
            )
        cdef Py_ssize_t count = self.ends.size
        cdef uint32_t* tags = <uint32_t*>room(&self.tags, 3 * count, 4)
        cdef uint8_t* narrow = <uint8_t*>(tags + 2 * count)
        cdef const Tagger* kernel = labeller.kernel
        if kernel:
            kernel.tag(
                kernel.model, <uint32_t*>self.codes.items, <int32_t*>self.ends.items, count,
                room(&self.scratch, scratch_size(kernel, count), 1), narrow,
                narrow + count if universal else NULL,
            )
            for token in range(count):
                tags[token] = narrow[token]
            for token in range(count, 2 * count if universal else 0):
                tags[token] = narrow[token] + TAG_LIMIT
        else:
            labeller.ask_python(&self.codes, &self.ends, tags, tags + count if universal else NULL)
        tags += before
        tokens.tags[0], tokens.tags[1] = tags, tags + count
        if kernel and tokens.kinds:
            follow_kinds(tokens, tags, tags + count)
        cdef uint64_t key
        cdef UserTag own
        for token in range(tokens.count if self.users.slots else 0):
            key = 0
            for position in range(tokens.starts[token], tokens.ends[token]):
                key = extended(key, fold(tables, tokens.codes[position]))
            own = slot_for(self.users, key)[0]
            if own.key == key and max(own.tags[0], own.tags[1]) < self.name_count:
                tags[token], tags[count + token] = own.tags[0], own.tags[1]
        if following:
            keep_context(&self.codes, &self.ends, before + tokens.count)
        return 0
