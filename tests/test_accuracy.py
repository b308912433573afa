"""Holds the shipped model's accuracy. The limits leave room for the noise of training it again."""

import statistics
import unicodedata

import pytest

from benchmarks import datasets
from benchmarks.accuracy import f1_by_set
from benchmarks.datasets import Marked
from benchmarks.everyday import RULE_KINDS, fault, mistakes_of, per_thousand, read_cases
from fastseg import Lexicon, Segmenter, cut

# Model-written and model-labelled, and marked as benchmarks.datasets.Marked reads them.
SENTENCES = """
昨天 下班 路上 堵 了 一~个~多~小时 ， 到~家 饭菜 都 凉 了
这~款 耳机 续航 还~行 ， 就~是 戴~久 了 耳朵 有~点 疼
主队 下~半~场 连~进 两~球 ， 提前 一~轮 锁定 冠军
新~赛季 打野 英雄 被 削弱 ， 玩家 纷纷 吐槽
信用~卡 逾期 三~天 会~不~会 影响 征信
招聘 仓库 管理~员 两~名 ， 要求 熟悉 办公~软件
春秋 新~款 宽松 圆领 卫衣 男女 同~款
周末 想 带 爸妈 去 郊区 泡~温泉 ， 有~没~有 推荐 的 民宿
央行 宣布 下调 存款~准备~金~率 ， 银行~股 午后 走强
患者 服药 两~周 后 血压 明显 下降 ， 头晕 也 减轻 了
先 把 五花~肉 切~成 小~块 ， 冷水 下~锅 焯~一~下
房东 不~肯 退 押金 ， 我 该 向 哪~个 部门 投诉
记者 {陈~思远} 从 市~气象~台 了解~到 ， 明天 将 有 大雾
{赵~海峰} 带领 团队 完成 了 桥梁 的 加固 工程
升级 系统 以后 蓝牙 总~是 自动 断开
她 把 窗帘 拉~开 ， 阳光 一~下~子 照~进 了 屋~里
這~家 店 的 滷肉~飯 份量 很 足 ， 價格 也 不 貴
颱風 過後 ， 山區 道路 仍 有 多~處 坍方
外資 連續 三~天 賣超 ， 電子~股 跌幅 最~重
期末~考 快 到 了 ， 圖書~館 一~早 就 沒~有 位子
双方 因 合同 履行 问题 发生 争议 ， 协商 未果 后 诉~至 法院
孩子 晚上 总 咳嗽 是 什么 原因
这~部 剧 前~半~段 节奏 太 慢 ， 结局 倒~是 出人意料
研究 人员 在 冰川 样本 中 发现 了 未知 的 微生物
快递 显示 已~签收 ， 可 我 根本 没 收~到
电动~车 冬天 掉~电 快 ， 出门 前 最~好 充~满
学校 门口 新~开 了 一~家 奶茶~店 ， 排队 的 人 特别 多
老人 坐~在 树~下 ， 慢慢~地 讲~起 年轻 时 的 往事
请 在 提交 代码 之前 运行 全部 测试
今年 的 雨水 比 往年 多 ， 果农 担心 收成 受 影响
"""


def test_everyday_sentences_have_few_mistakes():
    sentences = [Marked.parse("\t" + line) for line in SENTENCES.strip().split("\n")]
    assert sum(map(len, mistakes_of(cut, sentences))) <= 3


@pytest.mark.parametrize(
    "spaced",
    [
        "李明 确实 在 考虑",
        "杨志 道 ： “ 好 。 ”",
        "宋江 道 ： “ 好 。 ”",
        "怎么 在 手机 上 装 软件",
        "他 回 胡同儿 里 去",
        "被告人 于某某 当庭 认罪",
    ],
)
def test_a_word_that_spans_a_cut_does_not_mislead(spaced):
    assert cut(spaced.replace(" ", "")) == spaced.split()


def test_the_fine_size_keeps_a_region_apart_from_its_name():
    assert Segmenter(granularity="fine").cut("亚太地区") == ["亚太", "地区"]


def test_a_run_of_one_character_is_short_tokens():
    runs = (chr(code) * 40 for code in range(0x4E00, 0xA000) if not chr(code).isnumeric())
    assert [run[0] for run in runs if max(map(len, cut(run))) > 6] == []


def test_no_word_is_invisible_or_of_private_use():
    characters = set("".join(Lexicon.open()))
    assert [each for each in characters if unicodedata.category(each) in ("Cc", "Cf", "Co", "Mn")] == []


@pytest.mark.parametrize(("name", "limit"), [("web", 4.6), ("dev", 2.7)])
def test_mistakes_in_a_thousand_characters(shared, name, limit):
    sentences = datasets.everyday(shared / "data", name)
    assert per_thousand(sentences, mistakes_of(cut, sentences)) <= limit


def test_mean_f1_on_the_gold_sets(shared):
    assert statistics.mean(f1_by_set(cut, shared / "data").values()) >= 89.85


def test_the_cases_that_rest_on_the_model(shared):
    cases = [case for case in read_cases(shared) if case["kind"] not in RULE_KINDS]
    assert statistics.mean(not fault(case) for case in cases) >= 0.9
