"""The parser as programs use it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import msgspec

from arcloom.convert.errors import UsageError
from arcloom.convert.files.inputs import Inputs
from arcloom.convert.files.output import Target
from arcloom.convert.reading.options import Name, Reading
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence
from arcloom.parser.model import DEFAULT_MODEL, Model, load_model
from arcloom.parser.running.engine import Engine
from arcloom.parser.running.pipeline import in_batches, on_threads
from arcloom.parser.running.stream import Order, parse_to_stream

if TYPE_CHECKING:
    import conllu

    Tagged = Sentence | Sequence[tuple[str, str]] | conllu.TokenList


class Parser:
    """Parses tagged sentences. Get one from `Parser.load` or `train`; threads may share it.

    >>> Parser.load("en-fast").parse([("Cats", "NNS"), ("sleep", "VBP")]).heads
    [2, 0]
    """

    def __init__(self, model: Model) -> None:
        self._engine = Engine(model)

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
            "system": model.config.system,
            "parameters": sum(values.size for values in model.weights.values()),
            "features": len(model.description.features),
            "single_root": model.description.single_root,
            "labels": list(self._engine.labels),
            "tags": sorted(self._engine.vocabulary.tags),
            "training": msgspec.to_builtins(model.description.training),
            "config": msgspec.to_builtins(model.config),
        }

    def parse(self, sentence: Tagged, *, beam: int = 1) -> Sentence:
        """Parse a `Sentence`, a list of (word, tag) pairs or a `conllu.TokenList` into a copy."""
        return self._engine.parse([_as_sentence(sentence)], beam)[0]

    def parse_all(
        self, sentences: Iterable[Tagged], *, beam: int = 1, threads: int | None = None
    ) -> Iterator[Sentence]:
        """Parse a stream of sentences, in order, on all cores unless `threads` says otherwise."""
        batches = in_batches(map(_as_sentence, sentences))
        jobs = (partial(self._engine.parse, batch, beam) for batch in batches)
        for parsed in on_threads(jobs, threads):
            yield from parsed

    def parse_files(
        self,
        inputs: Inputs,
        output: Target = None,
        *,
        format: str | None = None,
        to: str = "conllu",
        beam: int = 1,
        threads: int | None = None,
        scheduler: str | None = None,
        rules: Name | None = None,
        projection: Name | None = None,
        encoding: str | None = None,
        drop_punct: bool = False,
        skip_invalid: bool = False,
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
                skip_invalid=skip_invalid,
            ),
            check_heads=False,
        )
        order = Order(beam, to, None if projection is None else os.fspath(projection))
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
    pairs = list(given)
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        # NLTK's taggers give None for a word that they do not know.
        if not (is_pair and isinstance(pair[0], str) and isinstance(pair[1], str | None)):
            raise UsageError(
                "a sentence is a list of (word, tag) pairs, a Sentence or a conllu.TokenList, "
                f"but this one holds {pair!r:.40}. Arcloom does not tag; parse_all takes many."
            )
    return Sentence.from_tagged(pairs)
