"""Pairing sentences that must have the same words."""

import itertools
import unicodedata
from collections.abc import Iterable, Iterator

from arcloom.convert.errors import DataError, quoted
from arcloom.convert.sentence import Sentence


def aligned(
    gold: Iterable[Sentence], system: Iterable[Sentence]
) -> Iterator[tuple[Sentence, Sentence]]:
    """Each gold tree with the system's sentence. It is an error if their words differ."""
    number = 0
    for number, (right, found) in enumerate(itertools.zip_longest(gold, system), 1):
        if right is None or found is None:
            shorter = "gold" if right is None else "system"
            cause = f"the {shorter} data ends after {number - 1} sentences, before this one"
            raise (found or right).error(cause, skippable=False)
        if difference := _difference(right, found):
            place = f" at {right.path}:{right.line}" if right.path else ""
            cause = f"sentence {number} does not align with the gold one{place}: {difference}"
            raise found.error(cause, skippable=False)
        right.require_heads(skippable=False)
        yield right, found
    if not number:
        raise DataError("there are no sentences to score", skippable=False)


def _difference(gold: Sentence, system: Sentence) -> str:
    for number, (right, found) in enumerate(zip(gold, system, strict=False), 1):
        if right.form != found.form and _composed(right.form) != _composed(found.form):
            return f"word {number} is {quoted(found.form)}, not {quoted(right.form)}"
    return f"it has {len(system)} words, not {len(gold)}" if len(gold) != len(system) else ""


def _composed(form: str) -> str:
    return unicodedata.normalize("NFC", form)
