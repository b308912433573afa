"""The words of a text, those that filters drop too, and the negations among them."""
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove

from fastseg.analysis._folding cimport extended, folded_step, key_of
from fastseg.analysis._reader cimport holds_line_end, is_space
from fastseg.analysis._slots cimport Slots, claim, find, make_room, snug_room
from fastseg.engine.run._tokens cimport KINDS, TAGS, UNIVERSAL_TAGS
from fastseg.engine.scan._user_words cimport STOP_WORD, flags_of
from fastseg.native._records cimport (
    DATE, DIGIT, EMAIL, EMOJI, EXTENDER, HAN, JOINER, NUMBER, NUMERAL, PICTOGRAPH, PUNCT, REGIONAL, SPACE,
    TIME, URL, USER,
)


cdef extern from "Python.h" nogil:
    bint is_letter "Py_UNICODE_ISALPHA"(Py_UCS4 character)
    bint is_numeric "Py_UNICODE_ISNUMERIC"(Py_UCS4 character)
    const char* bytes_of "PyBytes_AS_STRING"(void* string)
    Py_ssize_t size_of "PyBytes_GET_SIZE"(void* string)

cdef enum:
    LONGEST_NEGATION = 8  # in words
    NO_WORDS = (
        1 << NUMBER | 1 << DATE | 1 << TIME | 1 << URL | 1 << EMAIL | 1 << EMOJI | 1 << PUNCT | 1 << SPACE
    )

# The first of a line stands for them all. These and the void ones are found however they are cut.
PLAIN_NEGATORS = """
不 不是 不太 不够 不怎么 不算 不大 不很 不甚 谈不上 算不上 说不上 称不上
没 没有 没什么 没啥 没怎么
唔 唔系
"""
OTHER_NEGATORS = (
    "无 未 非 别 勿 冇 不能 不会 不要 不用 不可 不得 不必 不再 不想 不该 不宜 不易 无法 没法 无需 未能 未必 "
    "难以 唔好 唔使"
)
# An adverb and a negator, where they are cut as one word.
ADVERBIAL_NEGATORS = """
不 并不 并不是 并非 也不 都不 还不 又不 就不 很不 太不 极不 从不 从来不 绝不 决不 毫不 一点也不 一点都不 再也不
没 并没 并没有 还没 还没有 也没 都没 从没 从来没
无 毫无 并无 全无 绝无
未 并未 从未 尚未
别 请勿 切勿 千万别
"""
VOID_EXPRESSIONS = (
    "不错 不仅 不但 不只 不光 不止 不单 不过 不管 不论 不然 不如 不少 不断 不禁 不免 不妨 不愧 不久 不由得 "
    "不得了 不得不 不能不 不可不 无不 无论 无比 无非 非得 非要 没错 没想到 没得说 没话说 别的 别说 别提 "
    "有没有 唔错 唔该"
)
DEGREES = (
    "太 很 够 大 甚 挺 算 是 有 再 怎么 那么 这么 十分 特别 非常 完全 什么 啥 任何 一点 一点儿 一丝 丝毫 系 "
    "咁"
)
MODALS = (
    "能 能够 会 要 用 可 可以 敢 想 肯 愿 愿意 该 应 应该 给 让 被 值得 建议 觉得 感觉 认为 打算 需要 "
    "以前 之前 原来 上次 预期 想象 想像 想象中 想像中 中"
)

cdef Slots ROLES  # in a value's low byte; the rest of a negator's is the character that stands for it, or 0


cdef int add_role(str word, int role, bint may_be_cut, uint32_t plain=0) except -1:
    make_room(&ROLES, len(word))
    claim(&ROLES, key_of(word)).value |= role | plain << 8
    for length in range(1, len(word) if may_be_cut else 0):
        claim(&ROLES, key_of(word[:length])).value |= BEGINS
    return 0


for lines, may_be_cut in (PLAIN_NEGATORS, True), (ADVERBIAL_NEGATORS, False):
    for line in lines.splitlines():
        for each in line.split():
            add_role(each, NEGATES, may_be_cut, ord(line[0]))
