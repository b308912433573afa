"""Puts the parts of a lexicon together as the sections of one file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.class_model import ClassCounts, add_class_model, name_weights
from fastseg.compiler.edge_weights import EdgeWeights, in_lanes
from fastseg.compiler.gap_weights import GapWeights, add_gap_weights
from fastseg.compiler.jump_table import Heat, add_jump_table
from fastseg.compiler.language_model import Ngrams, add_language_model
from fastseg.compiler.records import Sections
from fastseg.compiler.vocabulary import Vocabulary
from fastseg.lexicon.entries import Entries, entry_sections
from fastseg.lexicon.folding import fold_table

_CLAUSE_ENDS = "。！？；，!?;,"


class Parts(NamedTuple):
    vocabulary: Vocabulary
    fold: Sequence[str]
    categories: NDArray
    language_model: list[Ngrams]
    classes: ClassCounts
    sources: Sequence[str]
    edges: EdgeWeights | None = None
    factoid_ngrams: bool = False  # the n-grams count <factoid> for numbers, Latin words and the like
    gaps: GapWeights | None = None
    entries: Entries | None = None


def assemble(parts: Parts) -> tuple[dict[str, Any], Sections]:
    """The description and the sections, for `container.write`."""
    vocabulary, folds = parts.vocabulary, fold_table(parts.fold)
    sections: Sections = {"trie": vocabulary.trie, "categories": parts.categories}
    sections["folds"] = fold_pairs = np.array(sorted(folds.items()), "<u4").reshape(-1, 2)
    symbols = vocabulary.symbols.copy()
    symbols[fold_pairs[:, 0]] = vocabulary.symbols[fold_pairs[:, 1]]
    codes = np.flatnonzero(symbols)
    sections["alphabet"] = np.stack([codes, symbols[codes]], 1).astype("<u4")
    heat = Heat(vocabulary, parts.language_model) if parts.gaps else None  # it would slow `compile`
    add_jump_table(vocabulary, parts.edges, parts.gaps, heat, sections)
    if parts.gaps:
        add_gap_weights(vocabulary, parts.gaps, sections)
    add_language_model(parts.language_model, sections)
    add_class_model(parts.classes, sections)
    if "script" in parts.fold:  # the classifier knows only Simplified characters
        sections["names"] = name_weights()
    if parts.edges:
        sections["hybrid.words"] = parts.edges.words.astype("<i2")
        sections["hybrid.shapes"] = in_lanes(parts.edges.shapes)
        sections["hybrid.contexts"] = in_lanes(parts.edges.contexts)
        sections["hybrid.edges"] = parts.edges.edges.astype("<i4")
    if parts.entries:
        sections |= entry_sections(parts.entries)
    meta = {
        "kind": "lexicon",
        "words": len(vocabulary),
        "order": len(parts.language_model),
        "fold": list(parts.fold),
        "jump_depth": vocabulary.jump_depth,
        "pair_size": np.asarray(sections["jump2"]).itemsize,
        "factoid_ngrams": parts.factoid_ngrams,
        "clause_ends": _safe_clause_ends(vocabulary, folds),
        "sources": list(parts.sources),
    }
    return meta, sections


def _safe_clause_ends(vocabulary: Vocabulary, folds: dict[int, int]) -> str:
    """The marks after which a long text may be cut into pieces, because no word goes on past them."""
    is_used = any(vocabulary.symbols[ord(key)] for key in _CLAUSE_ENDS.translate(folds))
    spelt = "\n".join(vocabulary.keys) + "\n" if is_used else ""
    folded = zip(_CLAUSE_ENDS, _CLAUSE_ENDS.translate(folds), strict=True)
    return "".join(
        mark for mark, key in folded if key not in spelt or spelt.count(key) == spelt.count(key + "\n")
    )
