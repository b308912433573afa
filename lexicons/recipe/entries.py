"""The lexicon's words, with their counts and tags, and the classes whose weights they share."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import language_model
from fastseg.compiler.language_model import PSEUDO_WORDS, Counts
from lexicons.recipe.categories import word_categories
from lexicons.recipe.labels.corpus import TAGS, Labelled
from lexicons.recipe.labels.evidence import HAN_WORD, Evidence
from lexicons.recipe.labels.spans import WordFinder
from lexicons.recipe.labels.texts import PRIVATE
from lexicons.recipe.labels.vote import never_words
from lexicons.sources.standard import Sources

LEAST_WORD_COUNT = 2
LEAST_PURITY = 0.3  # of a string's occurrences, the share that must be words if no list has it
BIGRAM_COUNT = 350_000
VOCABULARY_COUNT = 10  # stands for the count of a word that neither dictionary has
CUTWORD_TAGS = {"NN": "n", "NR": "nz", "VV": "v", "AD": "d", "CD": "m", "NT": "t", "VA": "a", "JJ": "b"}


def dictionary_words(evidence: Evidence) -> list[str]:
    """The Han words of more than one character in jieba's and cutword's lists."""
    words = {*evidence.jieba.counts, *evidence.cutword.counts}
    return sorted(word for word in words if len(word) > 1 and HAN_WORD.fullmatch(word))


def vouched_words(evidence: Evidence) -> set[str]:
    words = {word for kind in evidence.kinds.values() for word in kind.words}
    return words | evidence.judged("word") | evidence.judged("word", cantonese=True)


def _is_factoid(word: str) -> bool:
    return word[0].isdigit() or word[-1].isdigit() or (word.isascii() and any(map(str.isalpha, word)))


def _is_visible(word: str) -> bool:
    return not any(
        unicodedata.category(character) in ("Cc", "Cf", "Co", "Cs", "Mn", "Me") for character in word
    )


class Entries:
    """`inner_cuts` says how the vote cuts each dictionary word. Columns go by a word's place in `words`."""

    def __init__(self, texts: Sequence[Labelled], evidence: Evidence, inner_cuts: Mapping[str, int]) -> None:
        self.evidence, self.inner_cuts, self.vouched = evidence, inner_cuts, vouched_words(evidence)
        numbers: dict[str, int] = {}
        streams, tags, lengths = [], [], []
        for labelled in texts:
            words, lines, lac_tags = labelled.words()
            streams.append(np.array([numbers.setdefault(word, len(numbers)) for word in words]))
            tags.append(lac_tags)
            lengths.append(np.bincount(lines))
        spoken = [word for row in evidence.hkcancor for word, _ in row]
        streams.append(np.array([numbers.setdefault(word, len(numbers)) for word in spoken]))
        tags.append(np.zeros(len(spoken), np.uint8))
        lengths.append(np.array(list(map(len, evidence.hkcancor))))
        stream, met = np.concatenate(streams), list(numbers)
        public = np.concatenate(
            [ids for ids, text in zip(streams, texts, strict=False) if text.name not in PRIVATE]
        )
        counts = (
            np.bincount(ids, minlength=len(met)).tolist() for ids in (stream, np.append(public, streams[-1]))
        )
        self.words = sorted(
            self._chosen(texts, *(Counter(dict(zip(met, each, strict=True))) for each in counts))
        )

        places = {word: place for place, word in enumerate(self.words)}
        start, end, self._unknown, factoid = range(len(places), len(places) + len(PSEUDO_WORDS))
        ids = np.array([places.get(word, factoid if _is_factoid(word) else self._unknown) for word in met])
        stream, borders = ids[stream], np.append(0, np.cumsum(np.concatenate(lengths)))
        self.tags = self._commonest_tags(stream, np.concatenate(tags))
        self._stream = np.insert(stream, np.repeat(borders, 2)[1:-1], np.tile([start, end], len(borders) - 1))
        self.seen = np.bincount(self._stream, minlength=factoid + 1)
        self.seen[self._unknown] = (
            0  # <unk> stands for one unknown character, not for the rare words left out
        )

    def _chosen(self, texts: Sequence[Labelled], seen: Counter[str], public: Counter[str]) -> set[str]:
        evidence = self.evidence
        listed = set(evidence.jieba.counts) | self.vouched
        listed |= {word for word in evidence.cutword.counts if self.inner_cuts.get(word) == 0}
        known = evidence.cedict.union(evidence.idioms, evidence.places, evidence.terms, evidence.rime)
        found = {
            word for word, count in public.items() if count >= LEAST_WORD_COUNT - (word in evidence.titles)
        }
        found |= known & seen.keys()
        # The long lists have names too, and one that only the private texts use may be a private person's.
        names = {
            word for word in (found | evidence.rare_nouns) - self.vouched if word[0] in evidence.surnames
        }
        private = {word for word in names if seen[word] and not public[word] and "某" not in word}
        found, listed = found - private, listed - (private & evidence.rare_nouns)
        found = {word for word in found if not _is_factoid(word) and _is_visible(word)}
        strings = sorted(listed | found)
        finder, counts = WordFinder(strings), np.zeros(len(strings) + 1, np.int64)
        for labelled in texts:
            ids = finder.find(labelled.opinions.text)
            counts += np.bincount(ids[ids > 0], minlength=len(counts))
        self._occurrences = dict(zip(strings, counts[1:].tolist(), strict=True))
        found = {
            word
            for word in found
            if seen[word] >= LEAST_PURITY * self._occurrences[word]
            or len(word) == 1
            or word in self.inner_cuts
        }
        return (listed | found) - never_words(evidence)

    def _commonest_tags(self, stream: NDArray, lac_tags: NDArray) -> list[str]:
        """The vocabulary's tag, or else LAC's in the text, or else a dictionary's."""
        uses = np.bincount(stream * len(TAGS) + lac_tags, minlength=len(self.words) * len(TAGS))
        uses = uses[: len(self.words) * len(TAGS)].reshape(-1, len(TAGS))
        uses[:, 0] = 0
        given = {word: kind.tag for kind in self.evidence.kinds.values() for word in kind.words}
        jieba, cutword = self.evidence.jieba.tags, self.evidence.cutword.tags
        return [
            given.get(word) or TAGS[best] or jieba.get(word) or CUTWORD_TAGS.get(cutword.get(word, ""), "")
            for word, best in zip(self.words, uses.argmax(1).tolist(), strict=True)
        ]

    def sources(self) -> Sources:
        """Without weights."""
        pairs, counts = language_model.count_ngrams(self._stream, 2, len(self.words))
        counts[(pairs == self._unknown).any(1)] = 0
        kept = counts > np.sort(counts)[-min(BIGRAM_COUNT, len(counts))]
        order = np.lexsort(pairs[kept].T[::-1])
        jieba, cutword = self.evidence.jieba.counts, self.evidence.cutword.counts
        listed = [
            jieba[word] or cutword[word] or VOCABULARY_COUNT * (word in self.vouched) for word in self.words
        ]
        nothing = np.zeros(len(PSEUDO_WORDS), np.uint8)
        return Sources(
            [*self.words, *PSEUDO_WORDS],
            np.append(listed, nothing),
            self.seen,
            np.append(word_categories(self.words), nothing),
            [*self.tags, *[""] * len(PSEUDO_WORDS)],
            Counts(pairs[kept][order], counts[kept][order]),
            None,
        )

    def classes(self) -> tuple[list[NDArray], NDArray]:
        """The columns of classes, and the chance that a word counts as unknown in training.

        How a rare word was labelled must not show in its class: that would tell the answer in training only.
        """
        evidence, seen = self.evidence, self.seen[: len(self.words)]

        def column(source: Mapping[str, int]) -> NDArray:
            return np.array([source.get(word, 0) for word in self.words])

        def among(words: set[str]) -> NDArray:
            return np.array([word in words for word in self.words])

        def band(counts: NDArray, base: float) -> NDArray:
            return np.ceil(np.log(counts + 1) / np.log(base)).astype(np.int64).clip(max=7)

        def numbered(*columns: NDArray | list[str]) -> NDArray:
            numbers = np.zeros(len(self.words), np.int64)
            for values in columns:
                kinds, places = np.unique(values, return_inverse=True)
                numbers = numbers * len(kinds) + places
            return numbers

        jieba, cutword, occurrences = map(
            column, (evidence.jieba.counts, evidence.cutword.counts, self._occurrences)
        )
        vouched, cedict = among(self.vouched), among(evidence.cedict)
        cantonese = among(
            evidence.cantonese_vocabulary | evidence.judged("word", cantonese=True) - evidence.judged("word")
        )
        sure = np.select([among(evidence.lettered), cantonese, vouched, among(evidence.idioms)], [1, 2, 3, 4])
        cuts = np.array([self.inner_cuts.get(word, -1) for word in self.words]).clip(max=64)
        cuts[sure > 0] = 0
        purity = np.where(
            occurrences >= 12, 1 + (6 * seen / (occurrences + 1)).astype(np.int64).clip(max=5), 0
        )
        classes = [
            numbered(band(jieba, 4), band(cutword, 4), cedict, among(evidence.titles), cuts == 0),
            numbered([evidence.jieba.tags.get(word, "") for word in self.words], cuts == 0),
            numbered(
                [evidence.cutword.tags.get(word, "") for word in self.words], among(evidence.terms), sure
            ),
            numbered(cuts),
            numbered(purity, band(occurrences, 8) * (purity > 0)),
        ]
        from_text = (jieba == 0) & (cutword == 0) & ~vouched
        return classes, np.where(from_text, 1.2 / (1 + seen), 0.15 / (2 + seen)).clip(max=0.5)
