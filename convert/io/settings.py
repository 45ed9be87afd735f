"""Finding TOML files by name or path, and checking them against a typed schema."""

import os
import re
import tomllib
import typing
from pathlib import Path
from typing import Any, TypeVar

import msgspec

import arcloom.configs
from arcloom.convert.core.errors import UsageError, unknown

Schema = TypeVar("Schema")
_SHIPPED = Path(arcloom.configs.__file__).parent


class Settings(msgspec.Struct, forbid_unknown_fields=True, kw_only=True):
    """Base of every schema: a key that is not declared is an error."""


def shipped(folder: str) -> list[str]:
    """The names of the files that come with Arcloom in one folder of `configs/`."""
    return sorted(path.stem for path in (_SHIPPED / folder).glob("*.toml"))


def read_table(name: str | os.PathLike[str], folder: str) -> dict[str, Any]:
    """Read a shipped file by name, or else a user's by path.

    A file that says `extends = "NAME"` starts from that shipped file: its tables are merged into
    those, and its other values replace them.
    """
    from arcloom.convert.io.source import Source

    name = os.fspath(name)
    path = str(_SHIPPED / folder / f"{name}.toml") if name in shipped(folder) else name
    if not os.path.exists(path) or os.path.isdir(path):
        raise UsageError(unknown("name", name, shipped(folder)) + "; or give the path of a file")
    try:
        with Source(path) as source:
            table = tomllib.loads("\n".join(line for _, line in source.checked_lines()))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        raise UsageError(f"{path}{':' + line[1] if line else ''}: not TOML: {error}") from None
    base = table.pop("extends", None)
    if base is None:
        return table
    if base not in shipped(folder):
        raise UsageError(f"{path}: " + unknown("file to extend", str(base), shipped(folder)))
    return _merged(read_table(base, folder), table)


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = base | changes
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merged(base[key], value)
    return merged


def checked(table: dict[str, Any], schema: type[Schema], origin: object) -> Schema:
    """Turn a table into `schema`. A misspelt key gets a suggestion."""
    try:
        return msgspec.convert(table, schema)
    except msgspec.ValidationError as error:
        message = str(error).replace("`$.", "`")
        if misspelt := re.search(r"unknown field `(.*?)`(?: - at `(.*)`)?", message):
            message = unknown("key", misspelt[1], _keys(schema, misspelt[2] or ""))
        raise UsageError(f"{origin}: {message}") from None


def _keys(schema: Any, place: str) -> list[str]:
    """The keys of the table at `place`, a path such as `heuristics[2]`."""
    fields = {field.encode_name: field.type for field in msgspec.structs.fields(schema)}
    if not place:
        return list(fields)
    step, _, rest = re.sub(r"\[.*?\]", "", place).partition(".")
    inner = [fields[step], *typing.get_args(fields[step])]
    return _keys(next(k for k in inner if isinstance(k, type) and issubclass(k, Settings)), rest)
