"""The parser: a model made ready to run."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import msgspec
import numpy as np

from arcloom.convert.errors import UsageError
from arcloom.convert.sentence import Sentence
from arcloom.parser.decoding.beam import WIDEST_BEAM, decode_with_beam
from arcloom.parser.decoding.greedy import Arcs, Search, decode_greedily
from arcloom.parser.decoding.pipeline import in_batches, in_order
from arcloom.parser.features.spelling import spell
from arcloom.parser.features.tagset import TagsetWatch
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.features.vocabulary import Vocabulary
from arcloom.parser.model import DEFAULT_MODEL, Model, load_model
from arcloom.parser.network.encoder import Encoded, Encoder
from arcloom.parser.network.scorer import make_scorer
from arcloom.parser.transitions import pseudo_projective
from arcloom.parser.transitions.systems import SYSTEMS

if TYPE_CHECKING:
    import conllu

    Tagged = Sentence | Sequence[tuple[str, str]] | conllu.TokenList


class Parser:
    """Parses tagged sentences. Get one from `Parser.load` or `train`; threads may share it.

    >>> Parser.load("en-fast").parse([("Cats", "NNS"), ("sleep", "VBP")]).heads
    [2, 0]
    """

    def __init__(self, model: Model) -> None:
        description = model.description
        self._model = model
        self._vocabulary = Vocabulary(description.features)
        self._tagset = TagsetWatch(self._vocabulary)
        self._encoder = Encoder(model)
        self._search = Search(
            make_scorer(description.layout(), model.weights),
            SYSTEMS[model.config.system].code,
            description.single_root,
        )
        self.labels: list[str] = description.labels
        self._lowering = None
        if model.config.projectivize == "pseudo":
            self.labels, self._lowering = pseudo_projective.split_labels(description.labels)

    @classmethod
    def load(cls, model: str | os.PathLike[str] = DEFAULT_MODEL) -> Parser:
        """Open a model file, or a bundled model by name."""
        return cls(load_model(model))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file."""
        self._model.save(path)

    def info(self) -> dict[str, Any]:
        """What `arcloom info` prints: settings, sizes, inventories and training record."""
        description = self._model.description
        return {
            "format_version": description.format_version,
            "system": description.config.system,
            "parameters": sum(values.size for values in self._model.weights.values()),
            "features": len(description.features),
            "single_root": description.single_root,
            "labels": self.labels,
            "tags": sorted(self._vocabulary.tags),
            "training": description.training,
            "config": msgspec.to_builtins(description.config),
        }

    def parse(self, sentence: Tagged, *, beam: int = 1) -> Sentence:
        """Parse a `Sentence`, a list of (word, tag) pairs or a `conllu.TokenList` into a copy."""
        return self._parse_batch([_as_sentence(sentence)], beam)[0]

    def parse_all(
        self, sentences: Iterable[Tagged], *, beam: int = 1, threads: int | None = None
    ) -> Iterator[Sentence]:
        """Parse a stream of sentences, in order, on all cores unless `threads` says otherwise."""
        batches = in_batches(map(_as_sentence, sentences))
        jobs = (partial(self._parse_batch, batch, beam) for batch in batches)
        for parsed in in_order(jobs, threads):
            yield from parsed

    def __reduce__(self) -> tuple[type[Parser], tuple[Model]]:
        return type(self), (self._model,)

    def _parse_batch(self, sentences: list[Sentence], beam: int) -> list[Sentence]:
        tokens = tokens_of(sentences)
        arcs, starts = self._decode(tokens, beam), tokens.starts.tolist()
        heads, labels = arcs.heads.tolist(), [self.labels[n] for n in arcs.labels.tolist()]
        return [
            sentence.with_arcs(heads[start:stop], labels[start:stop])
            for sentence, start, stop in zip(sentences, starts, starts[1:], strict=False)
        ]

    def _encode(self, tokens: Tokens) -> Iterator[Encoded]:
        spelling = spell(tokens.types)
        features = self._vocabulary.numbers(spelling)
        self._tagset.inspect(tokens, spelling, features)
        return self._encoder.encode(tokens, features, spelling.starts)

    def _decode(self, tokens: Tokens, beam: int) -> Arcs:
        if not 1 <= beam <= WIDEST_BEAM:
            raise UsageError(f"the beam must be 1 to {WIDEST_BEAM} wide, not {beam}")
        arcs = Arcs(*np.zeros((2, len(tokens.type_of)), np.int32))
        for encoded in self._encode(tokens) if len(tokens.type_of) else ():
            if beam == 1:
                decode_greedily(self._search, encoded, arcs)
            else:
                decode_with_beam(self._search, encoded, arcs, beam)
        if self._lowering is not None:
            pseudo_projective.decode(self._lowering, tokens.starts, *arcs)
        return arcs


def _as_sentence(given: Any) -> Sentence:
    if isinstance(given, Sentence):
        return given
    if hasattr(given, "metadata"):
        return Sentence.from_tokenlist(given)
    pairs = list(given)
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not (is_pair and all(isinstance(part, str) for part in pair)):
            raise UsageError(
                "a sentence is a list of (word, tag) pairs, a Sentence or a conllu.TokenList, "
                f"but this one holds {pair!r:.40}. Arcloom does not tag; parse_all takes many."
            )
    return Sentence.from_tagged(pairs)
