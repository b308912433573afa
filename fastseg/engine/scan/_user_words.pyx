"""The user's words: a hashed trie that grows in place, and the scan that finds them in a piece."""
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memmove, memset

from fastseg.engine._workspace cimport ATOM_BORDER, BARRED, USER_WORD, Atom, Match, push, room
from fastseg.engine.scan._invisible cimport is_hidden, visible_position
from fastseg.engine.scan._text cimport Offsets
from fastseg.lexicon._tables cimport astral_entry, fold, is_look_alike
from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport prefer_huge_pages, prefetch
from fastseg.native._records cimport MAX_WORD_LENGTH, PLANE_SIZE, PUNCTUATION, USER, WHITESPACE


FLAGS = {"forced": FORCED, "weighted": WEIGHTED, "removed": REMOVED, "stop": STOP_WORD}

cdef enum:  # where in a word a symbol may stand
    ALONE = 1
    FIRST = 2
    SECOND = 4

# Traditional characters that differ in meaning, each group after the Simplified one that they all fold to.
# Where that is a third Traditional character, the group is in the second list.
_MERGED = """
    发發髮 历歷曆 复復複 钟鐘鍾 尽盡儘 汇匯彙 获獲穫 脏臟髒 坛壇罈 团團糰 当當噹 签簽籤 纤纖縴 须須鬚 苏蘇囌甦
    摆擺襬 恶惡噁 饥飢饑 冲衝沖 弥彌瀰 卤鹵滷 荡蕩盪 别別彆 赞贊讚 术術朮 宁寧甯 参參蔘 毁毀燬譭 炼煉鍊 仑侖崙
"""
_SHARED = """
    干乾幹 系係繫 后後 只隻 喂餵 里裡 面麵 台臺颱檯 松鬆 谷穀 斗鬥 丑醜 范範 云雲 余餘 于於 几幾 制製 表錶 板闆
    卷捲 征徵 志誌 咸鹹 郁鬱 姜薑 朴樸 舍捨 折摺 出齣 冬鼕 秋鞦 千韆 胡鬍衚 卜蔔 克剋 曲麴 合閤 向嚮 回迴 周週
    游遊 致緻 困睏 准準 划劃 涂塗 仆僕 沈瀋 蒙矇濛懞 家傢 据據 刮颳 注註 采採 辟闢 御禦 岳嶽 朱硃 栗慄 症癥 淀澱
"""

cdef enum:
    FIRST_HAN = 0x4E00
    HAN_COUNT = 0x5200
    SIMPLIFIED = 1  # in MEMBERS; the next three bits are for the others of its group
    ALSO_TRADITIONAL = 16

cdef uint8_t MEMBERS[HAN_COUNT]
for _groups, _head in (_MERGED, SIMPLIFIED), (_SHARED, SIMPLIFIED | ALSO_TRADITIONAL):
    for _group in _groups.split():
        for _index, _member in enumerate(_group):
            MEMBERS[ord(_member) - FIRST_HAN] = 1 << _index if _index else _head


cdef inline uint8_t member(uint32_t code) noexcept nogil:
    return MEMBERS[code - FIRST_HAN] if code - FIRST_HAN < <uint32_t>HAN_COUNT else 0


