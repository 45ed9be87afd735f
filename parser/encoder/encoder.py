"""A vector for each word of a sentence. It depends on nothing but that sentence's forms."""

import functools
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.errors import ArcloomError, DataError, UsageError
from arcloom.parser.compiler.arrays import FloatRows, Floats, Ints, ShortRows, starts_of
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.encoder.cache import prepare
from arcloom.parser.encoder.checkpoint import Tensors, read_architecture
from arcloom.parser.encoder.checksums import checksum, checksum_of_bytes
from arcloom.parser.encoder.files import Files
from arcloom.parser.encoder.location import find_files, versions
from arcloom.parser.encoder.pruning import choose_kept
from arcloom.parser.encoder.record import NO_CONTEXT, UNIT, Context, EncoderRecord, Forms, Kept
from arcloom.parser.encoder.subwords import Split, Splitter
from arcloom.parser.encoder.transformer import Prefix, Transformer

_LIMIT = np.float32(32767)
_BATCH_SUBWORDS, _LONGEST_WINDOW = 384, 256
_loading = threading.Lock()
_Window = tuple[Ints, int, int, int, int]


class Vectors(NamedTuple):
    """A row for each word, and the words' `Split.edges`."""

    rows: ShortRows
    edges: Ints


class _Cache(threading.local):
    def __init__(self) -> None:
        self.vectors: dict[tuple[str, bytes], FloatRows] = {}


