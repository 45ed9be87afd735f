"""Parsing into a folder, a file for each input, in parts that a later run need not repeat.

The hidden folder `.arcloom` there holds the parts of unfinished files, and a receipt for each
finished one. Both are named by a digest of the input, the model and the options.
"""

import hashlib
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

from arcloom.convert.core.errors import ArcloomError, DataError, UsageError, log
from arcloom.convert.io import guard
from arcloom.convert.io.inputs import STANDARD_STREAM, Inputs, OpenFile, as_paths, files_in
from arcloom.convert.io.output import COMPRESSED_SUFFIXES, open_output
from arcloom.convert.io.receipts import HIDDEN_FOLDER, Receipt, file_digest, short_digest
from arcloom.convert.io.settings import read_table
from arcloom.convert.reader.reader import Reader
from arcloom.parser.pipeline.chunks import Part
from arcloom.parser.pipeline.file_sink import Layout, opened
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.parsing import Parsed, parse_chunk
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.router import Router
from arcloom.parser.pipeline.threads import on_threads
from arcloom.parser.spelling.lexicon import load_lexicon

_SUFFIXES = {
    "brackets": ".mrg",
    "malttab": ".tab",
    "tei": ".xml",
    "triples": ".tsv",
    "vertical": ".vrt",
}


@dataclass
class _File:
    """An output. It is ready to be joined once `jobs` jobs of the whole run have ended."""

    receipt: Receipt
    source: str
    is_prose: bool
    parts: list[Path] = field(default_factory=list)
    jobs: int = 0

    def join(self, layout: Layout) -> None:
        guard.plan_output(self.receipt.target, self.receipt)
        with opened(self.receipt.target, layout, [self.source]) as output:
            for part in self.parts:
                output.write(part.read_bytes(), self.is_prose, False)
        for path in self.receipt.directory.iterdir():
            if path != self.receipt.path:
                path.unlink(missing_ok=True)


# Gives the router and the options, in whichever process a job runs.
Setup = Callable[[], tuple[Router, Options]]


def write_part(setup: Setup, parts: list[Part], layout: Layout, path: Path) -> Parsed:
    """Parse a chunk into its file. The result has all but the content."""
    parsed = parse_chunk(*setup(), True, parts, None)
    with open_output(path) as stream:
        stream.write(layout.rendered(parsed))
    return replace(parsed, content=b"")


def write_folder(
    pipeline: Pipeline,
    reader: Reader,
    inputs: Inputs,
    output: str,
    layout: Layout,
    scheduler: str | None,
) -> int:
    """Parse on threads or on a cluster, and count the words that this run parsed."""
    if output in ("", STANDARD_STREAM) or os.path.isfile(output):
        raise UsageError("--scheduler writes to a folder: name one with -o")
    folder, router, options = Path(output).resolve(), pipeline.router, pipeline.options
    guard.plan_output(folder)
    try:
        run = _Run(pipeline, reader, layout, folder, _targets(inputs, folder, layout.to))
        if scheduler is None:
            jobs = run.jobs(inputs, lambda: (router, options))
            return run.finish(on_threads(jobs, options.threads))
        from arcloom.parser.pipeline.cluster import on_cluster, shared_setup

        path = folder / HIDDEN_FOLDER / f"{run.model_digest}.safetensors"
        with shared_setup(router, options, run.model, run.lexicon, path) as setup:
            return run.finish(on_cluster(run.jobs(inputs, setup), scheduler, options.threads))
    except OSError as error:
        raise ArcloomError(f"{error.filename or output}: {error.strerror or error}") from None


