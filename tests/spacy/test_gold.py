import random

import pytest

import fastseg

pytest.importorskip("spacy")

import spacy

import fastseg_spacy


def test_tokens_are_cut_only_where_an_entity_needs_it():
    nlp = fastseg_spacy.blank(user_words=["中法两国"])
    nlp.tokenizer.add_special_case("酱紫", [{"ORTH": "酱紫", "NORM": "这样子"}])
    doc = fastseg_spacy.make_doc(nlp, "中法两国 酱紫", [[1, 2, "LOC"], (0, 1, "LOC"), (0, 1, "LOC")])
    assert [(token.norm_, token.ent_iob_) for token in doc] == [
        *(("中", "B"), ("法", "B"), ("两国", "O"), ("这样子", "O"))
    ]


@pytest.mark.parametrize("make", [fastseg_spacy.blank, lambda: spacy.blank("zh")])
def test_every_span_is_whole_tokens_and_the_text_is_the_input(make):
    nlp, generator = make(), random.Random(1)
    for _ in range(200):
        text = "".join(generator.choices(["浙江省政府", "New York", "3.5", *"的𠮷  \n"], k=8))
        offsets = sorted(generator.sample(range(len(text) + 1), 6))
        spans = [span for span in zip(offsets[::2], offsets[1::2], strict=True) if text[slice(*span)].strip()]
        doc = fastseg_spacy.make_doc(nlp, text, [(*span, "X") for span in spans])
        assert doc.text == text
        assert [entity.text for entity in doc.ents] == [text[start:end].strip() for start, end in spans]


@pytest.mark.parametrize(
    ("entities", "message"),
    [
        ([(0, 2, "A"), (1, 3, "B")], "overlap"),
        *(
            ([entity], "needs a label")
            for entity in [(0, 9, "A"), (-1, 2, "A"), (1, 1, "A"), (3, 4, "A"), (0, 1, "")]
        ),
    ],
)
def test_an_entity_that_a_doc_cannot_hold_is_refused(entities, message):
    with pytest.raises(fastseg.InputError, match=message):
        fastseg_spacy.make_doc(fastseg_spacy.blank(), "浙江省 ", entities)
