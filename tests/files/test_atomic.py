import errno
import os
from pathlib import Path

import pytest

from fastseg import FastsegError, cli
from fastseg.files import atomic

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses owners and modes")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "old").write_text("old")
    return path


def replace(path):
    with atomic.replacing(path) as stream:
        stream.write(b"new")


def test_a_read_only_file_is_refused(old):
    old.chmod(0o444)
    with pytest.raises(FastsegError, match="read-only"):
        replace(old)
    assert old.read_text() == "old"


def test_the_temporary_file_is_no_more_open_than_its_target(old, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    old.chmod(0o600)
    with atomic.replacing(old):
        assert [path.stat().st_mode & 0o777 for path in old.parent.iterdir()] == [0o600, 0o600]


@pytest.mark.parametrize("is_allowed", [True, False])
def test_the_owner_is_kept_where_allowed(old, is_allowed, monkeypatch):
    def refuse(*arguments):
        raise PermissionError

    if os.geteuid():
        pytest.skip("only root can give a file away")
    os.chown(old, 1234, 5678)
    old.chmod(0o664)
    if not is_allowed:
        monkeypatch.setattr(os, "chown", refuse)
    replace(old)
    status = old.stat()
    expected = (1234, 5678, 0o664) if is_allowed else (0, os.getegid(), 0o644)
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == expected


def test_a_file_that_windows_holds_open_gets_a_clear_message(old, monkeypatch):
    def refuse(*arguments):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(atomic, "_IS_WINDOWS", True)
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(FastsegError, match="another program: close it"):
        replace(old)
    assert list(map(Path.read_text, old.parent.iterdir())) == ["old"]


@pytest.mark.parametrize(("is_windows", "status"), [(True, 0), (False, 1)])
def test_a_closed_pipe_on_windows_ends_the_run_quietly(is_windows, status, monkeypatch):
    def write(argv):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(atomic, "_IS_WINDOWS", is_windows)
    assert cli.main([], write) == status
