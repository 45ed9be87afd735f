"""The rows of any table, with their values as text."""

import json

# A row's first line, and its cells by their columns. A blank line has none.
Record = tuple[int, dict[int, str]]


def as_cell(value: object) -> str:
    """Older programs store text as plain bytes. Those that are not UTF-8 become lone surrogates."""
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):
        return value.decode("utf-8", "surrogateescape")
    if value is None or value != value:
        return ""
    if isinstance(value, list | dict | bool):
        return json.dumps(value, ensure_ascii=False, default=as_cell)
    return str(value)
