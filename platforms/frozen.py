"""Freezes a program and the command with PyInstaller. Each must print what it does unfrozen."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

from platforms.tools import ROOT, WORK, step

FOLDER = WORK / "frozen"
# Optional libraries that a developer's environment has, and that take minutes to freeze.
LEFT_OUT = ("jieba", "pandas", "pyarrow", "scipy", "sklearn", "matplotlib", "setuptools", "whoosh")


def _freeze(script: Path, name: str, *options: str) -> Path:
    """It names no hook: PyInstaller has to find them through the installed package's entry point."""
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=ERROR", *options]
    command += [f"--exclude-module={module}" for module in LEFT_OUT]
    subprocess.run([*command, f"--name={name}", script], cwd=FOLDER, check=True)
    return FOLDER / "dist" / name


def _compare(script: Path, frozen: Path, *arguments: str | Path) -> None:
    expected = subprocess.check_output([sys.executable, script, *arguments], cwd=FOLDER)
    environment = {"PATH": os.defpath, "LC_ALL": "C.UTF-8"}
    found = subprocess.check_output([frozen, *arguments], cwd=FOLDER, env=environment)
    if not expected or found != expected:
        raise SystemExit(f"{frozen.name} {arguments} printed {found!r} instead of {expected!r}")


def check_frozen() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    words, sample = FOLDER / "words.txt", ROOT / "benchmarks" / "sample.txt"
    words.write_text("自然语言处理 10 n\n北京学习 5 v\n", encoding="gbk")

    step("a program, as one file")
    script = ROOT / "platforms" / "frozen_program.py"
    model = ROOT / "tests" / "fixtures" / "format-1" / "model-crf-refined.fsl"
    _compare(script, _freeze(script, "program", "--onefile"), words, model)

    step("the command, as a folder")
    script = FOLDER / "command.py"
    script.write_text("from fastseg.cli import main\n\nraise SystemExit(main())\n", encoding="utf-8")
    command = _freeze(script, "command") / "command"
    for arguments in (
        ["bulk", sample, "--format=conllu", "--user-dict", words],
        ["bulk", sample, "--format=jsonl", "--search"],
        ["explain", "研究生命的起源"],
        ["discover", sample, "--min-count=2", "--scores"],
    ):
        _compare(script, command, *arguments)
    print("both print the same frozen as unfrozen")
