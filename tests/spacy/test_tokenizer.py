import itertools
import pickle
import random
import subprocess
import sys
from array import array
from importlib import metadata

import pytest

import fastseg
from fastseg_spacy._orths import OrthCache

pytest.importorskip("spacy")

import spacy
from spacy.matcher import Matcher, PhraseMatcher
from spacy.tokens import DocBin
from spacy.training import Example
from spacy.util import get_words_and_spaces

import fastseg_spacy

TEXT = "我们在北京研究生命的起源。"
# "X", "ID" and "det" are spaCy's own symbols, whose ids are not their hashes.
PIECES = ["我们", "研究", "中华人民共和国", "ID", "det", "3.5", *"的𠮷😀éX，\0\uffff  \n\t\u3000"]


def words(doc):
    return [token.text for token in doc]


def configured(name="fastseg.Tokenizer.v1", **settings):
    return spacy.blank("zh", config={"nlp": {"tokenizer": {"@tokenizers": name, **settings}}})


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="module")
def nlp():
    return configured()


def test_spacy_finds_the_entry_points_and_other_pipelines_do_not_import_fastseg():
    if not metadata.entry_points(group="spacy_tokenizers", name="fastseg"):
        pytest.skip("needs fastseg installed, for its entry points")
    result = run_python(
        "import spacy, sys\n"
        "spacy.blank('en')\n"
        "assert 'fastseg' not in sys.modules\n"
        "for name in 'fastseg.Tokenizer.v1', 'fastseg':\n"
        "    nlp = spacy.blank('zh', config={'nlp': {'tokenizer': {'@tokenizers': name}}})\n"
        "    nlp.add_pipe('fastseg_oov'), nlp.add_pipe('fastseg_tagger')\n"
        "    print([(token.pos_, token._.fastseg_kind) for token in nlp('我们')])"
    )
    assert result.stdout == "[('PRON', 'word')]\n" * 2, result.stderr


def test_without_spacy_fastseg_works_and_the_plugin_names_the_extra():
    result = run_python(
        "import sys; sys.modules['spacy'] = None\n"
        "import fastseg; print(len(fastseg.cut('我们')))\n"
        "import fastseg_spacy"
    )
    assert result.stdout == "1\n"
    assert "pip install spacy" in result.stderr


def test_docs_equal_spacys_own_reading_of_the_cut(nlp):
    generator = random.Random(1)
    for size in [*range(12)] * 60 + [127, 128, 129, 600] * 5:
        text = "".join(generator.choices(PIECES, k=size))
        doc = nlp(text)
        assert doc.text == text
        expected = get_words_and_spaces([word for word in fastseg.cut(text) if not word.isspace()], text)
        assert (words(doc), [bool(token.whitespace_) for token in doc]) == expected
        assert all(text.startswith(token.text, token.idx) for token in doc)


@pytest.mark.parametrize(
    "text", ["中 \u0301国", "中" + " " * 200_000 + "国", "  "], ids=["mark", "run", "blank"]
)
def test_odd_whitespace_is_kept(nlp, text):
    assert nlp(text).text == text


def test_the_cache_interns_a_word_once_and_survives_eviction():
    calls = []
    cache = OrthCache(lambda word: calls.append(word) or (word,))
    assert cache.words_and_spaces("的人的人", array("q", [1, 2, 3, 4]))[0] == [("的",), ("人",)] * 2
    assert calls == ["的", "人"]
    many = ["".join(pair) for pair in itertools.product(map(chr, range(0x4E00, 0x4E00 + 400)), repeat=2)]
    ends = array("q", range(2, 2 * len(many) + 1, 2))
    for _ in range(2):
        assert cache.words_and_spaces("".join(many), ends)[0] == [(word,) for word in many]


@pytest.mark.parametrize("ends", [[3], [0], [2, 1], [-1]])
def test_the_kernel_refuses_ends_outside_the_text(ends):
    with pytest.raises(ValueError, match="do not fit"):
        OrthCache(hash).words_and_spaces("我们", array("q", ends))


def test_words_first_seen_in_a_memory_zone_still_work_after_it():
    nlp = configured()
    for _ in range(2):
        with nlp.memory_zone():
            assert words(nlp(TEXT)) == fastseg.cut(TEXT)
        assert "我们" not in nlp.vocab.strings
    assert words(nlp(TEXT)) == fastseg.cut(TEXT)


def test_a_lone_surrogate_is_reported_by_its_place_in_the_text(nlp):
    with pytest.raises(UnicodeEncodeError, match="position 3: spaCy cannot hold"):
        nlp("我们在\ud800北京")


def test_settings_reach_the_segmenter(make_lexicon, tmp_path):
    (tmp_path / "forced.txt").write_text("们在 5 n\n", encoding="gbk")
    (tmp_path / "weighed.txt").write_text("起源\n", encoding="utf-8")
    nlp = configured(
        "fastseg",
        lexicon=str(make_lexicon(["研究", "研究生", "生命"])),
        method="fmm",
        oov=False,
        user_words=["北京"],
        user_dict=str(tmp_path / "forced.txt"),
        extra_words=[str(tmp_path / "weighed.txt")],
        patterns=[r"#\d+$"],
    )
    assert words(nlp(TEXT + "#12")) == ["我", "们在", "北京", "研究生", "命", "的", "起源", "。", "#12"]


