"""Telling a file's encoding from its marks, or from its bytes where they leave no doubt."""

import codecs
import re
from collections import Counter

from arcloom.convert.errors import UsageError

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
# Western text uses the letters of one of these alphabets. Latin-2 or Turkish text read as
# Windows-1252 mixes them.
_WESTERN_ALPHABETS = (
    "áéíóúüñàèòïç", "àâçéèêëîïôùûüÿœæ", "äöüßé", "áâãàçéêíóôõúü", "àèéìòù",
    "åäöé", "åæøé", "áéíóúýðþæö", "éèëïöü",
)  # fmt: skip
_WESTERN_SIGNS = set("¡¿«»ªº°§·´¨€£¥©®±×½¼¾²‘’‚“”„–—…•\u00a0\u00ad")
_CHINESE_SIGNS = set("，。、：；？！“”‘’（）《》〈〉「」『』—…·％．－／\u3000")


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


def guess_legacy(data: bytes) -> str | None:
    """The one legacy encoding in which `data` reads as ordinary text, or None if in doubt."""
    tests = {"cp1252": _is_western, "cp1251": _is_cyrillic, "gb18030": _is_chinese}
    fitting = []
    for name, is_plausible in tests.items():
        try:
            if is_plausible(codecs.getincrementaldecoder(name)().decode(data)):
                fitting.append(name)
        except UnicodeDecodeError:
            continue
    return fitting[0] if len(fitting) == 1 else None


def _is_western(text: str) -> bool:
    if re.search(r"[À-ÿ]{4}", text):
        return False
    letters = Counter(c.lower() for c in text if c > "\x7f" and c not in _WESTERN_SIGNS)
    total = letters.total()
    in_latin_words = len(re.findall(r"(?<=[A-Za-z])[À-ÿ]|[À-ÿ](?=[A-Za-z])", text))
    best = max(sum(letters[letter] for letter in alphabet) for alphabet in _WESTERN_ALPHABETS)
    return best >= 0.99 * total and in_latin_words >= 0.5 * total


def _is_cyrillic(text: str) -> bool:
    words = re.findall(r"[A-Za-z]*[\u0400-\u04ff][A-Za-z\u0400-\u04ff]*", text)
    regular = [
        word
        for word in words
        if min(word) >= "\u0400" and (word.islower() or word.istitle() or word.isupper())
    ]
    letters = "".join(regular).lower()
    if len(letters) < 20 or len(regular) < 0.95 * len(words):
        return False
    vowels, frequent = (sum(map(letters.count, s)) for s in ("аеёиоуыэюяіїє", "оеаинтсрвлкмдпу"))
    return 0.34 <= vowels / len(letters) <= 0.52 and frequent / len(letters) >= 0.72


def _is_chinese(text: str) -> bool:
    wide = [c for c in text if c > "\x7f" and c not in _CHINESE_SIGNS and not "０" <= c <= "ｚ"]
    # GB 2312 keeps its everyday characters in the rows B0 to D7. Korean text stops at row C8.
    rows = [code[0] for c in wide if len(code := c.encode("gb2312", "ignore")) == 2]
    everyday = [row for row in rows if 0xB0 <= row <= 0xD7]
    late = sum(row > 0xC8 for row in everyday)
    return len(wide) >= 6 and len(everyday) >= 0.9 * len(wide) and late >= 0.15 * len(wide)
