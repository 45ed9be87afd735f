import errno
import gzip
import os

import pytest

from arcloom.convert import ArcloomError, DataError, read, write
from support import SAMPLE


def test_a_failed_run_leaves_the_older_file(file, tmp_path):
    old, bad = file("old", "out"), file("a/NN\nb c\nd/NN\ne/NN f/NN\n")
    with pytest.raises(DataError):
        write(read(bad), old)
    assert old.read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["input", "out"]


def test_a_full_disk_leaves_nothing(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(ArcloomError, match="out: cannot write: No space"):
        write(read(SAMPLE), tmp_path / "out")
    assert os.listdir(tmp_path) == []


def test_the_output_may_be_the_input(file):
    path = file(SAMPLE.read_bytes().replace(b"\n", b"\r\n"))
    path.chmod(0o640)
    assert write(read(path), path) == 3
    assert path.read_bytes() == SAMPLE.read_bytes()
    assert path.stat().st_mode & 0o777 == 0o640


def test_a_link_stays_a_link(file, tmp_path):
    (tmp_path / "link").symlink_to(real := file("old"))
    write(read(SAMPLE), tmp_path / "link")
    assert real.read_bytes() == SAMPLE.read_bytes()


def test_the_suffix_asks_for_compression(tmp_path):
    write(read(SAMPLE), tmp_path / "out.gz")
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == SAMPLE.read_bytes()
