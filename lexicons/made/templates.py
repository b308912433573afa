"""Text that is words in a row, with no grammar to lean on: product titles, addresses and prescriptions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from lexicons.labels.evidence import HAN_WORD, folded, rows
from lexicons.made.spellings import Pool
from lexicons.made.swaps import Swapper

TITLES, ADDRESSES, PRESCRIPTIONS = 25_000, 12_000, 4_000
TITLE_THEMES = (
    ("brands", "garments", "product-attributes", "transliterations"),
    ("brands", "goods", "product-attributes", "technology", "mixed-nouns"),
    ("brands", "foods", "product-attributes", "cooking-verbs", "transliterations"),
    ("brands", "goods", "chemicals", "new-adjectives"),
)
LONGEST_PLACE = 4  # standards cut the longer ones


def product_titles(swapper: Swapper) -> Iterator[list[str]]:
    generator, common = swapper.random, swapper.spellings.parts["title-words"]
    themes = [
        [Pool(generator, swapper.evidence.kinds[name].words) for name in theme] for theme in TITLE_THEMES
    ]
    for _ in range(TITLES):
        brand, *pools = generator.choice(themes)
        pools += [pools[0], swapper.listed["n"], common, common, common]
        yield [
            *[brand()] * generator.randint(0, 1),
            *(draw() for draw in generator.choices(pools, k=generator.randint(4, 9))),
        ]


def addresses(swapper: Swapper, data: Path) -> Iterator[list[str]]:
    generator, spellings, levels = swapper.random, swapper.spellings, defaultdict(list)
    for name, level, _ in rows(data / "lists" / "places-china.txt"):
        if len(name) <= LONGEST_PLACE and HAN_WORD.fullmatch(name) and not name.endswith("街道"):
            levels[level].append(folded(name))
    divisions = [Pool(generator, names) for names in sorted(levels.values(), key=len)]
    detail = Pool(generator, swapper.evidence.kinds["address-words"].words)

    def numbered(*units: str) -> list[str]:
        return [str(generator.randint(1, generator.choice((9, 99, 999)))), generator.choice(units)]

    for _ in range(ADDRESSES):
        steps = [
            *([draw()] for draw in divisions),
            [spellings.parts["address-stems"](), "街道"],
            spellings.site("road-endings"),
            numbered("号"),
            spellings.site("estate-endings"),
            numbered("栋", "幢", "座", "期"),
            numbered("单元", "层", "楼"),
            numbered("室"),
            [
                generator.choice(
                    (detail(), spellings.chinese_name(), "附近", "对面", "东侧", "西侧", "南门", "北门")
                )
            ],
        ]
        yield [word for step in steps if generator.random() < 0.6 for word in step]


def prescriptions(swapper: Swapper) -> Iterator[list[str]]:
    generator = swapper.random
    verb, disease = (
        Pool(generator, swapper.evidence.kinds[name].words) for name in ("medical-verbs", "diseases")
    )
    for _ in range(PRESCRIPTIONS):
        before = generator.choice((verb(), disease(), "给予", "予", "使用", "服用", "加用", "改用"))
        link = generator.choice(("、", "和", "与", "及", "或", "联合", "加"))
        after = generator.choice((verb(), "治疗", "后", "等", "每日", "无效", "。"))
        yield [before, *swapper.prescription(), link, *swapper.prescription(), after]
