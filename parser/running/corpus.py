"""Parsing into a folder, a file for each input, in parts that a later run need not repeat.

The hidden folder `.arcloom` there holds the parts of unfinished files, and a receipt for each
finished one. Both are named by a digest of the input, the model and the options.
"""

import hashlib
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from pathlib import Path

from arcloom.convert.errors import ArcloomError, UsageError, log
from arcloom.convert.files import guard
from arcloom.convert.files.inputs import Inputs, OpenFile, as_paths, files_in
from arcloom.convert.files.output import COMPRESSED_SUFFIXES, open_output
from arcloom.convert.files.source import STANDARD_STREAM
from arcloom.convert.reading.reader import Reader
from arcloom.convert.settings import read_table
from arcloom.parser.engine.engine import Engine
from arcloom.parser.engine.polyglot import Polyglot, several_models
from arcloom.parser.running.chunks import Chunker
from arcloom.parser.running.finishing import finishing
from arcloom.parser.running.options import Options
from arcloom.parser.running.pipeline import on_threads
from arcloom.parser.running.rendering import Chunk, Watch, render

_STATE = ".arcloom"
_SUFFIXES = {"brackets": ".mrg", "malttab": ".tab", "triples": ".tsv", "vertical": ".vrt"}


@dataclass
class _File:
    """An output. It is ready to be joined once `jobs` jobs of the whole run have ended."""

    target: Path
    state: Path
    key: str
    is_prose: bool
    parts: list[Path] = field(default_factory=list)
    jobs: int = 0

    def is_finished(self) -> bool:
        with suppress(OSError):
            return (self.state / "receipt").read_text() == self._receipt()
        return False

    def join(self, options: Options) -> None:
        with finishing(self.target, options) as output:
            for part in self.parts:
                output.write(part.read_bytes(), self.is_prose, False)
        with open_output(self.state / "receipt") as stream:
            stream.write(self._receipt().encode())
        for path in self.state.iterdir():
            if path.name != "receipt":
                path.unlink(missing_ok=True)

    def _receipt(self) -> str:
        return f"{self.key} {_digest_of(self.target)}"


def _digest_of(path: str | Path) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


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
    try:
        run = _Run(engine, reader, options, folder, _targets(inputs, folder, options.to))
        if scheduler is None:
            return run.finish(on_threads(run.jobs(inputs, lambda: engine, is_local=True), threads))
        from arcloom.parser.running.cluster import on_cluster, shared_engine

        loader = shared_engine(
            run.model, run.lexicon, folder / _STATE / f"{run.model_digest}.safetensors"
        )
        return run.finish(on_cluster(run.jobs(inputs, loader), scheduler, threads))
    except OSError as error:
        raise ArcloomError(f"{error.filename or output}: {error.strerror or error}") from None
    finally:
        for copy in (folder / _STATE).glob("*.safetensors") if scheduler else ():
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
            inside = Path(path).resolve() in folder.parents
            files = (
                f for f in files_in(path) if not inside or folder not in Path(f).resolve().parents
            )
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
        self._settings = _digest(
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
        (folder / _STATE).mkdir(parents=True, exist_ok=True)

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
            state = self._folder / _STATE / _digest(target.relative_to(self._folder).parts)
            key = _digest(self._settings, _digest_of(source.path), opened.name, opened.format)
            file = _File(target, state, key, opened.record.is_text)
            guard.note_output(str(target), self._options.to)
            if file.is_finished():
                self._kept["files"] += 1
                continue
            state.mkdir(exist_ok=True)
            target.parent.mkdir(parents=True, exist_ok=True)
            for number, chunk in enumerate(self._chunker.chunks(opened)):
                file.parts.append(part := state / f"{file.key}-{number:06d}")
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
