"""Brings a copy of the checkout up to date, with its kernels built under the sanitizers. See sanitized.sh."""

import ast
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NATIVE = Path("fastseg/native")
COPIED = (
    "fastseg",
    "fastseg_spacy",
    "tests",
    "benchmarks",
    "lexicons",
    "docs",
    "pyproject.toml",
    "README.md",
)
FLAGS = "-shared -fPIC -pipe -g1 -w -DNDEBUG"
SANITIZED = "-O1 -fsanitize=address,undefined -fno-sanitize-recover=all"
SHARED_SOURCE = NATIVE / "_cython.c"  # Cython's own code, compiled plainly
JOBS = int(os.environ.get("JOBS", 0)) or os.cpu_count() or 1

# Much of a kernel's C file is Cython's support code too, and compiles far sooner without the sanitizers.
SUPPORT_FUNCTION = re.compile(
    rb"^(?=static (?!CYTHON_INLINE)(?![^(\n]*fastseg)[^(=;\n]*\b__[Pp]yx_\w+\([^;{}#]*\)\s*(?:#endif\s*)?\{)",
    re.M,
)
PLAINLY = b'__attribute__((no_sanitize("address", "undefined"), optimize("O0"))) '

# The sanitizer does not watch a mapped file, and within one block an overrun would land in the next section.
SECTIONS_ON_THE_HEAP = """

def _section_on_the_heap(self, name, mapped_section=Container.section):
    from array import array

    copies = vars(self).setdefault("_copies", {})
    if name not in copies:
        mapped = mapped_section(self, name)
        copy = memoryview(array("B", [0]) * len(mapped))
        copy[:] = mapped
        copies.setdefault(name, copy.toreadonly())
    return copies[name][:]


Container.section = _section_on_the_heap
"""


def files_under(root):
    paths = (path for name in COPIED for path in (root / name, *(root / name).rglob("*")))
    skipped = (".so", ".pyc")
    return {path.relative_to(root) for path in paths if path.is_file() and path.suffix not in skipped}


def copy_sources():
    """Times are kept, so that Cython reuses the C files that the plain build has left."""
    wanted = files_under(ROOT)
    for path in files_under(Path()) - wanted:
        if path.suffix != ".c":
            path.unlink()
    for path in wanted:
        if not path.exists() or (ROOT / path).stat().st_mtime > path.stat().st_mtime:
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / path, path)
    container = Path("fastseg/lexicon/container.py")
    patched = (ROOT / container).read_bytes() + SECTIONS_ON_THE_HEAP.encode()
    if container.read_bytes() != patched:
        container.write_bytes(patched)


def setting(name):
    """A constant of setup.py, which cannot be imported without running the build."""
    for statement in ast.parse((ROOT / "setup.py").read_bytes()).body:
        if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == name:
            return ast.literal_eval(statement.value)
    raise SystemExit(f"setup.py has no {name}")


def compile_kernel(source):
    command = [
        os.environ.get("CC", "gcc"),
        *FLAGS.split(),
        f"-I{NATIVE}",
        f"-I{source.parent}",
        f"-I{sysconfig.get_path('include')}",
    ]
    code = b'#line 1 "%s"\n' % bytes(source) + source.read_bytes()
    if source != SHARED_SOURCE:
        command += SANITIZED.split()
        code = SUPPORT_FUNCTION.sub(PLAINLY, code)
    headers = [path.read_bytes() for path in sorted({*NATIVE.glob("*.h"), *source.parent.glob("*.h")})]
    digest = hashlib.sha256(b"".join([repr(command).encode(), code, *headers])).hexdigest()
    library = source.with_suffix(sysconfig.get_config_var("EXT_SUFFIX"))
    stamp = Path("stamps", ".".join(source.parts))
    if not (library.exists() and stamp.exists() and stamp.read_text() == digest):
        stamp.unlink(missing_ok=True)
        subprocess.run([*command, "-x", "c", "-", "-o", library], input=code, check=True)
        stamp.write_text(digest)


def main(copy):
    from Cython.Build import cythonize
    from setuptools import Extension

    if not (ROOT / "fastseg/data/lexicon.fsl").exists():
        raise SystemExit("the shipped lexicon is not built: run `make build` first")
    (copy / "stamps").mkdir(parents=True, exist_ok=True)
    os.chdir(copy)
    copy_sources()
    kernels = sorted(Path().glob("fastseg*/**/*.pyx"))
    cythonize(
        [*map(str, kernels), Extension(setting("SHARED_MODULE"), [str(SHARED_SOURCE)])],
        compiler_directives=setting("DIRECTIVES"),
        shared_utility_qualified_name=setting("SHARED_MODULE"),
        nthreads=JOBS if JOBS > 1 else 0,
        quiet=True,
    )
    sources = [SHARED_SOURCE, *(path.with_suffix(".c") for path in kernels)]
    with ThreadPoolExecutor(JOBS) as pool:
        list(pool.map(compile_kernel, sorted(sources, key=lambda path: -path.stat().st_size)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
