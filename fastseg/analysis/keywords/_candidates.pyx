"""Which words and phrases of a text may be keywords."""
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from fastseg.analysis._folding cimport extended, key_of
from fastseg.analysis._slots cimport first_slot
from fastseg.analysis._words cimport (
    BLANK, DEGREE, LIGHT, LINE_END, NEGATES, USERS, WANTED, WORDLIKE, Negation, Word, WordReader,
    may_start_negation, negation_at,
)
from fastseg.analysis.keywords._terms cimport DOUBTFUL, NOMINAL, WORD, Term, Terms
from fastseg.analysis.keywords._vocabulary cimport BARRED, GENERIC, LISTED, Facts, Vocabulary, facts_of
from fastseg.engine.run._tokens cimport KINDS, TAGS
from fastseg.engine.scan._characters cimport ascii_letter, ascii_upper
from fastseg.native._portable cimport prefetch


cpdef enum:  # what a word of some part of speech may be in a phrase
    NOTHING
    NOUN
    NAME
    MODIFIER  # never its last word
    SUFFIX  # never its first
    VERB
    ADJECTIVE

cdef enum:
    WINDOW = 5  # two words are linked if they fit in so many tokens
    MOST_WORDS = 3  # of a phrase
    WIDEST = 20  # of a phrase of several words; a Chinese character is 2 wide
    LONGEST_TAG = 100  # of HTML, in tokens
    LONGEST_STICKER = 4  # in characters

# How well a mention suits a key phrase, where a noun's suits it by 1.
cdef double NAME_FITNESS = 1.5, VERB_FITNESS = 0.5, GENERIC_FITNESS = 0.3
cdef double CHARACTER_RARITY = 0.6  # of an unknown word's, since single characters are not listed
cdef uint64_t AMP = key_of("amp")

ctypedef struct Unit:  # a word that may be in a phrase, with any negation
    uint64_t key
    int32_t start
    int32_t end
    int64_t position
    float rarity  # -INFINITY for a single character that is not listed
    uint8_t part
    bint is_generic
    bint is_negated

ctypedef struct Mention:
    int64_t position
    int32_t term