cdef uint16_t spelling_of(const Tables* tables, const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    """Four bits for each of the first four characters that are in a group: which member it is."""
    cdef uint32_t variant, spelling = 0, shift = 0
    cdef Py_ssize_t index
    for index in range(length):
        if shift < 16 and member(fold(tables, codes[index])):
            variant = SIMPLIFIED if is_look_alike(codes[index]) else 2  # 裏 counts as 裡
            spelling |= (member(codes[index]) & 15 or variant) << shift
            shift += 4
    return spelling


cdef uint16_t refused_by(const Tables* tables, const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    """發展 matches 发展 and not 髮展. 后台 matches 後台, but 后 alone may be a queen, and is not 後."""
    cdef uint32_t shift, own, refused = 0, spelling = spelling_of(tables, codes, length)
    if length == 1 and member(fold(tables, codes[0])) & ALSO_TRADITIONAL:
        return 15 & ~spelling
    for shift in range(0, 16, 4):
        own = spelling >> shift & 15
        if own > SIMPLIFIED:
            refused |= (14 & ~own) << shift
    return refused


cdef inline int flags_for(
    const Branch* branch, const Tables* tables, const uint32_t* codes, Py_ssize_t length,
) noexcept nogil:
    """The branch's flags that hold for this spelling of it."""
    if not branch.refused[0] | branch.refused[1]:
        return branch.flags
    cdef uint16_t spelling = spelling_of(tables, codes, length)
    cdef int lost = (FORCED | WEIGHTED | REMOVED) * (spelling & branch.refused[0] != 0)
    return branch.flags & ~(lost | STOP_WORD * (spelling & branch.refused[1] != 0))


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


cdef inline uint32_t entry_of(const Tables* tables, uint32_t code) noexcept nogil:
    return tables.entries[code] if code < PLANE_SIZE else astral_entry(tables, code)


cdef int read_visible(const Tables* tables, str word, uint32_t* codes) except -1:
    """The word as `hide_marks` leaves it in a text, with no whitespace outside. Returns its length."""
    cdef int length = 0, solid = 0
    cdef uint8_t found, before = 0
    cdef Py_UCS4 code
    for code in word:
        found = <uint8_t>(entry_of(tables, code) >> 16)
        if not is_hidden(code, before) and (length or found != WHITESPACE):
            codes[length], before = code, found
            length += 1
            solid = solid if found == WHITESPACE else length
    if not solid:
        codes[0] = word[0]
    return solid or 1


cdef void add_to_filter(UserTrie* users, const Tables* tables, const uint32_t* codes, int length) noexcept:
    cdef uint16_t[4] symbols = [0, 0, 0, 0]
    cdef int index
    for index in range(length):
        symbols[index] = <uint16_t>entry_of(tables, codes[index])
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
        cdef uint32_t codes[MAX_WORD_LENGTH]
        if not 0 < len(word) <= MAX_WORD_LENGTH:
            raise ValueError("word length out of range")
        cdef int index, length = read_visible(tables, word, codes)
        while 2 * (self.trie.node_count + <uint64_t>len(word)) > self.trie.mask:
            self.resize(2 * (self.trie.mask + 1))
        for index in range(length):
            code = fold(tables, codes[index])
            self.trie.has_spaces |= <uint8_t>(entry_of(tables, code) >> 16) == WHITESPACE
            key = extended(key, code)
            if branch:
                branch.flags |= CONTINUES
            branch = branch_for(&self.trie, key, code)
            self.trie.node_count += not branch.key
            branch.key, branch.last = key, code
        cdef uint16_t* refused = &branch.refused[flag == STOP_WORD]
        refused[0] = refused_by(tables, codes, length) & (refused[0] if branch.flags & flag else 0xFFFF)
        if flag != STOP_WORD:
            branch.flags &= STOP_WORD | CONTINUES
            branch.strength = strength
            add_to_filter(&self.trie, tables, codes, min(length, 3))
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
    return flags_for(branch_for(users, key, fold(tables, codes[length - 1])), tables, codes, length)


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
    cdef int flags
    cdef Py_ssize_t end, forced_end = 0
    for end in range(start + 1, space.length + 1):
        code = fold(tables, space.codes[end - 1])
        key = extended(key, code)
        if end - start < least:
            continue
        branch = branch_for(users, key, code)
        flags = flags_for(branch, tables, space.codes + start, end - start)
        if flags & REMOVED:
            space.gaps[start] |= REMOVED_HERE
        elif flags & (FORCED | WEIGHTED) and not space.gaps[end] & BARRED:
            if force and (flags & FORCED or stands_alone(space, start, end)):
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
    while start < end and space.classes[start] == WHITESPACE:  # an invisible mark stood outside it
        start += 1
    while start < end and space.classes[end - 1] == WHITESPACE:
        end -= 1
    if start == end:
        return 0
    if not last or last.end <= start:
        (<Atom*>push(&space.forced, sizeof(Atom)))[0] = Atom(start, end, USER)
    elif last.start == start and last.end < end:
        last.end = end
    return 0


cdef inline Py_ssize_t in_piece(const Workspace* space, Py_ssize_t offset) noexcept nogil:
    return visible_position(space, offset - space.origin)


cdef int force_patterns(Workspace* space, Offsets* spans, Py_ssize_t before) except -1 nogil:
    """Force the pattern matches that start before a position, each widened to whole atoms."""
    cdef Py_ssize_t start, end
    while spans.next != spans.end and in_piece(space, spans.next[0]) < space.length:
        start, end = max(in_piece(space, spans.next[0]), 0), min(in_piece(space, spans.next[1]), space.length)
        while space.gaps[start] & BARRED:
            start -= 1
        if start >= before:
            break
        while space.gaps[end] & BARRED:
            end += 1
        force_span(space, start, end)
        while spans.next != spans.end and in_piece(space, spans.next[1]) <= end:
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
