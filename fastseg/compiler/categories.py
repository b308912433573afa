"""The byte that says what sort of word each is. It gives tokens their kinds; native/_records.pxd reads it."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.vocabulary import Vocabulary

UNTAGGED, PLAIN, NUMERIC, PERSON, PLACE, ORGANIZATION, POSSIBLE_NAME = range(7)
NOUN_LIKE, TITLE, ORGANIZATION_SUFFIX = 8, 16, 32

TITLES = (
    "先生 女士 小姐 太太 夫人 同志 老师 師傅 师傅 老師 教授 博士 医生 醫生 大夫 律师 律師 经理 "
    "經理 老板 老闆 主任 主席 总理 總理 部长 部長 局长 局長 市长 市長 县长 縣長 校长 校長 院长 "
    "院長 队长 隊長 书记 書記 将军 將軍 阿姨 叔叔 伯伯 大爷 大爺 大妈 大媽 大姐 大哥 大娘 奶奶 "
    "爷爷 爺爺 委员 委員 总 總 某 老太 老太太 老汉 老漢 老伯 老爷 老爺 少爷 少爺 公公 婆婆 姑娘 "
    "厂长 廠長 处长 處長 科长 科長 村长 村長 省长 省長 司令 教练 教練 秘书 秘書 总统 總統 "
)
_ORGANIZATION_SUFFIXES = (
    "公司 有限公司 集团 集團 大学 大學 学院 學院 中学 中學 小学 小學 医院 醫院 银行 銀行 委员会 "
    "委員會 协会 協會 学会 學會 基金会 基金會 研究所 研究院 出版社 电视台 電視台 电台 電台 政府 "
    "法院 检察院 檢察院 公安局 俱乐部 俱樂部 博物馆 博物館 图书馆 圖書館 事务所 事務所 中心 局 厂 "
    "廠 "
)
FLAGGED = ((TITLES, TITLE), (_ORGANIZATION_SUFFIXES, ORGANIZATION_SUFFIX))


@functools.cache
def category_of(tag: str | None, trust_names: bool) -> int:
    """For PKU and Universal tags. Word lists call much a name that is none, so there spelling must agree."""
    if not tag:
        return UNTAGGED
    if tag.startswith("nr") or tag == "PROPN":
        return PERSON if trust_names and tag != "PROPN" else POSSIBLE_NAME | NOUN_LIKE
    if tag in ("m", "t", "mq", "NUM"):
        return NUMERIC
    noun_like = tag[0] in "nj" or tag in ("vn", "an", "b", "NOUN")
    return {"ns": PLACE, "nt": ORGANIZATION}.get(tag, PLAIN | NOUN_LIKE * noun_like)


def categorize(
    vocabulary: Vocabulary,
    listed: NDArray,
    list_tags: Sequence[str | None],
    tagged: Iterable[tuple[str, str]],
) -> NDArray:
    """A word's commonest category among the (folded word, tag) tokens of a corpus, or else its list's."""
    categories = np.zeros(len(vocabulary), np.uint8)
    by_tag = {tag: category_of(tag, False) for tag in set(list_tags)}
    from_lists = np.fromiter(map(by_tag.__getitem__, list_tags), np.uint8, len(list_tags))
    categories[listed[from_lists > 0]] = from_lists[from_lists > 0]
    uses = Counter((word, category_of(tag, True)) for word, tag in tagged)
    for (word, category), _ in reversed(uses.most_common()):
        if word in vocabulary.ids:
            categories[vocabulary.ids[word]] = category
    for words, flag in FLAGGED:
        categories[[vocabulary.words[word] for word in words.split() if word in vocabulary.words]] |= flag
    return categories
