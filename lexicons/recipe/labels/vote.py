"""The vote: the path through a text that best agrees with the teachers, the word counts and the lists.

A cut scores what the teachers say of its gap. A word scores its frequency, and more for each list that has
it. The weights were chosen on the everyday dev sentences.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.categories import TITLES
from lexicons.recipe.labels import teachers
from lexicons.recipe.labels.conventions import settled
from lexicons.recipe.labels.evidence import VERDICTS, Evidence, folded
from lexicons.recipe.labels.spans import LONGEST, WordFinder, best_starts, word_lengths, words_of
from lexicons.recipe.labels.texts import Text
from lexicons.recipe.neural.states import main_scores

_NAME_DOT = re.compile(r"(?<=[\u3400-\u9fff])[·•‧・](?=[\u3400-\u9fff])")
_HIDDEN_NAME = re.compile(r"某(?:某|[甲乙丙丁戊])?|[x×*]{1,2}(?![a-z\d×*])")  # as courts print given names
_SPEECH = re.compile(r"(?<=[\u3400-\u9fff]{2})[道曰](?=[:,]?[“「])")
_NEVER, _SUREST = -100, 6
# Standards differ on these, and the lists have them at random. wapic is consistent.
_MATTER_OF_STANDARD = re.compile(
    """第?[〇零一二两三四五六七八九十百千万亿几半数]+多?.{1,2}  # a number and its unit
    |[这那哪每各该此某首不没很更最只还就大小].  # a function word, or big or small, and one character
    |.[到出进入给为于在上下起来去回成完好掉住着死至往过了的得是有]  # a verb and its complement
    |..[了的着于]|.[不得].|[亿万]元""",
    re.X,
)


class Weights(NamedTuple):
    wapic: float = 3
    lac_seg: float = 1.5
    lac_tags: float = 1
    built: float = 0.7  # of a logit
    neural: float = 1.2
    cut: float = 0.7
    frequency: float = 0.3  # of the logarithm of a word's share of the text
    unknown: float = -17  # that logarithm for an unknown character
    unknown_step: float = -3.5  # and for each further character of an unknown word
    listed: float = 0.85  # for each list that has the word, up to three
    long_listed: float = 0.3  # in its place for four characters or more, which are often compounds
    vouched: float = 1.5  # for each gap inside an idiom or a word of the vocabulary
    judged: float = 2  # for each gap inside a string judged to be a word
    person: float = 1.5  # for a span that LAC calls a personal name


MANDARIN = Weights()
CANTONESE = Weights(wapic=1.2, lac_seg=1, lac_tags=0.4, built=0, cut=0.9, listed=0.7, person=0.5)


def never_words(evidence: Evidence) -> set[str]:
    """Each is two words by our conventions: 王/先生, and as jieba's list has them, 宋江/道 and 亚太/地区."""
    titles, tags = [title for title in folded(TITLES).split() if len(title) > 1], evidence.jieba.tags
    listed = [word for word in (*evidence.jieba.counts, *evidence.cutword.counts) if len(word) > 2]
    speakers = {word for word in listed if word[-1] in "道曰" and tags.get(word, "")[:2] == "nr"}
    speakers |= {word for word in listed if word[-1] in "道曰" and tags.get(word[:-1], "")[:2] == "nr"}
    return {
        *(surname + title for surname in evidence.surnames for title in titles),
        *(word for word in speakers - evidence.titles if word[0] in evidence.surnames),
        *(word for word in listed if len(word) > 3 and word.endswith("地区")),
    }


