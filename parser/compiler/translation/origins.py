"""Where a function's arrays come from, so that a call can refuse a read-only one that is written.

An origin is a path: the number of a parameter, or a variable's name, then the places of items
within tuples. A path that ends in ANYWHERE stands for all that lies below it.
"""

from collections.abc import Iterable, Mapping

Path = tuple[int | str, ...]
Origins = frozenset[Path]
ANYWHERE, CONSTANT = "<anywhere>", "<constant>"


def below(origins: Iterable[Path], *steps: int | str) -> Origins:
    """The origins of an item within a tuple."""
    return frozenset(path if path[-1] == ANYWHERE else (*path, *steps) for path in origins)


def mixed(*origins: Origins) -> Origins:
    """Those of a value that may hold any part of several others."""
    return below(frozenset[Path]().union(*origins), ANYWHERE)


def resolved(paths: Iterable[Path], variables: Mapping[str, Origins]) -> Origins:
    """The paths from parameters and constants that paths from `variables` may stand for."""
    seen, waiting = set[Path](), list(paths)
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += below(variables.get(str(path[0]), ()), *path[1:])
    return frozenset(path for path in seen if path[0] not in variables)


def covers(origins: Origins, path: Path) -> bool:
    """Whether the array at a path is among some origins."""
    return path in origins or any((*path[:n], ANYWHERE) in origins for n in range(len(path) + 1))
