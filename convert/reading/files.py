"""The first stage: from names to open files of a known format."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from arcloom.convert.errors import DataError, log
from arcloom.convert.files import guard
from arcloom.convert.files.inputs import Inputs, as_paths, files_in
from arcloom.convert.files.source import Source
from arcloom.convert.formats.detection import detect_format
from arcloom.convert.formats.registry import READERS
from arcloom.convert.reading.faults import Faults
from arcloom.convert.reading.options import Reading


class File(NamedTuple):
    """An open file, and the name of its format."""

    source: Source
    format: str


class Files:
    """Opens each file once. `legacy` is the encoding of those that are not UTF-8;
    without it, the `likely` ones are tried first.

    Plain text in a folder is passed over, unless the caller `takes_text`.
    """

    def __init__(
        self,
        reading: Reading,
        legacy: str | None,
        likely: Sequence[str],
        faults: Faults,
        takes_text: bool,
    ) -> None:
        self._takes_text, self._likely = takes_text, likely
        self._reading, self._legacy, self._faults = reading, legacy, faults
        self._seen: set[str] = set()

    def of(self, inputs: Inputs) -> Iterator[File]:
        """The named files, and those in the named folders that are in a known format."""
        for path in as_paths(inputs):
            self._seen.clear()
            if not os.path.isdir(path):
                yield from self.at(path)
                continue
            found, others = 0, list[str]()
            for name in files_in(path, others):
                for file in self.at(name, in_folder=True):
                    found += 1
                    yield file
            for name in others:
                log.warning("%s: passed over, since its name shows that it is no data", name)
            if not found:
                cause = "no file in this folder can be read"
                self._faults.reject(DataError(cause, path, skippable=False))

    def at(self, path: str, in_folder: bool = False) -> Iterator[File]:
        """The file, unless a master file or its folder has already led to it."""
        if (real := os.path.realpath(path)) in self._seen and not os.path.islink(path):
            return
        self._seen.add(real)
        with Source(
            path, self._reading.encoding, self._legacy, of_sentences=True, likely=self._likely
        ) as source:
            try:
                sample = source.head()
            except DataError as error:
                if in_folder and source.is_binary:
                    log.warning("%s: passed over, since it is a binary file", source.name)
                else:
                    self._faults.reject(error)
                return
            if not sample:
                log.warning("%s: the file is empty", source.name)
            format = self._reading.format or detect_format(sample, bool(self._reading.columns))
            guard.note_input(path, format)
            if in_folder and format == "text" and not self._takes_text:
                log.warning("%s: passed over, since it is plain text", source.name)
            elif format:
                yield File(source, format)
            elif in_folder:
                log.warning("%s: passed over, since it is in no known format", source.name)
            else:
                self._faults.reject(source.failure(_unrecognised(sample), line=1))


def _unrecognised(sample: str) -> str:
    if sample.lstrip().startswith(("<", "{", "[", "%")):
        return f"the format is none of {', '.join(READERS)}. If it is prose, say --from text"
    return (
        "a table whose columns are not parted by tabs needs a header, or their names in --columns, "
        "as in --columns form,xpos,head,deprel"
    )
