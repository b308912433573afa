"""Text in which a common word spans a cut, so that the words alone mislead."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from lexicons.recipe.entries import Entries
from lexicons.recipe.labels.corpus import Labelled
from lexicons.recipe.labels.evidence import HAN_WORD
from lexicons.recipe.made.spellings import CHAIN_WORD_COUNT, Pool
from lexicons.recipe.made.swaps import PEOPLED_TEXTS, PRONOUNS, Clause, Swapper, clauses_of

SPEECHES, HIDDEN_NAMES, RUNS = 9_000, 5_000, 6_000
RARE_COUNT = 40  # a word that is met less often is more likely an accident
SPEECH_VERBS = "道,道,道,道,道,笑道,问道,说道,喝道,叫道,答道,便 道,又 道,大怒 道,曰,说,问,答"
_ROLES = "被告人 被害人 证人 原告 被告 嫌疑人 上诉人 男子 女子 路人 司机 村民 同案犯 妻子 民警 与 对 将 ,"
_FUNCTION_SURNAMES = "于向常时和应都曾成方来明全任将从同连"
_LOCALIZERS = frozenset("上下里中内外前后")


def _clauses(texts: Sequence[Labelled], prefixes: tuple[str, ...]) -> list[Clause]:
    return [clause for text in texts if text.name.startswith(prefixes) for clause in clauses_of(text, 1)]


def speeches(swapper: Swapper, texts: Sequence[Labelled]) -> Iterator[list[str]]:
    """A name, a verb of speech, and words that fiction puts in quotes."""
    generator, clauses = swapper.random, _clauses(texts, ("fiction",))
    rows = [[word for word, _ in clause] for clause in clauses]
    quoted = [row[row.index("“") :][:4] for row in rows if "“" in row]
    for _ in range(SPEECHES):
        name = swapper.spellings.chinese_name() if generator.random() < 0.8 else swapper.listed["nr"]()
        before = generator.choice((["。"], ["。", "”"], [","], [], ["只", "听"], ["那"]))
        verb = generator.choice(SPEECH_VERBS.split(",")).split()
        yield [*before, name, *verb, *generator.choice(":::,"), *generator.choice(quoted)]


def common_names(swapper: Swapper, entries: Entries, texts: Sequence[Labelled]) -> Iterator[list[str]]:
    """A listed name of two characters, before words that real text puts after a person: 张华/为人."""
    evidence, names = swapper.evidence, defaultdict[str, list[str]](list)
    for word, tag in zip(entries.words, entries.tags, strict=True):
        is_name = tag == evidence.jieba.tags.get(word) == "nr" and word not in evidence.cedict
        if len(word) == 2 and is_name and word[0] in evidence.surnames:
            names[word[1]].append(word)
    traps = defaultdict[str, dict[str, float]](dict)
    for word, count in evidence.jieba.counts.items():
        if len(word) == 2 and count >= CHAIN_WORD_COUNT:
            for name in names[word[0]]:
                traps[word[1]][name] = (min(count, 5000) * evidence.jieba.counts[name]) ** 0.5
    pools = {following: Pool(swapper.random, weights) for following, weights in traps.items()}
    for clause in _clauses(texts, (*PEOPLED_TEXTS, "fiction", "dialogue")):
        words = [word for word, _ in clause]
        for at, word in enumerate(words[:-2]):
            if word in (*PRONOUNS, "我", "你") and words[at + 1][0] in pools and len(words[at + 1]) > 1:
                before = words[max(at - 2, 0) : at] * swapper.random.randint(0, 1)
                yield [*before, pools[words[at + 1][0]](), *words[at + 1 : at + 4]]


def hidden_names(swapper: Swapper, texts: Sequence[Labelled]) -> Iterator[list[str]]:
    """As courts and the news print them. Some surnames are function words too."""
    generator = swapper.random
    rows = [[word for word, _ in clause] for clause in _clauses(texts, ("judgments",))]
    sequels = [
        row[at + 1 : at + 4] for row in rows for at, word in enumerate(row) if word[1:] in ("某", "某某")
    ]
    for _ in range(HIDDEN_NAMES):
        role = generator.choice(_ROLES.split())
        is_tricky = len(role) > 1 and generator.random() < 0.6
        surname = generator.choice(_FUNCTION_SURNAMES) if is_tricky else swapper.spellings.surname()
        sequel = generator.choice(sequels)
        # Not 于/某/日 or 向/某/公司.
        if sequel and (not is_tricky or swapper.evidence.jieba.tags.get(sequel[0], "n")[0] not in "nmqt"):
            yield [role, surname + generator.choice(("某", "某某")), *sequel]


def runs(swapper: Swapper, entries: Entries) -> Iterator[list[str]]:
    """One character many times over, which is never one long word."""
    doubled = [word[0] for word in entries.words if 2 <= len(word) == word.count(word[0])]
    tripled = [word[0] for word in entries.words if 3 <= len(word) == word.count(word[0])]
    for _ in range(RUNS):
        character = swapper.random.choice(swapper.random.choice((doubled, tripled)))
        if HAN_WORD.match(character):
            yield [character * 2, *character * swapper.random.randint(3, 8), character * 2]


def verbs_after_places(swapper: Swapper, entries: Entries, texts: Sequence[Labelled]) -> Iterator[list[str]]:
    """Real phrases such as 在/墙/上/挂/画, with a verb that makes a rare word with the localizer."""
    seen = Counter(dict(zip(entries.words, entries.seen.tolist(), strict=False)))
    verbs = {word for word, tag in zip(entries.words, entries.tags, strict=True) if tag == "v"}
    choices = defaultdict[str, dict[str, float]](dict)
    for word in entries.words:
        if len(word) == 2 and word[0] in _LOCALIZERS and word[1] in verbs and seen[word] < RARE_COUNT:
            choices[word[0]][word[1]] = seen[word[1]] ** 0.5 + 1e-9
    pools = {localizer: Pool(swapper.random, weights) for localizer, weights in choices.items()}
    for clause in _clauses(texts, ("tech", "headlines", "fiction", "recipes", "forum", "reviews")):
        words = [word for word, _ in clause]
        for at in range(2, len(words) - 2):
            if words[at] in pools and clause[at + 1][1] == "v" and "在" in words[max(at - 3, 0) : at - 1]:
                yield [*words[max(at - 3, 0) : at + 1], pools[words[at]](), *words[at + 2 : at + 4]]