cdef inline bint is_laughter(const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(length):
        if <Py_UCS4>codes[at] not in "哈呵嘿嘻啊哦噢喔嗯呜嗚哇啦呀唉哎哼嘤嚶":
            return False
    return True


cdef inline bint is_latin_gap(const Word* space, const uint32_t* codes) noexcept nogil:
    """Whether it is the one space between two Latin words, which a phrase may hold."""
    return (
        space.end == space.start + 1 and codes[space.start] == c" " and ascii_letter(codes[space.start - 1])
        and ascii_letter(codes[space.end])
    )


cdef Py_ssize_t after_tag(
    const Word* words, Py_ssize_t count, Py_ssize_t at, const uint32_t* codes,
) noexcept nogil:
    """Past <br/>, </p> or <a href="x">, and not a<b 且 c>d."""
    cdef Py_ssize_t index, name = at + 1 + (codes[words[at + 1].start] == c"/")
    cdef bint is_bare, has_value = False
    cdef uint32_t code
    if name == count or not ascii_letter(codes[words[name].start]):
        return at
    for index in range(name + 1, min(count, at + LONGEST_TAG)):
        code = codes[words[index].start]
        if code == c">":
            is_bare = index == name + 1 or codes[words[index].start - 1] == c"/"
            return index + 1 if has_value or is_bare else at
        if code == c"<" or words[index].traits & LINE_END or (code >= 128 and not has_value):
            break
        has_value |= code == c"="
    return at


cdef Py_ssize_t after_markup(
    const Word* words, Py_ssize_t count, Py_ssize_t at, const uint32_t* codes,
) noexcept nogil:
    """Past an HTML tag or entity, or a sticker such as [呲牙], if one starts here."""
    cdef uint32_t code = codes[words[at].start]
    cdef Py_ssize_t index = at + 1
    if at + 2 >= count:
        return at
    if code == c"<":
        return after_tag(words, count, at, codes)
    if code == c"&":  # &amp;nbsp; was escaped twice
        while index + 1 < count and ascii_letter(codes[words[index].start]):
            if codes[words[index].end] != c";":
                break
            index += 2
            if words[index - 2].key != AMP:
                break
        return index if index > at + 1 else at
    if code == c"[":
        while index + 1 < count and words[index].traits & (WORDLIKE | USERS) == WORDLIKE and (
            words[index].end - words[at].end <= LONGEST_STICKER
        ):
            index += 1
        if codes[words[index].start] == c"]" and (index + 1 == count or codes[words[index].end] != c"("):
            return index + 1
    return at


@cython.final
cdef class Chooser(WordReader):
    """Puts what it reads into `terms`."""

    cdef readonly Terms terms
    cdef Vocabulary vocabulary
    cdef bytes held_parts
    cdef const uint8_t* parts  # by the number of a tag; NULL to take single words of any
    cdef Py_ssize_t part_count
    cdef Py_ssize_t least_length
    cdef bint links
    cdef Unit run[MOST_WORDS]  # the last units, which stand side by side; the latest comes first
    cdef Py_ssize_t run_size
    cdef Mention near[WINDOW]  # the last of the line, as a ring
    cdef int64_t near_count

    def __init__(self, Vocabulary vocabulary not None, tags, bytes parts, bint links, bint single_characters):
        self.terms, self.vocabulary, self.links = Terms(), vocabulary, links
        self.wants, self.least_length = KINDS, 1 if single_characters else 2
        self.choose(tags, 1)
        if parts is not None:
            self.wants |= TAGS
            self.held_parts, self.parts, self.part_count = parts, parts, len(parts)

    cdef int finish(self) except -1 nogil:
        WordReader.finish(self)
        self.end_line()
        return 0

    cdef inline void end_line(self) noexcept nogil:
        self.terms.lines += self.terms.position > self.terms.line_start
        self.terms.line_start, self.near_count = self.terms.position, 0

    cdef int take(self, Word* words, Py_ssize_t count, const uint32_t* codes) except -1 nogil:
        cdef Py_ssize_t at, end
        cdef Negation negation
        cdef Unit unit
        cdef bint is_unit
        self.terms.expect(min(count // 2, 63))
        for at in range(count):
            prefetch(first_slot(&self.vocabulary.words, words[at].key))
        at = self.run_size = 0
        while at < count:
            end, is_unit = at + 1, False
            if words[at].traits & BLANK:
                if words[at].traits & LINE_END:
                    self.end_line()
                if not (0 < at < count - 1 and is_latin_gap(words + at, codes)):
                    self.run_size = 0
                at = end
                continue
            if not words[at].traits & WORDLIKE:
                end = max(end, after_markup(words, count, at, codes))
            else:
                negation = Negation(-1, end, end, 0, False)
                if may_start_negation(words, count, at, codes):
                    negation = negation_at(words, count, at, codes)
                end = negation.end
                if negation.negator >= 0:
                    is_unit = self.negated(&unit, words, at, negation, codes)
                elif end == at + 1:
                    is_unit = self.plain(&unit, words + at, codes)
            if is_unit:
                unit.position = self.terms.position
                self.add_unit(unit, words[at].traits & USERS, codes)
            else:
                self.run_size = 0
            self.terms.position += end - at
            at = end
        return 0

    cdef inline bint plain(
        self, Unit* unit, const Word* word, const uint32_t* codes, int excused=0,
    ) noexcept nogil:
        """Fill `unit`, if the word may be in a keyword. A word in an `excused` role is never barred."""
        cdef Facts facts = facts_of(&self.vocabulary.words, word.key)
        cdef Py_ssize_t length = word.end - word.start
        cdef uint8_t part = self.parts[word.tag] if word.tag < self.part_count else NOUN
        if not word.traits & WANTED:
            return False
        if word.traits & USERS:
            part, facts.marks = NAME, facts.marks & LISTED
        elif not word.role & excused and (
            facts.marks & BARRED or word.role & NEGATES or not part or is_laughter(codes + word.start, length)
        ):
            return False
        if not facts.marks & LISTED:
            facts.rarity = self.vocabulary.unknown if length > 1 or word.traits & USERS else -INFINITY
        unit[0] = Unit(word.key, word.start, word.end, 0, facts.rarity, part, facts.marks & GENERIC, False)
        return True

    cdef bint negated(
        self, Unit* unit, const Word* words, Py_ssize_t at, Negation negation, const uint32_t* codes,
    ) noexcept nogil:
        """It ends with its last word that may be a keyword. Words of degree are no part of its key."""
        cdef Py_ssize_t index, last = negation.end - 1
        if negation.is_backward:
            if not self.plain(unit, words + at, codes, LIGHT):
                return False
        else:
            while last > negation.negator and not self.plain(unit, words + last, codes, LIGHT):
                last -= 1
            if last == negation.negator:
                return False
        cdef uint64_t key = negation.key
        if last < negation.body:  # the expression is all there is, as in 房间不大
            key = extended(0, codes + words[at].start, words[last].end - words[at].start)
        for index in range(negation.body, last + 1):
            if index == last or not words[index].role & DEGREE:
                key = extended(key, codes + words[index].start, words[index].end - words[index].start)
        cdef Facts facts = facts_of(&self.vocabulary.words, key)
        unit.key, unit.start, unit.end, unit.is_negated = key, words[at].start, words[last].end, True
        unit.rarity = facts.rarity if facts.marks & LISTED else unit.rarity
        return True

    cdef inline Py_ssize_t add_term(
        self, Unit unit, int64_t position, double fitness, uint8_t standing, const uint32_t* codes,
    ) except -1 nogil:
        if unit.rarity == -INFINITY:
            unit.rarity = CHARACTER_RARITY * self.vocabulary.unknown
        cdef Term term = Term(unit.key, 1, 1, position, position, fitness, unit.rarity, 0, standing)
        cdef Py_ssize_t number = self.terms.add_term(&term)
        self.terms.spell(number, codes + unit.start, unit.end - unit.start, 1)
        return number

    cdef int add_unit(self, Unit unit, bint is_users, const uint32_t* codes) except -1 nogil:
        cdef double fitness = GENERIC_FITNESS if unit.is_generic else 1
        cdef Py_ssize_t index
        if self.parts:
            for index in range(MOST_WORDS - 1, 0, -1):
                self.run[index] = self.run[index - 1]
            self.run[0], self.run_size = unit, 1 if unit.is_negated else min(self.run_size + 1, MOST_WORDS)
            if unit.part != MODIFIER and unit.part != ADJECTIVE:
                self.add_phrases(fitness, codes)
        if not is_users and (
            unit.end - unit.start < (2 if unit.part in (MODIFIER, SUFFIX) else self.least_length)
        ):
            return 0
        if unit.part == NAME:
            fitness *= NAME_FITNESS
        elif unit.part != NOUN:
            fitness *= VERB_FITNESS
        index = self.add_term(unit, unit.position, fitness, WORD, codes)
        return self.link(index, unit.position) if self.links else 0

    cdef int add_phrases(self, double fitness, const uint32_t* codes) except -1 nogil:
        """Those that end with the latest unit."""
        cdef Unit phrase = self.run[0]
        cdef uint8_t standing = NOMINAL
        cdef Py_ssize_t index, at, width = 0
        for index in range(self.run_size):
            if self.run[index].part in (VERB, ADJECTIVE):
                fitness, standing = fitness * VERB_FITNESS, DOUBTFUL
            if index and self.run[index].end < phrase.start and not (
                ascii_upper(codes[self.run[index].start]) and ascii_upper(codes[phrase.start])
            ):
                standing = DOUBTFUL  # Latin words that are not a name
            phrase.start, phrase.rarity = self.run[index].start, max(phrase.rarity, self.run[index].rarity)
            for at in range(phrase.start, self.run[index].end):
                width += 1 + (codes[at] >= 0x2E80)
            if index and width <= WIDEST and self.run[index].part != SUFFIX:
                phrase.key = extended(0, codes + phrase.start, phrase.end - phrase.start)
                self.add_term(phrase, self.run[index].position, fitness, standing, codes)
        return 0

    cdef int link(self, int32_t term, int64_t position) except -1 nogil:
        cdef int64_t index
        cdef Mention other
        for index in range(max(self.near_count - WINDOW, 0), self.near_count):
            other = self.near[index % WINDOW]
            if position - other.position < WINDOW and other.term != term:
                self.terms.link(other.term, term, 1)
        self.near[self.near_count % WINDOW] = Mention(position, term)
        self.near_count += 1
        return 0
