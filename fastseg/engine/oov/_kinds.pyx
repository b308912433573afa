"""Says what each token is. It runs after the search and only on request, so `cut` pays nothing for it."""
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

from fastseg.engine._workspace cimport USER_WORD, Atom, Candidate, Match
from fastseg.engine.oov._candidates cimport FACTOIDS, NAMES, PLACES
from fastseg.engine.oov._name_features cimport (
    NAME_CHOICES, NAME_FEATURES, NO_NAME, PERSON_NAME, PLACE_NAME, Spelt, hash_name,
)
from fastseg.engine.oov._names cimport name_kind
from fastseg.engine.oov._numerals cimport numeric_kind, unit_kind
from fastseg.engine.scan._atoms cimport list_units
from fastseg.engine.scan._lookup cimport identify_tokens, short_word
from fastseg.lexicon._tables cimport ideograph, roles_of
from fastseg.native._portable cimport prefetch
from fastseg.native._records cimport (
    CATEGORY_MASK, DIGIT, ENDS_PLACE, HAN, LATIN, MAX_WORD_LENGTH, NO_WORD, NUMBER, NUMERAL, NUMERIC_WORD,
    ORGANIZATION, ORGANIZATION_SUFFIX, ORGANIZATION_WORD, OTHER, PERSON, PERSON_WORD, PLACE, PLACE_WORD,
    PLAIN_WORD, POSSIBLE_NAME, PUNCT, PUNCTUATION, RECURRING, STARTS_NAME, STARTS_RARE_NAME, TITLE,
    UNTAGGED_WORD, USER, WORD, CharacterRecord,
)


cdef enum:
    RECURRING_STRING = -3  # in `labels.words`
    # These are in quarter nats.
    TITLED_SURNAME_ODDS = 8  # below it, 和 and 向 would be people before 先生
    NEW_NAME_ODDS = 4
    LISTED_NAME_ODDS = 12  # a listed word is likelier an ordinary one
    COUNTY_BONUS = 96  # in the classifier's steps, 24 to a nat
    LONGEST_PART = 4  # of a name's first word, or of its suffix


cdef inline void mark_token(Workspace* space, int32_t start, int32_t length, int32_t mark) noexcept nogil:
    cdef int32_t token = space.token_at[start]
    if space.ends[token] == start + length and (mark == USER_WORD or space.labels.words[token] < 0):
        space.labels.words[token] = mark


cdef void identify_words(const Tables* tables, Workspace* space) noexcept nogil:
    """Fill `words` with each token's key id, or a negative mark."""
    cdef uint32_t* words = <uint32_t*>space.labels.words
    cdef const int32_t* ends = space.ends
    cdef const uint16_t* symbols = space.symbols
    cdef const CharacterRecord* characters = tables.characters
    cdef const uint8_t* categories = tables.categories
    cdef const Candidate* candidate
    cdef const Match* match
    cdef Py_ssize_t index, start
    cdef uint32_t word, word_count = tables.word_count
    identify_tokens(space, ends, space.token_count, MAX_WORD_LENGTH, words)
    for index in range(space.token_count):
        # A longer token reads the record of the unknown symbol, which is in the cache and is no word.
        start = ends[index - 1]
        word = words[index] & characters[symbols[start] & -(ends[index] == start + 1)].word
        words[index] = word | -<uint32_t>(word >= word_count)
        prefetch(categories + min(word, word_count))
    for index in range(space.candidates.size):
        candidate = <const Candidate*>space.candidates.items + index
        if candidate.kind == RECURRING:
            mark_token(space, candidate.start, candidate.length, RECURRING_STRING)
    for index in range(space.weighted.size):
        match = <const Match*>space.weighted.items + index
        mark_token(space, match.start, match.length, USER_WORD)


cdef Py_ssize_t label_plain(const Tables* tables, Workspace* space) noexcept nogil:
    """Label ordinary words, marks and atoms as `kind_of` would, with no branch. Lists the rest."""
    cdef const int32_t* ends = space.ends
    cdef const int32_t* words = space.labels.words
    cdef const int32_t* unit_ends = space.unit_ends
    cdef const uint8_t* unit_kinds = space.unit_kinds
    cdef const uint8_t* triggers = space.triggers
    cdef const uint32_t* codes = space.codes
    cdef const uint8_t* categories = tables.categories if tables.word_count else triggers
    cdef uint8_t* kinds = space.kinds
    cdef int32_t* others = space.labels.others
    cdef Py_ssize_t token, start, count = 0
    cdef int32_t word
    cdef uint32_t category, unit, following = categories[max(words[0], 0)] & ~(words[0] >> 31)
    cdef bint is_unit, may_be_surname
    space.labels.words[space.token_count] = NO_WORD
    for token in range(space.token_count):
        start, word, category = ends[token - 1], words[token + 1], following
        following, unit = categories[max(word, 0)] & ~(word >> 31), unit_kinds[start]
        is_unit = (unit_ends[start] == ends[token]) & (unit != OTHER) & (words[token] != USER_WORD)
        may_be_surname = (following & TITLE != 0) | (<Py_UCS4>codes[start + 1] == "某")
        may_be_surname &= triggers[start] & STARTS_NAME != 0
        kinds[token] = WORD + (unit - WORD) * is_unit
        others[count] = token
        count += ((category & CATEGORY_MASK != PLAIN_WORD) | (unit == PUNCT) | may_be_surname) & (is_unit ^ 1)
    return count


