"""Finding the text of a request or of rules: given as it is, in a file, or shipped under a name."""

import os
from pathlib import Path

import arcloom.configs
from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.grew.lexer import Text
from arcloom.convert.io.source import Source

SHIPPED = Path(arcloom.configs.__file__).parent


def shipped_texts(folder: str, ending: str) -> dict[str, Path]:
    """The files in one folder of `configs/`, by their names."""
    return {path.stem: path for path in sorted((SHIPPED / folder).glob(f"*{ending}"))}


def text_in(path: str | os.PathLike[str]) -> Text:
    """That of a file."""
    with Source(os.fspath(path)) as source:
        return Text("\n".join(line for _, line in source.checked_lines()), source.name)


def text_of(given: str | os.PathLike[str], kind: str, shipped: dict[str, Path]) -> Text:
    """A string with a brace is the text itself. A file comes before a shipped one of its name."""
    name = os.fspath(given)
    if isinstance(given, str) and "{" in name and not os.path.isfile(name):
        return Text(name, f"<{kind}>")
    if os.path.exists(name) and not os.path.isdir(name):
        return text_in(name)
    if name in shipped:
        return text_in(shipped[name])
    choices = unknown(kind, name, shipped) + "; or give" if shipped else f"no file {name!r}: give"
    raise UsageError(f"{choices} the path of a file, or the text itself with its braces")
