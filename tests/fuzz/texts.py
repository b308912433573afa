"""Odd text, built from what the kernels treat specially."""

from tests.helpers import model_samples

SENTENCES = [" ".join(tokens) for tokens in model_samples.tagged(60)]  # as word/tag
WORDS = sorted({token.split("/")[0] for sentence in SENTENCES for token in sentence.split()})
_NAMES = """王 李 欧阳 司马 老 小 阿 明 建国 先生 克里斯 托弗 斯基 · • 县 村 市
    公司 大学 有限公司 銀行 國 學 哈 看看"""
_FACTOIDS = """http:// https://a.cn/x?y=1#z www. .com .cn ftp:// @ a@b.org mailto: :// / ? = & % %20
    ( ) [ ] - _ + ++ # ' . .. , : 0 1 42 3.14 1,000 1e9 v1.2.3 12:30 12:30:59 2024-01-02 2024/1/2
    192.168.0.1 50% ‰ ℃ $ ¥ a Z abc iPhone ０ １２ ． ： ％ Ａ ｂ
    〇 零 一 二 十 百 千 万 亿 两 第 点 分之 百分之 年 月 日 号 时 分 秒 多 余 几 半"""
_ODD = [
    *"\0\t\n\r\x0b\x1b\x1c\x7f\x85\xa0\xadé ßİ\u3000\u2028\u200b\u200c\u200d\u202e\ufeff\ufffd\uffff",
    *"\u0301\ufe0f\u20e3\u0600\u094d\u0915\u0e01\u0e33\u1100\u1161\u11a8\uac00あカーｶﾞ々",
    *"😀👩🏽❤🇨🇳𠀀𪚥𝟙\U000e0061\U000e0100\U0010ffff\ud800",
    *'\udfff。，！？；、“”《》…—<>&"|',
    "\r\n",
]
POOLS = WORDS, list("".join(WORDS)), _NAMES.split(), _FACTOIDS.split(), _ODD
_BORDERS = 255, 256, 512, 3584, 4096, 8192  # of words, margins and windows
_WIDE_WINDOW = 65536


def text(random, most=40):
    """Up to `most` fragments. Each text draws on only a few, so that they repeat and overlap."""
    fragments = [
        fragment
        for pool in random.sample(POOLS, random.randint(1, 3))
        for fragment in random.choices(pool, k=random.choice((1, 3, 30)))
    ]
    if random.random() < 0.2:
        fragments += (chr(random.randrange(random.choice((0x300, 0x10000, 0x110000)))) for _ in range(5))
    return "".join(random.choices(fragments, k=random.randint(0, most)))


def any_text(random):
    """Mostly short. A long one has something happening where a buffer or a piece ends."""
    roll = random.random()
    if roll < 0.9:
        return text(random)
    border = random.choice(_BORDERS) if roll < 0.995 else _WIDE_WINDOW - random.choice((0, 512))
    filler = text(random, random.choice((1, 3, 200))) or "的"
    head = (filler * (border // len(filler) + 1))[: border - random.randint(0, 12)]
    return head + text(random, 6) + filler[:30] * random.choice((0, 0, 1, 200))


def words_from(random, source, count):
    """Substrings that are fit to be a user's words."""
    starts = (random.randrange(len(source) + 1) for _ in range(count))
    words = (source[start : start + random.choice((1, 2, 2, 3, 4, 5, 9, 255))].strip() for start in starts)
    return [word for word in words if word and "\n" not in word and "\r" not in word]


def encodable(string):
    return string.encode("utf-8", "replace").decode()
