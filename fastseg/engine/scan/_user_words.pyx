"""The user's words: a hashed trie that grows in place, and the scan that finds them in a piece."""
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memmove, memset

from fastseg.engine._workspace cimport ATOM_BORDER, BARRED, USER_WORD, Atom, Match, push, room
from fastseg.engine.scan._text cimport Offsets
from fastseg.lexicon._tables cimport astral_entry, fold
from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport prefer_huge_pages, prefetch
from fastseg.native._records cimport MAX_WORD_LENGTH, PLANE_SIZE, PUNCTUATION, USER, WHITESPACE


FLAGS = {"forced": FORCED, "weighted": WEIGHTED, "removed": REMOVED, "stop": STOP_WORD}

cdef enum:  # where in a word a symbol may stand
    ALONE = 1
    FIRST = 2
    SECOND = 4


cdef inline uint64_t extended(uint64_t key, uint32_t code) noexcept nogil:
    return scramble((key >> 32 | key << 32) + code + 1) | 1


cdef inline uint64_t filter_key(const uint16_t* symbols, int length) noexcept nogil:
    """A hash of up to three of the lexicon's symbols, which are already folded. It reads four."""
    cdef uint64_t packed
    memcpy(&packed, symbols, 8)
    return scramble(packed & ((1ULL << 16 * length) - 1))


cdef inline uint64_t filter_block(uint64_t key) noexcept nogil:
    """Give it the key of two characters, so that one load serves words of two and of more."""
    return key >> (64 - FILTER_BITS)


cdef inline bint passes(uint64_t block, uint64_t key) noexcept nogil:
    return block >> (key >> 37 & 63) & block >> (key >> 43 & 63) & 1


cdef void add_to_filter(UserTrie* users, const Tables* tables, str word):
    cdef uint16_t[4] symbols = [0, 0, 0, 0]
    cdef int index, length = min(len(word), 3)
    cdef uint32_t code
    for index in range(length):
        code = word[index]
        symbols[index] = <uint16_t>(tables.entries[code] if code < PLANE_SIZE else astral_entry(tables, code))
    cdef uint64_t key = filter_key(symbols, length), block = filter_block(filter_key(symbols, 2))
    if length == 1:
        users.places[symbols[0]] |= ALONE
    else:
        users.places[symbols[0]] |= FIRST
        users.places[symbols[1]] |= SECOND
        users.beginnings[block] |= 1ULL << (key >> 37 & 63) | 1ULL << (key >> 43 & 63)


cdef inline Branch* home_of(const UserTrie* users, uint64_t key) noexcept nogil:
    return users.branches + (key >> 32 & users.mask)


cdef inline Branch* branch_for(const UserTrie* users, uint64_t key, uint16_t last) noexcept nogil:
    cdef Branch* branch = home_of(users, key)
    while branch.key and (branch.key != key or branch.last != last):
        branch = users.branches + ((branch - users.branches + 1) & users.mask)
    return branch


