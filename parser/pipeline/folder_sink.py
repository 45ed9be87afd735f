"""Parsing into a folder, a file for each input, in parts that a later run need not repeat.

The hidden folder `.arcloom` there holds the parts of unfinished files, and a receipt for each
finished one. Both are named by a digest of the input, the model and the options.
"""

import hashlib
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from pathlib import Path

from arcloom.convert.core.errors import ArcloomError, UsageError, log
from arcloom.convert.io import guard
from arcloom.convert.io.inputs import STANDARD_STREAM, Inputs, OpenFile, as_paths, files_in
from arcloom.convert.io.output import COMPRESSED_SUFFIXES, open_output
from arcloom.convert.io.receipts import HIDDEN_FOLDER, Receipt, file_digest, short_digest
from arcloom.convert.io.settings import read_table
from arcloom.convert.reader.reader import Reader
from arcloom.parser.engine.engine import Engine
from arcloom.parser.pipeline.chunks import Chunker
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.rendering import Chunk, Watch, render
from arcloom.parser.pipeline.router import Polyglot, several_models
from arcloom.parser.pipeline.sinks import finishing
from arcloom.parser.pipeline.threads import on_threads

_SUFFIXES = {"brackets": ".mrg", "malttab": ".tab", "triples": ".tsv", "vertical": ".vrt"}


@dataclass
class _File:
    """An output. It is ready to be joined once `jobs` jobs of the whole run have ended."""

    receipt: Receipt
    is_prose: bool
    parts: list[Path] = field(default_factory=list)
    jobs: int = 0

    def join(self, options: Options) -> None:
        guard.plan_output(self.receipt.target, self.receipt)
        with finishing(self.receipt.target, options) as output:
            for part in self.parts:
                output.write(part.read_bytes(), self.is_prose, False)
        for path in self.receipt.directory.iterdir():
            if path != self.receipt.path:
                path.unlink(missing_ok=True)


def write_part(
    engine: Callable[[], Engine], chunk: Chunk, options: Options, path: Path, watch: Watch = None
) -> int:
    """Parse a chunk into its file, and count the words."""
    text, words, _ = render(engine(), chunk, options, watch)
    with open_output(path) as stream:
        stream.write(text)
    return words


def parse_to_folder(
    engine: Engine,
    reader: Reader,
    inputs: Inputs,
    output: str,
    options: Options,
    threads: int | None,
    scheduler: str | None,
) -> int:
    """Parse on threads or on a cluster, and count the words that this run parsed."""
    if output in ("", STANDARD_STREAM) or os.path.isfile(output):
        raise UsageError("--scheduler writes to a folder: name one with -o")
    if scheduler and isinstance(engine, Polyglot):
        raise several_models()
    folder = Path(output).resolve()
    guard.plan_output(folder)
    try:
        run = _Run(engine, reader, options, folder, _targets(inputs, folder, options.to))
        if scheduler is None:
            return run.finish(on_threads(run.jobs(inputs, lambda: engine, is_local=True), threads))
        from arcloom.parser.pipeline.cluster import on_cluster, shared_engine

        loader = shared_engine(
            run.model, run.lexicon, folder / HIDDEN_FOLDER / f"{run.model_digest}.safetensors"
        )
        return run.finish(on_cluster(run.jobs(inputs, loader), scheduler, threads))
    except OSError as error:
        raise ArcloomError(f"{error.filename or output}: {error.strerror or error}") from None
    finally:
        for copy in (folder / HIDDEN_FOLDER).glob("*.safetensors") if scheduler else ():
            copy.unlink(missing_ok=True)
            copy.with_suffix(".lexicon").unlink(missing_ok=True)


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
        engine: Engine,
        reader: Reader,
        options: Options,
        folder: Path,
        targets: dict[str, Path],
    ) -> None:
        self.model = engine.model.to_bytes()
        self.lexicon = engine.lexicon.to_bytes() if engine.lexicon else b""
        self.model_digest = hashlib.sha256(self.model + self.lexicon).hexdigest()[:24]
        self._reader, self._options = reader, options
        self._chunker = Chunker(engine, reader, options, shares_output=False)
        self._folder, self._targets = folder, targets
        self._settings = short_digest(
            version("arcloom"), self.model_digest, options.beam, options.to, options.tags,
            options.offsets, options.confidence, options.keep_arcs, options.enhanced,
            options.keep_columns, reader.items.options.language_column,
            (isinstance(engine, Polyglot) and (True, engine.may_download)),
            reader.reading.keywords("rules", "projection"),
            reader.conversion.head_rules and reader.conversion.head_rules.file,
            reader.conversion.rewriting_text(),
            options.projection and read_table(options.projection, "projections"),
        )  # fmt: skip
        self._waiting: deque[_File] = deque()
        self._kept = Counter[str]()
        (folder / HIDDEN_FOLDER).mkdir(parents=True, exist_ok=True)

    def jobs(
        self, inputs: Inputs, engine: Callable[[], Engine], is_local: bool = False
    ) -> Iterator[Callable[[], int]]:
        """A job for each part that is missing."""
        count = 0
        for opened in self._reader.open(inputs):
            source = opened.source
            if source.path not in self._targets:
                continue
            target = self._targets[source.path]
            key = short_digest(self._settings, file_digest(source.path), opened.name, opened.format)
            file = _File(receipt := Receipt(self._folder, target, key), opened.record.is_text)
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
            for number, chunk in enumerate(self._chunker.chunks(opened)):
                file.parts.append(part := receipt.directory / f"{key}-{number:06d}")
                if part.exists():
                    self._kept["parts"] += 1
                    continue
                count += 1
                yield partial(
                    write_part,
                    engine,
                    chunk,
                    self._options,
                    part,
                    self._chunker.watch if is_local else None,
                )
            file.jobs = count
            self._waiting.append(file)

    def finish(self, results: Iterator[int]) -> int:
        """Follow the jobs' results, which come in order."""
        ended = total = 0
        try:
            for words in results:
                ended, total = ended + 1, total + words
                self._join_ready(ended)
        finally:
            self._join_ready(ended)
        if self._kept:
            kept = self._kept
            log.info(
                "Skipped %d finished files and %d finished parts.", kept["files"], kept["parts"]
            )
        return total

    def _join_ready(self, ended: int) -> None:
        while self._waiting and self._waiting[0].jobs <= ended:
            self._waiting.popleft().join(self._options)
