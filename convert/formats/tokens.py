"""Tokenised text without tags: a sentence a line, and white space between its words."""

from collections.abc import Iterator

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.io.source import Source


def read_tokens(source: Source, _: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each that is too long."""
    path = source.name
    for number, line in source.lines():
        forms = [form for form in line.replace("\t", " ").split(" ") if form.strip()]
        if len(forms) > MAX_WORDS:
            yield DataError(TOO_MANY_WORDS, path, number)
        elif forms:
            yield Sentence(list(map(Word, forms)), path=path, line=number)