for line, its_role in (
    (OTHER_NEGATORS, NEGATES), (VOID_EXPRESSIONS, VOID), (DEGREES, DEGREE), (MODALS, MODAL), ("来 去", LIGHT),
):
    for each in line.split():
        add_role(each, its_role, its_role in (NEGATES, VOID))


cdef inline bint is_question(
    const Word* words, Py_ssize_t count, Py_ssize_t at, const uint32_t* codes,
) noexcept nogil:
    """干不干净 and 干净不干净."""
    if not 0 < at < count - 1 or words[at].end - words[at].start > 1 or not words[at - 1].traits & WORDLIKE:
        return False
    if at > 1 and words[at - 2].role & (NEGATES | DEGREE):  # 不好不好
        return False
    cdef Py_ssize_t length = min(words[at - 1].end - words[at - 1].start, words[at + 1].end - words[at].end)
    return extended(0, codes + words[at].end, length) == words[at - 1].key


cdef Py_ssize_t after_failure(
    const Word* words, Py_ssize_t count, Py_ssize_t at, const uint32_t* codes,
) noexcept nogil:
    """Past 接受不了, 洗不掉 or 联系不上, and not 时间不到5分钟. Otherwise 0."""
    cdef Py_ssize_t index, start = words[at].end
    for index in range(at + 1, min(at + 3, count) if words[at].traits & WORDLIKE else 0):
        if words[index].end == start + 2 and <Py_UCS4>codes[start] == "不":
            if <Py_UCS4>codes[start + 1] in "了着著掉上起" or (
                <Py_UCS4>codes[start + 1] == "到"
                and not (index + 1 < count and is_numeric(codes[words[index].end]))
            ):
                return index + 1
    return 0


cdef Negation negation_at(
    const Word* words, Py_ssize_t count, Py_ssize_t at, const uint32_t* codes,
) noexcept nogil:
    """What starts at a word that `may_start_negation`."""
    cdef Negation found = Negation(-1, at + 1, at + 1, 0, False)
    cdef Py_ssize_t index, limit = min(count, at + LONGEST_NEGATION)
    cdef long value, role = 0
    cdef uint64_t key = 0
    for index in range(at, limit):
        key = extended(key, codes + words[index].start, words[index].end - words[index].start)
        value = find(&ROLES, key).value
        if value & (NEGATES | VOID):
            role, found.body, found.key = value, index + 1, folded_step(0, value >> 8) if value >> 8 else key
        if not value & BEGINS:
            break
    found.end = found.body
    if not role and (index := after_failure(words, count, at, codes)):
        return Negation(at + 1, index, index, 0, True)
    if not role & NEGATES or is_question(words, count, at, codes):
        return found
    while found.end < limit and words[found.end].traits & WORDLIKE:
        found.end += 1
        if not words[found.end - 1].role & (DEGREE | MODAL | NEGATES):  # a second negator stays in view
            break
    if found.end > at + 1:
        found.negator = at + (not words[at].role & NEGATES)
    return found


