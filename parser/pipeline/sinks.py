"""The pipeline's sinks in memory: CoNLL-U, sentences and documents."""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

from arcloom.convert.core.document import Document
from arcloom.convert.core.errors import UsageError, log, quoted, wrong_type
from arcloom.convert.core.ids import Ids, as_sent_id
from arcloom.convert.core.metadata import newdoc
from arcloom.convert.core.offsets import with_offsets
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.passages import Passage
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.sentence_ids import Numbering
from arcloom.parser.pipeline.chunks import Chunk
from arcloom.parser.pipeline.parsing import Parsed, as_bytes
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.threads import Pause

_UNNUMBERED = "# sent_id = "
_MISSING = object()


def _results(pipeline: Pipeline, chunks: Iterable[Chunk | Pause], ranges: bool) -> Iterator[Parsed]:
    return (result for result in pipeline.run(chunks, ranges) if isinstance(result, Parsed))


def conllu(
    pipeline: Pipeline, chunks: Iterable[Chunk | Pause]
) -> Iterator[tuple[str | None, bytes]]:
    """Each chunk's CoNLL-U. That which opens a file comes with the file's name."""
    numbering = Numbering()
    for parsed in _results(pipeline, chunks, False):
        text = as_bytes(parsed.content) if isinstance(parsed.content, list) else parsed.content
        yield parsed.opens, bytes(text) if parsed.counts is None else numbering.numbered(text)


def sentences(pipeline: Pipeline, chunks: Iterable[Chunk | Pause]) -> Iterator[Sentence]:
    """Words of plain text know their offsets in it."""
    numbering = Numbering()
    for parsed in _results(pipeline, chunks, True):
        if isinstance(parsed.content, list):
            yield from parsed.content
        else:
            found = sentences_in(numbering.numbered(parsed.content))
            yield from with_offsets(found, pipeline.options.offsets)


def documents(
    pipeline: Pipeline, texts: Iterable[Any], ids: Iterable[object] | None
) -> Iterator[Document]:
    """One for each text, as soon as its last passage is parsed."""
    # For each passage on its way: its document, and whether it is that one's last.
    waiting = deque[tuple[Document, bool]]()

    def passages() -> Iterator[Passage]:
        for document in _unparsed(texts, ids):
            cut = list(pipeline.sources.passages(document.text, pipeline.options.lines, ""))
            for passage in (cut := cut or [Passage("", 0, True, True)]):
                waiting.append((document, passage is cut[-1]))
                yield passage

    prefixes, prefix = _Prefixes(), ""
    for parsed in _results(pipeline, pipeline.sources.documents(passages(), ids is not None), True):
        assert not isinstance(parsed.content, list)
        found = with_offsets(sentences_in(bytes(parsed.content)), pipeline.options.offsets)
        for count in parsed.counts or ():
            document, is_last = waiting.popleft()
            for sentence in itertools.islice(found, count):
                if not document:
                    prefix = "" if ids is None else prefixes.of(document.id)
                _add(document, sentence, prefix)
            if is_last:
                yield document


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
