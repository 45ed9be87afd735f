"""Parsing many texts from Python, a batch at a time."""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from arcloom.convert.core.document import Document
from arcloom.convert.core.errors import UsageError, log, quoted, wrong_type
from arcloom.convert.core.ids import Ids, as_sent_id
from arcloom.convert.core.metadata import newdoc
from arcloom.convert.core.offsets import with_offsets
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.passages import Passage
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.engine.engine import Engine
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.prose import Prose, gathered, passages_in
from arcloom.parser.pipeline.rendering import Watch, by_passage
from arcloom.parser.pipeline.threads import on_threads

_UNNUMBERED = "# sent_id = "
_MISSING = object()


def parsed_texts(
    engine: Engine,
    texts: Iterable[Any],
    ids: Iterable[object] | None,
    by_lines: bool,
    options: Options,
    threads: int | None,
    watch: Watch = None,
) -> Iterator[Document]:
    """A document comes as soon as its last passage is parsed."""
    # For each passage on its way: its document, and whether it is that one's last.
    waiting = deque[tuple[Document, bool]]()

    def passages() -> Iterator[Passage]:
        for document in _unparsed(texts, ids):
            own = list(passages_in(engine, document.text, by_lines, ""))
            for passage in (own := own or [Passage("", 0, True, True)]):
                waiting.append((document, passage is own[-1]))
                yield passage

    def parsed(prose: Prose) -> list[bytes]:
        return by_passage(engine, prose, replace(options, offsets=True), watch)[0]

    prefixes, prefix = _Prefixes(), ""
    batches = gathered(engine, passages(), by_lines, ids is not None)
    for results in on_threads((partial(parsed, batch) for batch in batches), threads):
        for text in results:
            document, is_last = waiting.popleft()
            for sentence in with_offsets(sentences_in(text), options.offsets):
                if not document:
                    prefix = "" if ids is None else prefixes.of(document.id)
                _add(document, sentence, prefix)
            if is_last:
                yield document
    engine.report()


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


class _Prefixes:
    """Gives each document a start for its `sent_id`s that no other has."""

    def __init__(self) -> None:
        self._ids, self._prefixes, self._has_warned = Ids(), Ids(), False

    def of(self, id: object) -> str:
        if not self._ids.add(name := str(id)) and not self._has_warned:
            self._has_warned = True
            log.warning("some texts have the id of an earlier one, such as %s", quoted(name))
        return self._prefixes.unique(as_sent_id(name) or "text", "_") + "-"


def _add(document: Document, sentence: Sentence, prefix: str) -> None:
    comments = sentence.comments
    comments[comments.index(_UNNUMBERED)] += f"{prefix}{len(document) + 1}"
    if not document:
        comments.insert(0, newdoc(str(document.id) if prefix else "")[:-1])
    document.append(sentence)
