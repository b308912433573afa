"""Marks the edges of a clause with the rules that concern them, and makes those that rules add."""
import re
from collections import defaultdict

from fastseg.rules._arcs cimport Arc, Effect, Text, joined, new_arc

from fastseg.limits import MAX_WORD_LENGTH
from fastseg.rules._arcs import ADDED, GUESSES
from fastseg.rules._search import FORBIDDEN, Search
from fastseg.rules._where import lengths_of


cdef enum:
    UNIT = 1 << 16  # amounts are rounded to the kernels' grid, on which sums are exact and ties are ties

cdef enum Field:  # in the order of FIELDS in _where.py
    TEXT
    KIND
    LENGTH
    REGEX
    TAG


cdef class Test:
    """A `Where`, with its texts folded as one lexicon folds them."""
    cdef list conditions
    cdef tuple texts, regexes  # a matching edge has one of the texts and matches the regex, if there are any

    def __init__(self, where, fold):
        self.texts = tuple(map(fold, where._values("text")))
        self.regexes = tuple(map(re.compile, where._values("regex")))
        self.conditions = []
        for field, negated, values in where._conditions:
            if field == "text":
                self.conditions.append((TEXT, negated, frozenset(map(fold, values))))
            elif field == "kind":
                self.conditions.append((KIND, negated, values))
            elif field == "length":
                self.conditions.append((LENGTH, negated, list(map(lengths_of, values))))
            elif field == "regex":
                self.conditions.append((REGEX, negated, re.compile(values[0])))
            else:
                prefixes = tuple([value.removesuffix("*") for value in values if value.endswith("*")])
                self.conditions.append((TAG, negated, (values, prefixes)))

    cdef bint matches(self, Arc arc) except -1:
        cdef Field field
        cdef bint negated, holds
        for field, negated, values in self.conditions:
            if field == TEXT:
                holds = arc.whole.folded[arc.start:arc.end] in values
            elif field == KIND:
                holds = arc.kind in values
            elif field == LENGTH:
                holds = any([arc.end - arc.start in lengths for lengths in values])
            elif field == REGEX:
                holds = values.fullmatch(arc.text) is not None
            else:
                tag = arc.tag
                holds = tag and (tag in values[0] or tag.startswith(values[1]))
            if holds == negated:
                return False
        return True

    cdef dict reach(self, clause, list others, starts):
        """Where a part may end, by where it starts. A text or a regex also matches where no edge is yet."""
        cdef Arc arc = clause.plain[0]
        cdef Text whole = arc.whole
        cdef Py_ssize_t position, start = arc.start, end = clause.plain[len(clause.plain) - 1].end
        cdef set spans = set()
        cdef dict found = {}
        for text in self.texts:
            position = whole.folded.find(text, start, end)
            while position >= 0:
                spans.add((position, position + len(text)))
                position = whole.folded.find(text, position + 1, end)
        if self.texts and starts is None:
            starts = {span[0] for span in spans}
        for regex in self.regexes:
            matches = regex.finditer(whole.text[start:end])
            spans.update([(start + match.start(), start + match.end()) for match in matches if match[0]])
        cdef list arcs = [arc for arc in others if starts is None or arc.start in starts]
        if spans:
            spans.difference_update([(arc.start, arc.end) for arc in arcs])
            arcs += [new_arc(whole, start, end, 0, "other", ()) for start, end in spans]
        for arc in arcs:
            if arc.end - arc.start <= MAX_WORD_LENGTH and self.matches(arc):
                found.setdefault(arc.start, set()).add(arc.end)
        return found


cdef class Matcher(Effect):
    """A rule made ready for one lexicon."""
    cdef readonly object rule
    cdef int phase
    cdef bint is_absolute  # it forbids an edge whatever its neighbours are
    cdef list parts
    cdef Test after, before, inside, across

    def __init__(self, rule, int phase, fold):
        self.rule, self.phase, self.parts = rule, phase, [Test(where, fold) for where in rule.parts]
        context = {relation: Test(where, fold) for relation, where in rule.context.items()}
        self.after, self.before, self.inside, self.across = map(
            context.get, ("after", "before", "inside", "across")
        )
        self.adds = rule.action == "add"
        self.needs_previous, self.needs_next = self.after is not None, self.before is not None
        self.amount = round(rule.amount * UNIT) / UNIT * (-1 if rule.action == "penalize" else 1)
        if rule.action == "forbid":
            self.amount, self.is_absolute = FORBIDDEN, not (self.needs_previous or self.needs_next)

    cdef mark_targets(self, list arcs, list others):
        """`others` is the lattice in which `inside` and `across` look."""
        cdef Arc arc = arcs[0]
        cdef str folded = arc.whole.folded
        # A look at the text spares most edges the tests, of which the tag's is dear.
        if self.needs_previous and self.after.texts:
            arcs = [arc for arc in arcs if folded.endswith(self.after.texts, 0, arc.start)]
        if self.needs_next and self.before.texts:
            arcs = [arc for arc in arcs if folded.startswith(self.before.texts, arc.end)]
        for arc in self.placed([arc for arc in arcs if (<Test>self.parts[0]).matches(arc)], others):
            arc.targets += (self,)

    cpdef mark_neighbours(self, list arcs):
        cdef Arc arc
        for arc in arcs:
            if self.needs_previous and self.after.matches(arc):
                arc.as_previous += (self,)
            if self.needs_next and self.before.matches(arc):
                arc.as_next += (self,)

    cdef list additions(self, clause, list others):
        """The edges that the rule adds, given the edges `others` to build from."""
        cdef dict spans = (<Test>self.parts[0]).reach(clause, others, None), reach, by_start = {}
        cdef Test part
        cdef Arc arc
        for part in self.parts[1:]:
            reach = part.reach(clause, others, {end for ends in spans.values() for end in ends})
            spans = {
                start: {far for end in ends for far in reach.get(end, ()) if far - start <= MAX_WORD_LENGTH}
                for start, ends in spans.items()
            }
        cdef list added = []
        if any(spans.values()):
            for arc in <list>clause.arcs:
                if arc.kind is not ADDED:
                    by_start.setdefault(arc.start, []).append(arc)
            for start, ends in sorted(spans.items()):
                added += over_best_cuts(by_start, start, ends)
        for arc in added:
            arc.targets, arc.given_tag = (self,), self.rule.tag or ""
        return self.placed(added, others)

    cdef list placed(self, list arcs, list others):
        cdef Test test
        cdef Arc other
        for test, holds in (self.inside, _is_inside), (self.across, _is_across):
            if arcs and test is not None:
                covering = defaultdict(list)
                for other in others:
                    for position in range(other.start, other.end) if test.matches(other) else ():
                        covering[position].append(other)
                arcs = [
                    arc for arc in arcs
                    if any([holds(arc, other) for other in covering[arc.start] + covering[arc.end - 1]])
                ]
        return arcs


