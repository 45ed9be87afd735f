"""Korean syllables as their letters. An ending may begin inside a syllable: 갔다 is 가+았+다.

The arithmetic is that of the Unicode Standard, section 3.12.
"""

import re
import unicodedata

from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.tagger.edits import MISFIT

MOST_LETTERS = 3
_SYLLABLE, _INITIAL, _VOWEL, _NO_FINAL = 0xAC00, 0x1100, 0x1161, 0x11A7
_INITIALS, _VOWELS, _FINALS = 19, 21, 28
_SYLLABLES = _INITIALS * _VOWELS * _FINALS


def in_letters(text: str) -> str:
    """Other scripts stay as they are."""
    return re.sub("[가-힣]+", lambda match: unicodedata.normalize("NFD", match[0]), text)


@routine
def decompose(text: Ints, size: int, letters: Ints) -> int:
    """As `in_letters`. Count the letters."""
    count = 0
    for code in text[:size]:
        number = code - _SYLLABLE
        if 0 <= number < _SYLLABLES:
            letters[count] = _INITIAL + number // (_VOWELS * _FINALS)
            letters[count + 1] = _VOWEL + number // _FINALS % _VOWELS
            letters[count + 2] = _NO_FINAL + number % _FINALS
            count += 2 + (number % _FINALS > 0)
        else:
            letters[count] = code
            count += 1
    return count


@routine
def compose(text: Ints, size: int) -> int:
    """Join the letters in place. Give the new size, or MISFIT if one belongs to no syllable."""
    count = 0
    for place in range(size):
        code, last = int(text[place]), int(text[count - 1]) if count else 0
        is_open = 0 <= last - _SYLLABLE < _SYLLABLES and (last - _SYLLABLE) % _FINALS == 0
        if 0 <= code - _VOWEL < _VOWELS and 0 <= last - _INITIAL < _INITIALS:
            text[count - 1] = _SYLLABLE + ((last - _INITIAL) * _VOWELS + code - _VOWEL) * _FINALS
        elif 0 < code - _NO_FINAL < _FINALS and is_open:
            text[count - 1] = last + code - _NO_FINAL
        else:
            text[count] = code
            count += 1
    for code in text[:count]:
        if _INITIAL <= code < _NO_FINAL + _FINALS:
            return MISFIT
    return count if size > 0 else MISFIT
