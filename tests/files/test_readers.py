import pytest

from fastseg import InputError
from fastseg.files.arpa import read_arpa
from fastseg.files.sentences import read_corpus, read_segmented
from fastseg.scoring import score, score_tags


def test_corpus_formats_are_detected(save):
    assert list(read_corpus(save("时速 80 km/h\n\n 1/2　杯\n"))) == [
        (["时速", "80", "km/h"], None),
        (["1/2", "杯"], None),
    ]
    tagged = "20240101-01-001-001/m [城市/n 银行/n]nt [/w km/h/q ]/w //w\n"
    assert list(read_corpus(save(tagged))) == [(["城市", "银行", "[", "km/h", "]", "/"], list("nnwqww"))]
    assert list(read_corpus(save("a/b\n"), format="words")) == [(["a/b"], None)]
    rows = [("1-2", "学生们", "_"), ("1", "học sinh", "NOUN"), ("2", "#", "SYM"), ("2.1", "是", "AUX")]
    sentence = "# text = x\n" + "".join(f"{n}\t{word}\t_\t{tag}" + "\t_" * 6 + "\n" for n, word, tag in rows)
    assert list(read_corpus(save(sentence + "\n" + sentence))) == [(["học sinh", "#"], ["NOUN", "SYM"])] * 2
    with pytest.raises(InputError, match="line 6: expected the ten"):
        list(read_corpus(save(sentence + "3\t短\n")))
    with pytest.raises(InputError, match="line 2: expected word/tag, not '走'"):
        list(read_corpus(save("我/r 来/v\n你/r 走\n")))


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        *((mark.join(["图书", "馆", "关门", "了"]), None) for mark in ("/ ", " / ", "/")),
        ('{"text": "图书馆关门了", "tokens": ["图书", "馆", "关门", "了"]}', None),
        ('[{"tokens": ["图书/n", "馆/n", "关门/v", "了/u"]}]', "n n v u"),
        (
            '{"tokens": [{"text": "图书"}, {"text": " "}, {"text": "馆"}, {"text": "关门"}, {"text": "了"}]}',
            None,
        ),
        ("text\ttokens\n图书馆关门了\t图书 馆 关门 了", None),
        ("\ufeffid,text,tokens\r\n1,图书馆关门了,图书 馆 关门 了\r\n", None),
        ("图\tB\n书\tE\n馆\tS\n关\tB\n门\tE\n了\tS\n\n", None),
        ("图 B-n\n书 I-n\n馆 B-n\n关 B-v\n门 I-v\n了 B-u", "n n v u"),
        ("图书 馆 关门 了\0", None),
        ("图/B 书/E 馆/S 关/B 门/E 了/S", None),
        ("图书\tNOUN\n馆\tPART\n关门\tVERB\n了\tAUX\n", "NOUN PART VERB AUX"),
        ("图书_NN 馆_NN 关门_VV 了_AS", "NN NN VV AS"),
    ],
)
def test_every_form_of_corpus_gives_the_words(save, text, tags):
    assert list(read_corpus(save(text))) == [(["图书", "馆", "关门", "了"], tags and tags.split())]


@pytest.mark.parametrize("text", ["Hà_Nội học_sinh", "维生素 C\n维生素 E", "和 / 或 都 行", "男/女 比例"])
def test_words_with_marks_are_words(save, text):
    assert list(read_corpus(save(text))) == [(line.split(), None) for line in text.split("\n")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("我们在北京\n学习中文\n", "not segmented"),
        ("北 B-LOC\n京 I-LOC\n好 O\n", "'好' has the label 'O'"),
        ("text\tcut\n图书馆\t图书 馆\n", "line 2: .* needs a column `tokens`"),
        ('{"text": "图书馆"}', "line 1: .*'tokens'"),
    ],
)
def test_what_is_no_segmented_corpus_is_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_segmented(save(text))


ARPA = """\\data\\
ngram 1=2
ngram 2=1

\\1-grams:
-inf\t<s>\t-0.5
-1.25\t1998

\\2-grams:
-0.5\t<s> 1998

\\end\\
"""


def test_arpa(save):
    assert read_arpa(save(ARPA)) == {("<s>",): (-99, -0.5), ("1998",): (-1.25, 0), ("<s>", "1998"): (-0.5, 0)}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "", "not an ARPA"),
        ("\\end\\", "", "cut short"),
        ("-1.25", "nan", "line 7"),
        ("-1.25", "0.5", "line 7"),
        ("<s> 1998", "<s>", "line 10"),
        ("1=2", "1=3", "declares 3 1-grams"),
        ("2-grams", "3-grams", "line 9"),
    ],
)
def test_malformed_arpa(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read_arpa(save(ARPA.replace(old, new)))


def test_scores_by_hand():
    # The first 好 of the prediction has the right text in the wrong place.
    gold = [["好人", "好", "事"], [], ["New York", "来"]]
    predicted = [["好", "人好", "事"], ["New York", " ", "来"]]
    assert score(gold, predicted, {"好", "事", "来"}) == pytest.approx((0.6, 0.6, 0.6, 0.4, 0.5, 2 / 3, 5, 5))
    assert score([["甲", "乙", "丙"]], [["甲", "乙丙"]])[:3] == pytest.approx((1 / 2, 1 / 3, 0.4))


def test_a_misprint_costs_only_its_word_but_other_text_is_refused():
    assert score([["我们", "今天", "出发"]], [["“", "我们", "今天", "出发"]])[:2] == (0.75, 1)
    with pytest.raises(InputError, match="sentence 2 is not the same"):
        score([["好"], ["我们", "出发"]], [["好"], ["下雨", "了"]])
    with pytest.raises(InputError, match="prediction ends after 1"):
        score([["好"], ["走"]], [["好"]])


def test_tag_scores_by_hand():
    gold = [[("我", "r"), ("爱", "v"), ("北京", "ns"), ("烤鸭", "n")]]
    predicted = [[("我", "r"), ("爱", "n"), ("北", "ns"), ("京", "j"), ("烤鸭", "n")]]
    assert score_tags(gold, predicted, {"我", "爱"}) == pytest.approx((4 / 6, 2 / 5, 2 / 4, 4 / 9, 1 / 2, 2))
