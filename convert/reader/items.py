"""The second stage: from an open file to its sentences, phrase trees and errors."""

from collections.abc import Iterable, Iterator

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.notation import to_conllu, word_row
from arcloom.convert.core.phrase import Tree
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.format import Item, ReaderOptions
from arcloom.convert.io.inputs import Include
from arcloom.convert.io.source import Source
from arcloom.convert.reader.files import File, Files

Found = Sentence | Tree | DataError


class Items:
    """Runs the reader of a file's format."""

    def __init__(self, files: Files, options: ReaderOptions) -> None:
        self._files, self.options = files, options

    def of(self, file: File) -> Iterator[Found]:
        """What a file holds, with the files that it includes. Content always gives something."""
        source, is_barren = file.source, bool(file.source.head())
        assert file.record.read
        for item in _ending_in_error(file.record.read(source, self.options)):
            is_barren = False
            if isinstance(item, Include):
                for included in self._files.at(item.path):
                    yield from self.of(included)
            else:
                yield _checked(source, item)
        if is_barren:
            yield barren(file)

    def among(self, source: Source, items: Iterable[Found]) -> Iterator[Found]:
        """The same for some items that were read from `source`."""
        return (_checked(source, item) for item in items)


def barren(file: File) -> DataError:
    """The error of a file that has content, but gives nothing."""
    cause = f"the file has content, but gives no sentence when read as {file.format}"
    return file.source.failure(cause, line=1)


def _ending_in_error(items: Iterable[Item]) -> Iterator[Item]:
    """An error that ends the file is its last item."""
    try:
        yield from items
    except DataError as error:
        yield error


def _checked(source: Source, item: Found) -> Found:
    """The item, or an error if it holds bytes that could not be decoded."""
    if not source.damaged or isinstance(item, DataError):
        return item
    if isinstance(item, Tree):
        nodes = item.top.nodes()
        rows = [word_row(0, node.word) for node in nodes if node.word]
        edges = [edge for node in nodes for _, edge in node.secondary]
        text = "".join([*item.comments, *rows, *edges, *item.top.pieces()])
    else:
        text = to_conllu(item)
    if not (cause := source.damage(text)):
        return item
    error = item.error(cause)
    error.line = source.damaged_line(item.line)
    return error
