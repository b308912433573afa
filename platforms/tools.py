"""Installs what a check needs, once, from Debian, conda-forge and PyPI."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "build" / "platforms"


def step(title: str) -> None:
    print(f"== {title}", flush=True)


def install_debian(packages: Sequence[str]) -> None:
    if not shutil.which("apt-get"):
        raise SystemExit("these checks install their tools with apt-get: run them on Debian or Ubuntu")
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ", *packages]
    if subprocess.run(query, capture_output=True, text=True).stdout.split() != ["installed"] * len(packages):
        apt = [*(["sudo"] if os.geteuid() else []), "apt-get", "-qq"]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, "install", "--yes", "--no-install-recommends", *packages], check=True)


def _install(folder: Path, command: Sequence[str | Path]) -> Path:
    """Fill a folder afresh, unless this very command has filled it."""
    stamp, text = folder.with_suffix(".installed"), " ".join(map(str, command))
    if not (folder.is_dir() and stamp.exists() and stamp.read_text(encoding="utf-8") == text):
        stamp.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        subprocess.run(command, check=True)
        stamp.write_text(text, encoding="utf-8")
    return folder


def install_conda(folder: Path, packages: Sequence[str], platform: str = "linux-64") -> Path:
    if not shutil.which("micromamba"):
        raise SystemExit("these checks need micromamba on the PATH, to install from conda-forge")
    create = ["micromamba", "create", "--quiet", "--yes", "--override-channels", "--channel", "conda-forge"]
    return _install(folder, [*create, "--platform", platform, "--prefix", folder, *packages])


def install_wheels(folder: Path, packages: Sequence[str], options: Sequence[str] = ()) -> Path:
    """With pip's `options`, the wheels may be those of another Python."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    return _install(
        folder, [*pip, "--only-binary=:all:", "--no-warn-conflicts", "--target", folder, *options, *packages]
    )
