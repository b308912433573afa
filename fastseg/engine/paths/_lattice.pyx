"""Builds the word lattice: one edge for each span that may be a token, listed by where it ends."""
from libc.stdint cimport uint16_t
from libc.string cimport memset

from fastseg.engine._workspace cimport Atom, Candidate, Match, room
from fastseg.engine.oov._candidates cimport DIGITS_RULE, NUMERALS_RULE
from fastseg.engine.paths._match cimport match_backward, match_forward
from fastseg.native._portable cimport prefetch
from fastseg.native._records cimport (
    DICTIONARY_CLASS, FACTOID_CLASS, NAT, NUMBER, OTHER, OTHER_CLASS, PERSON, PERSON_CLASS, PLACE,
    PLACE_CLASS, PUNCT, PUNCTUATION, RECURRING, RECURRING_CLASS, SENTENCE_END, SENTENCE_START, SPACE,
    UNKNOWN_WORD, USER, WORD, CharacterRecord, Unigram,
)


cdef int start_lattice(const Tables* tables, Workspace* space) except -1 nogil:
    """Edge 0 leads into the piece and edge 1 out of it."""
    space.edges.size = 0
    memset(space.last_edges, 0xFF, 4 * (space.length + 2))
    add_edge(space, -1, 0, tables.word_count + SENTENCE_START, 0, OTHER, DICTIONARY_CLASS)
    add_edge(
        space, space.length, space.length + 1, tables.word_count + SENTENCE_END, 0, OTHER, DICTIONARY_CLASS
    )
    return 0


cdef inline int32_t emitting(const Tables* tables, long long score) noexcept nogil:
    """The bonus that gives an unknown word this score in place of the unigram model's."""
    return <int32_t>(score - tables.unigrams[tables.word_count + UNKNOWN_WORD].score)


cdef int add_atom(
    const Tables* tables, Workspace* space, int32_t start, int32_t end, uint8_t kind,
) except -1 nogil:
    cdef uint32_t word = tables.characters[space.symbols[start]].word
    cdef Edge* edge
    if kind == SPACE:  # it ends one sentence and starts the next
        edge = add_edge(space, start, end, tables.word_count + SENTENCE_END, 0, kind, DICTIONARY_CLASS)
        edge.context = tables.word_count + SENTENCE_START
    elif end == start + 1 and word < tables.word_count:
        add_edge(space, start, end, word, 0, WORD if kind == OTHER else kind, DICTIONARY_CLASS)
    elif end > start + 1 and find_edge(space, start, end):
        find_edge(space, start, end).kind = kind
    elif NUMBER <= kind < PUNCT:
        add_edge(space, start, end, tables.factoid_word, 0, kind, FACTOID_CLASS)
    else:
        add_edge(space, start, end, tables.word_count + UNKNOWN_WORD, 0, kind, OTHER_CLASS)
    return 0


cdef int add_characters(
    const Tables* tables, Workspace* space, Py_ssize_t first, Py_ssize_t end,
) except -1 nogil:
    """An edge for each character between two atoms, without a branch. The kind WORD is 0."""
    cdef Edge* edge = <Edge*>room(&space.edges, end - first, sizeof(Edge))
    cdef const CharacterRecord* characters = tables.characters
    cdef const Unigram* unigrams = tables.unigrams
    cdef const uint16_t* symbols = space.symbols
    cdef const uint8_t* classes = space.classes
    cdef int32_t* last_edges = space.last_edges
    cdef uint32_t word, word_count = tables.word_count
    cdef Py_ssize_t start, index = space.edges.size
    cdef uint8_t kind
    cdef bint unknown
    for start in range(first, end):
        word = characters[symbols[start]].word
        unknown = word >= word_count
        word = word_count + UNKNOWN_WORD if unknown else word
        prefetch(unigrams + word)
        kind = OTHER * unknown
        kind += (PUNCT - kind) * (classes[start] == PUNCTUATION)
        edge[0] = Edge(start, start + 1, last_edges[start + 1], word, word, 0, kind, OTHER_CLASS * unknown, 0)
        last_edges[start + 1] = index
        index += 1
        edge += 1
    space.edges.size = index
    return 0