def test_a_relative_path_is_from_the_folder_where_the_pipeline_was_made(make_lexicon, monkeypatch):
    path = make_lexicon(["们在"])
    monkeypatch.chdir(path.parent)
    nlp = configured(lexicon=path.name, method="fmm", oov=False)
    monkeypatch.chdir(path.parent.parent)
    assert words(nlp("我们在")) == ["我", "们在"]


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"method": "best"}, fastseg.SettingError, "unknown method 'best'"),
        ({"stop_words": ["的"]}, fastseg.SettingError, "unknown setting 'stop_words'"),
        ({"lexicon": "absent.fsl"}, fastseg.LexiconError, "absent.fsl"),
        ({"user_dict": "absent.txt"}, fastseg.InputError, "absent.txt"),
        ({"patterns": ["("]}, fastseg.SettingError, "not a regular expression"),
        ({"patterns": [1]}, fastseg.SettingError, "give it to a Segmenter"),
        ({"segmenter": "jieba"}, TypeError, "expected a Segmenter"),
    ],
)
def test_a_bad_setting_is_named_and_leaves_the_pipeline_alone(settings, error, message):
    nlp = spacy.blank("zh")
    with pytest.raises(error, match=message):
        fastseg_spacy.set_tokenizer(nlp, **settings)
    assert words(nlp("我们")) == ["我", "们"]
    assert nlp.config["nlp"]["tokenizer"]["@tokenizers"] == "spacy.zh.ChineseTokenizer"


def test_a_segmenter_that_drops_tokens_still_gives_the_whole_text():
    nlp = fastseg_spacy.blank(fastseg.Segmenter(stop_words=["的"], keep_punctuation=False))
    assert words(nlp(TEXT)) == fastseg.cut(TEXT)


def test_matchers_the_ruler_and_docbin():
    nlp = fastseg_spacy.blank(user_words=["北京", "生命", "起源", "研究"])
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GPE", "pattern": "北京"}])
    doc = nlp(TEXT + " Yes  no")
    matcher, phrases = Matcher(nlp.vocab), PhraseMatcher(nlp.vocab)
    matcher.add("study", [[{"ORTH": "研究"}, {"LENGTH": 2}]])
    phrases.add("origin", list(nlp.tokenizer.pipe(["生命的起源"])))
    assert [span.text for span in matcher(doc, as_spans=True)] == ["研究生命"]
    assert [span.text for span in phrases(doc, as_spans=True)] == ["生命的起源"]
    (copy,) = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(spacy.blank("zh").vocab)
    assert (copy.text, words(copy), [entity.text for entity in copy.ents]) == (doc.text, words(doc), ["北京"])


def test_initialize_and_evaluate():
    nlp = configured(user_words=["我们", "研究", "生命"])
    nlp.initialize()
    gold = {"words": ["我们", "研究生", "命"], "spaces": [False] * 3}
    scores = nlp.evaluate([Example.from_dict(nlp.make_doc("我们研究生命"), gold)])
    assert scores["token_f"] == pytest.approx(1 / 3)


def test_a_pickle_needs_no_file(make_lexicon):
    path = make_lexicon(["们在"])
    nlp = fastseg_spacy.blank(lexicon=path, method="fmm", oov=False)
    nlp.tokenizer.segmenter.add_word("北京研")
    path.unlink()
    copy = pickle.loads(pickle.dumps(nlp))
    assert words(copy("我们在北京研究")) == ["我", "们在", "北京研", "究"]
    assert copy.tokenizer.vocab is copy.vocab


def test_spawned_workers_have_the_users_words(tmp_path):
    script = tmp_path / "spawning.py"
    script.write_text(
        "import multiprocessing, fastseg_spacy\n"
        "if __name__ == '__main__':\n"
        "    multiprocessing.set_start_method('spawn')\n"
        "    nlp = fastseg_spacy.blank()\n"
        "    nlp.add_pipe('fastseg_oov'), nlp.add_pipe('fastseg_tagger')\n"
        "    nlp.tokenizer.segmenter.add_word('们在北', tag='nz')\n"
        "    for doc in nlp.pipe(['我们在北京'] * 4, n_process=2, batch_size=1):\n"
        "        print(len(doc[1]), doc[1].tag_, doc[1]._.fastseg_kind)\n",
        encoding="utf-8",
    )
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=600)
    assert result.stdout == "3 nz user\n" * 4, result.stderr


def test_a_subclass_of_str_is_taken_as_a_str():
    import numpy as np

    nlp = fastseg_spacy.blank()
    assert [token.text for token in nlp(np.str_("我们 喜欢"))] == ["我们", "喜欢"]
    assert [doc.text for doc in nlp.pipe(np.array(["北京", ""]))] == ["北京", ""]
