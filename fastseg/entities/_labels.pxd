# What a model says of a text: for each character, twelve scores against its being in no name.
cdef enum:  # a score's place is ROLES * kind + role, and the kinds are person, place and organization
    BEGINS
    CONTINUES
    ENDS
    ALONE
    ROLES

cdef enum:
    NAME_KINDS = 3
    LANES = 12
    STEPS = 4  # of a score, to one unit of log-odds
    FORBIDDEN = -128


cdef inline void forbid(signed char* scores, int role) noexcept nogil:
    scores[role] = scores[ROLES + role] = scores[2 * ROLES + role] = FORBIDDEN


cdef inline void forbid_edge(signed char* scores) noexcept nogil:
    """No name may start or end before this character, which is not the text's first."""
    forbid(scores, BEGINS)
    forbid(scores, ALONE)
    forbid(scores - LANES, ENDS)
    forbid(scores - LANES, ALONE)
