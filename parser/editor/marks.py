"""What the user has set in a word, which the parser then leaves alone. MISC says so:
`Corrected=Head` or `Corrected=Arc`, and `Edited=Lemma,UPOS` for its columns."""

from arcloom.convert.core.sentence import (
    BLANK,
    Word,
    attributes,
    with_attribute,
    without_attributes,
)

HEAD, ARC = "Head", "Arc"
TAG_COLUMNS = {"lemma": "Lemma", "upos": "UPOS", "xpos": "XPOS", "feats": "Feats"}
_OF_ARC, _OF_COLUMNS = "Corrected", "Edited"


def arc_mark(word: Word) -> str:
    """HEAD, ARC or nothing."""
    return attributes(word.misc).get(_OF_ARC, "")


def edited_columns(word: Word) -> list[str]:
    """Some of the TAG_COLUMNS."""
    names = attributes(word.misc).get(_OF_COLUMNS, "").split(",")
    return [column for column, name in TAG_COLUMNS.items() if name in names]


def _set(word: Word, key: str, value: str) -> None:
    if attributes(word.misc).get(key, "") != value:
        word.misc = without_attributes(word.misc, key)
        word.misc = with_attribute(word.misc, key, value) if value else word.misc


def mark_arc(word: Word, mark: str) -> None:
    """Without a `mark`, the arc is the parser's again."""
    _set(word, _OF_ARC, mark)


def mark_columns(word: Word, columns: list[str]) -> None:
    """All that the user has set."""
    _set(word, _OF_COLUMNS, ",".join(name for key, name in TAG_COLUMNS.items() if key in columns))


def clear_tags(word: Word) -> None:
    """Empty the columns that the user has not set."""
    for column in TAG_COLUMNS.keys() - set(edited_columns(word)):
        setattr(word, column, BLANK)
