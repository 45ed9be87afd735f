"""Guessing an encoding from before UTF-8, where the bytes leave no doubt."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

# Western text uses the letters of one of these alphabets. Latin-2 or Turkish text read as
# Windows-1252 mixes them.
_WESTERN_ALPHABETS = (
    "áéíóúüñàèòïç", "àâçéèêëîïôùûüÿœæ", "äöüßé", "áâãàçéêíóôõúü", "àèéìòù",
    "åäöé", "åæøé", "áéíóúýðþæö", "éèëïöü",
)  # fmt: skip
_WESTERN_SIGNS = set("¡¿«»ªº°§·´¨€£¥©®±×½¼¾²‘’‚“”„–—…•\u00a0\u00ad")
_CHINESE_SIGNS = set("，。、：；？！“”‘’（）《》〈〉「」『』—…·％．－／\u3000")
_SAMPLE = 1 << 16
_KANA = re.compile("[ぁ-ヾ]")
_LATIN_WORD = re.compile("[A-Za-z][^\0-\x7f]+[a-z]")


def guess_legacy(data: bytes, likely: Sequence[str] = ()) -> str | None:
    """The one encoding in which `data` reads as ordinary text, or None if in doubt.

    The `likely` encodings settle a tie, and need less evidence where no other fits.
    """
    texts = _readings(data, _TESTS)
    fitting = [name for name, text in texts.items() if _TESTS[name](text)]
    if len(fitting) != 1:
        usual = [name for name, text in texts.items() if name in likely and _is_usual(text, name)]
        fitting = [name for name in fitting if name in likely] if fitting else usual
    return fitting[0] if len(fitting) == 1 else None


def candidates(data: bytes, likely: Sequence[str] = ()) -> list[str]:
    """The encodings to suggest: those that can read the data, the likely ones first."""
    return list(_readings(data, dict.fromkeys([*likely, "latin-1", *_TESTS])))[:5]


def _readings(data: bytes, names: Iterable[str]) -> dict[str, str]:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 100, 0) if first else 0
    texts = {}
    for name in names:
        with suppress(UnicodeDecodeError):
            texts[name] = codecs.getincrementaldecoder(name)().decode(data[start : start + _SAMPLE])
    return texts


def _wide(text: str) -> list[str]:
    """The characters beyond ASCII, without punctuation and full-width letters."""
    return [c for c in text if c > "\x7f" and c.isalpha() and not "０" <= c <= "ｚ"]


def _everyday(wide: list[str], name: str) -> float:
    """The share that lies where an Asian encoding keeps its common characters."""
    codec, low, high = _EVERYDAY[name]
    codes = (character.encode(codec, "ignore") for character in wide)
    return sum(len(code) == 2 and low <= code <= high for code in codes) / max(len(wide), 1)


def _is_usual(text: str, name: str) -> bool:
    """For a text that is too short or too odd for the tests, in an expected Asian encoding."""
    wide = _wide(text)
    is_asian = name in _EVERYDAY and len(wide) > 1 and not _LATIN_WORD.search(text)
    return is_asian and _everyday(wide, name) >= 0.8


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


def _is_japanese(text: str) -> bool:
    wide = _wide(text)
    kana = len(_KANA.findall(text))
    return len(wide) >= 6 and kana >= 0.2 * len(wide) and _everyday(wide, "cp932") >= 0.9


def _is_korean(text: str) -> bool:
    """Its words are short, and parted by spaces."""
    wide = _wide(text)
    return len(wide) >= 6 and _everyday(wide, "cp949") >= 0.93 and 12 * text.count(" ") >= len(wide)


def _is_big5(text: str) -> bool:
    """Unlike the other encodings of two bytes, Big5 often has one of ASCII's as the second."""
    wide = _wide(text)
    low = sum(character.encode("cp950")[-1] < 0x80 for character in wide)
    is_latin = 4 * len(_LATIN_WORD.findall(text)) > len(wide)
    return (
        len(wide) >= 6
        and _everyday(wide, "cp950") >= 0.9
        and low >= 0.15 * len(wide)
        and not is_latin
    )


_EVERYDAY = {
    "gb18030": ("gb2312", b"\xb0\xa1", b"\xd7\xfe"),
    "cp932": ("cp932", b"\x81\x40", b"\x98\x72"),
    "euc_jp": ("cp932", b"\x81\x40", b"\x98\x72"),
    "cp949": ("euc_kr", b"\xb0\xa1", b"\xc8\xfe"),
    "cp950": ("cp950", b"\xa4\x40", b"\xc6\x7e"),
}
_TESTS = {
    "cp1252": _is_western,
    "cp1251": _is_cyrillic,
    "koi8-r": _is_cyrillic,
    "gb18030": _is_chinese,
    "cp932": _is_japanese,
    "euc_jp": _is_japanese,
    "cp949": _is_korean,
    "cp950": _is_big5,
}
