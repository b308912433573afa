"""Build the Cython kernels, then compile the shipped lexicon and tagger with them."""

import os
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("fastseg/kernels")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}


class BuildKernelsAndData(build_ext):
    def build_extensions(self) -> None:
        if self.compiler.compiler_type != "msvc":
            for extension in self.extensions:
                # Python's own -fwrapv keeps the compiler from widening and vectorizing int loops.
                extension.extra_compile_args += ["-O3", "-fno-wrapv"]
                if not os.environ.get("FASTSEG_DEBUG"):
                    extension.extra_compile_args += ["-g0"]
        super().build_extensions()

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        root = Path("." if self.inplace else self.build_lib).resolve()
        search_path = os.pathsep.join([str(root), *filter(None, sys.path)])
        subprocess.run(
            [sys.executable, "lexicons/build.py", str(root / "fastseg" / "data")],
            env={**os.environ, "PYTHONPATH": search_path, "PYTHONDONTWRITEBYTECODE": "1"},
            check=True,
        )


extensions = [
    Extension(f"fastseg.kernels.{source.stem}", [source.as_posix()], include_dirs=[str(KERNELS)])
    for source in sorted(KERNELS.glob("*.pyx"))
]
setup(
    ext_modules=cythonize(extensions, compiler_directives=DIRECTIVES),
    cmdclass={"build_ext": BuildKernelsAndData},
)
