"""Build the Cython kernels, then compile the shipped lexicon and tagger with them."""

import compileall
import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

JOBS = int(os.environ.get("JOBS") or os.cpu_count() or 1)
NATIVE = Path("fastseg/native")
# Cython's support code goes into this one module instead of every kernel, which halves the build.
SHARED_MODULE = "fastseg.native._cython"
# Unrolling speeds up these kernels' long loops, and slows the trained models' short ones.
UNROLLED = "_edges _lattice _match _names _user_words _viterbi"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    # So whatever threads share and change needs `cython.critical_section`, which with a GIL is free.
    "freethreading_compatible": True,
}


def gcc_flags(module: str) -> list[str]:
    # Python's own -fwrapv keeps the compiler from widening and vectorizing int loops.
    # A fused multiply-add rounds differently, and a trained model could then cut otherwise on ARM.
    flags = ["-O3", "-fno-wrapv", "-ffp-contract=off"]
    if module.rpartition(".")[2] in UNROLLED.split():
        flags.append("-funroll-loops")
    return flags if os.environ.get("FASTSEG_DEBUG") else [*flags, "-g0"]


class BuildKernelsAndData(build_ext):
    def build_extensions(self) -> None:
        is_msvc = self.compiler.compiler_type == "msvc"
        for extension in self.extensions:
            # MSVC reads a source in the system's code page unless told otherwise.
            extension.extra_compile_args += ["/utf-8"] if is_msvc else gcc_flags(extension.name)
        super().build_extensions()

    def run(self) -> None:
        self.parallel = self.parallel or JOBS
        super().run()
        root = Path("." if self.inplace else self.build_lib).resolve()
        search_path = os.pathsep.join([str(root), *filter(None, sys.path)])
        subprocess.run(
            # -S, since the start-up hook of pip's build environment would undo that path.
            [sys.executable, "-S", "lexicons/sources/build.py", str(root / "fastseg" / "data")],
            env={**os.environ, "PYTHONPATH": search_path, "PYTHONDONTWRITEBYTECODE": "1"},
            check=True,
        )
        if self.inplace:  # pip does this for a wheel only, and start-up doubles without it
            compileall.compile_dir("fastseg", quiet=1)


def kernels() -> list[Extension]:
    """Brings the C files up to date."""
    headers = [path.as_posix() for path in sorted(Path("fastseg").rglob("*.h"))]
    extensions = [
        Extension(".".join(path.with_suffix("").parts), [path.as_posix()], [str(NATIVE)], depends=headers)
        for path in sorted(Path().glob("fastseg*/**/*.pyx"))
    ]
    # A spawned worker would start the build again, and Python 3.14 no longer forks unless asked.
    if forks := sys.platform == "linux":
        multiprocessing.set_start_method("fork", force=True)
    return cythonize(
        [*extensions, Extension(SHARED_MODULE, [(NATIVE / "_cython.c").as_posix()])],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_MODULE,
        nthreads=JOBS if forks and JOBS > 1 else 0,
    )


if __name__ == "__main__":
    setup(ext_modules=kernels(), cmdclass={"build_ext": BuildKernelsAndData})