cdef bint is_quantity(const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    """Whether a token that starts with a digit is one such as 100ml or 256GB. 5G and 3D are words."""
    cdef Py_ssize_t at
    for at in range(length):
        if codes[at] >= 0x3000:
            return False
    return length != 2 or not c"A" <= codes[1] <= c"Z"


cdef inline bint is_wordlike(const Tokens* tokens, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Whether it has a letter. Numerals alone are a number, whatever the settings."""
    cdef Py_ssize_t at
    if tokens.classes[start] == DIGIT and is_quantity(tokens.codes + start, end - start):
        return False
    for at in range(start, end):
        if tokens.classes[at] == HAN or (tokens.classes[at] != NUMERAL and is_letter(tokens.codes[at])):
            return True
    return False


cdef inline Py_ssize_t visible_length(const uint8_t* classes, Py_ssize_t length) noexcept nogil:
    """In characters as one sees them: an emoji is one, and so is a letter with its accents."""
    cdef Py_ssize_t at, seen = length
    for at in range(1, length):
        if classes[at] >= EXTENDER:
            seen -= (
                classes[at] in (EXTENDER, JOINER) or (classes[at - 1] == JOINER and classes[at] == PICTOGRAPH)
                or classes[at - 1] == classes[at] == REGIONAL
            )
    return seen


cdef class WordReader(Reader):
    """A subclass calls `choose`, and then hears `take` for stretches of words that part no negation."""

    def __dealloc__(self):
        free(self.words.items)
        free(self.codes.items)

    cdef int choose(self, tags, Py_ssize_t min_length) except -1:
        """`tags` is a TagFilter or None."""
        self.min_length = min_length
        if tags is not None:
            self.wanted_tags = tags.wanted
            self.wants |= TAGS | (UNIVERSAL_TAGS if tags.universal else 0)
        return 0

    cdef int take(self, Word* words, Py_ssize_t count, const uint32_t* codes) except -1 nogil:
        return 0

    cdef void begin(self, Call call) noexcept:
        """The engine is to leave stop words in, since one may be part of a negation."""
        self.has_stop_words, call.job.has_stop_words = call.job.has_stop_words, False

    cdef bint allows(self, const Job* job, const Tokens* tokens, Py_ssize_t token) noexcept nogil:
        cdef Py_ssize_t side, tag, start = tokens.starts[token], length = tokens.ends[token] - start
        if self.min_length > 1 and visible_length(tokens.classes + start, length) < self.min_length:
            return False
        if self.has_stop_words and flags_of(job.users, job.tables, tokens.codes + start, length) & STOP_WORD:
            return False
        if self.wanted_tags is None:
            return True
        for side in range(2 if self.wants & UNIVERSAL_TAGS else 1):
            tag = tokens.tags[side][token]
            if tag < size_of(<void*>self.wanted_tags) and bytes_of(<void*>self.wanted_tags)[tag]:
                return True
        return False

    cdef int append(self, const Job* job, const Tokens* tokens) except -1 nogil:
        """Each character that the engine left out is a word too."""
        cdef Py_ssize_t token = 0
        cdef int32_t start, end = 0, shift = self.codes.size
        cdef Word* word = <Word*>snug_room(&self.words, tokens.last, sizeof(Word))
        cdef uint8_t kind
        memcpy(snug_room(&self.codes, tokens.last + 4, 4), tokens.codes, 4 * tokens.last)
        while end < tokens.last:
            start, end, kind, word.tag, word.traits = end, end + 1, PUNCT, 0, 0
            if token < tokens.count and tokens.starts[token] == start:
                end, word.traits = tokens.ends[token], WANTED * self.allows(job, tokens, token)
                word.tag = tokens.tags[0][token] if self.wants & TAGS else 0
                kind = tokens.kinds[token] if self.wants & KINDS else 0
                token += 1
            word.start, word.end = start + shift, end + shift
            word.key = extended(0, tokens.codes + start, end - start)
            word.role = find(&ROLES, word.key).value & 0xFF
            if kind == USER:
                word.traits |= USERS | WORDLIKE
            elif is_space(tokens, start, end):
                word.traits = BLANK | LINE_END * holds_line_end(tokens, start, end)
            elif word.role or (not NO_WORDS >> kind & 1 and is_wordlike(tokens, start, end)):
                word.traits |= WORDLIKE
            if word.key or (word.traits & WANTED and not self.wants & KINDS):  # invisible: only for counts
                word += 1
        self.words.size = word - <Word*>self.words.items
        self.codes.size += tokens.last
        return 0

    cdef int add(self, Call call) except -1 nogil:
        self.append(&call.job, &call.result.tokens)
        # A negation at the end of the piece waits for its word.
        cdef Word* words = <Word*>self.words.items
        cdef uint32_t* codes = <uint32_t*>self.codes.items
        cdef Py_ssize_t index, shift, waiting = 0, count = self.words.size
        while waiting < min(count, LONGEST_NEGATION) and words[count - 1 - waiting].role:
            waiting += 1
        self.take(words, count - waiting, codes)
        shift = words[count - waiting].start if waiting else self.codes.size
        self.words.size, self.codes.size = waiting, self.codes.size - shift
        memmove(codes, codes + shift, 4 * self.codes.size)
        for index in range(waiting):
            words[index] = words[count - waiting + index]
            words[index].start -= shift
            words[index].end -= shift
        return 0

    cdef int finish(self) except -1 nogil:
        cdef Py_ssize_t count = self.words.size
        self.words.size = self.codes.size = 0
        return self.take(<Word*>self.words.items, count, <uint32_t*>self.codes.items)