cdef class UserWords:
    """Change it only while `readers` is 0; otherwise change a copy."""

    def __cinit__(self, MappedTables mapped not None):
        self.mapped = mapped
        self.resize(64)

    def __dealloc__(self):
        free(self.trie.branches)

    cdef int resize(self, uint64_t size) except -1:
        cdef Branch* old = self.trie.branches
        cdef uint64_t slot, old_size = self.trie.mask + 1 if old else 0
        cdef Branch* branches = <Branch*>calloc(size, sizeof(Branch))
        if not branches:
            raise MemoryError()
        prefer_huge_pages(branches, size * sizeof(Branch))
        self.trie.branches, self.trie.mask = branches, size - 1
        for slot in range(old_size):
            if old[slot].key:
                branch_for(&self.trie, old[slot].key, old[slot].last)[0] = old[slot]
        free(old)
        return 0

    def copy(self):
        cdef UserWords other = UserWords(self.mapped)
        other.resize(self.trie.mask + 1)
        cdef Branch* branches = other.trie.branches
        memcpy(branches, self.trie.branches, (self.trie.mask + 1) * sizeof(Branch))
        memcpy(&other.trie, &self.trie, sizeof(UserTrie))  # `=` would go through 320 KB of stack
        other.trie.branches = branches
        return other

    def mark(self, str word not None, uint8_t flag, uint8_t strength):
        """Give a word a flag. The forced, weighted and removed flags replace one another."""
        cdef const Tables* tables = &self.mapped.tables
        cdef Branch* branch = NULL
        cdef uint64_t key = 0
        cdef uint32_t code
        if not 0 < len(word) <= MAX_WORD_LENGTH:
            raise ValueError("word length out of range")
        while 2 * (self.trie.node_count + <uint64_t>len(word)) > self.trie.mask:
            self.resize(2 * (self.trie.mask + 1))
        for index in range(len(word)):
            code = fold(tables, word[index])
            key = extended(key, code)
            if branch:
                branch.flags |= CONTINUES
            branch = branch_for(&self.trie, key, code)
            self.trie.node_count += not branch.key
            branch.key, branch.last = key, code
        if flag != STOP_WORD:
            branch.flags &= STOP_WORD | CONTINUES
            branch.strength = strength
            add_to_filter(&self.trie, tables, word)
        branch.flags |= flag
        self.trie.flags_seen |= flag


cdef int flags_of(
    const UserTrie* users, const Tables* tables, const uint32_t* codes, Py_ssize_t length,
) noexcept nogil:
    cdef uint64_t key = 0
    cdef Py_ssize_t index
    if length > MAX_WORD_LENGTH:
        return 0
    for index in range(length):
        key = extended(key, fold(tables, codes[index]))
    return branch_for(users, key, fold(tables, codes[length - 1])).flags


