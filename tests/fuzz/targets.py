"""What is fuzzed. Each target makes one case from a Random, and lets no error out but a finding."""

import bz2
import contextlib
import gzip
import json
import lzma
import math
import struct
from collections import Counter
from pathlib import Path

import marisa_trie
from xxhash import xxh3_64_intdigest

from fastseg import FastsegError, Lexicon, LexiconError, Segmenter
from fastseg.cli.commands.train import KINDS
from fastseg.compiler.lexicon import compile_lexicon
from fastseg.engine.calls.user_words import checked_word
from fastseg.files.decoding import read_lines
from fastseg.files.sentences import read_corpus
from fastseg.files.wordlists.reading import read_list
from fastseg.inner import Inner
from fastseg.lexicon._trie import key_id
from fastseg.lexicon.container import Container
from fastseg.lexicon.shipped import TAGGER_PATH
from fastseg.models.base import open_model
from fastseg.rules import Rules
from fastseg.scoring import score
from fastseg.tagging.shipped import open_shipped
from tests.fuzz import checks, samples, tables, texts
from tests.fuzz.mutation import edited, mutated, on_heap, overwritten, repacked
from tests.fuzz.runner import Target
from tests.helpers import commands, word_lists
from tests.helpers.tables import load_table

TARGETS = {}
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030", "big5hkscs")
_COMPRESSORS = (
    lambda data: gzip.compress(data, mtime=0),
    bz2.compress,
    lambda data: lzma.compress(data, preset=0),
)


def target(share):
    def register(function):
        TARGETS[function.__name__] = Target(function, share)
        return function

    return register


def _saved(random, folder, source):
    """The path of a text file, usually edited, and sometimes in another encoding or damaged."""
    data = edited(random, source).encode(
        random.choice(_ENCODINGS) if random.random() < 0.2 else "utf-8", "replace"
    )
    return commands.save(folder / "input.txt", mutated(random, data) if random.random() < 0.1 else data)


@contextlib.contextmanager
def _may_refuse(path):
    """A refusal is one line that names the file."""
    try:
        yield
    except FastsegError as error:
        assert Path(path).name in str(error) and "\n" not in str(error), error


def _check_compiled(random, path):
    text = texts.text(random)
    segmenter = checks.random_segmenter(random, Lexicon.open(path), text)
    checks.check_cut(segmenter, text)
    checks.check_lattice(random, segmenter, text)


@target(1)
def container(random, folder):
    """Damage is refused. A wrong section table under a right checksum leads nowhere outside the file."""
    data = samples.lexicon_bytes(0)
    damaged = mutated(random, data)
    with _may_refuse("<bytes>"):
        Container.from_bytes(damaged)
        assert damaged == data
    size = min(offset for offset, _ in Container.from_bytes(data).extents.values())
    head = overwritten(random, data[: size - 8])
    path = commands.save(folder / "x.fsl", head + struct.pack("<Q", xxh3_64_intdigest(head)) + data[size:])
    with _may_refuse(path):
        _check_compiled(random, path)


@target(2)
def trie(random, folder):
    words = texts.words_from(random, texts.encodable(texts.text(random, 400)), random.choice((3, 30, 1500)))
    reference = marisa_trie.Trie(words, num_tries=1, order=marisa_trie.LABEL_ORDER)
    data = reference.tobytes()
    keys = [word[: random.choice((None, None, -1))] for word in random.sample(words, min(len(words), 30))]
    block = on_heap(data)
    for key in filter(None, keys):
        assert key_id(block, key.encode()) == reference.get(key, -1)
    for _ in range(20):
        block = on_heap(mutated(random, data))
        assert all(key_id(block, key.encode()) >= -1 for key in keys)


