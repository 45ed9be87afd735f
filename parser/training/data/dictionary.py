"""Reading a dictionary of inflected forms: in four columns, or as UniMorph has it."""

import functools
import re
from contextlib import suppress
from typing import NamedTuple

from arcloom.convert.core.errors import DataError, log, quoted
from arcloom.convert.core.sentence import BLANK, UNIVERSAL_TAGS
from arcloom.convert.io.settings import read_table
from arcloom.convert.io.source import Source
from arcloom.parser.spelling.canonical import canonical_form
from arcloom.parser.tagger.morphology.grammar import feats_of, features_of

_LAYOUTS = (
    "a row has FORM, LEMMA, UPOS and FEATS between tabs; or lemma, form and labels, as in UniMorph"
)
_FEATS = re.compile(r"_|[^\s|=]+=[^\s|=]+(\|[^\s|=]+=[^\s|=]+)*")
_HEADER = {"form", "word", "lemma", "upos", "pos", "tag", "tags", "feats", "features"}
_MISREAD = re.compile("Ã[\x80-\xbf]|[a-z]Ã$")
_LONGEST_WORD = 100


class Entry(NamedTuple):
    """One reading of a form. `feats` are those of a `Tag`."""

    form: str
    lemma: str
    upos: str
    feats: str


def read_dictionary(path: str) -> list[Entry]:
    """Forms of several words are left out, since a tagger never meets them."""
    rows = list[tuple[int, list[str]]]()
    with Source(path) as source:
        for number, line in source.checked_lines():
            if line.strip() and not re.match(r"#[^\t]*$", line):
                cells = [cell.strip() for cell in line.rstrip().split("\t")]
                if rows or not _HEADER.issuperset(map(str.lower, cells)):
                    rows.append((number, cells))
    # A few labels, such as ADJ, are the same in both layouts.
    telling = (
        cells[2] in UNIVERSAL_TAGS for _, cells in rows if cells[2:] and not _is_both(cells[2])
    )
    read = _in_columns if next(telling, True) else _in_unimorph
    entries = []
    for number, cells in rows:
        try:
            if len(cells) < 3 or not all(cells[:3]):
                raise ValueError(_LAYOUTS)
            if max(map(len, cells[:2])) > _LONGEST_WORD:
                raise ValueError(f"a word has at most {_LONGEST_WORD} characters")
            form, lemma, upos, feats = read(cells)
        except ValueError as error:
            raise DataError(str(error), source.name, number, skippable=False) from None
        if len(form.split()) == 1 and lemma != BLANK:
            entries.append(Entry(_plain(form), _plain(lemma), upos, feats))
    if not entries:
        raise DataError(f"the dictionary has no words: {_LAYOUTS}", source.name, skippable=False)
    if left := len(rows) - len(entries):
        log.info(
            "%s: %s rows without a lemma or of several words are left out.",
            source.name,
            f"{left:,}",
        )
    return entries


def _plain(word: str) -> str:
    """Lists that were merged often have some words in UTF-8 that was read as Latin-1. At a word's
    end, the second byte of à is then lost as a space."""
    if _MISREAD.search(word):
        with suppress(UnicodeError):
            word = re.sub("Ã$", "Ã\xa0", word).encode("latin-1").decode()
    return word if word.isascii() else canonical_form(word)


def _is_both(label: str) -> bool:
    return label in UNIVERSAL_TAGS and label in _unimorph()[0]


def _in_columns(cells: list[str]) -> Entry:
    if len(cells) > 4:
        raise ValueError(f"too many columns: {_LAYOUTS}")
    form, lemma, upos, feats = [*cells, BLANK][:4]
    if upos not in UNIVERSAL_TAGS:
        raise ValueError(f"{quoted(upos)} is no universal tag")
    return Entry(form, lemma, upos, _checked(feats))


@functools.lru_cache(1 << 12)
def _checked(feats: str) -> str:
    if not _FEATS.fullmatch(feats):
        raise ValueError(
            f"{quoted(feats)} is no list of features, such as Case=Acc,Nom|Number=Sing"
        )
    return feats_of(features_of(feats))


def _in_unimorph(cells: list[str]) -> Entry:
    return Entry(cells[1], cells[0], *_translated(cells[2]))


@functools.cache
def _unimorph() -> tuple[dict[str, str], dict[str, tuple[str, str]]]:
    table = read_table("unimorph", "text")
    features = table["features"].items()
    return table["classes"], {
        label: (name, value) for name, values in features for label, value in values.items()
    }


@functools.lru_cache(1 << 12)
def _translated(labels: str) -> tuple[str, str]:
    """Of two labels for one feature, the first is the word's own. `MASC/FEM` allows either."""
    (classes, known), parts = _unimorph(), re.split(r"[;,()|]", labels)
    upos = next((classes[part] for part in parts if part in classes), None)
    if upos is None:
        raise ValueError(f"{quoted(labels)} names no part of speech: {_LAYOUTS}")
    features = dict[str, list[str]]()
    for part in parts:
        if pairs := [known[label] for label in part.split("/") if label in known]:
            features.setdefault(
                pairs[0][0], [value for name, value in pairs if name == pairs[0][0]]
            )
    if upos == "VERB" and {"Mood", "Person"} & features.keys():
        features.setdefault("VerbForm", ["Fin"])
    return upos, feats_of(features)
