import os
import time

import pytest

from arcloom.parser.compiled import cache, processor


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ARCLOOM_CACHE", str(tmp_path))
    yield tmp_path
    cache._key.cache_clear()


@pytest.mark.parametrize("damage", [lambda b: b[:-1], lambda b: b"", lambda b: b[:-1] + b"!"])
def test_a_damaged_entry_is_not_used_and_is_replaced(folder, damage):
    cache.keep("parsing", b"code")
    [path] = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.fetch("parsing") is None
    cache.keep("parsing", b"code")
    assert cache.fetch("parsing") == b"code"


def test_another_processors_code_is_never_used(folder, monkeypatch):
    cache.keep("parsing", b"mine")
    [mine] = folder.iterdir()
    monkeypatch.setattr(processor, "FEATURES", "+another")
    cache._key.cache_clear()
    assert cache.fetch("parsing") is None
    cache.keep("parsing", b"other")
    [other] = set(folder.iterdir()) - {mine}
    other.write_bytes(mine.read_bytes())
    assert cache.fetch("parsing") is None


def test_only_entries_that_are_long_unused_are_removed(folder):
    names = {f"parsing-{'0' * 16}.kernels": 90, f"parsing-{'1' * 16}.kernels": 5, "notes.txt": 90}
    for name, days in names.items():
        (folder / name).touch()
        os.utime(folder / name, (time.time() - days * 86400,) * 2)
    cache.keep("parsing", b"code")
    assert [(folder / name).exists() for name in names] == [False, True, True]
