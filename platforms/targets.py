"""Each platform's compiler, Python and tests."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

from platforms.tools import WORK, install_conda, install_debian, install_wheels

LIBRARIES = (
    "chardet",
    "marisa-trie",
    "numpy",
    "python-calamine",
    "tqdm",
    "wcwidth",
    "xlsxwriter",
    "xxhash",
)
TEST_LIBRARIES = ("colorama", "conllu", "hypothesis", "openpyxl", "psutil", "pytest", "regex")
GLIBC_VERSIONS = (17, 24, 26, 27, 28)
# Libraries in Rust, such as calamine, take random bytes from a DLL that Wine 8 lacks.
RANDOM_BYTES = """
unsigned char SystemFunction036(void* data, unsigned long size);
__declspec(dllexport) int ProcessPrng(void* data, unsigned long long size) {
    return SystemFunction036(data, size);
}
"""


class Target:
    name: str
    compiler: str
    version: str
    abi_flags = ""
    machine = "x86_64"
    conda_platform = "linux-64"
    debian_packages: tuple[str, ...] = ("gcc",)
    conda_packages: tuple[str, ...] = ()
    libraries: tuple[str, ...] = ()

    def __init__(self) -> None:
        self.folder = WORK / self.name
        self.prefix, self.site, self.tree = (self.folder / name for name in ("python", "site", "tree"))
        self.digits = self.version.replace(".", "")

    @property
    def wheel_platforms(self) -> list[str]:
        tags = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in GLIBC_VERSIONS)]
        return [f"{tag}_{self.machine}" for tag in tags]

    @property
    def library_suffix(self) -> str:
        return f".cpython-{self.digits}{self.abi_flags}-{self.machine}-linux-gnu.so"

    @property
    def compile_flags(self) -> list[str]:
        return ["-fPIC", "-isystem", f"{self.prefix}/include/python{self.version}{self.abi_flags}"]

    @property
    def link_flags(self) -> list[str]:
        return []

    @property
    def python(self) -> list[str]:
        return [f"{self.prefix}/bin/python"]

    @property
    def environment(self) -> dict[str, str]:
        return {**os.environ, "PYTHONPATH": f"{self.tree}:{self.site}"}

    def install(self) -> None:
        install_debian(["ccache", *self.debian_packages])
        install_conda(self.prefix, self.conda_packages, self.conda_platform)
        options = [f"--python-version={self.version}", f"--abi=cp{self.digits}{self.abi_flags}"]
        options += [f"--platform={platform}" for platform in self.wheel_platforms]
        install_wheels(self.site, [*LIBRARIES, *TEST_LIBRARIES, *self.libraries], options)


class Clang(Target):
    name, compiler, version = "clang", "clang", "3.14"
    debian_packages = ("clang",)
    conda_packages = ("python=3.14.*=*_cp314",)
    libraries = ("pyarrow",)


class FreeThreaded(Target):
    name, compiler, version, abi_flags = "free-threaded", "gcc", "3.14", "t"
    conda_packages = ("python=3.14", "python-freethreading")
    libraries = ("pyarrow",)


class Arm64(Target):
    name, compiler, version, machine = "arm64", "aarch64-linux-gnu-gcc", "3.12", "aarch64"
    conda_platform = "linux-aarch64"
    debian_packages = ("gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user")
    conda_packages = ("python=3.12", "libstdcxx")

    @property
    def python(self) -> list[str]:
        return [f"{self.prefix}/bin/emulated-python"]

    def install(self) -> None:
        super().install()
        # With -0 this script becomes sys.executable, so that child processes are emulated too.
        script = Path(self.python[0])
        qemu = f'qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu -0 "$0" "{self.prefix}/bin/python"'
        script.write_text(f'#!/bin/sh\nexec {qemu} "$@"\n', encoding="utf-8")
        script.chmod(0o755)


class Windows(Target):
    name, compiler, version = "windows", "x86_64-w64-mingw32-gcc", "3.12"
    conda_platform = "win-64"
    debian_packages = ("gcc-mingw-w64-x86-64-win32", "wine", "wine64")
    conda_packages = ("python=3.12",)
    libraries = ("pyarrow", "tzdata")

    @property
    def wheel_platforms(self) -> list[str]:
        return ["win_amd64"]

    @property
    def library_suffix(self) -> str:
        return f".cp{self.digits}-win_amd64.pyd"

    @property
    def compile_flags(self) -> list[str]:
        # MSVC has none of GCC's extensions to C, and a thread's stack is small.
        strict = ["-Werror=pointer-arith", "-Werror=vla", "-Werror=frame-larger-than=65536"]
        return ["-DMS_WIN64", "-isystem", f"{self.prefix}/include", *strict]

    @property
    def link_flags(self) -> list[str]:
        return ["-static-libgcc", f"{self.prefix}/python{self.digits}.dll"]

    @property
    def python(self) -> list[str]:
        return ["wine", f"{self.prefix}/python.exe"]

    @property
    def environment(self) -> dict[str, str]:
        return {
            **os.environ,
            "LC_ALL": "C.UTF-8",  # for Wine's file names; Python sees the code page 1252
            "PYTHONPATH": f"Z:{self.tree};Z:{self.site}",
            "WINEPATH": f"Z:{self.prefix}/Library/bin",
            "WINEPREFIX": f"{self.folder}/wine",
            "WINEDEBUG": "-all",
            # Microsoft's own C library, which comes with this Python, in place of Wine's. No .NET or browser.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
        }

    def install(self) -> None:
        super().install()
        command = [self.compiler, "-shared", "-o", f"{self.prefix}/bcryptprimitives.dll", "-xc", "-"]
        subprocess.run([*command, "-ladvapi32"], input=RANDOM_BYTES.encode(), check=True)


TARGETS = {target.name: target for target in (Arm64, Windows, Clang, FreeThreaded)}