cdef inline bint stands_alone(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    cdef uint8_t before = space.classes[start - 1], after = space.classes[end]
    return before in (PUNCTUATION, WHITESPACE) and after in (PUNCTUATION, WHITESPACE)


cdef Py_ssize_t words_at(
    const UserTrie* users, const Tables* tables, Workspace* space, Py_ssize_t start, int least, bint force,
) except -1 nogil:
    """Note the weighted and removed words at `start`. Returns the end of the longest forced one, or 0."""
    cdef const Branch* branch
    cdef uint64_t key = 0
    cdef uint32_t code
    cdef Py_ssize_t end, forced_end = 0
    for end in range(start + 1, space.length + 1):
        code = fold(tables, space.codes[end - 1])
        key = extended(key, code)
        if end - start < least:
            continue
        branch = branch_for(users, key, code)
        if branch.flags & REMOVED:
            space.gaps[start] |= REMOVED_HERE
        elif branch.flags & (FORCED | WEIGHTED) and not space.gaps[end] & BARRED:
            if force and (branch.flags & FORCED or stands_alone(space, start, end)):
                forced_end = end
            elif end - start > 1:
                (<Match*>push(&space.weighted, sizeof(Match)))[0] = Match(
                    start, end - start, USER_WORD, branch.strength
                )
        if not branch.flags & CONTINUES:
            break
    return forced_end


cdef Py_ssize_t list_starts(const UserTrie* users, const Tables* tables, Workspace* space) noexcept nogil:
    """Put in `starts` the positions that pass the filter, which most do not, and prefetch their slots.

    `least_lengths` gets the least length that a word may have at each.
    """
    cdef const uint16_t* symbols = space.symbols
    cdef const uint64_t* beginnings = &users.beginnings[0]
    cdef const uint32_t* codes
    cdef int32_t* starts = space.users.starts
    cdef int32_t* least = space.users.least_lengths
    cdef Py_ssize_t position, index, sieved = 0, count = 0, length = space.length
    cdef uint64_t block, key, longer
    cdef bint one, two
    for position in range(length):  # a cheap sieve first, which leaves a short list of words almost nothing
        starts[sieved] = position
        sieved += users.places[symbols[position]] & (ALONE | users.places[symbols[position + 1]] >> 1) != 0
    for index in range(sieved):
        prefetch(beginnings + filter_block(filter_key(symbols + starts[index], 2)))
    for index in range(sieved):
        position = starts[index]
        one = users.places[symbols[position]] & ALONE
        key = filter_key(symbols + position, 2)
        block = beginnings[filter_block(key)]
        two = passes(block, key)
        starts[count], least[count] = position, 3 - (one | two) - one
        count += one | two | passes(block, filter_key(symbols + position, 3))
    for index in range(count):
        codes = space.codes + starts[index]
        key = extended(extended(0, fold(tables, codes[0])), fold(tables, codes[1]))
        longer = extended(key, fold(tables, codes[2]))
        prefetch(home_of(users, longer))
        prefetch(home_of(users, extended(longer, fold(tables, codes[3])) if least[index] == 3 else key))
    return count


cdef int force_span(Workspace* space, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
    """Spans arrive leftmost first. One that overlaps the last wins only if longer from the same start."""
    cdef Atom* last = <Atom*>space.forced.items + space.forced.size - 1 if space.forced.size else NULL
    if not last or last.end <= start:
        (<Atom*>push(&space.forced, sizeof(Atom)))[0] = Atom(start, end, USER)
    elif last.start == start and last.end < end:
        last.end = end
    return 0


cdef int force_patterns(Workspace* space, Offsets* spans, Py_ssize_t before) except -1 nogil:
    """Force the pattern matches that start before a position, each widened to whole atoms."""
    cdef Py_ssize_t start, end
    while spans.next != spans.end and spans.next[0] - space.origin < space.length:
        start, end = max(spans.next[0] - space.origin, 0), min(spans.next[1] - space.origin, space.length)
        while space.gaps[start] & BARRED:
            start -= 1
        if start >= before:
            break
        while space.gaps[end] & BARRED:
            end += 1
        force_span(space, start, end)
        while spans.next != spans.end and spans.next[1] - space.origin <= end:
            spans.next += 2
        if end == space.length:
            spans.next = spans.end
    return 0


cdef int seal_forced(Workspace* space) except -1 nogil:
    """Make each forced span an atom, in a zone of its own that no other word may enter."""
    cdef Py_ssize_t index, position = 0, taken = 0, count = space.atoms.size
    cdef Atom* merged = <Atom*>room(&space.atoms, count + space.forced.size, sizeof(Atom))
    cdef Atom* atoms = <Atom*>space.atoms.items
    cdef Atom* output = merged
    cdef Atom span
    for index in range(space.forced.size):
        span = (<Atom*>space.forced.items)[index]
        while taken < count and atoms[taken].start < span.end:
            output[0] = atoms[taken]
            output += atoms[taken].start < span.start
            taken += 1
        output[0] = span
        output += 1
        memset(space.gaps + span.start, BARRED, span.end - span.start)
        space.gaps[span.start] = ATOM_BORDER
        space.gaps[span.end] |= ATOM_BORDER
        while position < span.end:
            space.zones[position] = 2 * index + (position >= span.start)
            position += 1
    for position in range(position, space.length):
        space.zones[position] = 2 * space.forced.size
    memcpy(output, atoms + taken, (count - taken) * sizeof(Atom))
    space.atoms.size = output - merged + count - taken
    memmove(atoms, merged, space.atoms.size * sizeof(Atom))
    space.has_zones = True
    return 0


cdef int find_user_words(
    const UserTrie* users, const Tables* tables, const Text* text, Workspace* space, Py_ssize_t starts,
    bint force,
) except -1 nogil:
    """After `list_starts` and the atoms, which no user word splits. Without `force`, all are weighted."""
    cdef Offsets spans = text.spans
    cdef Py_ssize_t index, start, end
    space.forced.size = 0
    for index in range(starts):
        start = space.users.starts[index]
        if not space.gaps[start] & BARRED:
            end = words_at(users, tables, space, start, space.users.least_lengths[index], force)
            if end:
                force_patterns(space, &spans, start)
                force_span(space, start, end)
    force_patterns(space, &spans, space.length)
    if space.forced.size:
        seal_forced(space)
    return 0
