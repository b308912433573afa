import pickle
import random
import shutil
from importlib import metadata
from pathlib import Path

import pytest

import fastseg
from fastseg.files.sentences import Sentence
from fastseg.lexicon import mapped
from fastseg.lexicon.container import Container, pack
from fastseg.rules import Rules
from tests.helpers import model_samples

pytest.importorskip("spacy")

import spacy
from spacy.tokens import Doc, DocBin

import fastseg_spacy

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1" / "spacy-pipeline"
TAGGER = FIXTURE.with_name("pos-word.fsl")  # trained on a few lines, so it differs from the shipped one
TEXT = "我们在北京研究生命的起源#12"


def words(doc):
    return [token.text for token in doc]


def tagged_sentences(count, seed=0):
    rows = ([entry.split("/") for entry in row] for row in model_samples.tagged(count, seed))
    return [Sentence([word for word, _ in row], [tag for _, tag in row]) for row in rows]


def moved(nlp, tmp_path, **options):
    nlp.to_disk(tmp_path / "saved")
    (tmp_path / "saved").rename(tmp_path / "moved")
    return spacy.load(tmp_path / "moved", **options)


def test_a_pipeline_outlives_the_files_it_was_made_from(make_lexicon, tmp_path):
    lexicon, listed = make_lexicon(["研究", "研究生", "生命", "起源"]), tmp_path / "mine.txt"
    listed.write_text("们在 3 nz\n", encoding="utf-8")
    nlp = fastseg_spacy.blank(lexicon=lexicon, method="fmm", oov=False, user_dict=listed, patterns=[r"#\d+$"])
    nlp.add_pipe("fastseg_tagger")
    nlp.tokenizer.segmenter.add_word("北京")
    nlp.tokenizer.segmenter.remove_word("研究生")
    lexicon.unlink()
    listed.unlink()
    loaded = moved(nlp, tmp_path)
    loaded.to_disk(tmp_path / "moved")
    again = spacy.load(tmp_path / "moved")
    shutil.rmtree(tmp_path / "moved")
    empty = fastseg_spacy.blank()
    empty.add_pipe("fastseg_tagger")
    for copy in (loaded, again, empty.from_bytes(nlp.to_bytes())):
        assert words(copy(TEXT)) == ["我", "们在", "北京", "研究", "生命", "的", "起源", "#12"]
        assert copy(TEXT)[1].tag_ == "nz"


def test_a_word_of_the_config_stays_removed(tmp_path):
    nlp = fastseg_spacy.blank(user_words=["们在北"])
    nlp.tokenizer.segmenter.remove_word("们在北")
    assert "们在北" not in words(moved(nlp, tmp_path)(TEXT))


@pytest.mark.parametrize("word", ["US$券", "${券}", "$$券"])
def test_dollar_signs_survive_the_config(word, tmp_path):
    nlp = fastseg_spacy.blank(user_words=[word], patterns=[r"\$?券\d", r"元\$$"])
    configs = set()
    for _ in range(3):
        nlp.to_disk(tmp_path)
        configs.add((tmp_path / "config.cfg").read_text(encoding="utf-8"))
        nlp = spacy.load(tmp_path)
        for copy in nlp, from_config_alone(tmp_path / "config.cfg"):
            assert words(copy(f"{word}，$券1，元$，元$")) == [
                word,
                "，",
                "$券1",
                "，",
                "元",
                "$",
                "，",
                "元$",
            ]
    assert len(configs) == 1


def from_config_alone(path):
    return spacy.util.load_model_from_config(spacy.util.load_config(path))


def test_a_written_config_may_keep_spacys_line_and_hold_a_dollar_sign(tmp_path):
    from spacy.cli import fill_config
    from spacy.cli.init_config import init_config

    text = init_config(lang="zh", pipeline=[]).to_str()
    assert 'segmenter = "char"' in text
    ours = '"fastseg.Tokenizer.v1"\npatterns = ["\\\\$?\\\\d+券"]'
    (tmp_path / "base.cfg").write_text(text.replace('"spacy.zh.ChineseTokenizer"', ours), encoding="utf-8")
    fill_config(tmp_path / "config.cfg", tmp_path / "base.cfg", silent=True)
    nlp = from_config_alone(tmp_path / "config.cfg")
    for copy in nlp, moved(nlp, tmp_path):
        assert words(copy("我们$30券")) == ["我们", "$30券"]


