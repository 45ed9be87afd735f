"""Telling a file's encoding."""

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
# Rarer ones, such as those of mainframes, would only win on short texts, and wrongly.
_USUAL = """utf-16-le utf-16-be utf-32-le utf-32-be cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256
cp1257 cp1258 cp874 cp866 koi8-r koi8-u iso8859-1 iso8859-2 iso8859-5 iso8859-7 iso8859-8 iso8859-9
iso8859-13 iso8859-15 gb18030 big5 cp932 euc_jp cp949""".split()
_CERTAIN = 0.95
_SLICE = 1 << 13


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


def detected_encoding(data: bytes) -> tuple[str | None, bool]:
    """That of bytes which are not UTF-8, and whether that is certain. None if they are no text."""
    import chardet

    first, *rest = data.splitlines(keepends=True)
    # The tags and numbers of a treebank would drown its few words beyond ASCII.
    sample = (
        data if b"\0" in data else b"".join([first, *(line for line in rest if not line.isascii())])
    )
    found = chardet.detect(sample, prefer_superset=True, include_encodings=_USUAL)
    return found["encoding"] and codec_name(found["encoding"]), found["confidence"] >= _CERTAIN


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
