"""A use for each thing that a release stored. What it gave then, it must give now."""

import json

import fastseg.rules

TEXT = "他们在图书馆研究生命的起源。"
PLAIN = "我们在北京学习中文"  # any shipped model cuts and tags this alike


def _cut(thing):
    return thing.cut(TEXT)


def _pairs(pairs):
    return [list(pair) for pair in pairs]


def _doc(doc):
    return [[token.text, token.tag_] for token in doc], [[span.text, span.label_] for span in doc.ents]


def _arrow(cut):
    import pyarrow

    return cut(pyarrow.array([PLAIN, None])).to_pylist()


def _edited(tokenizer):
    before = tokenizer.lcut("云原生" + PLAIN)
    tokenizer.add_word("学习中文")
    return before, tokenizer.lcut(PLAIN), tokenizer.user_word_tag_tab, tokenizer.FREQ["云原生"]


USES = {
    "cut": lambda cut: cut(PLAIN),
    "bound-cut": lambda cut: cut(TEXT),
    "segmenter-shipped": lambda segmenter: segmenter.tag("云原生" + PLAIN),
    "segmenter-settings": lambda segmenter: segmenter.tokenize(TEXT + "#加油#"),
    "segmenter-rules": _cut,
    "segmenter-model": _cut,
    "load-model": lambda load: load("model-pmi.fsl").cut(TEXT),
    "lexicon-shipped": lambda lexicon: "图书馆" in lexicon,
    "lexicon-path": sorted,
    "lexicon-bytes": sorted,
    "model-path": _cut,
    "model-bytes": _cut,
    "tagger-path": lambda tagger: tagger.tag(TEXT),
    "rules": str,
    "where": lambda where: str(fastseg.rules.Rules().forbid(where)),
    "records": lambda records: [record._asdict() for record in records],
    "errors": lambda errors: [[type(error).__name__, str(error)] for error in errors],
    "explanation": lambda explanation: [
        *(explanation.tokens, explanation.best.score, len(explanation.segments)),
        *("图书馆" in str(explanation), "图书馆" in explanation.to_html()),
    ],
    "jieba-tokenizer": _edited,
    "jieba-postokenizer": lambda tokenizer: _pairs(tokenizer.lcut("云原生" + PLAIN)),
    "jieba-posseg-lcut": lambda lcut: _pairs(lcut(PLAIN)),
    "jieba-pair": list,
    "jieba-tfidf": lambda extractor: extractor.extract_tags(PLAIN, withWeight=True),
    "jieba-textrank": lambda extractor: sorted(extractor.textrank(PLAIN, allowPOS=("ns", "v"))),
    "arrow-cut": _arrow,
    "spacy-tokenizer": lambda tokenizer: _doc(tokenizer(TEXT)),
    "spacy-pipeline": lambda nlp: _doc(nlp(PLAIN)),
    "segmenter-coarse": lambda segmenter: segmenter.cut("他们在图书馆研究机器学习。"),
    "adaptation": lambda adaptation: [adaptation.before, adaptation.after, len(adaptation.misses)],
    "jieba-fine": lambda tokenizer: [tokenizer.granularity, tokenizer.lcut("图书馆")],
    "whoosh-analyzer": lambda analyzer: sorted(token.text for token in analyzer(PLAIN)),
}


def outcome(name, thing):
    """`name` is a pickle's, a model's or a saved pipeline's."""
    if name.endswith(".fsl"):
        result = thing.tag(TEXT) if name.startswith("pos") else thing.cut(TEXT)
    elif name.startswith("pipeline"):
        result = _doc(thing("云原生在北京")), [token.text for token in thing("#加油#图书馆研究生命")]
    else:
        result = USES[name](thing)
    return json.loads(json.dumps(result))
