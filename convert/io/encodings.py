"""Telling a file's encoding from its marks."""

import codecs
import re

from arcloom.convert.core.errors import UsageError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"\x84\x31\x95\x33", "gb18030"),
)
_SLICE = 1 << 13
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]+)[\"']")


def codec_name(encoding: str) -> str:
    """The standard name of a text encoding."""
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        raise UsageError(f"unknown encoding {encoding!r}") from None
    return codecs.lookup(encoding).name


def byte_order_mark(start: bytes) -> str | None:
    """The encoding that a file's byte-order mark stands for."""
    return next((name for mark, name in _BYTE_ORDER_MARKS if start.startswith(mark)), None)


def is_binary(start: bytes) -> bool:
    """Whether a file starts with more control characters than damaged text would have."""
    sample = start[:4096]
    return len(re.findall(rb"[\0-\x08\x0e-\x19]", sample)) > 1 + len(sample) // 50


def evident_encoding(start: bytes) -> str | None:
    """UTF-16 where every other byte is zero, or else what an XML declaration names."""
    even, odd = start[:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(1, min(len(start), 4096) // 16, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_DECLARATION.match(start)
    if not declared:
        return None
    try:
        name = codec_name(declared[1].decode())
    except UsageError:
        return None
    # An editor that saves a file as UTF-8 leaves its old declaration in place.
    stale = name.startswith("utf") or (not start.isascii() and is_mostly_utf8(start))
    return None if stale else name


def first_fault(decoder: codecs.IncrementalDecoder, data: bytes) -> int | None:
    """Where a decoder fails, if it does. Slices of plain ASCII pass without decoding."""
    for start in range(0, len(data), _SLICE):
        held = len(decoder.getstate()[0])
        if not (part := data[start : start + _SLICE]).isascii() or held:
            try:
                decoder.decode(part)
            except UnicodeDecodeError as error:
                return max(start + error.start - held, 0)
    return None


def is_mostly_utf8(data: bytes) -> bool:
    """Whether the bytes past ASCII mostly form UTF-8 characters, as legacy text's rarely do."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken
