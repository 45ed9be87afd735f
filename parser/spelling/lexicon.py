"""A user's list of tokens, each perhaps with its lemma and tags."""

import functools
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass

from arcloom.convert.core.errors import DataError, quoted, wrong_type
from arcloom.convert.core.sentence import BLANK, UNIVERSAL_TAGS
from arcloom.convert.io import guard
from arcloom.convert.io.source import Source

GivenLexicon = str | os.PathLike[str] | Iterable[str]
_COLUMNS = 5
_FEATS = re.compile(r"_|[^\s|=]+=[^\s|]+(\|[^\s|=]+=[^\s|]+)*")
_LONGEST_ENTRY = 200
_QUOTED = re.compile(r'"(?:[^"]|"")*[^"\s](?:[^"]|"")*"')
_HEADER = {"form", "word", "token", "lemma", "upos", "xpos", "pos", "tag", "feats", "features", ""}
_TAGS = UNIVERSAL_TAGS - {"X"}
_NO_TABS = "put tabs between a token, its lemma and its tags"


@dataclass(frozen=True, eq=False)
class Lexicon:
    """`columns` has the readings of those forms that have any: LEMMA, UPOS, XPOS and FEATS."""

    forms: list[str]
    columns: dict[str, list[tuple[str, ...]]]

    def to_bytes(self) -> bytes:
        """A file that reads as this lexicon."""
        lines = (
            "\t".join([form, *reading])
            for form in self.forms
            for reading in self.columns.get(form, [(BLANK,)])
        )
        return "\n".join(lines).encode()


def load_lexicon(given: GivenLexicon | Lexicon) -> Lexicon:
    """From a file, or from its lines. A file is read again only when it has changed."""
    if isinstance(given, Lexicon):
        return given
    if isinstance(given, str | os.PathLike):
        if not os.path.isfile(path := os.fspath(given)):
            return _read.__wrapped__(path, ())
        status = os.stat(path)
        guard.note_resource(path)
        return _read(path, (status.st_ino, status.st_mtime_ns, status.st_size))
    lines = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(line, str) and "\n" not in line.rstrip("\n") for line in lines):
        raise wrong_type("lexicon", "a file's name, or a list of its lines", given)
    return _listed(lines)


@functools.lru_cache(4)
def _read(path: str, version: tuple[int, ...]) -> Lexicon:
    with Source(path) as source:
        return _parsed(source.checked_lines(), source.name)


@functools.lru_cache(4)
def _listed(lines: tuple[str, ...]) -> Lexicon:
    return _parsed(enumerate(lines, 1), "<lexicon>")


def _parsed(lines: Iterable[tuple[int, str]], path: str) -> Lexicon:
    forms, columns = list[str](), dict[str, list[tuple[str, ...]]]()
    for number, line in lines:
        if not (line := line.strip()) or re.match(r"#[^\S\t]", line):
            continue
        form, *cells = map(_unquoted, line.split("\t"))
        if not forms and cells and {form.lower(), *map(str.lower, cells)} <= _HEADER:
            continue
        if " " in form or not form.isprintable():
            form = " ".join(form.split())
        try:
            _check_form(form, bool(cells))
            if cells and set(given_cells := _columns(cells)) != {BLANK}:
                _add_reading(form, given_cells, columns.setdefault(form, []))
        except ValueError as error:
            raise DataError(str(error), path, number, skippable=False) from None
        forms.append(form)
    return Lexicon(list(dict.fromkeys(forms)), columns)


def _add_reading(form: str, new: tuple[str, ...], readings: list[tuple[str, ...]]) -> None:
    """The tagger can choose only between readings that both have a tag, and differ in it."""
    for old in readings:
        if old == new:
            return
        if not any(BLANK != a != b != BLANK for a, b in zip(old[1:], new[1:], strict=True)):
            raise ValueError(
                f"{quoted(form)} is listed before, and no tag tells the two readings apart"
            )
    readings.append(new)


def _check_form(form: str, has_cells: bool) -> None:
    if len(form) > _LONGEST_ENTRY:
        raise ValueError(f"an entry is one token, of at most {_LONGEST_ENTRY} characters")
    if not has_cells and form[-1].isupper():
        *others, last = re.split("[ ,;]", form)
        if others and last in _TAGS:
            raise ValueError(_NO_TABS)
    if not has_cells and re.search("[,;]", form):
        first, *others = (part.strip(' "') for part in re.split("[,;]", form))
        is_lemma = first.isalpha() and first.lower() == others[0].lower() and ", " not in form
        is_quoted = re.search('"[,;]"', form)
        if (
            is_lemma
            or is_quoted
            or (form[-1] == ";" and form[0].isalnum())
            or _TAGS.intersection(others)
        ):
            raise ValueError(_NO_TABS)


def _unquoted(cell: str) -> str:
    """A spreadsheet may put any cell in quotation marks."""
    cell = cell.strip(" ")
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def _columns(cells: list[str]) -> tuple[str, ...]:
    """A single tag that is not universal is an XPOS."""
    if len(cells) >= _COLUMNS:
        raise ValueError("too many columns: they are FORM, LEMMA, UPOS, XPOS and FEATS")
    lemma, upos, xpos, feats = [cell.strip() or BLANK for cell in [*cells, "", "", ""][:4]]
    if len(cells) == 1 and lemma in _TAGS:
        raise ValueError(f"{lemma} stands in the lemma's place: put a lemma or _ before it")
    if upos.upper() in _TAGS:
        upos = upos.upper()
    if upos not in UNIVERSAL_TAGS and upos != BLANK:
        if len(cells) > 2:
            raise ValueError(f"{quoted(upos)} is no universal tag")
        upos, xpos = BLANK, upos
    if len(xpos.split()) > 1:
        raise ValueError(f"{quoted(xpos)} is no tag: a tag has no spaces")
    if not _FEATS.fullmatch(feats):
        raise ValueError(f"{quoted(feats)} is no list of features, such as Case=Nom|Number=Sing")
    return lemma, upos, xpos, feats
