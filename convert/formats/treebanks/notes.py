"""Keeping what has no column, in MISC or in comments, and giving errors their place."""

import re
from collections.abc import Callable, Container, Iterable
from typing import TypeVar

from arcloom.convert.errors import DataError
from arcloom.convert.sentence import BLANK, Sentence, sentence_id, with_attribute
from arcloom.convert.text.metadata import one_line

Made = TypeVar("Made")


def column(items: Iterable[tuple[str, str]], without: Container[str] = ()) -> str:
    """FEATS or MISC. Empty values are left out."""
    found = BLANK
    for key, value in items:
        if key not in without and (value := one_line(value)):
            found = with_attribute(found, _local(key), value)
    return found


def comments(items: Iterable[tuple[str, str]]) -> list[str]:
    """Likewise. The key `id` is UD's `sent_id`."""
    lines = (("sent_id" if key == "id" else _local(key), one_line(own)) for key, own in items)
    return [f"# {key} = {value}" for key, value in lines if value]


def _local(key: str) -> str:
    return re.sub(r"[|=]", "_", key.rpartition("}")[2])


def located(make: Callable[[], Made], path: str, line: int, notes: list[str]) -> Made | DataError:
    """What is made, or else its error. A sentence gets the comments before its own."""
    try:
        made = make()
    except DataError as error:
        return DataError(error.cause, path, error.line or line, sentence_id(notes))
    if isinstance(made, Sentence):
        made.comments, made.path, made.line = notes + made.comments, path, line
    return made