def test_rules_are_saved(make_lexicon, tmp_path):
    rules = tmp_path / "mine.rules"
    rules.write_text(str(Rules().forbid("研究")), encoding="utf-8")
    lexicon = make_lexicon(["研究 90", "研究生 1", "生命 90", "命 1"])
    assert words(fastseg_spacy.blank(lexicon=lexicon, oov=False)("研究生命")) == ["研究", "生命"]
    nlp = fastseg_spacy.blank(lexicon=lexicon, oov=False, rules=rules)
    before = words(nlp("研究生命"))
    rules.unlink()
    assert "研究" not in before
    assert words(moved(nlp, tmp_path)("研究生命")) == before


def test_a_saved_pipeline_keeps_its_cuts_when_the_shipped_lexicon_changes(
    make_lexicon, tmp_path, monkeypatch
):
    nlp = fastseg_spacy.blank()
    before, pickled = words(nlp(TEXT)), pickle.dumps(nlp)
    assert moved(nlp, tmp_path).tokenizer.segmenter.lexicon is fastseg.Lexicon.open()
    monkeypatch.setattr(mapped, "_shipped", fastseg.Lexicon.open(make_lexicon(["们在"])))
    assert words(fastseg_spacy.blank()(TEXT)) != before
    assert words(spacy.load(tmp_path / "moved")(TEXT)) == words(pickle.loads(pickled)(TEXT)) == before


def test_rules_that_test_tags_keep_the_shipped_tagger(tmp_path, monkeypatch):
    nlp = fastseg_spacy.blank(fastseg.Segmenter(rules=Rules.parse("add 50 不 + tag=v")))
    nlp.to_disk(tmp_path)
    monkeypatch.setattr("fastseg.tagging.shipped.shipped_tagger", None)
    monkeypatch.setattr("fastseg_spacy.tokenizer.TAGGER_PATH", "absent")
    assert words(pickle.loads(pickle.dumps(spacy.load(tmp_path)))("我不喜欢")) == ["我", "不喜欢"]


@pytest.mark.parametrize("made_by", ["blank", "config", "relative path", "another tokenizer"])
def test_no_folder_is_stored(made_by, make_lexicon, tmp_path, monkeypatch):
    private = tmp_path / "alice"
    private.mkdir()
    (private / "mine.txt").write_text("们在北\n", encoding="utf-8")
    model = str(shutil.copy(TAGGER, private))
    settings = {"user_dict": str(private / "mine.txt"), "lexicon": str(make_lexicon(["我们"]))}
    if made_by == "relative path":
        monkeypatch.chdir(private)
        nlp, model = fastseg_spacy.blank(user_dict="mine.txt"), TAGGER.name
    elif made_by == "config":
        nlp = spacy.blank("zh", config={"nlp": {"tokenizer": {"@tokenizers": "fastseg", **settings}}})
    else:
        nlp = fastseg_spacy.blank(**settings) if made_by == "blank" else spacy.blank("zh")
    nlp.add_pipe("fastseg_tagger", config={"model": model})
    expected = [(token.text, token.tag_) for token in nlp(TEXT)]
    stored = [pickle.dumps(nlp)] if made_by == "relative path" else []
    nlp.to_disk(tmp_path / "saved")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(private)
    files = filter(Path.is_file, (tmp_path / "saved").rglob("*"))
    stored += [nlp.to_bytes(), pickle.dumps(nlp), *(path.read_bytes() for path in files)]
    assert not [data for data in stored if b"alice" in data or tmp_path.name.encode() in data]
    assert [(token.text, token.tag_) for token in spacy.load(tmp_path / "saved")(TEXT)] == expected


def test_a_path_that_a_variable_names_is_not_opened_again(tmp_path):
    config = spacy.blank("zh").config.copy()
    config["paths"]["tagger"] = str(shutil.copy(TAGGER, tmp_path))
    config["nlp"]["pipeline"] = ["tags"]
    config["components"]["tags"] = {"factory": "fastseg_tagger", "model": "${paths.tagger}"}
    config.to_disk(tmp_path / "base.cfg")
    nlp = from_config_alone(tmp_path / "base.cfg")
    nlp.to_disk(tmp_path / "first")
    (tmp_path / TAGGER.name).unlink()
    assert moved(spacy.load(tmp_path / "first"), tmp_path)(TEXT).to_json() == nlp(TEXT).to_json()


def test_an_override_back_to_a_default_takes_effect_or_is_refused(tmp_path):
    text = "他在图书馆见到了欧阳锋锐#12"
    fastseg_spacy.blank(granularity="fine", oov=False, patterns=[r"#\d+"], user_words=["甲"]).to_disk(
        tmp_path
    )
    defaults = {"granularity": "standard", "oov": True, "patterns": None}
    overrides = {f"nlp.tokenizer.{name}": value for name, value in defaults.items()}
    saved = words(spacy.load(tmp_path)(text))
    assert words(spacy.load(tmp_path, config=overrides)(text)) == fastseg.cut(text) != saved
    assert words(fastseg_spacy.blank().from_disk(tmp_path)(text)) == saved
    assert words(fastseg_spacy.blank().tokenizer.from_disk(tmp_path / "tokenizer")(text)) == saved
    with pytest.raises(fastseg.SettingError, match="user_words cannot be taken back"):
        spacy.load(tmp_path, config={"nlp.tokenizer.user_words": None})


