"""One rule, and its line in a rule file."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from fastseg.errors import SettingError
from fastseg.rules._arcs import CLAUSE_ENDS
from fastseg.rules._where import Where, check_value, parse_where, quoted, unquoted

PHASE = "phase"
ACTIONS = ("reward", "penalize", "forbid", "add")
RELATIONS = ("after", "before", "inside", "across")
MAX_AMOUNT = 1000
# Without PART, SYM and X, which are as likely to be the user's own tags for parts and symptoms.
_UNIVERSAL_TAGS = re.compile(
    "ADJ|ADP|ADV|AUX|[CS]CONJ|DET|INTJ|NOUN|NUM|PRON|PROPN|PUNCT|VERB", re.IGNORECASE
)
_SEPARATOR = re.compile(rf"(?!(?<=\d),\d)[\s{CLAUSE_ENDS}]")
_WORD = re.compile(r'(?:"[^"]*"|[^\s"])+|"')


class Rule(NamedTuple):
    action: str
    amount: float
    parts: tuple[Where, ...]  # only `add` has more than one
    context: Mapping[str, Where]  # by relation
    tag: str | None  # of the added edge

    def __str__(self) -> str:
        words = (
            [self.action] if self.action == "forbid" else [self.action, str(self.amount).removesuffix(".0")]
        )
        words.append(" + ".join(map(str, self.parts)))
        words += (f"{relation} {where}" for relation, where in self.context.items())
        return " ".join([*words, "as", quoted(self.tag)] if self.tag else words)


def make_rule(
    action: str,
    amount: float,
    parts: Sequence[Where | str],
    context: Mapping[str, Where | str],
    tag: str | None = None,
) -> Rule:
    least = -MAX_AMOUNT if action == "add" else 0
    if not least <= amount <= MAX_AMOUNT:
        raise SettingError(f"the amount of {action} must be from {least} to {MAX_AMOUNT}, not {amount:g}")
    if not parts:
        raise SettingError(f"{action} needs an edge")
    if action != "add" and (len(parts) > 1 or tag is not None):
        raise SettingError('only add takes + and as; for a plus sign or the word as, write "+" or "as"')
    if unknown := set(context).difference(RELATIONS):
        raise TypeError(f"unknown keyword {min(unknown)!r}: choose from {', '.join(RELATIONS)}")
    if tag is not None:
        check_value("tag", tag)
    wheres = {relation: _where(context[relation]) for relation in RELATIONS if relation in context}
    return Rule(action, float(amount), tuple(map(_where, parts)), wheres, tag)


def check_meaning(rule: Rule, added_tags: Container[str | None]) -> None:
    """Refuse a rule that is well formed, but could never apply as its writer means."""
    for where in (*rule.parts, *rule.context.values()):
        for tag in (tag for field, _, tags in where._conditions if field == "tag" for tag in tags):
            if _UNIVERSAL_TAGS.fullmatch(tag) and tag not in added_tags:
                raise SettingError(
                    f"rules match PKU tags, such as n*, v and a, not {tag}; "
                    f"for a tag of your own, write {tag}*"
                )
    for where in rule.parts if rule.action == "add" else ():
        if any(map(_SEPARATOR.search, where._values("text"))) or where._values("kind") == ("space",):
            raise SettingError(
                f"an added edge cannot hold whitespace or one of {CLAUSE_ENDS} as {where} does: "
                "make it a user word or a pattern"
            )


def parse_line(line: str, strict: bool) -> Rule | str | None:
    """A rule, PHASE, or None for a blank line or a comment."""
    words = _words(line)
    if not words:
        return None
    action = words.pop(0).lower()
    if action == PHASE:
        if len(words) > 1:
            raise SettingError("phase stands on its own line, with at most a name")
        return PHASE
    if action not in ACTIONS:
        raise SettingError(f"a line starts with {', '.join(ACTIONS)} or {PHASE}, not {action[:40]!r}")
    amount = 0.0
    if action != "forbid":
        try:
            amount = float(words.pop(0))
        except (IndexError, ValueError):
            raise SettingError(f"{action} needs a number first, as in `{action} 2 研究`") from None
    parts, context, tag = [], {}, None
    for keyword, group in _groups(action, words):
        if keyword in context or (keyword == "as" and tag is not None):
            raise SettingError(f"{keyword} is given twice")
        if keyword == "as":
            if len(group) > 1:
                raise SettingError("as takes one tag")
            tag = unquoted(group[0])
        elif keyword in RELATIONS:
            context[keyword] = parse_where(group, strict)
        elif context:
            raise SettingError("a neighbour is one edge: + joins only the parts of an added edge")
        else:
            parts.append(parse_where(group, strict))
    return make_rule(action, amount, parts, context, tag)


def _words(line: str) -> list[str]:
    words = []
    for match in _WORD.finditer(line):
        if match[0].startswith(("#", "＃")):
            break
        if match[0] == '"':
            raise SettingError('a quote is not closed; inside quotes, "" stands for one')
        words.append(match[0])
    return words


def _groups(action: str, words: list[str]) -> list[tuple[str, list[str]]]:
    """Each keyword with the words up to the next one."""
    groups: list[tuple[str, list[str]]] = [(action, [])]
    for word in words:
        if word in (*RELATIONS, "as", "+"):
            groups.append((word, []))
        else:
            groups[-1][1].append(word)
    for keyword, group in groups:
        if not group:
            raise SettingError(f"{keyword} needs {'a tag' if keyword == 'as' else 'a text or a condition'}")
    return groups


def _where(edge: Where | str) -> Where:
    return edge if isinstance(edge, Where) else Where(edge)
