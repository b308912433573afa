"""Runs the tests that ship in spaCy's package on our tokenizer. docs/spacy.md explains the failures."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

spacy = pytest.importorskip("spacy")
pytest.importorskip("hypothesis", reason="spaCy's tests need it")

DIFFERENCES = {
    *("test_tokenizer_handles_emoticons", "test_tokenizer_handles_emoji", "test_tokenizer_degree"),
    *("test_zh_tokenizer_char", "test_zh_tokenizer_jieba", "test_zh_tokenizer_pkuseg"),
    *("test_zh_tokenizer_serialize_char", "test_zh_tokenizer_serialize_jieba"),
    "test_zh_tokenizer_pkuseg_user_dict",
}


def test_only_the_documented_tests_fail(tmp_path):
    folder = Path(spacy.__file__).parent / "tests"
    (tmp_path / "pytest.ini").touch()
    options = "-p tests.spacy.upstream -p no:cacheprovider -c pytest.ini -W ignore --tb=no -rfEp -q"
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    output = subprocess.run(
        [sys.executable, "-m", "pytest", *options.split(), folder / "tokenizer", folder / "lang/zh"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    ).stdout
    assert set(re.findall(r"^(?:FAILED|ERROR) .*?::(\w+)", output, re.M)) <= DIFFERENCES, output
    assert len(re.findall("^PASSED", output, re.M)) >= 51, output
