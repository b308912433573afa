"""What marks each group of texts off from the others."""

from __future__ import annotations

from fastseg.analysis.keywords import Extractor, Keywords, one_line_each
from fastseg.analysis.keywords._ranking import contrasts
from fastseg.analysis.keywords._terms import Terms
from fastseg.analysis.report import Groups, Report, Strings, by_group, report, rounded
from fastseg.errors import SettingError

_COLUMNS = {"word": str, "weight": float, "share_inside": float, "share_outside": float}


class Contrast(Keywords):
    """A job. It counts texts and not mentions, so that one long review cannot lead a list."""

    def __init__(self, extractor: Extractor, by: str, *, top: int | None = 10) -> None:
        if extractor.method != "phrases":
            raise SettingError(f"groups are compared by their log odds, not by {extractor.method}")
        super().__init__(extractor, by, top=top)

    def work(self, texts: Strings, groups: Groups = None) -> dict[str, Terms]:
        return {
            group: self._extractor.terms(one_line_each(its_texts), single_characters=True)
            for group, its_texts in by_group(texts, groups).items()
        }

    def report(self) -> Report:
        filled = [group for group, terms in self._groups.items() if terms.lines]
        if len(filled) == 1:
            raise SettingError(f"all the texts are in one group, {filled[0]!r}: a comparison needs two")
        lists = zip(self._groups, contrasts(list(self._groups.values()), self._top), strict=True)
        rows = (
            (group, word, rounded(weight), round(inside, 4), round(outside, 4))
            for group, found in lists
            for word, weight, inside, outside in found
        )
        return report("Keywords", self._by, _COLUMNS, rows)
