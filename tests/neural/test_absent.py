"""What a user is told when the method `neural` lacks something."""

import os
import subprocess
import sys

import pytest

_CUT = "import sys; {}; from fastseg.cli import main; sys.exit(main(['cut', '--method', 'neural', '你好']))"


def error_of(setup, **environment):
    environment = os.environ | {"FASTSEG_ENCODER": ""} | environment
    command = [sys.executable, "-c", _CUT.format(setup)]
    result = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=False)
    assert result.returncode
    assert not result.stdout
    (line,) = result.stderr.splitlines()
    return line


def test_missing_libraries_are_named():
    assert "pip install torch transformers" in error_of("sys.modules['torch'] = None")


def test_no_network_names_the_other_way(tmp_path):
    pytest.importorskip("torch", reason="needs the neural extra")
    pytest.importorskip("transformers", reason="needs the neural extra")
    assert "FASTSEG_ENCODER" in error_of("pass", HF_HUB_OFFLINE="1", HF_HUB_CACHE=str(tmp_path))