@target(8)
def lexicon(random, folder):
    data = repacked(
        random,
        samples.lexicon_bytes(
            random.choice([*range(samples.HYBRID), *[samples.HYBRID, samples.ADAPTED] * 4])
        ),
    )
    with contextlib.suppress(LexiconError):
        damaged = samples.opened(data, portable=random.random() < 0.3)
        for text in texts.any_text(random), "".join(random.choices(texts.WORDS, k=60)) + texts.text(random):
            segmenter = checks.random_segmenter(random, damaged, text)
            checks.check_cut(segmenter, text)
            checks.check_lattice(random, segmenter, text)
            Inner(segmenter).cut_utf8(on_heap(texts.encodable(text).encode()))
            assert (text[:3] in damaged) in (True, False)
        if random.random() < 0.1:
            checks.check_explanation(segmenter, text)


@target(5)
def model(random, folder):
    data = random.choice(samples.models())
    with contextlib.suppress(LexiconError):
        opened = open_model(Container.from_bytes(repacked(random, data) if random.random() < 0.8 else data))
        for text in texts.any_text(random)[:5000], "".join(random.choices(texts.WORDS, k=30)):
            assert "".join(opened.cut(text)) == text
            checks.check_cut(checks.random_segmenter(random, None, text, model=opened), text)
            if hasattr(opened, "tag"):
                assert [word for word, _ in opened.tag(text)] == opened.cut(text)
                assert len(opened.tag_words(words := [text[:9], "", text[9:]])) == len(words)


@target(2)
def tagger(random, folder):
    with contextlib.suppress(LexiconError):
        opened = open_shipped(Container.from_bytes(repacked(random, Path(TAGGER_PATH).read_bytes())))
        for _ in range(20):
            words = [texts.text(random, 2) for _ in range(random.randint(0, 20))] + random.sample(
                texts.WORDS, 5
            )
            assert len(opened.tag_words(words, universal=random.random() < 0.5)) == len(words)


@target(2)
def wordlist(random, folder):
    path = _saved(random, folder, samples.word_list(random))
    with _may_refuse(path):
        segmenter = Segmenter(samples.lexicon(random))
        segmenter.load_user_dict(path, force=random.random() < 0.5)
        checks.check_cut(segmenter, "".join(segmenter._entries))
    if random.random() < 0.2:
        with _may_refuse(path):
            compile_lexicon(folder / "x.fsl", [path], jump_depth=random.randint(0, 6))
            compiled = Lexicon.open(folder / "x.fsl")
            assert all(word in compiled for word in compiled)
            _check_compiled(random, folder / "x.fsl")


@target(2)
def list_forms(random, folder):
    """A list in any form gives words that a Segmenter takes, or a warning, or a refusal."""
    if random.random() < 0.2:
        data = word_lists.scel([random.sample(texts.WORDS, 2) for _ in range(random.randint(1, 9))])
        for _ in range(random.randint(1, 3)):
            data = (
                data[:0x1540] + mutated(random, data[0x1540:])
                if random.random() < 0.8
                else mutated(random, data)
            )
        path = commands.save(folder / "input.scel", data)
    else:
        path = _saved(
            random,
            folder,
            "".join(text for text, _, _ in random.sample(word_lists.FORMS, random.choice((1, 1, 2)))),
        )
    for use in ("lexicon", "user", "stop"):
        with _may_refuse(path):
            reading = read_list(path, use)
            words, counts, tags = reading.entries
            assert (words or reading.remark()) and len(words) == len(counts) == len(tags)
            assert all(word == checked_word(word) for word in words), words
            assert all(count is None or 0 <= count < math.inf for count in counts)


@target(2)
def arpa(random, folder):
    path = _saved(random, folder, samples.arpa(random))
    with _may_refuse(path):
        compile_lexicon(folder / "x.fsl", arpa=path, order=random.choice((None, 1, 2, 3)))
        _check_compiled(random, folder / "x.fsl")


@target(2)
def corpus(random, folder):
    path = _saved(random, folder, samples.corpus(random))
    with _may_refuse(path):
        sentences = list(read_corpus(path, format=random.choice((None, None, "words", "tagged", "conllu"))))
        assert all(words and all(words) and len(tags or words) == len(words) for words, tags in sentences)
        gold = [sentence.words for sentence in sentences]
        assert not "".join(map("".join, gold)).strip() or score(gold, gold).f1 == 1
        if random.random() < 0.2:
            compile_lexicon(folder / "x.fsl", corpora=[path], order=random.randint(1, 3))
            _check_compiled(random, folder / "x.fsl")


