"""The first stage: from names to open files of a known format."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.core.errors import DataError, log
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.format import Format, Kind
from arcloom.convert.formats.registry import INPUTS, OUTPUTS, WORD_TABLE
from arcloom.convert.formats.treebanks.detection import foreign_format
from arcloom.convert.io import guard
from arcloom.convert.io.inputs import Inputs, as_paths, files_in
from arcloom.convert.io.pipes import tells_format
from arcloom.convert.io.source import Source
from arcloom.convert.reader import unused_options
from arcloom.convert.reader.faults import Faults
from arcloom.convert.reader.options import Reading

# For `takes_text`: plain text is taken from a folder only if that has nothing else.
IF_ALONE = "if alone"


class File(NamedTuple):
    """An open file, and the name of its format. One of several has a `name` among them."""

    source: Source
    format: str
    name: str = ""

    @property
    def record(self) -> Format:
        """That of its format."""
        return INPUTS[self.format]


class Files:
    """Opens each file once. `legacy` is the encoding of those that are not UTF-8.

    Plain text in a folder is passed over, unless the caller `takes_text`.
    """

    def __init__(
        self,
        reading: Reading,
        legacy: str | None,
        faults: Faults,
        takes_text: bool | str,
    ) -> None:
        self._takes_text = takes_text
        self._reading, self._legacy, self._faults = reading, legacy, faults
        self._seen: set[str] = set()

    def of(self, inputs: Inputs) -> Iterator[File]:
        """The named files, and those in the named folders that are in a known format."""
        paths = as_paths(inputs)
        short = Counter(os.path.basename(path) for path in paths)
        for path in paths:
            self._seen.clear()
            if not os.path.isdir(path):
                short_name = os.path.basename(path) if short[os.path.basename(path)] == 1 else path
                yield from (
                    file._replace(name=short_name * (len(paths) > 1)) for file in self.at(path)
                )
                continue
            found, others = 0, list[str]()
            guard.note_input_folder(path)
            names = (name for name in files_in(path, others) if not guard.is_own_output(name, path))
            for file in self._in_folder(names):
                found += 1
                name = file.source.path
                yield file._replace(name=os.path.relpath(name, path) if len(paths) == 1 else name)
            for name in others:
                log.warning("%s: passed over, since its name shows that it is no data", name)
            unused_options.note_input(path)
            if not found:
                cause = "no file in this folder can be read"
                self._faults.reject(DataError(cause, path, skippable=False))

    def _in_folder(self, names: Iterable[str]) -> Iterator[File]:
        texts, has_others = [], False
        for file in (file for name in names for file in self.at(name, in_folder=True)):
            if file.record.is_text and self._takes_text is not True:
                texts.append(file.source.path)
            else:
                has_others = True
                yield file
        for name in texts:
            if has_others or not self._takes_text:
                log.warning("%s: passed over, since it is plain text", name)
            else:
                self._seen.discard(os.path.realpath(name))
                yield from self.at(name)

    def at(self, path: str, in_folder: bool = False) -> Iterator[File]:
        """The file, unless a master file or its folder has already led to it."""
        if (real := os.path.realpath(path)) in self._seen and not os.path.islink(path):
            return
        self._seen.add(real)
        with Source(
            path,
            self._reading.encoding,
            self._legacy,
            of_sentences=True,
            is_enough=self._is_enough,
        ) as source:
            try:
                sample = source.head()
            except DataError as error:
                if in_folder and source.is_binary:
                    log.warning("%s: passed over, since it is a binary file", source.name)
                else:
                    self._faults.reject(error)
                return
            self._faults.looks_ahead = not source.pipe.is_paused
            if not sample:
                log.warning("%s: the file is empty", source.name)
            foreign = None if self._reading.format else foreign_format(Evidence(source))
            format = None if foreign else self._format_of(source)
            guard.note_input(path, format.name if format and format.is_rewritable else None)
            if format:
                unused_options.note_input(path, format.options)
                yield File(source, format.name)
            elif in_folder:
                what = f"{foreign}, which Arcloom cannot read" if foreign else "no known format"
                log.warning("%s: passed over, since it is in %s", source.name, what)
            elif foreign:
                cause = f"this is {foreign}, which Arcloom cannot read: export it as CoNLL-U"
                self._faults.reject(source.failure(cause, line=1))
            else:
                self._faults.reject(source.failure(_unrecognised(sample), line=1))

    def _is_enough(self, start: bytes) -> bool:
        """Whether to go on with the start of a pipe that has paused."""
        format, lines = self._reading.format, start.strip().count(b"\n") + 1
        if format in ("csv", "tsv"):
            return lines > (self._reading.header is not False)
        return format in ("lines", "text", "tokens", "tagged", "jsonl", "xml") or tells_format(
            start
        )

    def _format_of(self, source: Source) -> Format | None:
        reading = self._reading
        evidence = Evidence(source, bool(reading.columns), reading.asks_for_texts)
        candidates = list(INPUTS.values())
        if reading.format:
            # The name under which a table of words is written also reads it back.
            written = OUTPUTS.get(reading.format)
            candidates = [WORD_TABLE] if written and written.kind is Kind.WORD_TABLE else []
        found = (
            candidate
            for candidate in candidates
            if candidate.recognise and candidate.recognise(evidence)
        )
        format = next(found, INPUTS.get(reading.format or ""))
        if format and format.kind is Kind.PROSE and not reading.format:
            # A .jsonl that is not JSON Lines is damaged, not prose.
            documents = (candidate for candidate in candidates if candidate.kind is Kind.DOCUMENTS)
            return next(
                (document for document in documents if evidence.ending in document.endings), format
            )
        return format


def _unrecognised(sample: str) -> str:
    if sample.lstrip().startswith(("<", "{", "[", "%")):
        return f"the format is none of {', '.join(INPUTS)}. If it is prose, say --from text"
    return (
        "a table whose columns are not parted by tabs needs a header, or their names in --columns, "
        "as in --columns form,xpos,head,deprel"
    )
