"""What `configs/languages` says of a language, and which language a model has."""

import functools
import itertools
import re
from collections.abc import Callable, Sequence
from typing import Literal

from msgspec import field

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.sentence import UNIVERSAL_TAGS
from arcloom.convert.io.settings import Settings, checked, read_table, shipped

DEFAULT, ANY = "default", "multi"
# What tables have in an empty cell, and the tags that stand for no single language.
_NO_LANGUAGE = ("", "und", "unknown", "na", "nan", "none", "null", "mul", "zxx", "auto")
# Where Universal Dependencies has another code than the library.
_UD_CODES = {
    "nb": "no",
    "nn": "nn",
    "grc": "grc",
    "fil": "tl",
    "yue": "yue",
    "wuu": "wuu",
    "lzh": "lzh",
}
# A model has a language if it knows this share of that language's commonest words.
_LEAST_KNOWN = 0.5
Subject = Literal[
    "1", "1 Sing", "1 Plur", "2", "2 Sing", "2 Plur", "3", "3 Sing", "3 Plur"
]  # fmt: skip


class Multiword(Settings):
    """A regular expression for a token, and the templates of its words."""

    token: str
    words: list[str]


class MarkRule(Settings):
    """What a mark does to tokens and sentences where two regular expressions match."""

    match: str
    before: str = ""
    token: Literal["", "alone", "last", "inside"] = ""
    sentence: Literal["", "ends", "goes on"] = ""


class Clitics(Settings):
    """Words that are written together with another."""

    joined: Literal["directly", "by hyphens", "as tokens"] = "directly"
    chains: list[str] = field(default_factory=list)
    dropped: dict[str, str] = field(default_factory=dict)
    prefixes: str = ""
    suffixes: str = ""
    share_token: bool = False

    def sequences(self) -> list[tuple[str, ...]]:
        """All that the `chains` allow."""
        slots = ([part.split() for part in chain.split("+")] for chain in self.chains)
        return [sequence for chain in slots for sequence in itertools.product(*chain)]

    def tokens(self) -> set[str]:
        """Each with its hyphen, if they are tokens."""
        found = self.sequences() if self.joined == "as tokens" else ()
        return {f"-{clitic}" for sequence in found for clitic in sequence}


class Governed(Settings):
    """A token that is a contraction of some `words` if it comes `after` certain lemmas."""

    token: str
    words: str
    after: str


class Conjugation(Settings):
    """One tense or form of all verbs."""

    feats: str
    endings: dict[str, str] = field(default_factory=dict)
    irregular: dict[str, str] = field(default_factory=dict)
    needs: str = ""
    lacks: str = ""

    def __post_init__(self) -> None:
        for row in (*self.endings.values(), *self.irregular.values()):
            if len(row.split()) not in (1, 4, 6):
                raise ValueError(f"{row!r} must have one place, four or six")


class Inflection(Settings):
    """What a morphology is told beside its dictionary."""

    letters: dict[str, str] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)
    compounds: bool = False
    imperative: Literal["", "no subject", "clitics", "exclamation"] = ""
    subjects: dict[Subject, str] = field(default_factory=dict)
    words: str = ""
    uninflected: dict[str, str] = field(default_factory=dict)
    capital_nouns: bool = False
    lemma_endings: dict[str, str] = field(default_factory=dict)
    shortened: dict[str, str] = field(default_factory=dict)
    conjugated_as: dict[str, str] = field(default_factory=dict)
    conjugation: list[Conjugation] = field(default_factory=list)
    fusions: str = ""

    def rows(self) -> list[list[str]]:
        """Those of `words`, each with four cells."""
        return [[*line.split(), "_"][:4] for line in self.words.split("\n") if line.strip()]

    def __post_init__(self) -> None:
        for row in self.rows():
            if len(row) < 4 or row[2] not in UNIVERSAL_TAGS:
                raise ValueError(f"{row[0]!r} needs a lemma, a UPOS and perhaps FEATS after it")
        for example in self.fusions.split():
            if not re.fullmatch(r"\w+\+\w+=\w+", example):
                raise ValueError(f"the fusion {example!r} is not written STEM+ENDING=FORM")
        if any(len(letter) != 1 or letter.isascii() for letter in self.letters):
            raise ValueError("letters must be single letters beyond ASCII")


