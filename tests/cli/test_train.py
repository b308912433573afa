"""`fastseg train`: every kind on a tiny corpus, and what it says of bad input."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fastseg
from fastseg.cli import main
from fastseg.cli.commands.train import KINDS
from tests.helpers import model_samples as samples

SENTENCE = ["今天", "老师", "在", "实验室", "研究", "生命", "的", "起源", "。"]


def write(name, rows, gap=" ", encoding="utf-8"):
    Path(name).write_text("".join(gap.join(row) + "\n" for row in rows), encoding=encoding)


@pytest.fixture(autouse=True)
def corpora(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("tagged.txt", samples.tagged(80))
    write("segmented.txt", samples.sentences(80))
    write("dev.txt", samples.tagged(10, 1))
    write("raw.txt", samples.word_salad(300), "")
    write("words.txt", [[word] for word in samples.WORD_LIST])
    write("empty.txt", [[" "]])


@pytest.fixture
def run(capfd):
    def run(command, status=0):
        try:
            found = main(command.split())
        except SystemExit as stop:
            found = stop.code
        printed = capfd.readouterr()
        assert found == status, printed.err
        return printed

    return run


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_trains_and_serves_the_other_commands(run, kind):
    corpus = "raw.txt" if kind in samples.UNSUPERVISED else "tagged.txt"
    printed = run(f"train {corpus} -o model.fsl --kind {kind} --dev dev.txt")
    assert not printed.out
    reported = float(re.search(r"^fastseg: dev F1 ([\d.]+)", printed.err, re.M)[1])
    assert reported > (80 if kind in samples.UNSUPERVISED else 95)
    assert ("dev tagging F1" in printed.err) == kind.startswith("pos-")
    assert 100 * json.loads(run("eval dev.txt --model model.fsl --json").out)["f1"] == pytest.approx(
        reported, abs=0.01
    )
    write("text.txt", [SENTENCE], "")
    tokens = fastseg.load_model("model.fsl").cut("".join(SENTENCE))
    assert run("bulk text.txt --model model.fsl").out.split() == tokens
    assert tokens == SENTENCE or kind in samples.UNSUPERVISED


def test_hybrid_reports_each_epoch_and_takes_word_lists(run):
    write("more.txt", [["猫熊", "50", "n"]])
    printed = run(
        "train segmented.txt -o model.fsl --epochs 3 --holdout 0.1 --words words.txt --words more.txt"
    )
    assert re.findall(r"epoch (\d)/3: dev F1 \d", printed.err) == ["1", "2", "3"]
    assert "猫熊" in fastseg.Lexicon.open("model.fsl")
    assert fastseg.Segmenter("model.fsl").method == "hybrid"


@pytest.mark.parametrize("arguments", ["segmented.txt --epochs 2", "raw.txt --kind gibbs --iterations 6"])
def test_the_seed_decides_the_file(run, arguments):
    write("segmented.txt", samples.sentences(15))
    for name, seed in ("a", 5), ("b", 5), ("c", 6):
        assert not run(f"train {arguments} -o {name}.fsl --seed {seed} --quiet").err
    assert Path("a.fsl").read_bytes() == Path("b.fsl").read_bytes() != Path("c.fsl").read_bytes()


def test_the_seed_decides_a_crf():
    # CRFsuite shuffles with C's rand(), which only a new process starts afresh.
    write("few.txt", samples.sentences(10))
    for name, seed in ("a", 5), ("b", 5), ("c", 6):
        arguments = f"-m fastseg train few.txt --kind crf --iterations 2 -o {name}.fsl --seed {seed} -q"
        subprocess.run([sys.executable, *arguments.split()], check=True)
    assert Path("a.fsl").read_bytes() == Path("b.fsl").read_bytes() != Path("c.fsl").read_bytes()


def test_the_settings_reach_the_model(run):
    run(
        "train segmented.txt -o model.fsl --kind crf --setting refined --words words.txt "
        "--unlabelled raw.txt --without types,entropy --cutoff 2 --optimizer lbfgs --iterations 3 --l2 2 "
        "--no-factoids --fold script"
    )
    expected = {
        "refined": True,
        "features": ["characters", "lexical", "variety"],
        "cutoff": 2,
        "optimizer": "lbfgs",
        "iterations": 3,
        "l2": 2,
        "factoids": False,
        "fold": ["script"],
        "sources": ["segmented.txt", "words.txt", "raw.txt"],
    }
    assert expected.items() <= fastseg.load_model("model.fsl").container.meta.items()


def test_vietnamese_from_the_command_line(run):
    write("vi.txt", samples.sentences(80, 0, "vi"))
    assert "dev F1 100.00" in run("train vi.txt -o vi.fsl --kind maxent --units syllables --holdout 0.1").err
    assert "học sinh" in fastseg.load_model("vi.fsl").cut("Hôm nay học sinh đọc sách.")


def test_formats_and_encodings_give_the_same_model(run):
    write("gbk.txt", samples.sentences(80), "  ", "gbk")
    rows = [
        [f"{n}\t{word}" + "\t_" * 8 + "\n" for n, word in enumerate(words, 1)]
        for words in samples.sentences(80)
    ]
    write("rows.conllu", rows, "")
    models = []
    for name in "segmented.txt", "tagged.txt", "gbk.txt", "rows.conllu":
        run(f"train {name} -o model.fsl --kind wordbreak")
        models.append(samples.unpacked(Path("model.fsl").read_bytes())[1])
    assert all(model == models[0] for model in models)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *((f"empty.txt --kind {kind}", "empty.txt: it is empty: give") for kind in KINDS),
        ("missing.txt", "missing.txt: "),
        ("raw.txt", "raw.txt: it is not segmented: .* --kind pmi"),
        ("segmented.txt clauses.txt --kind crf", "clauses.txt: it is not segmented"),
        ("broken.txt --kind maxent", "broken.txt: line 81: expected word/tag"),
        ("segmented.txt --kind pos-char", "segmented.txt: sentence 1 has no tags"),
        ("singles.txt --kind wordbreak", "no word of two or more units"),
        ("singles.txt --kind gibbs", "--units syllables"),
        ("segmented.txt --dev empty.txt", "empty.txt: it is empty"),
        ("segmented.txt --dev dev.txt --holdout 0.1", "not both"),
        ("segmented.txt --kind maxent --alpha 2", "--alpha is not for --kind maxent, but for gibbs"),
        ("segmented.txt --kind crf --setting window", "choose from baseline, closed, open, refined"),
        ("segmented.txt --kind crf --setting open", "give one with --words"),
        ("segmented.txt --kind crf --setting closed --words words.txt", "use --setting open"),
        ("segmented.txt --kind crf --setting baseline --unlabelled raw.txt", "no use for unlabelled text"),
        ("segmented.txt --kind crf --words empty.txt", "empty.txt: it has no words"),
        ("segmented.txt --kind maxent --without colour", "no features named 'colour'"),
        ("segmented.txt --kind maxent --cutoff 99999", "lower --cutoff"),
        ("segmented.txt --kind crf --cutoff 99999", "lower --cutoff"),
        ("segmented.txt --fold colour", "colour"),
        ("segmented.txt -o segmented.txt", "would replace this input"),
        ("segmented.txt -o nowhere/model.fsl", "folder is missing"),
    ],
)
def test_bad_input_says_what_to_do_and_writes_nothing(run, arguments, message):
    write("singles.txt", ["甲乙丙", "丁戊"])
    write("clauses.txt", [["".join(words), "".join(words)] for words in samples.word_salad(5)])
    write("broken.txt", [*samples.tagged(80), ["今天/t", "老师"]])
    Path("model.fsl").write_bytes(b"old")
    before = sorted(Path().iterdir())
    error = run(
        f"train {arguments}" + " -o model.fsl" * (" -o " not in arguments), status=1
    ).err.splitlines()[-1]
    assert re.match(f"fastseg: error: .*{message}", error)
    assert Path("model.fsl").read_bytes() == b"old" and sorted(Path().iterdir()) == before


SECRETS = ["13812345678", "11010119900307888X", "li.ming@example.com", "https://example.com/a?key=qz7"]
OTHERS = ["15987654321", "32050219851122333X", "wu.fang@another.org", "https://another.org/b?pwd=ab1"]


@pytest.mark.parametrize("kind", KINDS)
def test_no_model_stores_a_factoid(run, kind):
    models = []
    for secrets in SECRETS, OTHERS:
        rows = [["联系/v", f"{secret}/x", "老师/n"] for secret in secrets * 2]
        write("own.txt", [*samples.tagged(20), *rows])
        if kind in samples.UNSUPERVISED:
            write(
                "own.txt",
                [*samples.word_salad(30), *(["联系", secret, "老师"] for secret in secrets * 2)],
                "",
            )
        once = "--iterations 1" * ("iterations" in KINDS[kind])
        run(f"train own.txt -o model.fsl --kind {kind} {once}")
        models.append(samples.unpacked(Path("model.fsl").read_bytes())[1])
        assert not any(secret[3:11].encode() in Path("model.fsl").read_bytes() for secret in secrets)
    if kind == "hybrid":
        assert sorted(filter(str.isascii, fastseg.Lexicon.open("model.fsl"))) == ["!", ","]
        assert fastseg.Segmenter("model.fsl").cut(f"联系{OTHERS[2]}老师") == ["联系", OTHERS[2], "老师"]
    elif kind != "crf":  # whose shuffling differs from run to run
        assert models[0] == models[1]


def test_a_bad_output_is_refused_before_the_training(run):
    assert "it is no lexicon or model" in run("train -o raw.txt segmented.txt", status=1).err
    Path("model.fsl").touch(0o444)
    assert run("train segmented.txt -o model.fsl", status=1).err.endswith(
        "model.fsl: cannot write: it is read-only\n"
    )


@pytest.mark.parametrize("limit", [1 << 10, 1 << 16])
def test_a_full_temporary_folder_is_named(tmp_path, limit):
    pytest.importorskip("resource")
    (tmp_path / "temporary").mkdir()
    program = (
        f"import os, resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))\n"
        "os.environ['TMPDIR'] = 'temporary'; from fastseg.cli import main; sys.exit(main())"
    )
    arguments = ["train", "segmented.txt", "-o", "model.fsl", "--kind", "crf", "--iterations", "1", "-q"]
    finished = subprocess.run([sys.executable, "-Bc", program, *arguments], capture_output=True, text=True)
    assert (finished.returncode, finished.stderr.count("\n")) == (1, 1) and "TMPDIR" in finished.stderr
    assert not any((tmp_path / "temporary").iterdir())


@pytest.mark.parametrize("option", ["--l2 nan", "--l2 0", "--iterations 0", "--span 3", "--kind neural"])
def test_a_value_out_of_range(run, option):
    assert option.split()[0] in run(f"train segmented.txt -o model.fsl {option}", status=2).err


@pytest.mark.parametrize(
    ("kind", "package"),
    [("maxent", "scikit-learn"), ("wordbreak", "scikit-learn"), ("crf", "python-crfsuite")],
)
def test_a_missing_extra(kind, package):
    program = (
        "import sys; sys.modules.update(sklearn=None, scipy=None, pycrfsuite=None)\n"
        "from fastseg.cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, "train", "segmented.txt", "-o", "model.fsl", "--kind", kind]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 1
    assert (
        finished.stderr == f"fastseg: error: training this kind needs {package}: run pip install {package}\n"
    )