class Encoder:
    """Threads may share it. Only its first `layers` run, and of those what is `kept`."""

    def __init__(self, name: str, files: Files, layers: int, kept: tuple[Kept, ...] = ()) -> None:
        architecture = read_architecture(files.config, name)
        if layers > (most := architecture.num_hidden_layers):
            raise UsageError(f"encoder_layers is {layers}, but the encoder {name} has only {most}")
        fingerprint = checksum(files)
        self._files, self.splitter = files, _splitter(files, files.stamp())
        ends = self.splitter.opening, self.splitter.closing
        self._transformer = Transformer(architecture, Tensors(files), layers, ends, kept)
        prepare(self._transformer, files)
        sizes = layers, architecture.hidden_size, files.megabytes()
        self.record = EncoderRecord(name, fingerprint, *sizes, files.commit, kept)
        self._window = min(self._transformer.longest, _LONGEST_WINDOW) - sum(map(len, ends))
        self._memory: dict[tuple[str, Forms], Vectors] | None = None
        self._cache, self._prefixes = _Cache(), dict[str, Prefix]()

    @contextmanager
    def remembering(self) -> Iterator[None]:
        """Meanwhile, read no sentence twice. Training scores the same dev data again and again."""
        before, self._memory = self._memory, {}
        try:
            yield
        finally:
            self._memory = before

    def read(
        self,
        sentences: Sequence[Forms],
        context: Context = NO_CONTEXT,
        remembers: bool = True,
        cache: bool = False,
    ) -> Vectors:
        """The vectors of all the words of some sentences.

        With `cache`, this thread keeps the vectors until it caches others, so that the parser can
        reuse those that the tokenizer computed.
        """
        known = self._memory if remembers and self._memory is not None else {}
        keys = [(context.before(forms), forms) for forms in sentences if forms]
        cached, to_cache = self._cache.vectors, {}
        for text in {text for text, _ in keys}:
            fresh = [key for key in dict.fromkeys(keys) if key[0] == text and key not in known]
            splits = [self.splitter.split(forms) for _, forms in fresh]
            missing = [split for split in splits if (text, split.subwords.tobytes()) not in cached]
            computed = self._subword_vectors(missing, self._prefix(text) if text else None)
            for key, split in zip(fresh, splits, strict=True):
                spelling = text, split.subwords.tobytes()
                vectors = cached[spelling] if spelling in cached else next(computed)
                if cache:
                    to_cache[spelling] = vectors
                rows = np.empty((len(key[1]), self.record.width), np.int16)
                _pool(vectors, split.firsts, split.stops, np.empty(rows.shape[1], np.float32), rows)
                known[key] = Vectors(rows, split.edges)
        self._cache.vectors = to_cache if cache else cached
        nothing = Vectors(np.empty((0, self.record.width), np.int16), np.empty(0, np.int32))
        return Vectors(
            *map(np.concatenate, zip(nothing, *map(known.__getitem__, keys), strict=True))
        )

    def _prefix(self, text: str) -> Prefix:
        if text not in self._prefixes:
            subwords = self.splitter.split([text], whole=True).subwords
            self._prefixes[text] = self._transformer.prefix(subwords[: self._window // 4])
        return self._prefixes[text]

    def trimmed(self, sentences: Sequence[Forms]) -> "Encoder":
        """One that computes only what matters most for some sentences."""
        splits = [self.splitter.split(forms) for forms in sentences if forms]
        batches = (batch[:2] for batch in self._batches(splits, None))
        kept, record = choose_kept(self._transformer, batches), self.record
        with _reading(record.name):
            return _opened(record.name, self._files, record.layers, kept, self._files.stamp())

    def _subword_vectors(self, splits: list[Split], prefix: Prefix | None) -> Iterator[FloatRows]:
        """For each sentence."""
        parts, opening = [], 0 if prefix else len(self._transformer.ends[0])
        for subwords, starts, windows in self._batches(splits, prefix):
            vectors = self._transformer.vectors(subwords, starts, prefix)[opening:]
            for at, (sentence_subwords, start, first, stop, _) in zip(
                starts[:-1], windows, strict=True
            ):
                parts.append(vectors[at + first - start :][: stop - first].copy())
                if stop == len(sentence_subwords):
                    yield parts[0] if len(parts) == 1 else np.concatenate(parts)
                    parts = []

    def _batches(
        self, splits: list[Split], prefix: Prefix | None
    ) -> Iterator[tuple[Ints, Ints, list[_Window]]]:
        """Sequences for the transformer, and where each starts. A long sentence is read in windows,
        each with context on either side."""
        windows = [
            (split.subwords, *window)
            for split in splits
            for window in _windows(
                len(split.subwords), self._window - (prefix.positions if prefix else 0)
            )
        ]
        (opening, closing), done = self._transformer.ends, 0
        opening = [] if prefix else opening
        while done < len(windows):
            sequences, size = [], 0
            for subwords, start, _, _, end in windows[done : done + _BATCH_SUBWORDS]:
                if size + (length := len(opening) + end - start + len(closing)) > _BATCH_SUBWORDS:
                    break
                sequences.append([*opening, *subwords[start:end].tolist(), *closing])
                size += length
            joined = np.concatenate(sequences, dtype=np.int32)
            starts = starts_of(map(len, sequences))
            yield joined, starts, windows[done : done + len(sequences)]
            done += len(sequences)


def _windows(count: int, size: int) -> Iterator[tuple[int, int, int, int]]:
    """Each window's start, the start and the end of the subwords that it gives, and its end."""
    if count <= size:
        yield 0, 0, count, count
        return
    core = size - 2 * (size // 8)
    for first in range(0, count, core):
        start = min(max(first - size // 8, 0), count - size)
        yield start, first, min(first + core, count), start + size


@kernel
def _pool(subwords: FloatRows, firsts: Ints, stops: Ints, total: Floats, words: ShortRows) -> None:
    """The mean of each word's subwords."""
    for word in range(len(words)):
        row, factor = words[word], np.float32(UNIT / (stops[word] - firsts[word]))
        for column in range(len(total)):
            total[column] = 0
        for subword in range(firsts[word], stops[word]):
            vector = subwords[subword]
            for column in range(len(total)):
                total[column] += vector[column]
        for column in range(len(total)):
            row[column] = np.int32(min(max(total[column] * factor, -_LIMIT), _LIMIT))


def open_encoder(name: str, layers: int = 0) -> Encoder:
    """All models of one process share it. By default, the first two thirds of its layers run."""
    with _reading(name):
        files = find_files(name)
        layers = layers or -(-2 * read_architecture(files.config, name).num_hidden_layers // 3)
        return _opened(name, files, layers, (), files.stamp())


def encoder_of(record: EncoderRecord) -> Encoder:
    """The very encoder that a model was trained on."""
    record, faults = record.pinned(), list[ArcloomError]()
    with _reading(record.name):
        for files in versions(record.name, record.commit):
            try:
                if _is_recorded(files, record):
                    return _opened(record.name, files, record.layers, record.kept, files.stamp())
                faults.append(_another(files, record))
            except ArcloomError as error:
                faults.append(error)
    raise faults[0]


def _is_recorded(files: Files, record: EncoderRecord) -> bool:
    is_same = record.checksum == checksum(files) or record.checksum == checksum_of_bytes(files)
    return is_same and read_architecture(files.config, record.name).hidden_size == record.width


@contextmanager
def _reading(name: str) -> Iterator[None]:
    with _loading:
        try:
            yield
        except OSError as error:
            raise ArcloomError(f"cannot read the encoder {name}: {error}") from None


@functools.lru_cache(2)
def _opened(name: str, files: Files, layers: int, kept: tuple[Kept, ...], stamp: object) -> Encoder:
    return Encoder(name, files, layers, kept)


@functools.lru_cache(2)
def _splitter(files: Files, stamp: object) -> Splitter:
    return Splitter(files)


def _another(files: Files, record: EncoderRecord) -> DataError:
    wanted = f"its commit {record.commit}" if record.commit else "the version of that time"
    return DataError(
        "this is not the encoder that the model was trained on: its checksum differs. If it is "
        f"damaged, {files.remedy}. If it has changed, get {wanted}, or train the model again",
        str(files.weights),
        skippable=False,
    )
