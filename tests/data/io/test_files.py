import errno
import os

import pytest

from statlasso.data.io.files import atomic_write, decode_text, read_bytes
from statlasso.errors import StataError

TEXT = 'display "café €5"\nsummarize\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_is_the_same_however_it_was_saved(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding)) == TEXT


def test_bytes_that_windows_1252_lacks_are_latin_1():
    assert decode_text(b"\x81\x80") == "\x81€"


def test_a_named_encoding_is_used():
    assert decode_text("Łódź".encode("iso-8859-2"), "iso-8859-2") == "Łódź"


@pytest.mark.parametrize("encoding", ["utf-8", "klingon", "hex"])
def test_a_wrong_encoding_is_an_error(encoding):
    with pytest.raises(StataError, match=encoding):
        decode_text(b"caf\xe9", encoding)


@pytest.mark.parametrize(("name", "rc"), [("absent", 601), (".", 603), ("a\0b", 603)])
def test_unreadable_files(tmp_path, name, rc):
    with pytest.raises(StataError, match=r"^file shown ") as caught:
        read_bytes(tmp_path / name, "shown")
    assert caught.value.rc == rc


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old"
    path.write_bytes(b"old")
    return path


def write(path, *, replace=True, fault=None):
    with atomic_write(path, "shown", replace=replace) as file:
        file.write(b"new")
        if fault:
            raise fault


@pytest.mark.parametrize(("name", "rc"), [("old", 602), (".", 603), ("absent/new", 603)])
def test_unwritable_files(old, name, rc):
    with pytest.raises(StataError, match=r"^file shown ") as caught:
        write(old.parent / name, replace=False)
    assert caught.value.rc == rc
    assert old.read_bytes() == b"old"


def test_replacing_keeps_permissions_and_links(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old)
    write(link)
    assert link.is_symlink()
    assert old.read_bytes() == b"new"
    assert old.stat().st_mode & 0o777 == 0o640


def test_an_interruption_leaves_only_the_old_file(old):
    with pytest.raises(KeyboardInterrupt):
        write(old, fault=KeyboardInterrupt())
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_a_full_disk_leaves_only_the_old_file(old, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(StataError) as caught:
        write(old)
    assert (caught.value.rc, caught.value.hint) == (693, "no space left on device")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]