def test_a_tokenizer_that_was_only_assigned_is_saved(tmp_path):
    nlp = spacy.blank("zh")
    nlp.tokenizer = fastseg_spacy.Tokenizer(nlp.vocab, user_words=["们在北"])
    assert words(moved(nlp, tmp_path)(TEXT))[1] == "们在北"


def test_an_override_at_loading_changes_only_its_setting(make_lexicon, tmp_path):
    nlp = fastseg_spacy.blank(lexicon=make_lexicon(["研究", "研究生", "生命"]), method="fmm", oov=False)
    nlp.tokenizer.segmenter.add_word("北京")
    overrides = {"nlp.tokenizer.method": "bmm", "nlp.tokenizer.user_words": ["起源"]}
    assert words(moved(nlp, tmp_path, config=overrides)("北京研究生命起源")) == [
        "北京",
        "研究",
        "生命",
        "起源",
    ]


@pytest.mark.parametrize("language", ["zh", "en"])
def test_set_tokenizer_lasts_when_saved_over_the_old_pipeline(language, tmp_path):
    spacy.blank(language).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    nlp.add_pipe("sentencizer")
    fastseg_spacy.set_tokenizer(nlp, fastseg.Segmenter(user_words=["们在北"])).to_disk(tmp_path)
    doc = spacy.load(tmp_path)("我们在北京。好。")
    assert (doc[1].text, len(list(doc.sents))) == ("们在北", 2)


def test_a_trained_model_cuts_and_tags_and_is_saved(tmp_path):
    path = shutil.copy(TAGGER, tmp_path / "model.fsl")
    expected = fastseg.Segmenter(model=TAGGER).tag(TEXT)
    nlp = fastseg_spacy.blank(model=path)
    nlp.add_pipe("fastseg_tagger")
    nlp.add_pipe("fastseg_oov")
    Path(path).unlink()
    assert [(token.text, token.tag_) for token in moved(nlp, tmp_path)(TEXT)] == expected
    assert expected != fastseg.Segmenter().tag(TEXT)


def test_the_taggers_own_model_is_saved_and_pickled(tmp_path):
    path = shutil.copy(TAGGER, tmp_path / "model.fsl")
    nlp = spacy.blank("zh")
    nlp.add_pipe("fastseg_tagger", config={"model": str(path)})
    pickled = pickle.dumps(nlp)
    Path(path).unlink()
    tokens = fastseg.cut(TEXT)
    expected = fastseg.load_model(TAGGER).tag_words(tokens)
    assert expected != [tag for _, tag in fastseg.Segmenter().tag(TEXT)]
    for copy in (moved(nlp, tmp_path), pickle.loads(pickled)):
        doc = copy(Doc(copy.vocab, tokens, [False] * len(tokens)))
        assert [token.tag_ for token in doc] == expected


def test_a_lexicon_is_refused_as_the_taggers_model(make_lexicon):
    nlp = spacy.blank("zh")
    nlp.add_pipe("fastseg_tagger", config={"model": str(make_lexicon(["我们"]))})
    with pytest.raises(fastseg.SettingError, match="a lexicon file cannot tag"):
        nlp("我们")


def test_damage_is_reported_and_changes_nothing(make_lexicon):
    data = fastseg_spacy.blank(lexicon=make_lexicon(["们在"])).tokenizer.to_bytes()
    tokenizer = fastseg_spacy.blank(user_words=["们在北"]).tokenizer
    generator = random.Random(2)
    for _ in range(50):
        place = generator.randrange(len(data))
        for bad in (data[:place], data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :]):
            with pytest.raises(fastseg.LexiconError):
                tokenizer.from_bytes(bad)
    assert words(tokenizer(TEXT))[1] == "们在北"


