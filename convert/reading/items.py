"""The second stage: from an open file to the sound sentences and phrase trees that it holds."""

from collections.abc import Iterable, Iterator

from arcloom.convert.errors import DataError
from arcloom.convert.files.inputs import Include
from arcloom.convert.files.source import Source
from arcloom.convert.formats.conll import to_conllu
from arcloom.convert.formats.registry import READERS, Item, Wishes
from arcloom.convert.reading.faults import Faults
from arcloom.convert.reading.files import File, Files
from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.phrase import Tree


class Items:
    """Runs the reader of a file's format."""

    def __init__(self, files: Files, wishes: Wishes, faults: Faults) -> None:
        self._files, self._wishes, self._faults = files, wishes, faults

    def of(self, file: File) -> Iterator[Sentence | Tree]:
        """What a file holds, with the files that it includes."""
        return self.among(file.source, READERS[file.format](file.source, self._wishes))

    def among(self, source: Source, items: Iterable[Item]) -> Iterator[Sentence | Tree]:
        """The sound ones of some items that were read from `source`."""
        for item in _ending_in_error(items):
            if isinstance(item, Include):
                for included in self._files.at(item.path):
                    yield from self.of(included)
            elif isinstance(item, DataError):
                self._faults.reject(item)
            elif error := _damage(source, item):
                self._faults.reject(error)
            else:
                yield item


def _ending_in_error(items: Iterable[Item]) -> Iterator[Item]:
    """An error that ends the file is its last item."""
    try:
        yield from items
    except DataError as error:
        yield error


def _damage(source: Source, item: Sentence | Tree) -> DataError | None:
    """An error if the item holds bytes that could not be decoded."""
    if not source.damaged:
        return None
    if isinstance(item, Tree):
        lemmas = [leaf.word.lemma for leaf in item.top.leaves() if leaf.word]
        text = "".join([*item.comments, *lemmas, *item.top.pieces()])
    else:
        text = to_conllu(item)
    if not (cause := source.damage(text)):
        return None
    error = item.error(cause)
    error.line = source.damaged_line(item.line)
    return error
