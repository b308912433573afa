"""Made-up sentences for forms of news that AISHELL, being read aloud, has seldom or never. Model-written."""

from __future__ import annotations

import random
import re

from lexicons.recipe.names.labels import Sentence

COUNT = 1100
# A letter stands for one of its choices. Round brackets hold a person, square a place, curly an organization.
_CHOICES = {
    "a": "中 中 中 美 美 俄 日 韩 朝 英 法 德 印 巴 以 伊 越 澳 欧 非 乌 加 意 泰 菲 缅 蒙 波 阿 南 土 埃 古",
    "b": "京 津 沪 渝 冀 晋 辽 苏 浙 皖 闽 赣 鲁 豫 鄂 湘 粤 桂 琼 川 黔 滇 藏 陕 甘 疆 港 澳 台 深 穗",
    "c": """中国 美国 俄罗斯 日本 法国 德国 英国 印度 巴西 埃及 伊朗 越南 墨西哥 南非 肯尼亚 波兰 土耳其
        智利 泰国 以色列 巴基斯坦 哈萨克斯坦 乌克兰 意大利 尼日利亚 阿根廷 印度尼西亚 加拿大""",
    "d": """北京 上海 广州 西安 成都 沈阳 武汉 兰州 纽约 东京 莫斯科 巴黎 伦敦 开罗 华盛顿 日内瓦 曼谷
        内罗毕 柏林""",
    "e": """河北 山西 辽宁 吉林 江苏 浙江 安徽 福建 江西 山东 河南 湖北 湖南 广东 四川 贵州 云南 陕西
        甘肃 青海""",
    "f": "亚太 中东 东南亚 拉美 西北 华北 东北 西南 华东 海湾 中亚 南亚 西欧 东欧 北非 加勒比 长三角 巴尔干",
    "g": "长沙 洛阳 桂林 遵义 大同 无锡 保定 宜昌 烟台 温州 赣州 宝鸡 绵阳 鞍山",
    "h": "安平 永丰 临泉 清河 东阳 新化 宁海 平江 金寨 太和 长武 德江",
    "i": "外交部 国防部 财政部 内政部 教育部 农业部 议会 最高法院 中央银行 共产党 社会党 科学院 国家电视台",
    "j": "公安局 教育局 工商局 卫生局 总工会 妇联 政协 人大常委会 中级人民法院 人民检察院 第一医院 人民政府",
    "k": "总统 总理 外长 首相 副总理 国防部长 议长 大使 代表 学者",
    "m": "1 3 5 8 12 一 四 七 十 十一",
    "n": "2 9 15 21 28 三 十六 二十四",
    "o": "新华社 新华社 中新社 美联社 路透社 法新社 共同社 中央社",
    "p": """王建国 李秀兰 张伟 刘志强 陈静 杨德明 赵丽华 黄涛 周永年 吴敏 徐光 孙晓梅 马骏 胡振东 郭宁
        何玉生 罗斌 高峰 林海 欧阳文 于洋 方明亮""",
    "q": "史密斯 伊万诺夫 穆罕默德 施密特 冈萨雷斯 田中一郎 约翰·布朗 卡里莫夫 阿卜杜拉 杜邦 辛格 佐藤",
    "r": "毛泽东 邓小平 列宁 马克思 孔子 鲁迅 雷锋 孙中山 焦裕禄 达尔文",
    "s": "关系 两国 双方 友好 合作 贸易 边境 建交 会谈 联合声明 和谈 两国人民 之间的分歧",
    "t": "理论 思想 主义 精神 研究 同志 诞辰",
    "u": "表示 指出 认为 强调 介绍说 说 宣布 透露 回答",
}
_TEMPLATES = """
    {o}[d]m月n日电（记者(p)）   据{o}[d]m月n日电，[c]k(q)u   本报[d]m月n日讯记者(p)、(p)报道：
    本报讯记者(p)   {o}记者(p)摄   （{o}[d]m月n日电）   本报驻[c]记者(p)   据[c]《时报》报道   （(p)）
    (p)(p)   [a][a]s   发展[a][a]s   [a]、[a]、[a]三国   [a][a][a]三方举行会晤
    [a]方u，愿同[a]方一道努力   [a]军已经撤离   [c]k(q)应邀访[华]   (q)即将访[a]   对[a]政策没有改变
    驻[a]使节   旅[a]侨胞   在[华]投资   赴[a]留学   [b][b]铁路   [b]、[b]、[b]等地   [b][b]两地
    来[b]出席会议   (p)今天抵[b]   在[b]的委员   [港][澳][台]同胞   [f]地区的局势   [f]和[f]国家
    [f]各国   [c]、[c]、[c]和[c]   [c]人民的老朋友   [c]籍   [亚][非][拉]   [中华人民共和国]成立
    《[中华人民共和国]宪法》   [中华]民族的传统   [香港特别行政区]行政长官   [澳门特别行政区]
    [e省][g市][h县]   [e省][h县]农民(p)   [e][g]   [g市]市长(p)   [h县]县长(p)u   [e]、[e]等省
    [e省]省长(p)   {ci}发言人(q)u   {ci}   {c驻c大使馆}   {c驻d总领事馆}   [c]驻[c]大使(q)
    {c代表团}团长   {c队}战胜了{c队}   {e省委}书记(p)   {中共e省委}   {g市委}、市政府   {e省j}
    {g市j}副局长(p)   {e省h县j}   {中共中央政治局}委员   {国务院}副总理(p)   {全国政协}副主席(p)、(p)
    {全国人大常委会}   {联合国}秘书长   {d大学经济学院}教授(p)   学习(r)t   (r)t   (p)、(p)、(p)等出席
    (p)同志u   (p)对记者说   (q)u   会见了(q)一行   (p)主席和(q)k   全国各地   我国和世界各国   党和政府
    各级党委   有关部门u   中央和地方   两国k   东部和西部   国际社会
"""
_KINDS = {"(": 0, "[": 1, "{": 2}
_PART = re.compile(r"([(\[{])(.*?)[)\]}]|[^(\[{]+")


def made_sentences() -> list[Sentence]:
    chance, templates, sentences = random.Random(0), _TEMPLATES.split(), []
    for _ in range(COUNT):
        template = "，".join(chance.choices(templates, k=chance.randint(1, 3))) + chance.choice(["。", ""])
        filled = re.sub("[a-z]", lambda letter: chance.choice(_CHOICES[letter[0]].split()), template)
        text, names = "", []
        for part in _PART.finditer(filled):
            if part[1]:
                names.append((len(text), len(text) + len(part[2]), _KINDS[part[1]]))
            text += part[2] or part[0]
        sentences.append(Sentence(text, names))
    return sentences