def _is_inside(Arc arc, Arc other):
    return other.start <= arc.start and arc.end <= other.end and arc.end - arc.start < other.end - other.start


def _is_across(Arc arc, Arc other):
    return other.start < arc.start < other.end < arc.end or arc.start < other.start < arc.end < other.end


cdef list over_best_cuts(dict by_start, Py_ssize_t start, set ends):
    """An edge from `start` to each end, made of the best row of edges there.

    No row ends inside an atom or holds a forced word, so an added edge breaks neither.
    """
    cdef dict rows = {start: (0.0, [])}
    cdef Arc arc
    for position in range(start, max(ends) if ends else 0):
        if position in rows:
            score, row = rows[position]
            for arc in by_start.get(position, ()):
                is_forced = arc.kind == "user" and len(by_start[position]) == 1
                if not is_forced and (arc.end not in rows or score + arc.score > rows[arc.end][0]):
                    rows[arc.end] = score + arc.score, [*row, arc]
    return [joined(rows[end][1], ADDED) for end in sorted(ends) if end in rows]


def apply_rules(list matchers, clause, bint has_language_model):
    """Add edges to the clause, and mark each edge with the rules that concern it. They come in order."""
    cdef list arcs = clause.arcs, beside = clause.left + clause.right, inherited, added, phase
    cdef dict phases = {}
    cdef Matcher matcher
    cdef Arc arc
    for matcher in matchers:
        phases.setdefault(matcher.phase, []).append(matcher)
    for phase in phases.values():
        inherited = [arc for arc in arcs if not (arc.targets and is_gone(arc))]
        added = [arc for matcher in phase if matcher.adds for arc in matcher.additions(clause, inherited)]
        arcs += added
        for matcher in phase:
            if not matcher.adds:
                matcher.mark_targets(arcs + beside, inherited + added)
    for matcher in matchers:
        if matcher.needs_previous or matcher.needs_next:
            matcher.mark_neighbours(arcs + beside)
    if any([matcher.amount < 0 and not matcher.adds for matcher in matchers]):
        drop_evasions(clause, has_language_model)


cdef bint is_gone(Arc arc) except -1:
    return any([(<Matcher>rule).is_absolute for rule in arc.targets])


cpdef bint is_favoured(arcs) except -1:
    cdef Arc arc
    cdef Effect rule
    for arc in arcs:
        for rule in arc.targets:
            if rule.adds or rule.amount > 0:
                return True
    return False


cdef drop_evasions(clause, bint has_language_model):
    """A token that rules push off the path is cut smaller, or yields to a known word that overlaps it.

    The cheapest way round such a rule is often to glue the token, or the neighbour that the rule names, to
    the next one. No one means that, so those edges go.
    """
    cdef list arcs = clause.arcs, path = clause.left + clause.plain + clause.right
    cdef Arc arc, token
    cdef Matcher rule
    cdef dict guarded = {}  # by position, the end of a token there that no longer word may swallow
    cdef set borders = set(), spans = None
    for index, rules in enumerate(Search.applying(path)):
        token = path[index]
        for rule in rules:
            if rule.amount >= 0:
                continue
            spans = spans or {(arc.start, arc.end) for arc in arcs}
            if any([(token.start, end) in spans for end in range(token.start + 1, token.end)]):
                borders.update((token.start, token.end))
                borders.add(path[index - rule.needs_previous].start)
                borders.add(path[index + rule.needs_next].end)
                # A language model weighs a known word that holds the token, and `inside` asks for one.
                if not has_language_model and rule.inside is None:
                    guarded[token.start] = token.end
    if borders:
        arcs[:] = [arc for arc in arcs if not is_evasion(arc, borders, guarded) or is_favoured((arc,))]


cdef bint is_evasion(Arc arc, set borders, dict guarded) except -1:
    if borders.isdisjoint(range(arc.start + 1, arc.end)):
        return False
    if arc.kind in GUESSES:
        return True
    return any([guarded.get(position, arc.end + 1) <= arc.end for position in range(arc.start, arc.end)])