def test_a_newer_a_foreign_and_a_missing_file_are_named(make_lexicon, tmp_path):
    tokenizer = fastseg_spacy.blank().tokenizer
    saved = Container.from_bytes(tokenizer.to_bytes())
    with pytest.raises(fastseg.LexiconError, match="upgrade fastseg"):
        tokenizer.from_bytes(pack({**saved.meta, "version": 99}, {}))
    with pytest.raises(fastseg.LexiconError, match="settings are unreadable"):
        tokenizer.from_bytes(pack(saved.meta, {"data": b"[]"}))
    with pytest.raises(fastseg.LexiconError, match="a lexicon file, not a spacy-tokenizer"):
        tokenizer.from_disk(make_lexicon(["我们"]))
    with pytest.raises(fastseg.LexiconError, match="absent: cannot open"):
        tokenizer.from_disk(tmp_path / "absent")


@pytest.mark.filterwarnings(r"ignore:\[W095\]")  # saved by an earlier spaCy
def test_a_pipeline_of_format_1_loads():
    doc = spacy.load(FIXTURE)(TEXT)
    assert words(doc) == ["我", "们在", "北京", "研究", "生命", "的", "起源", "#12"]
    assert (doc[1].tag_, doc[1]._.fastseg_kind) == ("nz", "user")
    assert [(span.text, span.label_) for span in doc.ents] == [("北京", "LOC")]


CONFIG = """
[nlp]
lang = "zh"
pipeline = ["tagger"]

[nlp.tokenizer]
@tokenizers = "fastseg.Tokenizer.v1"
user_dict = "mine.txt"

[components]

[components.tagger]
factory = "tagger"

[components.tagger.model]
@architectures = "spacy.Tagger.v2"

[components.tagger.model.tok2vec]
@architectures = "spacy.HashEmbedCNN.v2"
width = 32
depth = 1
embed_size = 500
window_size = 1
maxout_pieces = 2
subword_features = false
pretrained_vectors = null

[training]
max_steps = 60
eval_frequency = 30

[training.optimizer]
@optimizers = "Adam.v1"
learn_rate = 0.01
"""


def test_fill_config_train_evaluate_and_package(tmp_path, monkeypatch):
    from spacy.cli import evaluate, fill_config, package
    from spacy.cli.train import train

    monkeypatch.chdir(tmp_path)
    vocab, sentences = spacy.blank("zh").vocab, tagged_sentences(150)
    for name, part in (("train", sentences[:120]), ("dev", sentences[120:])):
        docs = [Doc(vocab, words, [False] * len(words), tags=tags) for words, tags in part]
        DocBin(docs=docs).to_disk(f"{name}.spacy")
    Path("mine.txt").write_text("布宜诺斯艾利斯\n们在北京研\n", encoding="utf-8")
    Path("base.cfg").write_text(CONFIG, encoding="utf-8")
    fill_config(Path("config.cfg"), Path("base.cfg"), silent=True)
    train("config.cfg", "out", overrides={"paths.train": "train.spacy", "paths.dev": "dev.spacy"})
    Path("mine.txt").unlink()
    scores = evaluate("out/model-last", Path("dev.spacy"), silent=True)
    assert scores["token_f"] > 0.7
    assert scores["tag_acc"] > 0.7
    Path("packages").mkdir()
    package(Path("out/model-last"), Path("packages"), name="mine", version="1.0", create_sdist=False)
    shutil.copy("packages/zh_mine-1.0/meta.json", "packages/zh_mine-1.0/zh_mine")  # as its setup.py does
    monkeypatch.syspath_prepend("packages/zh_mine-1.0")
    nlp = __import__("zh_mine").load()
    assert nlp(TEXT)[1].text == "们在北京研"
    if metadata.entry_points(group="spacy_tokenizers", name="fastseg"):
        assert any(line.startswith("fastseg-zh>=") for line in nlp.meta["requirements"])


def test_the_granularity_is_configured_saved_pickled_and_overridden(tmp_path):
    text = "北京大学的研究生院在研究人工智能、操作系统和知识产权。"
    coarse, fine = (fastseg.Segmenter(granularity=size).cut(text) for size in ("coarse", "fine"))
    assert fine != fastseg.cut(text) != coarse
    config = {"nlp": {"tokenizer": {"@tokenizers": "fastseg", "granularity": "coarse"}}}
    for nlp in (
        spacy.blank("zh", config=config),
        fastseg_spacy.blank(fastseg.Segmenter(granularity="coarse")),
    ):
        nlp.to_disk(tmp_path)
        for copy in (nlp, spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
            assert words(copy(text)) == coarse
        assert words(spacy.load(tmp_path, config={"nlp.tokenizer.granularity": "fine"})(text)) == fine
        standard = spacy.load(tmp_path, config={"nlp.tokenizer.granularity": "standard"})
        assert words(standard(text)) == fastseg.cut(text)


def test_an_unknown_granularity_is_refused():
    with pytest.raises(ValueError, match="unknown granularity"):
        fastseg_spacy.blank(granularity="large")
