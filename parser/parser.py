"""The parser as programs use it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import msgspec

from arcloom.convert.errors import UsageError
from arcloom.convert.files.guard import guarded
from arcloom.convert.files.inputs import Inputs
from arcloom.convert.files.output import Target
from arcloom.convert.reading.options import Name, Reading
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence
from arcloom.convert.text.passages import passages
from arcloom.parser.bulk.objects import sentences_in
from arcloom.parser.bulk.road import in_batches
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.model import DEFAULT_MODEL, Model, load_model
from arcloom.parser.running.engine import KEEP, REPLACE, Engine
from arcloom.parser.running.order import Order
from arcloom.parser.running.pieces import render
from arcloom.parser.running.pipeline import on_threads
from arcloom.parser.running.prose import Numbering, Prose, last_start, segmenter_of, with_offsets
from arcloom.parser.running.stream import parse_to_stream
from arcloom.parser.running.watching import Watch

if TYPE_CHECKING:
    import conllu

    Words = Sentence | Sequence[str] | Sequence[tuple[str, str | None]] | conllu.TokenList


class Parser:
    """Tokenises, tags and parses. Get one from `Parser.load` or `train`; threads may share it.

    >>> Parser.load("en-fast").parse_text("Cats sleep.")[0].heads
    [2, 0, 2]
    """

    def __init__(self, model: Model) -> None:
        self._engine = Engine(model)
        self._watch = Watch(self._engine)

    @classmethod
    def load(cls, model: Name = DEFAULT_MODEL) -> Parser:
        """Open a model file, or a bundled model by name."""
        return cls(load_model(model))

    def save(self, path: Name) -> None:
        """Write the model file."""
        self._engine.model.save(path)

    def info(self) -> dict[str, Any]:
        """What `arcloom info` prints: settings, sizes, inventories and training record."""
        model = self._engine.model
        return {
            "format_version": model.description.format_version,
            "tasks": list(model.description.tasks),
            "system": model.config.system,
            "parameters": sum(values.size for values in model.weights.values()),
            "features": len(model.description.features),
            "single_root": model.description.single_root,
            "labels": list(self._engine.labels),
            "tags": sorted(self._engine.vocabulary.tags),
            "training": msgspec.to_builtins(model.description.training),
            "config": msgspec.to_builtins(model.config),
        }

    def parse(self, sentence: Words, *, beam: int = 1, tags: str = KEEP) -> Sentence:
        """Parse a list of words or of (word, tag) pairs, a `Sentence` or a `TokenList` into a copy.

        A sentence without tags gets every column. Of a tagged one, `tags="fill"` fills the empty
        columns, and `tags="replace"` tags it anew.
        """
        return self._engine.parse(self._watched([_as_sentence(sentence)], tags), beam, tags)[0]

    def parse_all(
        self,
        sentences: Iterable[Words],
        *,
        beam: int = 1,
        threads: int | None = None,
        tags: str = KEEP,
    ) -> Iterator[Sentence]:
        """Parse a stream of sentences, in order, on all cores unless `threads` says otherwise."""
        batches = (self._watched(batch, tags) for batch in in_batches(map(_as_sentence, sentences)))
        jobs = (partial(self._engine.parse, batch, beam, tags) for batch in batches)
        for parsed in on_threads(jobs, threads):
            yield from parsed

    def parse_text(
        self,
        text: str,
        *,
        lines: bool = False,
        offsets: bool = False,
        beam: int = 1,
        threads: int | None = None,
    ) -> list[Sentence]:
        """Parse plain text. A word stands at `text[word.start : word.end]`.

        With `lines`, each line is a sentence. With `offsets`, MISC gets `TokenRange` too.
        """
        if not isinstance(text, str):
            raise UsageError(f"parse_text takes a string, not {type(text).__name__}")
        engine, order = self._engine, Order(beam=beam, offsets=True)
        cut = list(passages([text], lines, partial(last_start, segmenter_of(engine), lines)))
        jobs = (partial(render, engine, Prose(passage, lines), order) for passage in cut)
        numbering, sentences = Numbering(), list[Sentence]()
        for rendered in on_threads(jobs, threads if len(cut) > 1 else 1):
            sentences += with_offsets(
                sentences_in(numbering.numbered(bytes(rendered.text))), offsets
            )
        return self._watched(sentences, KEEP)

    def _watched(self, sentences: list[Sentence], tags: str) -> list[Sentence]:
        if self._watch.is_watching and tags != REPLACE:
            self._watch.inspect(tokens_of(sentences))
        return sentences

    @guarded()
    def parse_files(
        self,
        inputs: Inputs,
        output: Target = None,
        *,
        format: str | None = None,
        to: str = "conllu",
        beam: int = 1,
        tags: str = KEEP,
        offsets: bool = False,
        threads: int | None = None,
        scheduler: str | None = None,
        rules: Name | None = None,
        projection: Name | None = None,
        encoding: str | None = None,
        drop_punct: bool = False,
        skip_invalid: bool = False,
        columns: str | Sequence[str] | None = None,
    ) -> int:
        """Do what `arcloom parse` does, at its speed, and count the words parsed.

        If `output` is a folder, or ends in a slash, each input file gets its own file there, and
        a second run does only what is missing. Then `scheduler` may name a dask cluster.
        """
        reader = Reader(
            Reading(
                format=format,
                rules=rules,
                projection=projection,
                encoding=encoding,
                drop_punct=drop_punct,
                columns=columns,
                skip_invalid=skip_invalid,
            ),
            check_heads=False,
            takes_text=True,
        )
        tables = None if projection is None else os.fspath(projection)
        order = Order(beam=beam, tags=tags, offsets=offsets, to=to, projection=tables)
        self._engine.check(beam, tags)
        order.writer()
        path = "" if output is None else os.fspath(output)
        if not (scheduler or os.path.isdir(path) or path.endswith(("/", os.sep))):
            return parse_to_stream(self._engine, reader, inputs, output, order, threads)
        from arcloom.parser.running.corpus import parse_to_folder

        return parse_to_folder(self._engine, reader, inputs, path, order, threads, scheduler)

    def __reduce__(self) -> tuple[type[Parser], tuple[Model]]:
        return type(self), (self._engine.model,)


def _as_sentence(given: Any) -> Sentence:
    if isinstance(given, Sentence):
        return given
    if hasattr(given, "metadata"):
        return Sentence.from_tokenlist(given)
    kinds = "a list of words or of (word, tag) pairs, a Sentence or a conllu.TokenList"
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise UsageError(f"a sentence is {kinds}, not {given!r:.40}. parse_text takes plain text.")
    pairs = [(item, None) if isinstance(item, str) else item for item in given]
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        # NLTK's taggers give None for a word that they do not know.
        if not (is_pair and isinstance(pair[0], str) and isinstance(pair[1], str | None)):
            raise UsageError(
                f"a sentence is {kinds}, but this one holds {pair!r:.40}. parse_all takes many."
            )
    return Sentence.from_tagged(pairs)
