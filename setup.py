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

NATIVE = Path("fastseg/native")
# Cython's support code goes into this one module instead of every kernel, which halves the build.
SHARED_MODULE = "fastseg.native._cython"
# Unrolling speeds up these kernels' long loops, and slows the trained models' short ones.
UNROLLED = "_hybrid _lattice _lookup _match _names _pieces _scores _strings _text _user_words _viterbi"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}


class BuildKernelsAndData(build_ext):
    def build_extensions(self) -> None:
        if self.compiler.compiler_type != "msvc":
            for extension in self.extensions:
                # Python's own -fwrapv keeps the compiler from widening and vectorizing int loops.
                extension.extra_compile_args += ["-O3", "-fno-wrapv"]
                if extension.name.rpartition(".")[2] in UNROLLED.split():
                    extension.extra_compile_args += ["-funroll-loops"]
                if not os.environ.get("FASTSEG_DEBUG"):
                    extension.extra_compile_args += ["-g0"]
        super().build_extensions()

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        root = Path("." if self.inplace else self.build_lib).resolve()
        search_path = os.pathsep.join([str(root), *filter(None, sys.path)])
        subprocess.run(
            # -S, since the start-up hook of pip's build environment would undo that path.
            [sys.executable, "-S", "lexicons/build.py", str(root / "fastseg" / "data")],
            env={**os.environ, "PYTHONPATH": search_path, "PYTHONDONTWRITEBYTECODE": "1"},
            check=True,
        )
        if self.inplace:  # pip does this for a wheel only, and start-up doubles without it
            compileall.compile_dir("fastseg", quiet=1)


headers = [path.as_posix() for path in sorted(NATIVE.glob("*.h"))]
extensions = [
    Extension(".".join(path.with_suffix("").parts), [path.as_posix()], [str(NATIVE)], depends=headers)
    for path in sorted(Path().glob("fastseg*/**/*.pyx"))
]
# A spawned worker would run this file again.
can_fork = multiprocessing.get_all_start_methods()[0] == "fork"
setup(
    ext_modules=cythonize(
        [*extensions, Extension(SHARED_MODULE, [(NATIVE / "_cython.c").as_posix()])],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_MODULE,
        nthreads=os.cpu_count() if can_fork else 0,
    ),
    cmdclass={"build_ext": BuildKernelsAndData},
)
