"""Brings a copy of the checkout up to date, with its kernels built under the sanitizers. See sanitized.sh."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KERNELS = Path("fastseg/kernels")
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
FLAGS = "-shared -fPIC -O1 -g1 -w -DNDEBUG -fsanitize=address,undefined -fno-sanitize-recover=all"
JOBS = int(os.environ.get("JOBS", 0)) or os.cpu_count() or 1

# Most of a C file is Cython's own support code. Compiling that plainly halves the build.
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


def is_stale(target, sources):
    return not target.exists() or any(source.stat().st_mtime > target.stat().st_mtime for source in sources)


def copy_sources():
    """Times are kept, so that Cython reuses the C files that the plain build has left."""
    wanted = files_under(ROOT)
    for path in files_under(Path()) - wanted:
        if path.suffix != ".c":
            path.unlink()
    for path in wanted:
        if is_stale(path, [ROOT / path]):
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / path, path)
    container = Path("fastseg/lexicon/container.py")
    patched = (ROOT / container).read_bytes() + SECTIONS_ON_THE_HEAP.encode()
    if container.read_bytes() != patched:
        container.write_bytes(patched)


def directives():
    for statement in ast.parse((ROOT / "setup.py").read_bytes()).body:
        if isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "DIRECTIVES":
            return ast.literal_eval(statement.value)
    raise SystemExit("setup.py has no DIRECTIVES")


def compile_kernel(source):
    library = source.with_suffix(sysconfig.get_config_var("EXT_SUFFIX"))
    if is_stale(library, [source, *KERNELS.glob("*.h")]):
        unfinished = source.with_suffix(".tmp.so")
        command = [
            os.environ.get("CC", "gcc"),
            *FLAGS.split(),
            "-I",
            KERNELS,
            "-I",
            sysconfig.get_path("include"),
        ]
        code = b'#line 1 "%s"\n' % bytes(source) + SUPPORT_FUNCTION.sub(PLAINLY, source.read_bytes())
        subprocess.run([*command, "-x", "c", "-", "-o", unfinished], input=code, check=True)
        unfinished.replace(library)


def main(copy):
    from Cython.Build import cythonize

    if not (ROOT / "fastseg/data/lexicon.fsl").exists():
        raise SystemExit("the shipped lexicon is not built: run `make build` first")
    copy.mkdir(parents=True, exist_ok=True)
    os.chdir(copy)
    copy_sources()
    kernels = sorted(KERNELS.glob("*.pyx"))
    cythonize(
        list(map(str, kernels)), compiler_directives=directives(), nthreads=JOBS * (JOBS > 1), quiet=True
    )
    largest_first = sorted(
        (path.with_suffix(".c") for path in kernels), key=lambda path: -path.stat().st_size
    )
    with ThreadPoolExecutor(JOBS) as pool:
        list(pool.map(compile_kernel, largest_first))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
