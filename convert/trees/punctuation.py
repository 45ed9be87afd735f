"""Which words are punctuation, and removing them from a dependency tree."""

import itertools
import unicodedata

from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import (
    UNIVERSAL_TAGS,
    Sentence,
    Word,
    attributes,
    without_attributes,
)
from arcloom.convert.core.surface import change_misc
from arcloom.convert.trees.word_removal import without_words

_TAGS = frozenset({"``", "''", ",", ".", ":", "-LRB-", "-RRB-", "PU", "PUNCT"})
_POSSESSIVE_TAG = "POS"
_SIGNS_FOR_WORDS = frozenset("%‰&#@§")
BEFORE, AFTER = "PunctBefore", "PunctAfter"


def is_punctuation(word: Word) -> bool:
    """By the universal tag if there is one; else by the Penn and CTB tags, or by the characters."""
    if word.upos in UNIVERSAL_TAGS:
        return word.upos == "PUNCT"
    return word.tag in _TAGS or (
        word.tag != _POSSESSIVE_TAG
        and all(unicodedata.category(c)[0] == "P" and c not in _SIGNS_FOR_WORDS for c in word.form)
    )


def marks_around(word: Word) -> tuple[str, str]:
    """The punctuation that a word's MISC keeps before it and after it, without white space."""
    marks = attributes(word.misc) if "Punct" in word.misc else {}
    return "".join(marks.get(BEFORE, "").split()), "".join(marks.get(AFTER, "").split())


def without_punctuation(sentence: Sentence) -> Sentence:
    """The sentence renumbered without its punctuation, whose dependents attach further up."""
    dropped, plain = [is_punctuation(word) for word in sentence], sentence.copy()
    kept = [word for word, is_dropped in zip(plain, dropped, strict=True) if not is_dropped]
    for word in kept:
        word.misc = without_attributes(word.misc, BEFORE, AFTER)
    if not any(dropped):
        return sentence if plain == sentence else plain
    # Words that a mark stood between get a space, unless their script has none.
    following, tokens = "", surface(plain)
    for token, after in reversed(list(itertools.zip_longest(tokens, tokens[1:]))):
        if all(dropped[token.first : token.stop]):
            continue
        if after and all(dropped[after.first : after.stop]) and not _is_wide(token.form, following):
            change_misc(plain, token, lambda misc: without_attributes(misc, "SpaceAfter"))
        following = token.form
    return without_words(plain, dropped)


def _is_wide(before: str, after: str) -> bool:
    return all(unicodedata.east_asian_width(c) == "W" for c in before[-1:] + after[:1])
