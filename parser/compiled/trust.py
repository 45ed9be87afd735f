"""Cached code gets executed, so nobody else may be able to have written it."""

import os
import stat
from pathlib import Path


def is_private(status: os.stat_result) -> bool:
    """Whether only this user, and the administrator, can write to a file or a folder."""
    if os.name != "posix":
        return True
    if status.st_uid not in (os.geteuid(), 0) or status.st_mode & stat.S_IWOTH:
        return False
    return not status.st_mode & stat.S_IWGRP or _is_own_group(status.st_gid)


def _is_own_group(number: int) -> bool:
    """Many systems give each user a group of the same name, and let it write."""
    import grp
    import pwd

    try:
        group, user = grp.getgrgid(number), pwd.getpwuid(os.geteuid())
    except KeyError:
        return False
    members = {*group.gr_mem, *(own.pw_name for own in pwd.getpwall() if own.pw_gid == number)}
    return group.gr_name == user.pw_name and members <= {user.pw_name}


def read_private(path: Path) -> bytes:
    """A file's content. It is a PermissionError if others can write to it or to its folder."""
    if not is_private(path.parent.stat()):
        raise PermissionError(path.parent)
    flags = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)
    with open(os.open(path, flags), "rb") as file:
        status = os.fstat(file.fileno())
        if not (is_private(status) and stat.S_ISREG(status.st_mode)):
            raise PermissionError(path)
        return file.read()