cdef int add_user_word(const Tables* tables, Workspace* space, const Match* match) except -1 nogil:
    cdef Edge* edge = find_edge(space, match.start, match.start + match.length)
    cdef long long score = (match.score - 16) * NAT  # at the default strength, as likely as a common word
    if not edge:
        add_edge(
            space, match.start, match.start + match.length, tables.word_count + UNKNOWN_WORD,
            emitting(tables, score), USER, DICTIONARY_CLASS,
        )
    else:
        edge.kind = USER
        edge.bonus = <int32_t>max(score - tables.unigrams[edge.word].score, NAT)
    return 0


cdef int add_candidate(const Tables* tables, Workspace* space, const Candidate* candidate) except -1 nogil:
    cdef Py_ssize_t start = candidate.start, end = start + candidate.length
    cdef int32_t bonus = emitting(tables, <long long>candidate.emission * (NAT // 4))
    cdef uint32_t word = tables.word_count + UNKNOWN_WORD
    cdef uint8_t word_class = FACTOID_CLASS
    if find_edge(space, start, end):
        return 0
    if candidate.kind == PERSON:
        word_class = PERSON_CLASS
    elif candidate.kind == PLACE:
        word_class = PLACE_CLASS
    elif candidate.kind == RECURRING:
        word_class = RECURRING_CLASS
    elif DIGITS_RULE <= candidate.feature < NUMERALS_RULE:
        word, bonus = tables.factoid_word, 0
    add_edge(space, start, end, word, bonus, candidate.kind, word_class)
    return 0


cdef int add_matches(const Tables* tables, Workspace* space) except -1 nogil:
    """The lexicon's words, which come before the user's."""
    cdef Py_ssize_t known = space.matches.size - space.weighted.size, index, first = space.edges.size
    cdef Edge* edges = <Edge*>room(&space.edges, known, sizeof(Edge))
    cdef const Match* matches = <const Match*>space.matches.items
    cdef const Unigram* unigrams = tables.unigrams
    cdef int32_t* last_edges = space.last_edges
    cdef int32_t start, end, word
    for index in range(known):
        start, word = matches[index].start, matches[index].word
        end = start + matches[index].length
        prefetch(unigrams + word)
        edges[index] = Edge(start, end, last_edges[end], word, word, 0, WORD, DICTIONARY_CLASS, 0)
        last_edges[end] = first + index
    space.edges.size += known
    for index in range(known, space.matches.size):
        add_user_word(tables, space, matches + index)
    return 0


cdef int list_words(const Tables* tables, Workspace* space) except -1 nogil:
    """The lattice without its lone characters.

    Where two sources offer one span, the lexicon's word is kept, so every path is a different cut.
    """
    cdef Py_ssize_t index
    cdef const Atom* atom
    start_lattice(tables, space)
    add_matches(tables, space)
    for index in range(space.atoms.size):
        atom = <const Atom*>space.atoms.items + index
        add_atom(tables, space, atom.start, atom.end, atom.kind)
    for index in range(space.candidates.size):
        add_candidate(tables, space, <const Candidate*>space.candidates.items + index)
    return 0


cdef int build_lattice(const Tables* tables, Workspace* space) except -1 nogil:
    cdef Py_ssize_t index, position = 0
    cdef const Atom* atom
    list_words(tables, space)
    for index in range(space.atoms.size):
        atom = <const Atom*>space.atoms.items + index
        add_characters(tables, space, position, atom.start)
        position = atom.end
    return add_characters(tables, space, position, space.length)


cdef void note_starts(const Workspace* space, int32_t* starts) noexcept nogil:
    cdef Py_ssize_t index
    memset(starts, 0xFF, 4 * (space.length + 1))
    for index in range(space.token_count):
        starts[space.ends[index]] = space.ends[index - 1]


cdef void keep_matched_paths(Workspace* space) noexcept nogil:
    """Keep the edges of the forward and the backward match.

    The two share no boundary inside a stretch where they disagree, so the best path through what is
    left picks one of them for each stretch.
    """
    cdef int32_t* forward = space.search.forward_starts
    cdef int32_t* backward = space.search.backward_starts
    cdef int32_t* link
    cdef Edge* edge
    cdef Py_ssize_t end
    match_forward(space, False)
    note_starts(space, forward)
    match_backward(space)
    note_starts(space, backward)
    for end in range(1, space.length + 1):
        link = space.last_edges + end
        while link[0] >= 0:
            edge = edge_at(space, link[0])
            if edge.start == forward[end] or edge.start == backward[end]:
                link = &edge.sibling
            else:
                link[0] = edge.sibling