@target(2)
def training(random, folder):
    kind = random.choice(sorted(KINDS))
    settings = ["--iterations", 2] * ("iterations" in KINDS[kind]) + ["--optimizer", "lbfgs"] * (
        kind == "crf"
    )
    path, output = _saved(random, folder, samples.corpus(random)), folder / "x.fsl"
    if commands.run("train", path, "-o", output, "--kind", kind, *settings).status == 0:
        checks.check_cut(Segmenter(model=output), texts.text(random))


@target(3)
def rules(random, folder):
    text = texts.any_text(random)[:4500] if random.random() < 0.3 else texts.text(random)
    source = samples.rule_file(random, text)
    try:
        parsed = Rules.parse(source)
    except FastsegError as error:  # some rules could never apply
        assert "rules: line" in str(error)
        return
    with _may_refuse(path := _saved(random, folder, source)):
        parsed = Rules.load(path)
    assert str(Rules.parse(str(parsed))) == str(parsed)
    if random.random() < 0.2:
        parsed = parsed.with_scorer(lambda words, score: score - len(words))
    lexicon, state = samples.lexicon(random), random.getstate()

    def segmenter_with(rules):
        random.setstate(state)
        return checks.random_segmenter(random, lexicon, text, ("hybrid", "viterbi"), rules=rules)

    plain, ruled = segmenter_with(None), segmenter_with(parsed)
    assert segmenter_with(Rules.parse("reward 0 any")).tokenize(text) == plain.tokenize(text)
    assert "".join(ruled.cut(text)) == text
    checks.check_explanation(ruled, text)


@target(2)
def decoding(random, folder):
    encoding = random.choice(_ENCODINGS)
    source = ("文" + texts.any_text(random)).encode(encoding, "replace").decode(encoding)
    lines = source.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")
    lines = [line.removeprefix("\ufeff") for line in lines]
    data = source.encode(encoding)
    if random.random() < 0.2:
        data = random.choice(_COMPRESSORS)(data)
    path = commands.save(folder / "input.txt", data)
    assert list(read_lines(path, encoding=encoding)) == lines
    for _ in range(5):
        how = {
            "encoding": random.choice((None, None, encoding)),
            "errors": random.choice(("strict", "replace")),
        }
        with _may_refuse(commands.save(path, mutated(random, data))):
            assert not {"\r", "\n"} & set("".join(read_lines(path, **how)))


@target(1)
def command(random, folder):
    """A command ends with status 0, or with 1 and a message."""
    lines = [texts.text(random) for _ in range(random.randint(0, 5))]
    arguments = [
        "bulk",
        "--threads",
        random.randint(1, 2),
        "--format",
        random.choice(("text", "jsonl", "conllu")),
    ]
    if random.random() < 0.4:
        lines = [json.dumps({"id": [1], "text": line}, ensure_ascii=random.random() < 0.5) for line in lines]
        arguments = ["bulk", "--field", "text"]
    elif random.random() < 0.3:
        arguments = [random.choice(("discover", "eval"))]
    errors = random.choice(("strict", "replace"))
    result = commands.run(*arguments, _saved(random, folder, "\n".join(lines * 3)), "--errors", errors)
    assert result.status == 0 or (result.status == 1 and "error: " in result.err), result


def _check_table(random, folder, path):
    """A table is written in any form, or refused by name. What was written can be read again."""
    into = random.choice(("tokens", "text", "id"))
    output = folder / f"output.{random.choice(tables.OUTPUTS)}"
    result = commands.run("bulk", path, "--field", "text", "--into", into, "-o", output)
    assert result.status == 0 or (result.status == 1 and f"error: {folder}" in result.err), result
    if result.status == 0 and output.suffix == ".xlsx":
        commands.output("bulk", output, "--field", into, "--into", "again", "-o", folder / "again.csv")


