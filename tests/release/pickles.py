"""One of everything that pickles, and a use for each. Run it in a fixture folder to pin a release."""

import gzip
import json
import pickle
import sys
from pathlib import Path

import fastseg
from fastseg import Lexicon, Segmenter, load_model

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
}


def outcome(name, thing):
    return json.loads(json.dumps(USES[name](thing)))


def _named_relatively(container):
    container.path = container.name  # so that the pickle opens in any checkout


def _core_things():
    from fastseg.explain import explain
    from fastseg.lexicon.container import Container
    from fastseg.rules import Rules, Where

    lexicon = Lexicon.open("lexicon-hybrid.fsl")
    model, tagger = load_model("model-maxent.fsl"), load_model("pos-joint.fsl")
    for container in (lexicon._container, model.container, tagger.container):
        _named_relatively(container)
    shipped = Segmenter()
    shipped.add_word("云原生", tag="nz")
    settings = Segmenter(
        lexicon,
        "viterbi",
        ["他们在"],
        ["factoids"],
        patterns=["#.+#"],
        stop_words=["的"],
        keep_punctuation=False,
    )
    settings.add_word("生命的", 50, force=False)
    settings.remove_word("图书馆")
    rules = Rules().forbid("图书馆").phase().add(5, "研究", "生命", tag="n")
    stored_model = load_model("model-pmi.fsl")
    stored_model.container.path = None
    kinds = (fastseg.FastsegError, fastseg.InputError, fastseg.LexiconError, fastseg.SettingError)
    return {
        "cut": fastseg.cut,
        "bound-cut": Segmenter(lexicon).cut,
        "segmenter-shipped": shipped,
        "segmenter-settings": settings,
        "segmenter-rules": Segmenter(lexicon, rules=rules),
        "segmenter-model": Segmenter(model=model, user_words=["他们在"]),
        "load-model": load_model,
        "lexicon-shipped": Lexicon.open(),
        "lexicon-path": lexicon,
        "lexicon-bytes": Lexicon(Container.from_bytes(Path("lexicon-trigram.fsl").read_bytes())),
        "model-path": model,
        "model-bytes": stored_model,
        "tagger-path": tagger,
        "rules": rules,
        "where": Where(tag="n*"),
        "records": [Segmenter(lexicon).tokenize(TEXT)[0], Segmenter(lexicon).lattice(TEXT)[0]],
        "errors": [*(kind("why") for kind in kinds), fastseg.jieba.files.BadFile("why")],
        "explanation": explain(TEXT, Segmenter(lexicon)),
    }


def _front_end_things():
    import tempfile

    import fastseg_spacy
    from fastseg.integrations import arrow
    from fastseg.jieba import Tokenizer, analyse, posseg

    tokenizer = Tokenizer()
    tokenizer.add_word("云原生", 20, "nz")
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as idf:
        print("北京 3\n学习 2\n中文 7", file=idf, flush=True)
        tfidf = analyse.TFIDF(idf.name)
    nlp = fastseg_spacy.blank()
    nlp.add_pipe("fastseg_oov", config={"ents": True})
    nlp.add_pipe("fastseg_tagger")
    own = fastseg_spacy.blank(Segmenter("lexicon-hybrid.fsl", user_words=["他们在"])).tokenizer
    for settings in (own._settings, nlp.tokenizer._settings):
        settings._folder = "."
    return {
        "jieba-tokenizer": tokenizer,
        "jieba-postokenizer": posseg.POSTokenizer(tokenizer),
        "jieba-posseg-lcut": posseg.lcut,
        "jieba-pair": posseg.pair("北京", "ns"),
        "jieba-tfidf": tfidf,
        "jieba-textrank": analyse.TextRank(),
        "arrow-cut": arrow.cut,
        "spacy-tokenizer": own,
        "spacy-pipeline": nlp,
    }


def main():
    folder = Path("pickles")
    if any(folder.glob("*")):
        sys.exit("these pickles are released: never remake them")
    outcomes = {}
    for name, thing in (_front_end_things() | _core_things()).items():
        data = pickle.dumps(thing, 4)
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(data, mtime=0))
        outcomes[name] = outcome(name, pickle.loads(data))
    rows = (f'"{name}": {json.dumps(value, ensure_ascii=False)}' for name, value in outcomes.items())
    (folder / "outcomes.json").write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
