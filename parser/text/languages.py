"""What `configs/languages` says of a language, and which language a model has."""

import functools
import re
from collections.abc import Callable, Sequence

from msgspec import field

from arcloom.convert.errors import UsageError
from arcloom.convert.settings import Settings, checked, read_table, shipped

DEFAULT, ANY = "default", "multi"
# A model has a language if it knows this share of that language's commonest words.
_LEAST_KNOWN = 0.5


class Multiword(Settings):
    """A regular expression for a token, and the templates of its words."""

    token: str
    words: list[str]


class Language(Settings):
    """`configs/languages/default.toml` explains each key."""

    name: str = ""
    encodings: list[str] = field(default_factory=list)
    commonest: str = ""
    titles: str = ""
    abbreviations: str = ""
    before_numbers: str = ""
    starters: str = ""
    capitalised: str = ""
    one_letter_words: str = ""
    after_quotation: str = ""
    leaners: str = ""
    conjunctions: str = ""
    after_hyphen: str = ""
    before_hyphen: str = ""
    multiword: list[Multiword] = field(default_factory=list)

    def __post_init__(self) -> None:
        for rule in self.multiword:
            try:
                list(map(re.compile(rule.token).sub, rule.words, [""] * len(rule.words)))
            except re.error as error:
                raise ValueError(f"the multiword rule {rule.token!r} is bad: {error}") from None


def entries(listed: str) -> list[str]:
    """Those of one of a language's lists."""
    return [entry.replace("_", " ") for entry in listed.split()]


def load_language(name: str) -> Language:
    """A shipped file by its code, or a user's by its path."""
    try:
        return checked(read_table(name, "languages"), Language, name)
    except UsageError as error:
        raise UsageError(f"language: {error}") from None


shipped_language = functools.cache(load_language)


@functools.cache
def commonest_words() -> dict[str, list[str]]:
    """Some of each shipped language's, by its code."""
    found = {code: shipped_language(code).commonest.split() for code in shipped("languages")}
    return {code: words for code, words in found.items() if words}


def guess_language(count_known: Callable[[Sequence[str]], int]) -> str:
    """The code of the language whose commonest words are known best, or DEFAULT."""
    shares = {code: count_known(words) / len(words) for code, words in commonest_words().items()}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > _LEAST_KNOWN else DEFAULT
