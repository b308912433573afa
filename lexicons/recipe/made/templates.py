"""Text that is words in a row, with no grammar to lean on: titles, addresses, firms, verse and so on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from lexicons.recipe.labels.evidence import HAN_WORD, first_column, folded, rows
from lexicons.recipe.made.spellings import Pool
from lexicons.recipe.made.swaps import Swapper

TITLES, ADDRESSES, FIRMS, PRESCRIPTIONS = 25_000, 12_000, 12_000, 4_000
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


def firms(swapper: Swapper, data: Path) -> Iterator[list[str]]:
    generator, spellings = swapper.random, swapper.spellings
    rows_of_cities = (row for row in rows(data / "lists" / "places-china.txt") if row[1] != "township")
    city = Pool(
        generator,
        {name: 1 if level == "county" else 20 for name, level, _ in rows_of_cities if len(name) == 3},
    )
    for _ in range(FIRMS):
        place = city()[: generator.choice((2, 2, 3))]
        trades = (spellings.parts["trades"]() for _ in range(generator.randint(1, 2)))
        ending = generator.choice(
            ("有限公司", "有限公司", "股份 有限公司", "公司", "集团", "中心", "")
        ).split()
        yield [place, spellings.trade_name(), *trades, *ending]


def verses(swapper: Swapper, data: Path) -> Iterator[list[str]]:
    """Classical lines, cut by their metre: feet of two characters, then three that hold one word at most."""
    evidence = swapper.evidence

    def frequency(pair: str) -> int:
        return evidence.cutword.counts[pair] * (1 + 9 * (pair in evidence.cedict))

    for line in sorted(first_column(data / "words" / "thuocl-poem.txt") - evidence.idioms):
        if len(line) in (5, 7):
            feet = [line[start : start + 2] for start in range(0, len(line) - 3, 2)]
            first, middle, last = line[-3:]
            feet += (
                [first + middle, last]
                if frequency(first + middle) > frequency(middle + last)
                else [first, middle + last]
            )
            yield [
                *(word for foot in feet for word in ([foot] if frequency(foot) else foot)),
                swapper.random.choice(",。"),
            ]