class Opinions(NamedTuple):
    """A text, folded, and what the conventions and each teacher say of the gap before each character."""

    text: str
    fixed: NDArray
    cuts: NDArray
    wapic: NDArray
    lac_seg: NDArray
    lac_tags: NDArray
    built: NDArray  # the score of the model that is to be replaced, as a logit
    neural: NDArray  # a logit, or NaN where that teacher was not asked

    @classmethod
    def of(cls, source: Text, cache: Path) -> Opinions:
        from fastseg.neural.gaps import WEIGHT  # these need PyTorch
        from lexicons.recipe.neural.logits import logits

        text, asked = folded(source.text), (teachers.wapic_starts, teachers.lac_seg_starts, teachers.lac_tags)
        wapic, lac_seg, lac_tags = (source.ask(teacher, cache / "teachers") for teacher in asked)
        built = main_scores(text)[:-1] / np.float32(WEIGHT)
        return cls(text, *settled(text), wapic, lac_seg, lac_tags, built, logits(source, cache))

    def wapic_words(self) -> list[str]:
        return words_of(self.text, self.fixed | (self.wapic > 0))


class Vote:
    """`counts` are those of wapic's words in text of the same language."""

    def __init__(
        self, evidence: Evidence, counts: Counter[str], cantonese: bool, weights: Weights | None = None
    ) -> None:
        self.weights = weights or (CANTONESE if cantonese else MANDARIN)
        vocabulary = evidence.vocabulary | (evidence.cantonese_vocabulary if cantonese else set())
        judged, apart, ambiguous = (evidence.judged(verdict, cantonese=cantonese) for verdict in VERDICTS[:3])
        apart |= never_words(evidence)
        jieba, cutword = evidence.jieba.counts, evidence.cutword.counts
        names = {name for name in evidence.names if len(name) > 2}
        whole = (evidence.idioms | vocabulary | judged | names) - apart - ambiguous
        lists = [jieba, cutword, evidence.cedict, evidence.places, evidence.names, *[vocabulary, judged] * 2]
        shares = [(counts, 1), (cutword, 0.45), (jieba, 0.06), (evidence.cedict, 1), (whole, 5)]
        if cantonese:
            spoken = Counter(word for row in evidence.hkcancor for word, _ in row)
            lists += [evidence.rime, spoken]
            shares = [(counts, 3), (spoken, 60), (cutword, 0.1), (evidence.rime, 10), (whole, 50)]
        self.words = list(set().union(*lists, counts, whole, apart, ambiguous, evidence.lettered))
        self.surnames = evidence.surnames
        self.ids = {word: number for number, word in enumerate(self.words, 1)}
        self.finder = WordFinder(self.words)
        self.lengths = np.array([0, *map(len, self.words)])
        frequencies = sum(share * self.column(source) for source, share in shares) + 1e-9
        self.log_shares = np.log(frequencies / frequencies.sum())
        self.listings = sum(self.column(source) > 0 for source in lists).clip(max=3) * (self.lengths > 1)
        self.listings[self.column(ambiguous) > 0] = 0
        self.whole, self.judged, self.apart = (self.column(words) > 0 for words in (whole, judged, apart))
        self.lettered = self.column(evidence.lettered) > 0
        by_standard = set(filter(_MATTER_OF_STANDARD.fullmatch, self.words)) - whole - evidence.places
        self.deferred = self.column(() if cantonese else by_standard | ambiguous) > 0
        self.compound = (self.lengths > 2) & (self.listings > 1) & ~self.apart & (not cantonese)
        # A word of two characters may stand by accident, unless its uses in the text were judged.
        self.always_joined = self.lettered | self.whole & (self.judged | (self.lengths > 2))

    def column(self, source: Iterable[str]) -> NDArray:
        """A list's count of each word, or 1 for each word of a set."""
        column = np.zeros(len(self.words) + 1, np.float32)
        column[[self.ids[word] for word in source]] = (
            list(source.values()) if isinstance(source, Mapping) else 1
        )
        return column

    def starts(self, opinions: Opinions) -> NDArray:
        found = self.finder.find(opinions.text)
        starts = best_starts(self._scores(opinions, found), opinions.fixed)
        starts = np.where(opinions.fixed, opinions.cuts, starts)
        self._follow_wapic(starts, found, np.where(opinions.fixed, opinions.cuts, opinions.wapic > 0))
        self._rejoin(starts, found)
        _join_dotted_names(starts, opinions)
        self._join_hidden_names(starts, opinions)
        _part_speakers(starts, opinions)
        return starts

    def _scores(self, opinions: Opinions, found: NDArray) -> NDArray:
        weights = self.weights
        unknown = weights.unknown + weights.unknown_step * np.arange(LONGEST, dtype=np.float32)
        by_word = weights.frequency * np.maximum(self.log_shares, unknown[self.lengths.clip(1, LONGEST) - 1])
        by_word += np.where(self.lengths < 4, weights.listed, weights.long_listed) * self.listings
        by_word += np.where(self.judged, weights.judged, weights.vouched) * self.whole * (self.lengths - 1)
        by_word[self.apart] = _NEVER
        scores = by_word.astype(np.float32)[found]
        np.copyto(scores, weights.frequency * unknown[:, None], where=found == 0)

        lengths = word_lengths(opinions.lac_tags > 0)
        names = np.flatnonzero((opinions.lac_tags == teachers.PERSON) & (lengths > 1) & (lengths <= LONGEST))
        scores[lengths[names] - 1, names] += weights.person
        scores += (
            weights.cut
            + weights.wapic * (opinions.wapic / teachers.CERTAIN - 0.5)
            + weights.lac_seg * (opinions.lac_seg / teachers.CERTAIN - 0.5)
            + weights.lac_tags * ((opinions.lac_tags > 0) - 0.5)
            + weights.built * opinions.built.clip(-_SUREST / 2, _SUREST / 2)
            + weights.neural * np.nan_to_num(opinions.neural).clip(-_SUREST, _SUREST)
        ).astype(np.float32)
        return scores

    def _follow_wapic(self, starts: NDArray, found: NDArray, wapic: NDArray) -> None:
        """Between two cuts that both make, take wapic's size of word if that is a matter of standard."""
        shared = starts & wapic
        places = np.flatnonzero(shared)
        lengths = word_lengths(shared)[places]
        ids = found[lengths.clip(max=LONGEST) - 1, places] * (lengths <= LONGEST)
        ours_whole, theirs_whole = (word_lengths(each)[places] == lengths for each in (starts, wapic))
        followed = np.repeat(ours_whole & self.deferred[ids] | theirs_whole & self.compound[ids], lengths)
        starts[followed] = wapic[followed]

    def _rejoin(self, starts: NDArray, found: NDArray) -> None:
        """Join the neighbours that spell a sure word, the longest first."""
        for length in range(LONGEST, 1, -1):
            places = np.flatnonzero(self.always_joined[found[length - 1]] & starts)
            places = places[places + length < len(starts)]
            places = places[starts[places + length] & starts[places[:, None] + np.arange(1, length)].any(1)]
            for start in places.tolist():
                if starts[start]:
                    starts[start + 1 : start + length] = False

    def _join_hidden_names(self, starts: NDArray, opinions: Opinions) -> None:
        for match in _HIDDEN_NAME.finditer(opinions.text, 1):
            start, end = match.start() - 1, match.end()
            is_name = opinions.lac_tags[start] == teachers.PERSON and opinions.text[start] in self.surnames
            if is_name and starts[start] and starts[end]:
                starts[start + 1 : end] = False


def _part_speakers(starts: NDArray, opinions: Opinions) -> None:
    """The teachers take the verb for the end of a name. No verb of speech has three characters."""
    for match in _SPEECH.finditer(opinions.text):
        verb = match.start()
        if (
            not starts[verb - 1 : verb + 1].any()
            and teachers.PERSON in opinions.lac_tags[max(verb - 3, 0) : verb]
        ):
            starts[verb] = True


def _join_dotted_names(starts: NDArray, opinions: Opinions) -> None:
    lac_starts = np.flatnonzero(opinions.lac_tags)
    for match in _NAME_DOT.finditer(opinions.text):
        dot = match.start()
        beside = lac_starts[np.searchsorted(lac_starts, [dot - 1, dot + 1], "right") - 1]
        if (opinions.lac_tags[beside] == teachers.PERSON).all():
            starts[beside[0] + 1 : dot] &= opinions.fixed[beside[0] + 1 : dot]
            starts[dot : dot + 2] = False