class Language(Settings):
    """`configs/languages/default.toml` explains each key."""

    name: str = ""
    other_names: str = ""
    encodings: list[str] = field(default_factory=list)  # stored files have it; nothing reads it
    context: str = ""
    lower_case: dict[str, str] = field(default_factory=dict)
    commonest: str = ""
    ud_rules_broken: str = ""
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
    gender_marks: str = ""
    gender_endings: str = ""
    contractions: dict[str, str] = field(default_factory=dict)
    governed: list[Governed] = field(default_factory=list)
    multiword: list[Multiword] = field(default_factory=list)
    marks: list[MarkRule] = field(default_factory=list)
    clitics: Clitics = field(default_factory=Clitics)
    morphology: Inflection = field(default_factory=Inflection)

    def gender_pattern(self) -> re.Pattern[str] | None:
        """For one of the `gender_marks`, between a letter and one of the `gender_endings`."""
        if not (self.gender_marks and self.gender_endings):
            return None
        marks, endings = re.escape(self.gender_marks), map(re.escape, entries(self.gender_endings))
        return re.compile(rf"[{marks}](?<=[^\W\d_].)-?(?=(?:{'|'.join(endings)})\b)")

    def __post_init__(self) -> None:
        for pattern in (
            expression for rule in self.marks for expression in (rule.match, rule.before)
        ):
            try:
                re.compile(pattern)
            except re.error as error:
                raise ValueError(f"the rule {pattern!r} for a mark is bad: {error}") from None
        for rule in self.multiword:
            try:
                list(map(re.compile(rule.token).sub, rule.words, [""] * len(rule.words)))
            except re.error as error:
                raise ValueError(f"the multiword rule {rule.token!r} is bad: {error}") from None


def entries(listed: str) -> list[str]:
    """Those of one of a language's lists."""
    return [entry.replace("_", " ") for entry in listed.split()]


def load_language(name: str) -> Language:
    """A shipped file by its code, or a user's file by its path."""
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


@functools.cache
def _codes() -> dict[str, str]:
    languages = {
        code: shipped_language(code) for code in shipped("languages") if code not in (DEFAULT, ANY)
    }
    return {
        name.casefold(): code
        for code, language in languages.items()
        for name in (language.name, *language.other_names.split())
    }


def language_code(name: str) -> str:
    """The code for a name or a tag such as `German`, `deu` or `de-AT`. Empty if it is neither."""
    name = name.strip()
    if code := _codes().get(name.casefold()) if name not in shipped("languages") else name:
        return "" if code in (DEFAULT, ANY) else code
    return "" if name.casefold() in _NO_LANGUAGE else _looked_up(name)


@functools.lru_cache(1 << 10)
def _looked_up(name: str) -> str:
    import langcodes

    if langcodes.tag_is_valid(name):
        code = langcodes.Language.get(name).language or ""
        if code not in _UD_CODES and len(code) > 2:
            code = langcodes.Language.get(code).prefer_macrolanguage().language or ""
    else:
        try:
            code = langcodes.find(name).language or ""
        except LookupError:
            return ""
        # The library also takes a name that only starts with a language's, or stands for a dialect.
        names = map(langcodes.Language.get(code).display_name, ("en", code))
        if name.casefold() not in map(str.casefold, names) and len(code) > 2:
            return ""
    return _UD_CODES.get(code, code)


def required_code(name: str) -> str:
    """The same for an option, where an unknown name is a wrong call."""
    if not (code := language_code(name)):
        raise UsageError(f"unknown language {name!r}: give a code or a name, such as de or German")
    return code


def guess_language(count_known: Callable[[Sequence[str]], int]) -> str:
    """The code of the language whose commonest words are known best, or DEFAULT."""
    shares = {code: count_known(words) / len(words) for code, words in commonest_words().items()}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > _LEAST_KNOWN else DEFAULT


def language_name(code: str) -> str:
    """The English name of a language."""
    if code in shipped("languages"):
        return shipped_language(code).name
    import langcodes

    return langcodes.Language.get(code).display_name()


def facts_of(code: str) -> Language:
    """Those of a language's file, or else what holds in every language."""
    return shipped_language(code if code in shipped("languages") else DEFAULT if code else ANY)


def described_languages() -> set[str]:
    """The codes of those that have a file. The model `multi` has learned them all but Hungarian,
    whose treebank is not free for commercial use."""
    return set(shipped("languages")) - {DEFAULT, ANY}
