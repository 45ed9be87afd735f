import os
import shutil
import time

import pytest

from arcloom.parser.compiler import cache, processor

KEY = "a" * 16


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ARCLOOM_CACHE", str(one := tmp_path / "cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    one.mkdir(0o700)
    return one


@pytest.mark.parametrize("damage", [lambda b: b[:-1], lambda b: b"", lambda b: b[:-1] + b"!"])
def test_a_damaged_entry_is_not_used_and_is_replaced(folder, damage):
    cache.keep("parsing", KEY, b"code")
    [path] = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.fetch("parsing", KEY) is None
    cache.keep("parsing", KEY, b"code")
    assert cache.fetch("parsing", KEY) == b"code"


def test_another_processors_code_is_never_used(folder, monkeypatch):
    cache.keep("parsing", cache.current_key(), b"mine")
    [mine] = folder.iterdir()
    monkeypatch.setattr(processor, "TARGET", processor.TARGET._replace(features="+another"))
    key = cache.current_key()
    assert cache.fetch("parsing", key) is None
    cache.keep("parsing", key, b"other")
    [other] = set(folder.iterdir()) - {mine}
    other.write_bytes(mine.read_bytes())
    assert cache.fetch("parsing", key) is None


@pytest.mark.parametrize(
    "name", ["parser/network/contexts.py", "convert/formats/conll.py", "configs/__init__.py"]
)
def test_the_key_covers_modules_without_kernels(tmp_path, monkeypatch, name):
    for root in cache._SOURCES:
        shutil.copytree(root, tmp_path / root.name, ignore=shutil.ignore_patterns("*.safetensors"))
    key = cache.current_key()
    monkeypatch.setattr(cache, "_SOURCES", [tmp_path / root.name for root in cache._SOURCES])
    assert cache.current_key() == key
    with open(tmp_path / name, "a") as file:
        file.write("CHANGED = 1\n")
    assert cache.current_key() != key


@pytest.mark.skipif(os.name != "posix", reason="it sets POSIX permissions")
@pytest.mark.parametrize("part", ["folder", "file"])
@pytest.mark.parametrize("how", ["writable", "foreign"])
def test_code_that_others_could_have_written_is_not_run(folder, part, how):
    cache.keep("parsing", KEY, b"code")
    path = folder if part == "folder" else next(folder.iterdir())
    if how == "writable":
        path.chmod(0o777)
    elif os.geteuid() == 0:
        os.chown(path, 12345, 12345)
    else:
        pytest.skip("only root can give a file away")
    assert cache.fetch("parsing", KEY) is None
    cache.keep("parsing", KEY, b"new")
    assert cache.fetch("parsing", KEY) == b"new"


def test_a_loose_umask_does_not_spoil_the_cache(folder):
    folder.rmdir()
    before = os.umask(0)
    try:
        cache.keep("parsing", KEY, b"code")
    finally:
        os.umask(before)
    assert cache.fetch("parsing", KEY) == b"code" and len(list(folder.iterdir())) == 1


def test_only_entries_that_are_long_unused_are_removed(folder):
    names = {f"parsing-{'0' * 16}.kernels": 90, f"parsing-{'1' * 16}.kernels": 5, "notes.txt": 90}
    for name, days in names.items():
        (folder / name).touch()
        os.utime(folder / name, (time.time() - days * 86400,) * 2)
    cache.keep("parsing", KEY, b"code")
    assert [(folder / name).exists() for name in names] == [False, True, True]
