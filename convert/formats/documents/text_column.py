"""Which column of a table holds the texts, and which their ids."""

import re
from collections.abc import Sequence

from arcloom.convert.core.errors import unknown
from arcloom.convert.formats.tagger_tables.inference import DoubtError

Rows = Sequence[Sequence[str]]
_TEXT_NAME = re.compile(
    r"(?:\w+[_ .-])?(?:texts?|body|content|review|comment|message|tweet|post|sentence|paragraph"
    r"|document|abstract|article|answer|response|utterance)",
    re.IGNORECASE,
)
_OWN_ID = re.compile(r"(?:(?:doc|document|text|row)[_ .-]?)?(?:id|uuid)|_id", re.IGNORECASE)
_ANY_ID = re.compile(r"(?i:.*[_ .-]id|id[_ .-].*)|.*[a-z]I[dD]")
_WORD = re.compile(r"(?<!\S)\W*[^\W\d_]")
# Thai, Lao, Myanmar, Khmer, kana and Chinese characters, of which about two make a word.
# It is slow to compile, so that waits for its first use.
UNSPACED = "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]"
_PROSE_WORDS, _CLEAR_LEAD = 2.5, 3


def mean_words(cells: Sequence[str]) -> float:
    """In the cells that are not empty. Lists and records, as pandas writes them, have none."""
    full = [cell[:1000] for cell in cells if cell.strip()]
    counts = (
        max(len(_WORD.findall(cell)), 0 if cell.isascii() else len(re.findall(UNSPACED, cell)) / 2)
        for cell in full
        if not (cell[0] + cell[-1] in ("[]", "{}") and cell[1:2] in "\"'{[")
    )
    return sum(counts) / max(len(full), 1)


def is_title(cell: str) -> bool:
    """Whether a cell could stand in a header."""
    return (
        len(cell) <= 40 and mean_words([cell]) <= 3 and not re.fullmatch(r".*[.!。]|[\d.]+", cell)
    )


def is_text_name(name: str) -> bool:
    """Whether a column's name says that it holds texts."""
    return bool(_TEXT_NAME.fullmatch(name.strip()))


def is_id_name(name: str) -> bool:
    """Whether it says that it holds the rows' own ids."""
    return bool(_OWN_ID.fullmatch(name.strip()))


def prose_columns(names: Sequence[str], rows: Rows) -> dict[int, float]:
    """The columns whose cells have several words, with their mean number."""
    sizes = (mean_words([row[place] for row in rows]) for place in range(len(names)))
    return {
        place: size
        for place, size in enumerate(sizes)
        if size >= (1.5 if is_text_name(names[place]) else _PROSE_WORDS)
    }


def place_of(name: str, names: Sequence[str]) -> int:
    """That of a column which the user has named, or numbered from 1."""
    for spelling in (str, str.casefold):
        places = [at for at, title in enumerate(names) if spelling(title) == spelling(name.strip())]
        if len(places) > 1:
            raise DoubtError(f"several columns are called {name}: give its number, from 1")
        if places:
            return places[0]
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise DoubtError(unknown("column", name, names))


def text_place(names: Sequence[str], rows: Rows) -> int:
    """The one column of prose; of several, the one that is named so, or is by far the longest."""
    sizes = prose_columns(names, rows)
    named = [place for place in sizes or range(len(names)) if is_text_name(names[place])]
    longest = sorted(sizes, key=sizes.__getitem__, reverse=True)
    if len(names) == 1:
        return 0
    if len(named) == 1 and (not sizes or _CLEAR_LEAD * sizes[named[0]] > sizes[longest[0]]):
        return named[0]
    leads = len(sizes) == 1 or (sizes and sizes[longest[0]] >= _CLEAR_LEAD * sizes[longest[1]])
    if leads and (not named or longest[0] in named):
        return longest[0]
    listed = ", ".join(names[place] for place in sizes or range(len(names)))
    cause = "several columns hold prose" if sizes else "no column seems to hold prose"
    raise DoubtError(f"{cause} ({listed}): name the one to parse with --text-column NAME")


def id_place(names: Sequence[str], rows: Rows, text: int) -> int | None:
    """The column that is plainly the rows' own id: by its name, and since no value repeats."""
    unique = [
        place
        for place in range(len(names))
        if place != text and len({row[place].strip() for row in rows} - {""}) == len(rows)
    ]
    by_name = [place for place in unique if is_id_name(names[place])]
    others = [place for place in unique if _ANY_ID.fullmatch(names[place])]
    if by_name or len(others) == 1 or others[:1] == [0]:
        return (by_name or others)[0]
    return None
