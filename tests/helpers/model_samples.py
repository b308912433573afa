"""Small corpora of our own in three languages, and the models that the tests train on them."""

import functools
import random

from fastseg.lexicon.container import Container, pack
from fastseg.models.base import open_model
from fastseg.training import trainer_module
from fastseg.training.recipe import Recipe

# A sentence takes one entry from each slot. Spaces part words, and underscores the syllables of a word.
_SLOTS = {
    "zh": (
        "今天/t|昨天/t|明年/t|上午/t|星期六/t|周末/t|春节/t 以后/f|最近/t",
        "我们/r|老师/n|工程师/n|他/r|学生/n 的/u 家长/n|图书馆/n 的/u 管理员/n|邻居/n|医生/n|研究生/n",
        "在/p 北京/ns|在/p 实验室/n|在/p 公园/n|在/p 乌鲁木齐/ns|认真/a 地/u|也/d|已经/d|一起/d",
        "研究/v|讨论/v|修理/v|购买/v|看/v 了/u|介绍/v|整理/v|寻找/v|画/v 了/u",
        "生命/n 的/u 起源/n|自行车/n|新/a 的/u 计划/n|12/m 本/q 书/n|布宜诺斯艾利斯/ns 的/u 地图/n|电脑/n"
        "|Python/nx 程序/n|蔬菜/n 和/c 水果/n|历史/n 问题/n",
        "。/w|！/w|，/w 大家/r 很/d 高兴/a 。/w",
    ),
    "ja": (
        "今日|昨日|来週|毎朝|先月|日曜日",
        "私 は|先生 が|学生 は|友達 が|母 は|エンジニア が|子供 も",
        "図書館 で|東京 で|公園 で|レストラン で|ゆっくり|会社 で|ひとり で",
        "本 を|コーヒー を|新聞 を|りんご を|写真 を|カメラ を|手紙 を",
        "読み ます|買い まし た|探し ます|見 まし た|選び ます|送り まし た",
        "。",
    ),
    "vi": (
        "Hôm_nay|Hôm_qua|Ngày_mai|Cuối tuần|Buổi sáng|Gần_đây",
        "học_sinh|giáo_viên|tôi|bác_sĩ|chúng_tôi|kỹ_sư|mẹ tôi|sinh_viên",
        "đọc|mua|nghiên_cứu|sửa_chữa|tìm_kiếm|giới_thiệu|xem",
        "sách|máy_tính|xe_đạp|sinh_học|bản_đồ|3,5 cân gạo|vô_tuyến_điện|tài_liệu",
        "ở Hà_Nội|trong thư_viện|ở nhà|tại công_ty|ở Đà_Nẵng|rất cẩn_thận",
        ".|!",
    ),
}
WORD_LIST = (
    "研究",
    "研究生",
    "生命",
    "起源",
    "图书馆",
    "管理员",
    "乌鲁木齐",
    "布宜诺斯艾利斯",
    "自行车",
    "水果",
)
# name: (kind, the trainer's settings)
METHODS = {
    "maxent": ("maxent", {"consistency": True, "iterations": 40}),
    "crf-baseline": ("crf", {"setting": "baseline"}),
    "crf-closed": ("crf", {"setting": "closed"}),
    "crf-open": ("crf", {"setting": "open", "words": WORD_LIST}),
    "crf-refined": ("crf", {"setting": "refined", "words": WORD_LIST}),
    "wordbreak-window": ("wordbreak", {}),
    "wordbreak-word": ("wordbreak", {"setting": "word"}),
    "pmi": ("pmi", {}),
    "pmi-entropy": ("pmi", {"setting": "entropy"}),
    "gibbs": ("gibbs", {}),
}
UNSUPERVISED = ("pmi", "gibbs")


def tagged(count, seed=0, language="zh"):
    choose = random.Random(seed).choice
    return [" ".join(choose(slot.split("|")) for slot in _SLOTS[language]).split() for _ in range(count)]


def sentences(count, seed=0, language="zh"):
    return [[token.split("/")[0] for token in tokens] for tokens in tagged(count, seed, language)]


def word_salad(count, seed=0, language="zh"):
    """Words in random order. In `sentences` whole phrases recur, and no count could tell them from words."""
    vocabulary = sorted({word for words in sentences(200, 0, language) for word in words})
    generator = random.Random(seed)
    return [generator.choices(vocabulary, k=10) for _ in range(count)]


def written(words, language="zh"):
    return " ".join(words).replace("_", " ") if language == "vi" else "".join(words)


def train(name, corpus, language="zh", **settings):
    """The bytes of a method's model."""
    kind, usual = METHODS[name]
    if kind == "crf":  # on so little text, the calibration that SGD starts with would take most of the time
        usual = {"optimizer": "lbfgs", "iterations": 25, **usual}
    material = [written(words, language) for words in corpus] if kind in UNSUPERVISED else corpus
    trainer = getattr(trainer_module(kind), f"train_{kind}")
    return trainer(material, Recipe(spaced=language == "vi"), **{**usual, **settings})


@functools.cache
def model_bytes(name, language="zh"):
    if METHODS[name][0] in UNSUPERVISED:
        return train(name, word_salad(400, 0, language), language)
    return train(name, sentences(100, 0, language), language)


def opened(data):
    return open_model(Container.from_bytes(data))


@functools.cache
def model(name, language="zh"):
    return opened(model_bytes(name, language))


def unpacked(data):
    container = Container.from_bytes(data)
    sections = {name: bytes(container.section(name)) for name in container.extents if name != "meta"}
    return container.meta, sections


def switched(data, **changes):
    """A model whose description is changed."""
    meta, sections = unpacked(data)
    return opened(pack({**meta, **changes}, sections))
