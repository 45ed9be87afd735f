"""Parsing many texts from Python, a batch at a time."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from arcloom.convert.document import Document
from arcloom.convert.errors import UsageError, wrong_type
from arcloom.convert.sentence import Sentence
from arcloom.convert.text.metadata import newdoc
from arcloom.convert.text.offsets import with_offsets
from arcloom.convert.text.passages import Passage
from arcloom.parser.bulk.objects import sentences_in
from arcloom.parser.engine.engine import Engine
from arcloom.parser.engine.prose import Prose, gathered, passages_in
from arcloom.parser.running.chunks import render
from arcloom.parser.running.options import Options
from arcloom.parser.running.pipeline import on_threads

_UNNUMBERED = "# sent_id = "
_MISSING = object()


def parsed_texts(
    engine: Engine,
    texts: Iterable[Any],
    ids: Iterable[object] | None,
    by_lines: bool,
    options: Options,
    threads: int | None,
) -> Iterator[Document]:
    """Each passage is headed by its document's number, which leads its sentences there."""
    waiting: dict[int, Document] = {}

    def passages() -> Iterator[Passage]:
        for number, document in enumerate(_unparsed(texts, ids)):
            waiting[number] = document
            own = list(passages_in(engine, document.text, by_lines)) or [Passage("", 0, True, True)]
            yield from (passage._replace(heading=f"#{number}\n") for passage in own)

    def parsed(prose: Prose) -> tuple[Passage, bytes]:
        text = render(engine, prose, replace(options, offsets=True)).text
        return prose.passages[-1], bytes(text)

    batches, done = gathered(engine, passages(), by_lines, ids is not None), 0
    for last, text in on_threads((partial(parsed, batch) for batch in batches), threads):
        for sentence in with_offsets(sentences_in(text), options.offsets):
            if sentence.comments[0][1] != " ":
                document = waiting[int(sentence.comments.pop(0)[1:])]
            _add(document, sentence, ids is not None)
        while done < int(last.heading[1:]) + last.is_last:
            yield waiting.pop(done)
            done += 1
    yield from waiting.values()


def _unparsed(texts: Iterable[Any], ids: Iterable[object] | None) -> Iterator[Document]:
    names, count = itertools.count(1) if ids is None else iter(ids), 0
    for count, text in enumerate(texts, 1):
        if (id := next(names, _MISSING)) is _MISSING:
            raise UsageError(f"there are more texts than the {count - 1} ids")
        # A data frame has None, NaN or NA for an empty cell.
        if not (isinstance(text, str) or str(text) in ("None", "nan", "<NA>")):
            raise wrong_type(f"text {count}", "a string", text)
        yield Document([], id, text if isinstance(text, str) else "")
    if ids is not None and next(names, _MISSING) is not _MISSING:
        raise UsageError(f"there are more ids than the {count} texts")


def _add(document: Document, sentence: Sentence, is_named: bool) -> None:
    comments, name = sentence.comments, str(document.id) if is_named else ""
    prefix = "_".join(name.split()) + "-" * bool(name)
    comments[comments.index(_UNNUMBERED)] += f"{prefix}{len(document) + 1}"
    if not document:
        comments.insert(0, newdoc(name)[:-1])
    document.append(sentence)
