import errno
import os
import stat
from pathlib import Path

import pytest

from sacgui.formats import writing
from sacgui.formats.writing import atomic_write
from sacgui.model.errors import InputError

posix = pytest.mark.skipif(os.name != "posix", reason="needs owners and modes")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "net.xml").write_bytes(b"old text")
    return tmp_path / "net.xml"


def write(path, data=b"new"):
    with atomic_write(path) as file:
        file.write(data)


def refuse(*_):
    raise PermissionError(errno.EPERM, "Not permitted")


@pytest.mark.parametrize("data", [b"", b"new", b"a longer new text"])
def test_hard_links_stay_one_file(path, data):
    other = path.with_name("other.xml")
    other.hardlink_to(path)
    write(path, data)
    assert other.read_bytes() == data
    assert other.samefile(path)
    assert sorted(path.parent.iterdir()) == [path, other]


@posix
@pytest.mark.parametrize("may_chown", [True, False])
def test_the_owner_and_the_mode_stay(path, may_chown, monkeypatch):
    try:
        os.chown(path, 1234, 4321)
    except OSError:
        pytest.skip("only root can give a file away")
    path.chmod(0o640)
    os.utime(path, (0, 0))
    if not may_chown:
        monkeypatch.setattr(os, "chown", refuse)
    write(path)
    after = path.stat()
    assert (after.st_uid, after.st_gid, stat.S_IMODE(after.st_mode)) == (1234, 4321, 0o640)
    assert after.st_mtime > 0
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"new", [path])


@posix
def test_the_draft_of_a_private_file_is_private(path):
    path.chmod(0o600)
    with atomic_write(path) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o600


def test_a_file_that_cannot_be_replaced_is_written_into(path, monkeypatch):
    monkeypatch.setattr(Path, "replace", refuse)
    write(path)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"new", [path])


def test_a_file_in_a_read_only_folder_is_written_into(path, monkeypatch):
    real = os.open

    def guarded(name, *rest):
        return refuse() if Path(name).parent == path.parent else real(name, *rest)

    monkeypatch.setattr(os, "open", guarded)
    write(path)
    assert path.read_bytes() == b"new"
    with pytest.raises(InputError, match="not permitted"):
        write(path.with_name("another.xml"))


def fail_midway(monkeypatch, *failures):
    real, pending = writing._overwrite, list(failures)

    def overwrite(target, source):
        if not pending:
            return real(target, source)
        target.write_bytes(b"half of a longer text")
        raise pending.pop()

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(writing, "_overwrite", overwrite)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_copy_puts_the_old_text_back(path, failure, raised, monkeypatch):
    fail_midway(monkeypatch, failure)
    with pytest.raises(raised):
        write(path)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"old text", [path])


def test_if_that_fails_too_the_draft_is_kept(path, monkeypatch):
    fail_midway(monkeypatch, OSError(5, "I/O error"), OSError(5, "I/O error"))
    with pytest.raises(InputError, match="new contents are in") as caught:
        write(path)
    assert Path(caught.value.cause.rpartition(" are in ")[2]).read_bytes() == b"new"
