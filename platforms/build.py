"""Makes a target's copy of the checkout, with the C files and data of the ordinary build."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import setup
from platforms.targets import Target
from platforms.tools import ROOT

COPIED = ("benchmarks", "docs", "fastseg", "fastseg_spacy", "lexicons", "platforms", "tests")
ERRORS = ("implicit-function-declaration", "int-to-pointer-cast", "pointer-to-int-cast")


def _copy_checkout(tree: Path) -> None:
    shutil.rmtree(tree, ignore_errors=True)
    for name in COPIED:
        shutil.copytree(ROOT / name, tree / name, ignore=shutil.ignore_patterns("*.so", "*.c", "__pycache__"))
    for path in (ROOT / "pyproject.toml", *ROOT.glob("*.md")):
        shutil.copy2(path, tree)


def _compile(target: Target, module: str, source: str) -> None:
    library = target.tree / (module.replace(".", "/") + target.library_suffix)
    unlinked = library.with_suffix(".o")
    flags = ["-DNDEBUG", f"-I{setup.NATIVE}", *target.compile_flags, *setup.gcc_flags(module)]
    flags += [f"-Werror={error}" for error in ERRORS] + shlex.split(os.environ.get("CFLAGS", ""))
    environment = {"CCACHE_DIR": str(target.folder / "ccache"), **os.environ}
    subprocess.run(
        ["ccache", target.compiler, *flags, "-c", source, "-o", unlinked], env=environment, check=True
    )
    subprocess.run([target.compiler, "-shared", unlinked, *target.link_flags, "-o", library], check=True)
    unlinked.unlink()


def build(target: Target) -> None:
    kernels = setup.kernels()
    _copy_checkout(target.tree)
    with ThreadPoolExecutor(setup.JOBS) as pool:
        list(pool.map(lambda kernel: _compile(target, kernel.name, kernel.sources[0]), kernels))
