import contextlib
import random

import pytest

import fastseg

pytest.importorskip("spacy")

import spacy
import srsly
from spacy.tokens import Doc, DocBin
from spacy.training import Example

import fastseg_spacy

CORPUS = ["李明/nr 在/p 北京/ns 的/u 科技/n 公司/n 买/v 了/u 书/n"] * 3
TEXT = "李明2024年3月5日在北京科技公司买了 12 本书，10:30到北京。"


def spans(group):
    return [(span.text, span.label_) for span in group]


@pytest.fixture
def pipeline(make_lexicon):
    def make(**config):
        nlp = fastseg_spacy.blank(lexicon=make_lexicon(corpus=CORPUS), oov=["factoids", "names", "places"])
        nlp.add_pipe("fastseg_oov", config=config)
        return nlp

    return make


def test_kinds_are_the_segmenters_and_survive_docbin(pipeline):
    nlp = pipeline()
    doc = nlp(TEXT)
    expected = [
        (token.text, token.kind) for token in nlp.tokenizer.segmenter.tokenize(TEXT) if token.text != " "
    ]
    (copy,) = DocBin().from_bytes(DocBin(docs=[doc], store_user_data=True).to_bytes()).get_docs(nlp.vocab)
    assert [(token.text, token._.fastseg_kind) for token in doc] == expected
    assert [token._.fastseg_kind for token in copy] == [kind for _, kind in expected]


def test_spans_join_dates_and_organizations(pipeline):
    doc = pipeline()(TEXT)
    assert spans(doc.spans["fastseg"]) == [
        ("李明", "PERSON"),
        ("2024年3月5日", "DATE"),
        ("北京科技公司", "ORG"),
        ("12", "CARDINAL"),
        ("10:30", "TIME"),
        ("北京", "LOC"),
    ]
    assert len(doc.spans["fastseg"][2]) == 3
    assert not doc.ents


def test_labels_rename_drop_and_add(pipeline):
    labels = {"place": "GPE", "organization": "", "url": "URL"}
    doc = pipeline(labels=labels, spans_key="mine")("我在北京 https://example.org/a")
    assert spans(doc.spans["mine"]) == [("北京", "GPE"), ("https://example.org/a", "URL")]
    with pytest.raises(fastseg.SettingError, match="unknown kind 'people'"):
        pipeline(labels={"people": "PER"})


def test_earlier_entities_win(pipeline):
    nlp = pipeline(ents=True)
    nlp.add_pipe("entity_ruler", first=True).add_patterns([{"label": "MINE", "pattern": "在北京"}])
    assert spans(nlp("李明在北京").ents) == [("李明", "PERSON"), ("在北京", "MINE")]


def test_a_user_word_tagged_as_a_name_is_a_span(pipeline):
    nlp = pipeline()
    nlp.tokenizer.segmenter.add_word("买书", tag="nr")
    doc = nlp("在买书")
    assert (doc[1]._.fastseg_kind, spans(doc.spans["fastseg"])) == ("user", [("买书", "PERSON")])


def test_kinds_under_another_tokenization(pipeline):
    nlp = pipeline()
    doc = nlp(Doc(nlp.vocab, ["李", "明", "在北", "京"], [False] * 4))
    assert [token._.fastseg_kind for token in doc] == ["person", "person", "other", "place"]
    assert spans(doc.spans["fastseg"]) == [("李明", "PERSON")]


@pytest.mark.parametrize("text", ["", " ", "我们  在\n北京 study  the 起源 。 ", " 他说 ： 好"])
def test_tags_are_the_segmenters(text):
    nlp = fastseg_spacy.blank()
    nlp.add_pipe("fastseg_tagger")
    nlp.add_pipe("fastseg_oov", config={"ents": True})
    doc, segmenter = nlp(text), nlp.tokenizer.segmenter
    for attribute, universal in (("tag_", False), ("pos_", True)):
        expected = [pair for pair in segmenter.tag(text, universal) if not pair[0].isspace()]
        assert [(token.text, getattr(token, attribute)) for token in doc if not token.is_space] == expected
    assert all((token.tag_, token.pos_) == ("_SP", "SPACE") for token in doc if token.is_space)


def test_the_tagger_takes_any_tokens_and_can_keep_earlier_tags():
    nlp = spacy.blank("zh")
    nlp.add_pipe("fastseg_tagger", config={"overwrite": False})
    doc = nlp(Doc(nlp.vocab, ["我们", "喜欢", "北京"], [False] * 3, tags=["", "mine", ""]))
    assert [(token.tag_, token.pos_) for token in doc] == [("r", "PRON"), ("mine", "VERB"), ("ns", "PROPN")]
    pos = [tag for _, tag in fastseg.Segmenter().tag("我去", universal=True)]
    gold = {"words": ["我", "去"], "spaces": [False] * 2, "tags": ["r", "n"], "pos": pos}
    scores = nlp.evaluate([Example.from_dict(nlp.make_doc("我去"), gold)])
    assert (scores["tag_acc"], scores["pos_acc"]) == (0.5, 1.0)