cdef bint is_lone_surname(const Tables* tables, const Workspace* space, Py_ssize_t token) noexcept nogil:
    """As in 王先生, which is a name and a title."""
    cdef Py_ssize_t start = space.ends[token - 1]
    if not space.triggers[start] & STARTS_NAME:
        return False
    cdef int32_t following = space.labels.words[token + 1]
    cdef bint titled = following >= 0 and tables.categories[following] & TITLE
    return titled and roles_of(tables, space.codes[start]).surname >= TITLED_SURNAME_ODDS


cdef inline bint is_hidden_name(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """As courts and the press write people: 常某, 于某某, 张某华."""
    cdef bint has_surname = space.triggers[start] & STARTS_NAME
    return has_surname and 2 <= end - start <= 3 and <Py_UCS4>space.codes[start + 1] == "某"


cdef bint has_compound_surname(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """As 西门庆 and 东方朔 have, which taggers take for places. A place's suffix speaks against it."""
    if end != start + 3 or not space.triggers[start] & STARTS_RARE_NAME:
        return False
    cdef uint32_t pair = ideograph(tables, space.codes[start]) << 16
    cdef Py_ssize_t index
    pair |= ideograph(tables, space.codes[start + 1]) & 0xFFFF
    for index in range(tables.compound_count):
        if tables.compound_surnames[index] == pair:
            return not space.triggers[end - 1] & ENDS_PLACE
    return False


cdef inline uint8_t category_spelt(const Tables* tables, const uint16_t* symbols, int length) noexcept nogil:
    cdef uint32_t word = short_word(tables, symbols, length)
    return tables.categories[word] if word < tables.word_count else UNTAGGED_WORD


cdef bint is_county(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """Whether two characters are a place with 县 or 区 after them. Many such are spelt like people."""
    cdef uint16_t symbols[4]
    cdef int index
    symbols[0], symbols[1] = space.symbols[start], space.symbols[start + 1]
    for index in range(2 if end == start + 2 else 0):
        symbols[2] = <uint16_t>tables.entries[ord("区") if index else ord("县")]
        if category_spelt(tables, symbols, 3) & CATEGORY_MASK == PLACE_WORD:
            return True
    return False


cdef bint is_organization(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil:
    """For a token that was joined: whether it ends as 公司 does, and starts with a name or an unknown word."""
    cdef int length, first = POSSIBLE_NAME, suffix = 0
    for length in range(2, min(end - start - 2, <Py_ssize_t>LONGEST_PART) + 1):
        if category_spelt(tables, space.symbols + end - length, length) & ORGANIZATION_SUFFIX:
            suffix = length
    if not suffix:
        return False
    for length in range(2, min(end - start - suffix, <Py_ssize_t>LONGEST_PART) + 1):
        first = category_spelt(tables, space.symbols + start, length) & CATEGORY_MASK or first
    return first >= PERSON_WORD


cdef int classify(const Tables* tables, const Workspace* space, Py_ssize_t token) noexcept nogil:
    """PERSON, PLACE or OTHER, by the token's spelling and its neighbours."""
    cdef Spelt text = Spelt(space.codes, space.ends, space.token_count, tables)
    cdef uint32_t slots[NAME_FEATURES]
    cdef int scores[NAME_CHOICES]
    cdef int choice, index
    cdef Py_ssize_t start = space.ends[token - 1]
    if space.classes[start] not in (HAN, NUMERAL):
        return OTHER
    if space.ends[token] == start + 1 and not space.triggers[start] & STARTS_NAME:
        return OTHER
    hash_name(&text, token, tables.name_mask, slots)
    for choice in range(<int>NAME_CHOICES):
        scores[choice] = 0
        for index in range(NAME_FEATURES):
            scores[choice] += tables.name_weights[slots[index] + choice]
    if scores[NO_NAME] >= max(scores[PERSON_NAME], scores[PLACE_NAME]):
        return OTHER
    if 0 <= scores[PERSON_NAME] - scores[PLACE_NAME] < COUNTY_BONUS:
        return PLACE if is_county(tables, space, start, space.ends[token]) else PERSON
    return PERSON if scores[PERSON_NAME] >= scores[PLACE_NAME] else PLACE


cdef uint8_t kind_of(const Tables* tables, const Workspace* space, Py_ssize_t token, int oov) noexcept nogil:
    cdef Py_ssize_t start = space.ends[token - 1], end = space.ends[token]
    cdef int32_t word = space.labels.words[token]
    cdef int kind, category = tables.categories[word] & CATEGORY_MASK if word >= 0 else UNTAGGED_WORD
    if word == USER_WORD:
        return USER
    if space.unit_ends[start] == end and space.unit_kinds[start] != OTHER:
        return space.unit_kinds[start]
    if space.classes[start] == space.classes[end - 1] == PUNCTUATION:
        return PUNCT
    if category == PERSON_WORD or category == POSSIBLE_NAME:
        if token and space.kinds[token - 1] == PLACE and is_county(tables, space, start, end):
            return PLACE  # 云南 马龙
    if category == PERSON_WORD or (oov & NAMES and is_hidden_name(space, start, end)):
        return PERSON
    if category == PLACE_WORD:
        return PERSON if has_compound_surname(tables, space, start, end) else PLACE
    if category == ORGANIZATION_WORD:
        return ORGANIZATION
    if oov & FACTOIDS and (category == UNTAGGED_WORD or category == NUMERIC_WORD):
        kind = numeric_kind(tables, space, start, end)
        if kind != WORD:
            return kind
    if end == start + 1 and oov & NAMES and is_lone_surname(tables, space, token):
        return PERSON
    if word >= 0 and category != POSSIBLE_NAME:
        return WORD
    if end - start > 3 and oov & NAMES and is_organization(tables, space, start, end):
        return ORGANIZATION
    kind = OTHER
    if tables.name_weights:
        kind = classify(tables, space, token)
    # The classifier often misses a prefix and a surname, as in 老王, which the spelling alone tells.
    cdef bint is_familiar = end == start + 2 and <Py_UCS4>ideograph(tables, space.codes[start]) in "老小"
    if kind == OTHER and end > start + 1 and (is_familiar or not tables.name_weights):
        kind = name_kind(tables, space, start, end, LISTED_NAME_ODDS if word >= 0 else NEW_NAME_ODDS)
    if (kind == PERSON and oov & NAMES) or (kind == PLACE and oov & PLACES):
        return kind
    if word >= 0:
        return WORD
    return RECURRING if word == RECURRING_STRING else OTHER


cdef bint has_latin(const uint32_t* codes, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t index
    cdef uint32_t code
    for index in range(count):
        code = codes[index] - 0xFEE0 if 0xFF21 <= codes[index] <= 0xFF5A else codes[index]
        if c"a" <= code | 32 <= c"z" or 0xC0 <= code < 0x2B0 or 0x1E00 <= code < 0x1F00:
            return True
        if 0xFB00 <= code < 0xFB07 or 0x1D400 <= code < 0x1D6A6:  # ligatures, and letters in bold or italic
            return True
    return False


cdef void label_atoms(const Tables* tables, Workspace* space) noexcept nogil:
    """In 2024 年 and 3 点, the digits and the unit both take the kind of the whole. Привет is not Latin."""
    cdef Py_ssize_t index, token, start, end, last = space.token_count - 1
    for index in range(space.atoms.size):
        start = (<const Atom*>space.atoms.items)[index].start
        token = space.token_at[start]
        if token < 0 or (space.kinds[token] != NUMBER and space.kinds[token] != LATIN):
            continue
        end = space.ends[token]
        if space.kinds[token] == LATIN:
            space.kinds[token] = LATIN if has_latin(space.codes + start, end - start) else OTHER
        elif space.classes[start] == DIGIT and space.unit_ends[start] == end and token < last:
            space.kinds[token] = unit_kind(tables, space, start, end)
            if space.kinds[token] != NUMBER and space.kinds[token + 1] != USER:
                if space.ends[token + 1] == end + 1 + (<Py_UCS4>space.codes[end + 1] == "份"):
                    space.kinds[token + 1] = space.kinds[token]


cdef void label_tokens(const Tables* tables, Workspace* space, int oov) noexcept nogil:
    cdef const int32_t* others = space.labels.others
    cdef Py_ssize_t index
    if space.has_kinds:
        return
    list_units(space)
    identify_words(tables, space)
    for index in range(label_plain(tables, space)):
        space.kinds[others[index]] = kind_of(tables, space, others[index], oov)
    label_atoms(tables, space)
    space.has_kinds = True
