"""Moves the scores for the words that the model has no weights for: the user's, and guessed ones.

Such a word has a bonus, and becomes a token if that pays for the gaps which it turns. The scores then say so,
which keeps the cut the best path of the lattice.
"""
from libc.stdint cimport int32_t, int64_t

from fastseg.engine._workspace cimport BARRED, REMOVED_HERE, SETTLED, Candidate, Match, room
from fastseg.engine.gaps._scores cimport MARGIN
from fastseg.engine.scan._user_words cimport is_removed
from fastseg.native._records cimport MAX_WORD_LENGTH, PLACE, RECURRING


cdef enum:
    BONUS_PER_STRENGTH = 9  # for each gap of a user's word; the default strength is 8
    GUESS_BONUS = 8
    SUREST_CUT = 3 * MARGIN  # a higher score only repeats the evidence
    BORDER_FACTOR = 4  # a word that breaks into its neighbour is likely there by chance


cdef inline int32_t price(const Workspace* space, int32_t start, int32_t end) noexcept nogil:
    cdef const int16_t* scores = space.gap.scores
    cdef int32_t gap, total = 0
    for gap in range(start + 1, end):
        total += min(max(<int32_t>scores[gap], 0), <int32_t>SUREST_CUT)
    if start and scores[start] <= 0:
        total += BORDER_FACTOR * (1 - scores[start])
    if end < space.length and scores[end] <= 0:
        total += BORDER_FACTOR * (1 - scores[end])
    return total


cdef void impose(Workspace* space, int32_t start, int32_t end, int32_t gain) noexcept nogil:
    """The gaps that turn get what is left of the bonus, so a rival cut is that far behind."""
    cdef int16_t* scores = space.gap.scores
    cdef int16_t lead = min(gain, <int32_t>SUREST_CUT)
    cdef int32_t gap
    for gap in range(start + 1, end):
        if scores[gap] > 0:
            scores[gap] = -lead
    if scores[start] <= 0:
        scores[start] = lead
    if scores[end] <= 0:
        scores[end] = lead


cdef void weigh_guesses(Workspace* space) noexcept nogil:
    """The model has learnt names and numbers itself, so only places and recurring strings get a bonus."""
    cdef const Candidate* guess
    cdef Py_ssize_t index
    cdef int32_t gain
    for index in range(space.candidates.size):
        guess = <const Candidate*>space.candidates.items + index
        if guess.kind == PLACE or guess.kind == RECURRING:
            gain = GUESS_BONUS * (1 + 2 * (guess.kind == RECURRING))
            gain -= price(space, guess.start, guess.start + guess.length)
            if gain > 0:
                impose(space, guess.start, guess.start + guess.length, gain)


ctypedef struct Choice:
    int64_t best  # the highest total of gains from this word on
    int32_t gain
    int32_t following  # the first word that starts at its end or later


cdef inline int32_t first_from(const Match* words, int32_t low, int32_t high, int32_t start) noexcept nogil:
    cdef int32_t middle
    if low == high or words[low].start >= start:
        return low
    while low < high:
        middle = (low + high) // 2
        if words[middle].start < start:
            low = middle + 1
        else:
            high = middle
    return low


cdef int weigh_user_words(Workspace* space) except -1 nogil:
    """Of weighted words that overlap, take those that gain most together. They come in order of start."""
    cdef const Match* words = <const Match*>space.weighted.items
    cdef int32_t index, gap, end, count = space.weighted.size
    cdef Choice* choices = <Choice*>room(&space.choices, count + 1, sizeof(Choice))
    cdef Choice* choice
    choices[count].best = 0
    for index in range(count - 1, -1, -1):
        choice, end = choices + index, words[index].start + words[index].length
        # A longer word must outweigh more words inside it.
        choice.gain = BONUS_PER_STRENGTH * words[index].score * (words[index].length - 1)
        choice.gain -= price(space, words[index].start, end)
        choice.following = first_from(words, index + 1, count, end)
        choice.best = max(choice[1].best, choice.gain + choices[choice.following].best)
    index = 0
    while index < count:
        choice, end = choices + index, words[index].start + words[index].length
        if choice.gain <= 0 or choice.best > choice.gain + choices[choice.following].best:
            index += 1
            continue
        impose(space, words[index].start, end, choice.gain)
        for gap in range(words[index].start + 1, end):
            space.gaps[gap] |= SETTLED
        index = choice.following
    return 0


cdef int32_t likeliest_cut(
    const Workspace* space, const int16_t* scores, int32_t start, int32_t end,
) noexcept nogil:
    cdef int32_t gap, best = 0
    for gap in range(start + 1, end):
        if not space.gaps[gap] & BARRED and (not best or scores[gap] >= scores[best]):
            best = gap
    return best


cdef void split_removed(
    const UserTrie* users, const Tables* tables, const Workspace* space, int16_t* scores,
) noexcept nogil:
    """Cut each token that is a removed word at its likeliest gap, until none is left."""
    cdef int32_t start, end
    for start in range(space.length):
        if space.gaps[start] & REMOVED_HERE and (scores[start] > 0 or not start):
            end = start + 1
            while end < space.length and scores[end] <= 0 and end - start <= MAX_WORD_LENGTH:
                end += 1
            while is_removed(users, tables, space, start, end - start):
                end = likeliest_cut(space, scores, start, end)
                if not end:
                    break
                scores[end] = 1
