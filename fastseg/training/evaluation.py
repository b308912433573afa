"""Scores a segmenter, or what one wrote, against a gold segmentation."""

from __future__ import annotations

from collections.abc import Container, Sequence

from fastseg.files.sentences import Sentence
from fastseg.inner import Inner
from fastseg.scoring import score, score_tags
from fastseg.segmenter import Segmenter

Measures = dict[str, "float | None"]
_NEED_KNOWN_WORDS = ("oov_rate", "oov_recall", "iv_recall", "tag_unknown_accuracy", "tag_unknown_words")


def has_tags(sentences: Sequence[Sentence]) -> bool:
    return any(tags for _, tags in sentences)


def _pairs(sentences: Sequence[Sentence]) -> list[list[tuple[str, str]]]:
    return [list(zip(words, tags or ["_"] * len(words), strict=True)) for words, tags in sentences]


def measure(
    gold: Sequence[Sentence], predicted: Sequence[Sentence], known: Container[str] | None
) -> Measures:
    """Tags are scored if both have them. A measure that needs known words is None without."""
    results = score((words for words, _ in gold), (words for words, _ in predicted), known)._asdict()
    if has_tags(gold) and has_tags(predicted):
        tagging = score_tags(_pairs(gold), _pairs(predicted), known)
        results.update((f"tag_{name}", value) for name, value in tagging._asdict().items())
    return {
        name: None if known is None and name in _NEED_KNOWN_WORDS else value
        for name, value in results.items()
    }


def evaluate(
    segmenter: Segmenter,
    gold: Sequence[Sentence],
    known: Container[str] | None = None,
    *,
    tags: bool = False,
    gold_words: bool = False,
) -> Measures:
    """`known` is by default the segmenter's words. With `gold_words`, only the tagger is scored."""
    model, gap = Inner(segmenter).model, ""
    if model is not None and model.spaced:  # học_sinh is one word of two syllables
        from fastseg.training.recipe import Recipe

        gold, gap = [Sentence(list(map(Recipe(spaced=True).spell, words)), own) for words, own in gold], " "
    if known is None:
        known = segmenter.lexicon if model is None else getattr(model, "known_words", None)
    texts = [gap.join(words) for words, _ in gold]
    if not (tags or gold_words or (hasattr(model, "tag_words") and has_tags(gold))):
        return measure(gold, [Sentence(words, None) for words in segmenter.cut_batch(texts)], known)
    universal = bool({"NOUN", "VERB", "PUNCT"} & {tag for _, own in gold for tag in own or ()})
    tagged = (
        (Inner(segmenter).tag_words(words, universal) for words, _ in gold)
        if gold_words
        else (segmenter.tag(text, universal=universal) for text in texts)
    )
    return measure(
        gold, [Sentence([w for w, _ in pairs], [tag for _, tag in pairs]) for pairs in tagged], known
    )