@target(2)
def csv(random, folder):
    table = tables.rows(random)
    source = tables.delimited(random, table)
    commands.output(
        "bulk", commands.save(folder / "input.csv", source), "--field", "text", "-o", folder / "output.tsv"
    )
    assert [row[:3] for row in load_table(folder / "output.tsv")] == table
    commands.output("bulk", folder / "input.csv", "--field", "text", "-o", folder / "output.csv")
    assert load_table(folder / "output.csv", ";" if ";" in source[:5] else ",") == load_table(
        folder / "output.tsv"
    )
    _check_table(random, folder, _saved(random, folder, source))


@target(2)
def json_array(random, folder):
    source = tables.json_array(random, tables.rows(random))
    written = commands.output("bulk", commands.save(path := folder / "input.json", source), "--field", "text")
    assert [record | {"tokens": 0} for record in json.loads(written)] == [
        record | {"tokens": 0} for record in json.loads(source)
    ]
    _check_table(random, folder, random.choice((path, _saved(random, folder, source))))


@target(2)
def xlsx(random, folder):
    data = tables.workbook(random)
    path = commands.save(folder / "input.xlsx", mutated(random, data) if random.random() < 0.2 else data)
    _check_table(random, folder, path)


@target(8)
def text(random, folder):
    """Every method, with factoids and the user's words, on a sound lexicon."""
    text = texts.any_text(random)
    segmenter = checks.random_segmenter(random, samples.lexicon(random), text)
    tokens = checks.check_cut(segmenter, text)
    checks.check_wholes(segmenter, text)
    checks.check_bytes(segmenter, text)
    assert segmenter.cut_batch(["", text, text[:5]], threads=1) == [[], tokens, segmenter.cut(text[:5])]
    best = checks.check_lattice(random, segmenter, text)
    assert [score for _, score in best] == sorted((score for _, score in best), reverse=True)
    if best and segmenter.method in ("hybrid", "viterbi"):
        assert best[0][0] == tokens
    if random.random() < 0.1:
        assert [word for word, _ in segmenter.tag(text)] == tokens
        checks.check_explanation(segmenter, text)
    if random.random() < 0.1:
        stop_words = texts.words_from(random, text, 5)
        dropping = checks.random_segmenter(
            random, segmenter.lexicon, text, stop_words=stop_words, keep_punctuation=False
        )
        checks.check_bytes(dropping, text)


@target(2)
def jobs(random, folder):
    """Counts, keywords and sentences agree with the text and its tokens."""
    some = [texts.any_text(random), *(texts.text(random, 3) for _ in range(20))]
    segmenter = checks.random_segmenter(
        random, random.choice((Lexicon.open(), samples.lexicon(random))), some[0]
    )
    tokens = (token for text in some for token in segmenter.cut(text))
    assert segmenter.count(some, 1) == Counter(token for token in tokens if not token.isspace())
    for text in some[:3]:
        assert "".join(segmenter.sentences(text)) == text
        method, tags = random.choice(("tfidf", "textrank")), random.choice((None, None, "n,VERB"))
        for word, weight in segmenter.keywords(text, random.randint(0, 30), method=method, tags=tags):
            assert word in text and 0 < weight < math.inf


@target(2)
def utf8(random, folder):
    """The kernels refuse just what Python's decoder refuses, at the same byte."""
    text = texts.any_text(random)
    segmenter = checks.random_segmenter(random, samples.lexicon(random), text)
    for _ in range(10):
        data = text.encode("utf-8", "surrogatepass")
        cut = random.randint(0, len(data))
        odd = bytes(random.choices(b"\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xe0\xed\xef\xf0\xf4\xf5\xff", k=4))
        data = random.choice(
            (mutated(random, data), data[:cut], data[:cut] + odd[: random.randint(1, 4)] + data[cut:])
        )
        assert _invalid_at(Inner(segmenter).cut_utf8, on_heap(data)) == _invalid_at(bytes.decode, data)
        if random.random() < 0.01:
            counting = Segmenter(segmenter.lexicon)._count_recurring
            assert _invalid_at(counting, [on_heap(data)]) == _invalid_at(bytes.decode, data)


def _invalid_at(function, data):
    try:
        function(data)
    except UnicodeDecodeError as error:
        return error.start
    return None
