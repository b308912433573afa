"""What programs do with jieba's classes beyond calling them."""

import pickle
import threading

from fastseg.jieba import Tokenizer, analyse


class Reversing(Tokenizer):
    def cut(self, sentence, cut_all=False, HMM=True):
        return reversed(list(super().cut(sentence, cut_all, HMM)))


class Counting(Tokenizer):
    def lcut(self, *args, **kwargs):
        return len(list(self.cut(*args, **kwargs)))

    def lcut_for_search(self, *args, **kwargs):
        return len(list(self.cut_for_search(*args, **kwargs)))


def test_the_other_calls_go_through_a_subclasss_cut():
    tokenizer = Reversing()
    assert tokenizer.lcut("我们的图书馆") == ["图书馆", "的", "我们"]
    assert tokenizer.lcut_for_search("我们的图书馆")[-3:] == ["图书馆", "的", "我们"]
    assert next(tokenizer.tokenize("我们的图书馆")) == ("图书馆", 0, 3)
    assert next(tokenizer.tokenize("我们的图书馆", "search")) == ("图书", 0, 2)


def test_a_subclasss_lcut_may_call_cut():
    assert Counting().lcut("我们的图书馆") == 3
    assert Counting().lcut_for_search("我们") == 1


def test_a_pickle_is_of_one_moment_while_words_are_added():
    tokenizer = Tokenizer()
    words = [f"词{number}语" for number in range(3000)]
    adder = threading.Thread(target=lambda: [tokenizer.add_word(word, 9, "nz") for word in words])
    tokenizer.initialize()
    adder.start()
    copies = [pickle.loads(pickle.dumps(tokenizer)) for _ in range(5)]
    adder.join()
    for copy in copies:
        assert [word for word in words if word in copy.FREQ] == list(copy.user_word_tag_tab)


def test_pickles_hold_their_files_and_no_folder(tmp_path):
    (path := tmp_path / "words.txt").write_text("蓝湖 5\n科技 7\n", encoding="utf-8")
    tokenizer, extractor = Tokenizer(path), analyse.TFIDF(path)
    tokenizer.add_word("蓝湖", 900)
    data = pickle.dumps((tokenizer, extractor))
    path.unlink()
    assert tmp_path.name.encode() not in data
    tokenizer, extractor = pickle.loads(data)
    assert tokenizer.lcut("蓝湖科技") == ["蓝湖", "科技"]
    assert sorted(line.split()[1] for line in tokenizer.get_dict_file()) == [b"5", b"7"]
    assert extractor.idf_loader.get_idf()[0] == {"蓝湖": 5, "科技": 7}


def test_clearing_initialized_reads_the_dictionary_again():
    tokenizer = Tokenizer()
    tokenizer.add_word("蓝湖科技")
    tokenizer.initialized = False
    assert "蓝湖科技" not in tokenizer.FREQ and tokenizer.initialized


def test_the_stop_words_of_the_class_can_grow(monkeypatch):
    monkeypatch.setattr(analyse.TFIDF, "STOP_WORDS", analyse.TFIDF.STOP_WORDS.copy())
    analyse.TFIDF.STOP_WORDS.add("北京")
    assert analyse.TFIDF().extract_tags("北京的图书馆") == ["图书馆"]
