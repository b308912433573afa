"""Training, saving and using pos-word, pos-char and pos-joint."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import fastseg
from fastseg.files.sentences import Sentence
from fastseg.models.pos import KINDS
from fastseg.training.tagging import train_tagger
from tests.helpers.tagging_samples import AWKWARD, LINES, SENTENCES, TEXT

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"
pytest.importorskip("sklearn")


@pytest.fixture(scope="module", params=KINDS)
def path(request, tmp_path_factory):
    output = tmp_path_factory.mktemp("taggers") / f"{request.param}.fsl"
    train_tagger(request.param, output, SENTENCES * 4)
    return output


@pytest.fixture(scope="module")
def model(path):
    return fastseg.load_model(path)


def test_it_learns_its_corpus(model):
    for line, (words, tags) in zip(LINES, SENTENCES, strict=True):
        assert model.tag("".join(words)) == line
        assert model.tag_words(iter(words)) == tags
    assert model.known_words == {word for line in LINES for word, _ in line}
    assert set(model.tags) == {tag for line in LINES for _, tag in line}


def test_context_decides_in_a_new_sentence(model):
    assert model.tag_words(["他们", "在", "北京", "工作", "。"])[3] == "v"
    assert model.tag_words(["学生", "的", "工作", "很", "重要", "。"])[2] == "vn"


@pytest.mark.parametrize("text", AWKWARD, ids=range(len(AWKWARD)))
def test_any_text_is_tagged_as_it_is_cut(model, text):
    pairs = model.tag(text)
    assert [word for word, _ in pairs] == model.cut(text)
    assert "".join(word for word, _ in pairs) == text
    assert all(tag == "x" if word.isspace() else tag in model.tags for word, tag in pairs)


def test_spaces_are_skipped_and_lines_stand_alone(model):
    (first, first_tags), (second, second_tags) = SENTENCES[1:3]
    assert model.tag_words([piece for word in first for piece in (word, " ", "")])[::3] == first_tags
    assert model.tag_words([*first, "\r\n", *second]) == [*first_tags, "x", *second_tags]


def test_one_long_line(model):
    assert model.tag("".join(SENTENCES[0].words) * 2000).count(("北京", "ns")) == 2000


def test_wrong_types_are_named(model):
    with pytest.raises(TypeError, match="not one str"):
        model.tag_words("我们")
    with pytest.raises(TypeError, match="not int"):
        model.tag_words(["我们", 1])
    with pytest.raises(TypeError, match="not bytes"):
        model.tag(b"text")


def test_it_pickles(model):
    assert pickle.loads(pickle.dumps(model)).tag("".join(SENTENCES[0].words)) == LINES[0]


def test_a_segmenter_uses_it_under_the_users_tags(path):
    segmenter = fastseg.Segmenter(model=path)
    assert segmenter.tag("".join(SENTENCES[0].words)) == LINES[0]
    segmenter.add_word("学习中文", tag="course")
    assert ("学习中文", "course") in segmenter.tag("".join(SENTENCES[0].words))


def test_training_is_repeatable(path, tmp_path):
    train_tagger(path.stem, tmp_path / "again.fsl", iter(SENTENCES * 4))
    assert (tmp_path / "again.fsl").read_bytes() == path.read_bytes()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("names", [["名词"], ["名词", "V-1"], ["N", "V", "$,"]], ids=len)
def test_any_tag_set(kind, names, tmp_path):
    lines = [Sentence(words, [names[len(word) % len(names)] for word in words]) for words, _ in SENTENCES]
    train_tagger(kind, tmp_path / "model.fsl", lines * 4)
    model = fastseg.load_model(tmp_path / "model.fsl")
    assert [model.tag_words(words) for words, _ in lines] == [tags for _, tags in lines]


@pytest.mark.parametrize(
    ("kind", "corpus", "message"),
    [
        ("pos-tree", SENTENCES, "unknown kind"),
        ("pos-char", [], "no words"),
        ("pos-word", [SENTENCES[0], Sentence(["我们"], None)], "sentence 2 .* lacks tags"),
        ("pos-joint", [Sentence(["我们"], [str(n)]) for n in range(1001)], "1,001 different tags"),
        ("pos-joint", [Sentence(["我"], ["r"])], "--cutoff"),
    ],
)
def test_a_bad_corpus_is_explained_and_nothing_is_written(kind, corpus, message, tmp_path):
    with pytest.raises(fastseg.FastsegError, match=message):
        train_tagger(kind, tmp_path / "model.fsl", corpus)
    assert not list(tmp_path.iterdir())


def test_the_commands_train_on_conllu_and_score_tags(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "fastseg", *map(str, arguments)]
        return subprocess.run(command, check=True, capture_output=True, timeout=300).stdout

    rows = (
        "".join(f"{n}\t{w}\t_\t_\t{t}\t_\t_\t_\t_\t_\n" for n, (w, t) in enumerate(line, 1)) for line in LINES
    )
    corpus, gold, model = (tmp_path / name for name in ("train.conllu", "gold.txt", "model.fsl"))
    corpus.write_text("\n".join(list(rows) * 4), encoding="utf-8")
    gold.write_text(TEXT + "他们/r 在/p 北海/ns 研究/v 历史/n 。/w\n", encoding="utf-8")
    run("train", corpus, "-o", model, "--kind", "pos-joint")
    scores = json.loads(run("eval", gold, "--model", model, "--json"))
    assert scores["tag_character_accuracy"] > 0.95
    assert scores["tag_f1"] > 0.95
    assert scores["tag_unknown_words"] == 1


@pytest.mark.parametrize("kind", KINDS)
def test_files_of_format_1_open_and_tag_as_they_did(kind):
    model = fastseg.load_model(FIXTURES / f"{kind}.fsl")
    expected = json.loads((FIXTURES / "taggers.json").read_text(encoding="utf-8"))[kind]
    assert model.kind == kind
    assert "图书馆" in model.known_words
    for text, tagged in expected.items():
        assert " ".join(map("/".join, model.tag(text))) == tagged
