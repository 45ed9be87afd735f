"""The first stage: from names to open files of a known format."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from arcloom.convert.errors import DataError, log
from arcloom.convert.files import guard
from arcloom.convert.files.inputs import Inputs, as_paths, files_in
from arcloom.convert.files.source import Source
from arcloom.convert.formats.detection import detect_format
from arcloom.convert.formats.documents.recognising import document_format
from arcloom.convert.formats.registry import DOCUMENTS, READERS, WORD_TABLE, WORD_TABLES
from arcloom.convert.formats.words.reading import is_word_table
from arcloom.convert.reading.faults import Faults
from arcloom.convert.reading.options import Reading


class File(NamedTuple):
    """An open file, and the name of its format. One of several has a `name` among them."""

    source: Source
    format: str
    name: str = ""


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
        paths = as_paths(inputs)
        short = Counter(os.path.basename(path) for path in paths)
        for path in paths:
            self._seen.clear()
            if not os.path.isdir(path):
                own = os.path.basename(path) if short[os.path.basename(path)] == 1 else path
                yield from (file._replace(name=own * (len(paths) > 1)) for file in self.at(path))
                continue
            found, others = 0, list[str]()
            for name in files_in(path, others):
                for file in self.at(name, in_folder=True):
                    found += 1
                    own = os.path.relpath(name, path) if len(paths) == 1 else name
                    yield file._replace(name=own)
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
            format = self._format_of(source)
            # Texts are never replaced by their table of words, though both may be CSV.
            guard.note_input(path, None if format in DOCUMENTS else format)
            if in_folder and format in ("text", *DOCUMENTS) and not self._takes_text:
                log.warning("%s: passed over, since it is plain text", source.name)
            elif format:
                yield File(source, format)
            elif in_folder:
                log.warning("%s: passed over, since it is in no known format", source.name)
            else:
                self._faults.reject(source.failure(_unrecognised(sample), line=1))

    def _format_of(self, source: Source) -> str | None:
        reading, sample = self._reading, source.head()
        is_asked = reading.text_column is not None or reading.id_column is not None
        is_open = reading.format in (None, *WORD_TABLES) and not (is_asked or reading.columns)
        if is_open and is_word_table(source):
            return WORD_TABLE
        if reading.format:
            return reading.format
        format = detect_format(sample, bool(reading.columns))
        if reading.columns or (format in ("conllu", "conllx") and not is_asked and "\t_" in sample):
            return format
        return document_format(sample, source.name, format, is_asked) or format


def _unrecognised(sample: str) -> str:
    if sample.lstrip().startswith(("<", "{", "[", "%")):
        return f"the format is none of {', '.join(READERS)}. If it is prose, say --from text"
    return (
        "a table whose columns are not parted by tabs needs a header, or their names in --columns, "
        "as in --columns form,xpos,head,deprel"
    )
