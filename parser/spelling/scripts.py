"""The scripts that a model knows, by Unicode's names."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from arcloom.parser.features.spelling import FORM, LETTERS, SUFFIX

_SPELLED, _SAMPLE, _RARE = (LETTERS[FORM], LETTERS[SUFFIX]), 1000, 0.02


def script_of(letter: str) -> str:
    """Such as LATIN or HANGUL."""
    return unicodedata.name(letter, "").partition(" ")[0]


def usual_scripts(features: Sequence[str]) -> set[str]:
    """A few quoted words give a model the letters of a script, but no grasp of it."""
    sample = features[:: len(features) // _SAMPLE + 1]
    counts = Counter(
        script_of(own[-1]) for own in sample if own[0] in _SPELLED and own[-1].isalpha()
    )
    return {script for script, count in counts.items() if count > _RARE * counts.total()}
