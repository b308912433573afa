import pytest

import fastseg

pytest.importorskip("spacy")

import spacy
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
    doc = pipeline(labels=labels, spans_key="mine")("北京科技公司 https://example.org/a")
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
    gold = {"words": ["我", "去"], "spaces": [False] * 2, "tags": ["r", "n"], "pos": ["PRON", "VERB"]}
    scores = nlp.evaluate([Example.from_dict(nlp.make_doc("我去"), gold)])
    assert (scores["tag_acc"], scores["pos_acc"]) == (0.5, 1.0)
