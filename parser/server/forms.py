"""The parameters of a request, from its address and from a form or a multipart body."""

from collections.abc import Iterator
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote_to_bytes

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from arcloom.convert.core.errors import quoted
from arcloom.parser.server.refusals import RefusalError

_MOST_FIELDS = 100


def parameters(query: bytes, content_type: str, body: bytes) -> dict[str, str]:
    """Bytes that are not UTF-8 are refused, where a library would guess."""
    kind, options = parse_options_header(content_type)
    pairs = list(_encoded(query))
    if kind.lower() == b"multipart/form-data":
        pairs += _parts(body, options.get(b"boundary", b""))
    elif kind.lower() in (b"", b"application/x-www-form-urlencoded") or not body:
        pairs += _encoded(body)
    else:
        cause = f"the content type {quoted(content_type)} is not supported: send a form"
        raise RefusalError(cause, HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    found = dict[str, str]()
    for key, value in pairs:
        name = key.decode("utf-8", "replace")
        try:
            text = value.decode()
        except UnicodeDecodeError as error:
            line = 1 + value.count(b"\n", 0, error.start)
            raise RefusalError(f"{quoted(name)} is not UTF-8, on line {line}") from None
        if found.setdefault(name, text) != text:
            raise RefusalError(f"{quoted(name)} is given twice")
    return found


def _encoded(text: bytes) -> Iterator[tuple[bytes, bytes]]:
    for pair in filter(None, text.replace(b"+", b" ").split(b"&", _MOST_FIELDS)):
        name, _, value = pair.partition(b"=")
        yield unquote_to_bytes(name), unquote_to_bytes(value)


def _parts(body: bytes, boundary: bytes) -> list[tuple[bytes, bytes]]:
    """A file counts as a field, and its name is never looked at."""
    parts, ends = list[tuple[bytearray, bytearray]](), list[bool]()

    def add_header(data: bytes, start: int, end: int) -> None:
        parts[-1][0].extend(data[start:end])

    callbacks: Any = {
        "on_part_begin": lambda: parts.append((bytearray(), bytearray())),
        "on_header_value": add_header,
        "on_header_end": lambda: parts[-1][0].extend(b"\n"),
        "on_part_data": lambda data, start, end: parts[-1][1].extend(data[start:end]),
        "on_end": lambda: ends.append(True),
    }
    try:
        MultipartParser(boundary, callbacks).write(body)
    except (FormParserError, ValueError) as error:
        raise RefusalError(f"the multipart body is broken: {error}") from None
    if not ends or len(parts) > _MOST_FIELDS:
        raise RefusalError("the multipart body is cut off, or has too many parts")
    found = []
    for headers, content in parts:
        values = dict(map(parse_options_header, bytes(headers).split(b"\n")))
        if b"base64" in values or b"quoted-printable" in values:
            raise RefusalError("a Content-Transfer-Encoding is not supported: send the text itself")
        found.append((values.get(b"form-data", {}).get(b"name", b""), bytes(content)))
    return found
