"""`nlp.pipe` reads ahead in a list, and nothing shows it."""

import gc
import pickle
import random

import pytest

pytest.importorskip("spacy")

from spacy.language import Language
from spacy.tokens import Doc

import fastseg_spacy

PIECES = ["我们", "喜欢", "北京", "王小明", "3月5日", "New York", "3.5", *"的𠮷😀X，。  \n\u3000\u200b"]


@pytest.fixture
def nlp():
    nlp = fastseg_spacy.blank(user_words=["New York"])
    for name in "fastseg_senter", "fastseg_tagger", "fastseg_oov":
        nlp.add_pipe(name)
    return nlp


def described(doc):
    tokens = [(t.text_with_ws, t.tag_, t.pos_, t.is_sent_start, t._.fastseg_kind) for t in doc]
    return tokens, [(span.start, span.end, span.label_) for span in doc.spans["fastseg"]]


@pytest.mark.parametrize("disabled", [[], ["fastseg_tagger"]])
def test_a_list_gives_the_docs_of_single_calls(nlp, disabled):
    nlp.select_pipes(disable=disabled)
    generator = random.Random(0)
    texts = ["".join(generator.choices(PIECES, k=generator.randrange(50))) for _ in range(300)]
    texts[5:7] = "北京" * 600, Doc(nlp.vocab, ["北", "京"])
    for pipeline in nlp, pickle.loads(pickle.dumps(nlp)):
        assert list(map(described, pipeline.pipe(texts))) == [described(nlp(text)) for text in texts]


@pytest.mark.parametrize(
    "change",
    [
        lambda nlp: nlp.tokenizer.segmenter.add_word("们在北"),
        lambda nlp: nlp.tokenizer.add_special_case("们在北", [{"ORTH": "们在北"}]),
        lambda nlp: fastseg_spacy.set_tokenizer(nlp, user_words=["们在北"]),
        lambda nlp: nlp.tokenizer.from_bytes(fastseg_spacy.blank(user_words=["们在北"]).tokenizer.to_bytes()),
    ],
)
@pytest.mark.parametrize("user_words", [[], ["图书馆"]])
def test_a_change_between_two_docs_takes_effect(change, user_words):
    nlp = fastseg_spacy.blank()
    for word in user_words:
        nlp.tokenizer.segmenter.add_word(word)
    docs = nlp.pipe(["我们在北京"] * 2)
    assert "们在北" not in [token.text for token in next(docs)]
    change(nlp)
    assert "们在北" in [token.text for token in next(docs)]


def test_a_pipe_that_is_dropped_in_a_cycle_leaves_the_segmenter_whole(nlp):
    cycle = [nlp.pipe(["北京", "上海"])]
    cycle += cycle, next(cycle[0])
    del cycle
    gc.collect()
    assert [doc.text for doc in nlp.pipe(["广州"])] == ["广州"]


def test_the_list_may_change_meanwhile(nlp):
    texts = ["北京", "上海"]
    docs = nlp.pipe(texts)
    next(docs)
    texts[1:] = "广州", "深圳"
    assert [doc.text for doc in docs] == ["广州", "深圳"]


def test_the_components_see_what_an_earlier_one_changed(nlp):
    @Language.component("meddler")
    def meddle(doc):
        if len(doc) == 1:
            nlp.tokenizer.segmenter.add_word(doc.text, tag="MINE")
        else:
            with doc.retokenize() as retokenizer:  # as many tokens as before, but others
                retokenizer.merge(doc[:2])
                retokenizer.split(doc[2], ["北", "京"], [(doc[2], 0)] * 2)
        return doc

    nlp.remove_pipe("fastseg_senter")
    nlp.add_pipe("meddler", first=True)
    changed, tagged = nlp.pipe(["我们喜欢北京", "电池"])
    assert described(changed) == described(nlp("我们喜欢北京"))
    assert (tagged[0].tag_, tagged.spans["fastseg"][0].label_) == ("MINE", "MINE")


@pytest.mark.parametrize("bad", [None, "\ud800", "长" * 11])
def test_a_bad_text_fails_in_its_turn(nlp, bad):
    nlp.max_length = 10
    docs = nlp.pipe(["北京", bad])
    assert next(docs).text == "北京"
    with pytest.raises(ValueError, match=r"E1041|surrogate|E088"):
        next(docs)


def test_a_stream_is_not_read_ahead_and_the_users_make_doc_is_called(nlp):
    stream = iter(["北京", "上海"])
    assert (next(nlp.pipe(stream)).text, next(stream)) == ("北京", "上海")
    nlp.make_doc = lambda text: nlp.tokenizer(text.upper())
    assert [doc.text for doc in nlp.pipe(["abc"])] == ["ABC"]