def _targets(inputs: Inputs, folder: Path, to: str) -> dict[str, Path]:
    """Each input file's output: its path below its folder, with the suffix of the format."""
    names: dict[str, Path] = {}
    for path in as_paths(inputs):
        if path == STANDARD_STREAM or isinstance(path, OpenFile):
            raise UsageError("parsing into a folder needs the names of files")
        if os.path.isdir(path):
            if Path(path).resolve() == folder:
                raise UsageError("the output folder must not be the input folder")
            files = (file for file in files_in(path) if not guard.is_own_output(file, path))
            names |= {file: Path(os.path.relpath(file, path)) for file in files}
        elif not os.path.exists(path):
            raise DataError("No such file or directory", path, skippable=False)
        else:
            names[path] = Path(os.path.basename(path))
    suffix = _SUFFIXES.get(to, f".{to}")
    short = {
        file: (name.with_suffix("") if name.suffix in COMPRESSED_SUFFIXES else name).with_suffix(
            suffix
        )
        for file, name in names.items()
    }
    uses = Counter(short.values())
    targets = {
        file: folder / (name if uses[name] == 1 else f"{names[file]}{suffix}")
        for file, name in short.items()
    }
    sources = {Path(file).resolve() for file in names}
    for target in sources.intersection(map(Path.resolve, targets.values())):
        raise UsageError(f"the output would overwrite the input {target}: name another folder")
    for target, count in Counter(targets.values()).items():
        if count > 1:
            raise UsageError(f"several inputs would be written to {target}")
    return targets


class _Run:
    """Hands out the missing parts, and joins each file's as soon as they are all there."""

    def __init__(
        self,
        pipeline: Pipeline,
        reader: Reader,
        layout: Layout,
        folder: Path,
        targets: dict[str, Path],
    ) -> None:
        router, options = pipeline.router, pipeline.options
        self.model = router.named.model.to_bytes() if router.named else b""
        self.lexicon = b"" if options.lexicon is None else load_lexicon(options.lexicon).to_bytes()
        self.model_digest = hashlib.sha256(self.model + self.lexicon).hexdigest()[:24]
        self._pipeline, self._reader, self._layout = pipeline, reader, layout
        self._folder, self._targets = folder, targets
        self._settings = short_digest(
            version("arcloom"), self.model_digest, replace(options, lexicon=None, threads=None),
            layout, reader.items.options.language_column,
            router.is_auto and router.may_download, router.named and router.named.language,
            reader.reading.keywords("rules", "projection"),
            reader.conversion.head_rules and reader.conversion.head_rules.file,
            reader.conversion.rewriting_text(),
            layout.projection and read_table(layout.projection, "projections"),
        )  # fmt: skip
        self._waiting: deque[_File] = deque()
        self._kept = Counter[str]()
        (folder / HIDDEN_FOLDER).mkdir(parents=True, exist_ok=True)

    def jobs(self, inputs: Inputs, setup: Setup) -> Iterator[Callable[[], Parsed]]:
        """A job for each part that is missing."""
        count = 0
        for input in self._reader.open(inputs):
            source = input.source
            if source.path not in self._targets:
                continue
            target = self._targets[source.path]
            key = short_digest(self._settings, file_digest(source.path), input.name, input.format)
            file = _File(
                receipt := Receipt(self._folder, target, key), source.path, input.record.is_text
            )
            if receipt.is_up_to_date():
                self._kept["files"] += 1
                self._reader.faults.has_sound = True
                continue
            if receipt.is_users_work():
                log.warning(
                    "%s stays as it is, since it is your own file or you have edited it. To parse "
                    "%s again, move it away",
                    os.path.relpath(target), source.name,
                )  # fmt: skip
                continue
            receipt.directory.mkdir(exist_ok=True)
            target.parent.mkdir(parents=True, exist_ok=True)
            chunks = self._pipeline.sources.file(self._reader, input, self._layout.needs_objects)
            # A finished chunk is routed too, since it is evidence for the language of the next.
            for number, parts in enumerate(map(self._pipeline.routing.parts, chunks)):
                file.parts.append(path := receipt.directory / f"{key}-{number:06d}")
                if path.exists():
                    self._kept["parts"] += 1
                    continue
                count += 1
                yield partial(write_part, setup, parts, self._layout, path)
            file.jobs = count
            self._waiting.append(file)

    def finish(self, results: Iterator[Parsed]) -> int:
        """Follow the jobs' results, which come in order."""
        ended = total = 0
        try:
            for parsed in results:
                ended, total = ended + 1, total + parsed.words
                self._pipeline.note(parsed)
                self._join_ready(ended)
        finally:
            self._join_ready(ended)
        self._pipeline.report()
        if self._kept:
            kept = self._kept
            log.info(
                "Skipped %d finished files and %d finished parts.", kept["files"], kept["parts"]
            )
        return total

    def _join_ready(self, ended: int) -> None:
        while self._waiting and self._waiting[0].jobs <= ended:
            self._waiting.popleft().join(self._layout)
