"""Joins tokens after the search: single characters that form a new word, and organizations' names."""
from libc.stdint cimport int32_t, uint8_t

from fastseg.engine._workspace cimport fits
from fastseg.engine.scan._user_words cimport is_removed
from fastseg.lexicon._tables cimport roles_of
from fastseg.native._records cimport (
    HAN, LATIN, NOUN_LIKE, ORGANIZATION, ORGANIZATION_SUFFIX, OTHER, PERSON, PLACE, RECURRING, WORD,
)


cdef enum:
    LEAST_ODDS = -8  # in quarter nats: that each character is part of a word rather than one itself
    LEAST_TOTAL_ODDS = 0
    MAX_ORGANIZATION_TOKENS = 7


cdef inline bint may_join(
    const Tables* tables, const UserTrie* users, const Workspace* space, int32_t start, int32_t end,
) noexcept nogil:
    return fits(space, start, end) and not is_removed(users, tables, space, start, end - start)


cdef void merge_singles(const Tables* tables, const UserTrie* users, Workspace* space) noexcept nogil:
    """It lists the pairs of single characters first, without a branch, since few of them join."""
    cdef int32_t* ends = space.ends
    cdef int32_t* pairs = space.guess.single_pairs
    cdef Py_ssize_t token, index, count = 0, joined = -2
    cdef int32_t start
    cdef int first, second
    for token in range(space.token_count - 1):
        pairs[count] = token
        count += ends[token + 1] == ends[token - 1] + 2
    for index in range(count):
        token = pairs[index]
        start = ends[token + 1] - 2
        first = roles_of(tables, space.codes[start]).word_begin
        second = roles_of(tables, space.codes[start + 1]).word_end
        if (min(first, second) >= LEAST_ODDS) & (first + second >= LEAST_TOTAL_ODDS) & (token != joined + 1):
            if space.classes[start] == space.classes[start + 1] == HAN:
                if may_join(tables, users, space, start, start + 2):
                    joined, ends[token] = token, 0
    if joined >= 0:
        count = 0
        for token in range(space.token_count):
            ends[count] = ends[token]
            count += ends[count] != 0
        space.token_count = count


cdef inline uint8_t category_at(
    const Tables* tables, const Workspace* space, Py_ssize_t token,
) noexcept nogil:
    return tables.categories[space.labels.words[token]] if space.labels.words[token] >= 0 else 0


cdef Py_ssize_t organization_head(
    const Tables* tables, const Workspace* space, Py_ssize_t suffix,
) noexcept nogil:
    """The first token of the name that ends with `suffix`: a proper or unknown word, then only nouns."""
    cdef Py_ssize_t token, head = suffix
    cdef uint8_t kind
    for token in range(suffix - 1, max(0, suffix - MAX_ORGANIZATION_TOKENS + 1) - 1, -1):
        kind = space.kinds[token]
        if space.ends[token] - space.ends[token - 1] < 2:
            break
        if category_at(tables, space, token) & ORGANIZATION_SUFFIX and kind == ORGANIZATION:
            break  # a name already joined
        if kind in (PLACE, ORGANIZATION, PERSON, RECURRING, OTHER, LATIN):
            head = token
        elif kind != WORD or not category_at(tables, space, token) & NOUN_LIKE:
            break
        elif head != suffix and space.kinds[head] == PLACE:
            break
    return head


cdef void join_organizations(const Tables* tables, const UserTrie* users, Workspace* space) noexcept nogil:
    """Needs the kinds, and keeps them up to date."""
    cdef Py_ssize_t token, head, count = 0
    for token in range(space.token_count):
        space.ends[count], space.kinds[count] = space.ends[token], space.kinds[token]
        space.labels.words[count] = space.labels.words[token]
        if category_at(tables, space, count) & ORGANIZATION_SUFFIX:
            head = organization_head(tables, space, count)
            if head < count and may_join(tables, users, space, space.ends[head - 1], space.ends[count]):
                space.ends[head], space.kinds[head] = space.ends[count], ORGANIZATION
                space.labels.words[head] = space.labels.words[count]
                count = head
        count += 1
    space.token_count = count