def test_a_user_word_with_a_tag_of_its_own_is_a_span(pipeline):
    nlp = pipeline(ents=True)
    for word, tag in (
        ("阿司匹林", "DRUG"),
        ("头晕", "SYM"),
        ("服用", "v"),
        ("药片", "NOUN"),
        ("B12", "维生素"),
    ):
        nlp.tokenizer.segmenter.add_word(word, tag=tag)
    doc = nlp("头晕时服用阿司匹林药片和b12")
    assert spans(doc.ents) == [("头晕", "SYM"), ("阿司匹林", "DRUG"), ("b12", "维生素")]
    nlp.tokenizer.segmenter.add_word("科技", tag="FIELD")
    assert ("科技", "FIELD") in spans(nlp(TEXT).ents)  # though it lies inside a name


def test_kinds_follow_a_doc_that_is_split_joined_or_retokenized(pipeline):
    nlp = pipeline()
    nlp.tokenizer.segmenter.add_word("买书")
    doc = nlp("在买书 12")
    kinds = [token._.fastseg_kind for token in doc]
    assert kinds[1:] == ["user", "number"]
    assert [token._.fastseg_kind for token in Doc.from_docs([doc, nlp(doc.text)])] == kinds * 2
    assert [token._.fastseg_kind for token in doc[1:].as_doc(copy_user_data=True)] == kinds[1:]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:2])
    doc[1]._.fastseg_kind = "mine"
    assert [token._.fastseg_kind for token in doc] == ["other", "mine"]


@pytest.mark.parametrize("shares_vocab", [False, True])
def test_a_sourced_component_uses_the_words_of_its_new_pipeline(shares_vocab):
    nlp = fastseg_spacy.blank()
    other = fastseg_spacy.set_tokenizer(spacy.blank("zh", vocab=nlp.vocab if shares_vocab else True))
    other.add_pipe("fastseg_oov"), other.add_pipe("fastseg_tagger")
    nlp.add_pipe("fastseg_oov", source=other), nlp.add_pipe("fastseg_tagger", source=other)
    nlp.tokenizer.segmenter.add_word("松果出行", tag="APP")
    for given in "松果出行", *([] if shares_vocab else [Doc(nlp.vocab, ["松果出行"], [False])]):
        doc = nlp(given)
        assert (spans(doc.spans["fastseg"]), doc[0].tag_) == ([("松果出行", "APP")], "APP")
    assert "APP" not in [token.tag_ for token in other("松果出行")]


def test_workers_give_the_same_spans_and_a_later_msgpack_encoder_still_counts(pipeline):
    nlp = pipeline()
    expected = nlp(TEXT)
    for doc in nlp.pipe([TEXT] * 3, n_process=2, batch_size=1):
        assert spans(doc.spans["fastseg"]) == spans(expected.spans["fastseg"])
        assert doc[1]._.fastseg_kind == "date"
    srsly.msgpack_encoders.register(
        "range", func=lambda value, chain: list(value) if isinstance(value, range) else chain(value)
    )
    assert srsly.msgpack_loads(srsly.msgpack_dumps(range(2))) == [0, 1]


def test_the_taggers_kernel_agrees_with_the_segmenter_on_random_texts():
    nlp, generator = fastseg_spacy.blank(user_words=["New York"]), random.Random(3)
    nlp.add_pipe("fastseg_tagger")
    pieces = ["我们", "喜欢", "北京", "New York", "3.5", *"的𠮷😀X，  \n\u3000"]
    for size in [*range(12)] * 10 + [5000]:
        text = "".join(generator.choices(pieces, k=size))
        with nlp.memory_zone() if size % 2 else contextlib.nullcontext():
            expected = [pair for pair in nlp.tokenizer.segmenter.tag(text) if not pair[0].isspace()]
            assert [(token.text, token.tag_) for token in nlp(text) if token.tag_ != "_SP"] == expected


@pytest.mark.parametrize(
    "text", ["他走了。“你好吗？”她问。《红楼梦》很好看。", "好。 Yes.  No!\n\n　　第二段", "  开头", "好", ""]
)
@pytest.mark.parametrize("make", [fastseg_spacy.blank, lambda: spacy.blank("zh")])
def test_sentences_are_the_segmenters(make, text):
    nlp = make()
    nlp.add_pipe("fastseg_senter")
    assert [sentence.text_with_ws for sentence in nlp(text).sents] == fastseg.Segmenter().sentences(text)


def test_a_sentence_never_starts_inside_a_token_and_earlier_borders_stay():
    nlp = fastseg_spacy.blank(user_words=["早安！北京"])
    nlp.add_pipe("fastseg_senter")
    assert [sentence.text for sentence in nlp("看早安！北京吧").sents] == ["看早安！北京", "吧"]
    doc = Doc(nlp.vocab, ["好", "。", "走", "。", "吧"], [False] * 5, sent_starts=[1, 0, -1, 0, 0])
    assert [sentence.text for sentence in nlp(doc).sents] == ["好。走。", "吧"]
    nlp.add_pipe("fastseg_senter", "again", config={"overwrite": True})
    assert len(list(nlp(doc).sents)) == 3
    assert nlp.evaluate([Example(nlp.make_doc(doc.text), doc)])["sents_f"] == 1
