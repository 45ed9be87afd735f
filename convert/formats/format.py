"""All that the rest of Arcloom knows of a format. `registry` has a record for each."""

import importlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple, Protocol

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.ids import Ids
from arcloom.convert.core.phrase import Tree
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.markup import Structure
from arcloom.convert.formats.tagger_tables.columns import Columns
from arcloom.convert.io.inputs import Include
from arcloom.convert.io.source import Line, Source

Item = Sentence | Tree | Include | DataError


class Kind(Enum):
    """What a file holds."""

    PROSE = "one text, whose words a model has yet to find"
    DOCUMENTS = "texts that must first be taken out of it"
    SENTENCES = "words, perhaps with tags and heads"
    PHRASES = "phrase trees"
    WORD_TABLE = "a word a row, with its sentence and its document"
    EDITION = "an XML document with annotation in it"
    PICTURES = "drawings of trees"


class Text(NamedTuple):
    """A document. `heading` is whole lines of comments. `line` is where it stands in its file, and
    `language` what the file says of that.

    If it `is_part` of a document, its heading tells whether a paragraph opens. `marks` are its XML
    tags, at their offsets.
    """

    text: str
    heading: str
    line: int = 0
    language: str = ""
    marks: tuple[tuple[int, str], ...] = ()
    is_part: bool = False


@dataclass(frozen=True, kw_only=True)
class ReaderOptions:
    """Whether bad heads are errors, whether bracketed leaves may have lemmas, and what the user has
    said of a table. `ids` collects those of the documents, and `said` how files were read, so
    that each way is said once. With `bunsetsu`, each is one node. With `keeps_markup`, the tags
    of structures are kept as they are written. A table of texts must have the `kept_columns`."""

    check_heads: bool = True
    lemmas: bool = False
    columns: Columns | None = None
    text_column: str | None = None
    id_column: str | None = None
    header: bool | None = None
    quoting: bool | None = None
    bunsetsu: bool = False
    keeps_markup: bool = False
    language_column: str | None = None
    kept_columns: tuple[str, ...] = ()
    ids: Ids = field(default_factory=Ids)
    said: set[str] = field(default_factory=set)


class LineReader(Protocol):
    """The reader of one file, which can also be given runs of lines that end with a sentence."""

    structure: Structure

    def read(self, lines: Iterable[Line]) -> Iterator[Sentence | DataError]:
        """Sentences, and an error in the place of each bad one."""


@dataclass(frozen=True)
class Format:
    """An input format can `read` sentences, or give the `texts` of a file, which has a name if it
    is one of several. It is only taken by its name unless it can `recognise` a file.

    A `line_reader` lets clean stretches bypass `read`; it gives None for a file that allows none.
    The sentences of a format that `lacks_ids` get `sent_id` and `text`. `has_columns` says that the
    user may name the columns with the texts and their ids.

    `own_options` are the reading options that only this format and its like take.

    An output format can `write` a sentence. That of a word table, an edition or pictures gives the
    CoNLL-U from which those are made. `shows` names the annotation that it has room for, beside the
    tree.
    """

    name: str
    kind: Kind
    endings: tuple[str, ...] = ()
    recognise: Callable[[Evidence], object] | None = None
    read: Callable[[Source, ReaderOptions], Iterator[Item]] | None = None
    line_reader: Callable[[Source, ReaderOptions], LineReader | None] | None = None
    texts: Callable[[Source, ReaderOptions, str], Iterator[Text | DataError]] | None = None
    lacks_ids: bool = False
    has_columns: bool = False
    write: Callable[[Sentence], str] | None = None
    keeps_comments: bool = False
    needs_heads: bool = False
    own_options: tuple[str, ...] = ()
    shows: tuple[str, ...] = ()

    @property
    def options(self) -> set[str]:
        """Those of the options that depend on the format which this one takes as input."""
        options = set(self.own_options)
        if self.has_columns:
            options |= {"text_column", "id_column", "header", "quoting"}
        if not self.is_text:
            options |= {"drop_punct", "keep_arcs", "tags"}
        return options | ({"rules"} if self.kind is Kind.PHRASES else set())

    @property
    def is_rewritable(self) -> bool:
        """Whether writing a file's sentences back in this format keeps all that the file has.
        Texts would become words, and phrase trees would lose their traces."""
        return self.kind in (Kind.SENTENCES, Kind.WORD_TABLE)

    @property
    def is_text(self) -> bool:
        """Whether a model must find its words."""
        return self.kind in (Kind.PROSE, Kind.DOCUMENTS)


def deferred(module: str, function: str) -> Callable[..., Any]:
    """A function of a format's module, imported on use. lxml would slow every start-up."""

    def call(*arguments: Any) -> Any:
        imported = importlib.import_module(f"{__package__}.{module}")
        return getattr(imported, function)(*arguments)

    return call
