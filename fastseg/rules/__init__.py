"""Rules that reward, penalize, forbid or add edges of the lattice, after Christiansen and Li's CHR grammars.

See docs/rules.md.
"""

from __future__ import annotations

import itertools
import os
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from fastseg.errors import InputError, SettingError
from fastseg.rules._plan import Plan, Scorer
from fastseg.rules._syntax import PHASE, Rule, check_meaning, make_rule, parse_line
from fastseg.rules._where import Where

if TYPE_CHECKING:
    from array import array

    from fastseg.engine.calls.lattices import LatticeSource
    from fastseg.lexicon.mapped import Lexicon

__all__ = ["NOUN_BEFORE_DE", "Rules", "Where"]


class Rules:
    """Ordered phases of rules, for `Segmenter(rules=...)`. Each method returns new Rules.

    Wherever a `Where` is expected, a str stands for that text. The keywords `after` and `before` describe
    the neighbours on the path; `inside` and `across`, another edge that holds this one or partly overlaps it.
    """

    def __init__(self) -> None:
        self._phases: tuple[tuple[Rule, ...], ...] = ((),)
        self._scorer: Scorer | None = None
        self._plans: weakref.WeakKeyDictionary[Lexicon, Plan] = weakref.WeakKeyDictionary()

    @classmethod
    def parse(cls, text: str) -> Rules:
        """Read the text of a rule file. Raises `InputError`."""
        return cls._read(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), "rules")

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], *, encoding: str | None = None, errors: str = "strict"
    ) -> Rules:
        """Read a rule file in any encoding that fastseg detects. Raises `InputError`."""
        from fastseg.files.decoding import read_lines
        from fastseg.files.streams import display_name

        return cls._read(read_lines(path, encoding=encoding, errors=errors), display_name(path))

    def reward(self, amount: float, edge: Where | str, **context: Where | str) -> Rules:
        """Raise the score of the edges that match."""
        return self._with(make_rule("reward", amount, [edge], context))

    def penalize(self, amount: float, edge: Where | str, **context: Where | str) -> Rules:
        """Lower the score of the edges that match."""
        return self._with(make_rule("penalize", amount, [edge], context))

    def forbid(self, edge: Where | str, **context: Where | str) -> Rules:
        """Keep the edges that match off the path, wherever there is another way."""
        return self._with(make_rule("forbid", 0, [edge], context))

    def add(
        self, amount: float, *parts: Where | str, tag: str | None = None, **context: Where | str
    ) -> Rules:
        """Add an edge over adjacent `parts`. It scores `amount` more than the best cut of its own text."""
        return self._with(make_rule("add", amount, parts, context, tag))

    def phase(self) -> Rules:
        """Start the next phase, which sees the lattice as the earlier ones left it."""
        return self._of((*self._phases, ()), self._scorer)

    def with_scorer(self, scorer: Scorer) -> Rules:
        """Last of all, give each ambiguous segment the cut with the highest `scorer(words, score)`."""
        if not callable(scorer):
            raise TypeError(f"a scorer must be callable, not {type(scorer).__name__}")
        return self._of(self._phases, scorer)

    def __len__(self) -> int:
        return sum(map(len, self._phases))

    def __str__(self) -> str:
        """The rule file, which `parse` reads back. It leaves out the scorer."""
        return f"{PHASE}\n".join("".join(f"{rule}\n" for rule in phase) for phase in self._phases)

    def __repr__(self) -> str:
        return f"<Rules: {len(self)} in {len(self._phases)} phase{'s' * (len(self._phases) > 1)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (str(self), self._scorer)

    @classmethod
    def _of(cls, phases: Iterable[Sequence[Rule]], scorer: Scorer | None) -> Rules:
        rules = cls()
        rules._phases, rules._scorer = tuple(map(tuple, phases)), scorer
        return rules

    @classmethod
    def _read(cls, lines: Iterable[str], name: str, strict: bool = True) -> Rules:
        phases: list[list[Rule]] = [[]]
        added_tags = set()
        for number, line in enumerate(lines, 1):
            try:
                parsed = parse_line(line, strict)
                if isinstance(parsed, Rule):
                    added_tags.add(parsed.tag)
                    if strict:
                        check_meaning(parsed, added_tags)
                    phases[-1].append(parsed)
                elif parsed == PHASE:
                    phases.append([])
            except SettingError as error:
                raise InputError(f"{name}: line {number}: {error}") from None
        return cls._of(phases, None)

    def _with(self, rule: Rule) -> Rules:
        rules = self._of((*self._phases[:-1], (*self._phases[-1], rule)), self._scorer)
        check_meaning(rule, {each.tag for each in rules._all()})
        return rules

    def _all(self) -> Iterator[Rule]:
        return itertools.chain(*self._phases)

    def _reads_tags(self) -> bool:
        wheres = (where for rule in self._all() for where in (*rule.parts, *rule.context.values()))
        return any(condition.field == "tag" for where in wheres for condition in where._conditions)

    def _to_text(self) -> str:
        if self._scorer is not None:
            raise SettingError("rules with a scorer cannot be saved in a file, since the scorer is code")
        return str(self)

    def _plan(self, lexicon: Lexicon) -> Plan:
        return self._plans.get(lexicon) or self._plans.setdefault(
            lexicon, Plan(self._phases, self._scorer, lexicon._tables)
        )

    def _finder(self, lexicon: Lexicon) -> Callable[[str], object]:
        """It gives None for a text that no rule can touch."""
        return self._plan(lexicon).finder

    def _best_ends(self, source: LatticeSource, text: str, granularity: int | None = None) -> array[int]:
        return self._plan(source.lexicon).best_ends(source, text, granularity)

    def _best_cuts(
        self, source: LatticeSource, text: str, count: int, cut: list[str]
    ) -> list[tuple[list[str], float]]:
        from fastseg.engine.calls.nbest import checked_count

        return self._plan(source.lexicon).best_cuts(source, text, checked_count(text, count), cut)


def _restore(text: str, scorer: Scorer | None) -> Rules:
    """Stored rules open as they are, even those that a file may no longer hold."""
    return Rules._of(Rules._read(text.split("\n"), "rules", strict=False)._phases, scorer)


NOUN_BEFORE_DE = Rules().reward(2, Where(tag="n*"), before="的")
