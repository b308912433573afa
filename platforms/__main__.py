"""python -m platforms NAME [--lexicon] [--scaling FILE...] [arguments for pytest]"""

from __future__ import annotations

import argparse
import filecmp
import os
import shlex
import subprocess
import sys

from platforms.build import build
from platforms.frozen import check_frozen
from platforms.targets import TARGETS, Target
from platforms.tools import ROOT, WORK, install_conda, install_wheels, step

# Those that need neither spaCy nor the libraries for training.
TESTS = [
    f"tests/{folder}"
    for folder in ["analysis", "api", "cli", "engine", "entities", "files", "lexicon", "search", "tagging"]
]
TESTS += ["tests/jieba/test_kernels.py", "--ignore=tests/cli/test_train.py"]


def run(target: Target, *arguments: str) -> None:
    """Through pipes, since under Wine Python does not start with a file for a standard stream."""
    command = [*target.python, *arguments]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=target.tree, env=target.environment, **pipes) as process:
        process.stdin.close()
        while data := process.stdout.read1():
            sys.stdout.buffer.write(data)
            sys.stdout.flush()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)


def compare_outputs(target: Target) -> None:
    ours, theirs = target.folder / "digests.txt", target.tree / "digests.txt"
    subprocess.run([sys.executable, "-m", "platforms.outputs", ours], check=True)
    run(target, "-m", "platforms.outputs", theirs.name)
    expected, found = (set(path.read_text(encoding="utf-8").splitlines()) for path in (ours, theirs))
    if different := sorted({line.partition(":")[0] for line in expected ^ found}):
        raise SystemExit(f"{target.name} gives other output for: {', '.join(different)}")
    print(f"{len(expected)} kinds of output are the same")


def compare_data(target: Target) -> None:
    (target.tree / "compiled").mkdir()
    run(target, "lexicons/sources/build.py", "compiled")
    for path in (ROOT / "fastseg" / "data").glob("*.fsl"):
        if not filecmp.cmp(path, target.tree / "compiled" / path.name, shallow=False):
            raise SystemExit(f"{target.name} compiles another {path.name}")
        print(f"{path.name} is the same")


def check_target(target: Target, with_lexicon: bool, timed_texts: list[str], for_pytest: list[str]) -> None:
    step("tools")
    target.install()
    step("kernels")
    build(target)
    if timed_texts:
        return run(target, "-m", "benchmarks.threads", *timed_texts)
    step("output, against this machine's")
    compare_outputs(target)
    if with_lexicon:
        step("the shipped data, against this machine's")
        compare_data(target)
    step("tests")
    is_chosen = any(argument.startswith("tests") for argument in for_pytest)
    run(target, "-m", "pytest", "-q", *for_pytest, *([] if is_chosen else TESTS))


def check_workflow() -> None:
    tools = install_conda(WORK / "actionlint", ["actionlint", "shellcheck"]) / "bin"
    subprocess.run([tools / "actionlint", "-verbose", "-shellcheck", tools / "shellcheck"], check=True)
    site = install_wheels(WORK / "cibuildwheel", ["cibuildwheel>=3.2,<4"])
    for system in ("linux", "macos", "windows"):  # listing the wheels reads and checks the settings
        command = [sys.executable, "-m", "cibuildwheel", "--print-build-identifiers", "--platform", system]
        subprocess.run(command, env={**os.environ, "PYTHONPATH": str(site)}, check=True)


def main() -> None:
    others = {"frozen": check_frozen, "workflow": check_workflow}
    parser = argparse.ArgumentParser("python -m platforms", epilog="Other arguments go to pytest.")
    parser.add_argument("name", choices=[*TARGETS, *others])
    parser.add_argument("--lexicon", action="store_true", help="also compile the shipped data there")
    parser.add_argument(
        "--scaling", nargs="+", default=[], type=os.path.abspath, metavar="FILE", help="only time threads"
    )
    args, for_pytest = parser.parse_known_args()
    os.chdir(ROOT)
    try:
        if args.name in others:
            others[args.name]()
        else:
            check_target(TARGETS[args.name](), args.lexicon, args.scaling, for_pytest)
    except subprocess.CalledProcessError as error:
        raise SystemExit(f"failed: {shlex.join(map(str, error.cmd))}") from None


main()
