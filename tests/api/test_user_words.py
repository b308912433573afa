import os
import pickle
import signal
import threading
import time
from random import Random

import pytest

from fastseg import InputError, Segmenter
from fastseg.core import METHODS
from fastseg.inner import Inner
from tests.helpers.reference import HAN, random_text, random_words

every_method = pytest.mark.parametrize("method", METHODS)


@every_method
@pytest.mark.parametrize(
    "word", ["C++", "A股", "T恤", "New York", "雲端運算", "学", "好，走", "β受体", "👍👍"]
)
def test_any_user_word_comes_out_whole(method, word):
    tokens = Segmenter(method=method, user_words=[word]).tokenize(f"他说{word}生活很好")
    assert (word, "user") in [(token.text, token.kind) for token in tokens]


@every_method
def test_user_words_match_through_folding(method):
    assert "ａ股市場" in Segmenter(method=method, user_words=["A股市场"]).cut("看ａ股市場行情")


@every_method
def test_a_user_word_does_not_break_a_latin_word_or_a_number(method):
    segmenter = Segmenter(method=method, user_words=["cat", "42", "e站"])
    assert segmenter.cut("concat和1425和site站") == ["concat", "和", "1425", "和", "site", "站"]


@every_method
def test_the_leftmost_and_then_the_longest_wins(method):
    random = Random(1)
    for _ in range(40):
        words = random_words(random, 8, HAN, 4)
        text = random_text(random, words, 30, HAN)
        expected, position = [], 0
        while position < len(text):
            length = max((len(word) for word in words if text.startswith(word, position)), default=0)
            expected += [(position, position + length)] if length else []
            position += length or 1
        tokens = Segmenter(method=method, user_words=words).tokenize(text)
        assert [token[1:3] for token in tokens if token.kind == "user"] == expected


@every_method
def test_a_removed_word_never_appears(method):
    text = "王小明在一九九八年研究人工智能，喜欢吃咕噜噜"
    for word in [word for word in Segmenter(method=method).cut(text) if len(word) > 1]:
        segmenter = Segmenter(method=method)
        segmenter.remove_word(word)
        assert word not in segmenter.cut(text)
        assert "".join(segmenter.cut(text)) == text
        segmenter.add_word(word)
        assert word in segmenter.cut(text)


@pytest.mark.parametrize("method", ["hybrid", "viterbi"])
def test_a_weighted_word_joins_but_does_not_cut_good_words_apart(method):
    segmenter = Segmenter(method=method)
    for word in "智能药盒", "究生":
        segmenter.add_word(word, force=False)
    assert "智能药盒" in segmenter.cut("这款智能药盒很好用")
    assert segmenter.cut("我们研究生命的起源")[1:3] == ["研究", "生命"]
    assert segmenter.cut("究生") == ["究生"]


def test_words_belong_to_one_segmenter_and_travel_with_it():
    segmenter = Segmenter(patterns=[r"#\w+#"])
    segmenter.add_word("北京烤", tag="nz")
    segmenter.remove_word("好吃")
    text = "北京烤鸭好吃#今日美食#"
    assert pickle.loads(pickle.dumps(segmenter)).cut(text) == ["北京烤", "鸭", "好", "吃", "#今日美食#"]
    assert "北京烤" not in Segmenter().cut(text)


@every_method
def test_patterns_hold_across_the_pieces_of_a_long_text(method):
    tokens = Segmenter(method=method, patterns=[r"单号，\d+号"]).cut("请核对单号，8831号。" * 2000)
    assert tokens.count("单号，8831号") == 2000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_dictionary_file_as_people_save_it(tmp_path, encoding):
    (tmp_path / "words.txt").write_bytes("山顶咖啡馆 30 n\r\nDeep Sea 号\r\n我们的学习小组".encode(encoding))
    segmenter = Segmenter()
    segmenter.load_user_dict(tmp_path / "words.txt")
    assert segmenter.cut("山顶咖啡馆和我们的学习小组") == ["山顶咖啡馆", "和", "我们的学习小组"]


def test_a_bad_dictionary_adds_nothing(tmp_path):
    (tmp_path / "words.txt").write_text("山顶咖啡馆\n" + "长" * 300, encoding="utf-8")
    segmenter = Segmenter()
    with pytest.raises(InputError, match=r"words\.txt.*2"):
        segmenter.load_user_dict(tmp_path / "words.txt")
    assert "山顶咖啡馆" not in segmenter.cut("山顶咖啡馆")


def test_adding_words_while_other_threads_cut():
    segmenter, text, done, seen = (
        Segmenter(user_words=["天气很"]),
        "今天天气很好。" * 900,
        threading.Event(),
        [],
    )

    def cut():
        while not done.is_set():
            tokens = segmenter.cut(text)
            seen.append(("".join(tokens) == text, tokens.count("天气很")))

    threads = [threading.Thread(target=cut) for _ in range(2)]
    for thread in threads:
        thread.start()
    words = [f"词{number}条" for number in range(1500)]
    for word in words:
        segmenter.add_word(word)
    done.set()
    for thread in threads:
        thread.join()
    assert set(seen) == {(True, 900)}
    assert segmenter.cut("".join(words)) == words


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_during_a_change_has_all_of_it_and_can_make_its_own():
    started = threading.Event()

    class Slow(Segmenter):
        def _mark_words(self, *marks):
            if not started.is_set():
                started.set()
                time.sleep(0.1)
            super()._mark_words(*marks)

    segmenter = Slow()
    adding = threading.Thread(target=segmenter.add_word, args=["究生"])
    adding.start()
    started.wait()
    if not (child := os.fork()):
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(10)
            segmenter.add_word("命的")
            os._exit(segmenter.cut("研究生命的") != ["研", "究生", "命的"])
        finally:
            os._exit(2)
    adding.join()
    assert os.waitpid(child, 0)[1] == 0


def test_two_traditional_characters_do_not_match_each_other():
    segmenter = Segmenter(user_words=["發展", "后台鉴权", "裡程樁"])
    assert "髮展" not in segmenter.cut("頭髮展示")
    for word, text in ("发展", "头发展示"), ("後台鑒權", "做後台鑒權吧"), ("裏程樁", "看裏程樁吧"):
        assert word in segmenter.cut(text)
    segmenter.add_word("髮展")
    assert "髮展" in segmenter.cut("頭髮展示")
    assert "發展" in segmenter.cut("啟發展示")


@pytest.mark.parametrize(("listed", "other"), ["係系", "喂餵", "後后", "隻只", "發髮"])
def test_a_stop_word_drops_no_other_traditional_character(listed, other):
    assert Segmenter(stop_words=[listed]).cut(f"{listed}，{other}") == ["，", other]
    assert Segmenter(stop_words=[listed, other]).cut(f"{listed}，{other}") == ["，"]
    assert Segmenter(stop_words=["们", "這"]).cut("們，这") == ["，"]


@pytest.mark.parametrize("listed", " \xa0\u3000")
@pytest.mark.parametrize("written", " \xa0\u3000")
def test_any_one_space_matches_and_the_writers_join_it(listed, written):
    segmenter = Segmenter(user_words=[f"Apple{listed}Watch"])
    text = f"我买了Apple{written}Watch"
    assert segmenter.cut(text)[-1] == f"Apple{written}Watch"
    assert Inner(segmenter).cut_utf8(f"{text}\n".encode() * 2).decode() == "我 买 了 Apple_Watch\n" * 2
