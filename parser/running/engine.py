"""A model made ready to run: from tokens to arcs."""

from collections.abc import Iterator

import numpy as np

from arcloom.convert.errors import UsageError
from arcloom.convert.sentence import Sentence
from arcloom.parser.decoding.beam import WIDEST_BEAM, decode_with_beam
from arcloom.parser.decoding.greedy import Arcs, Search, decode_greedily
from arcloom.parser.features.tagset import TagsetWatch
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.features.vocabulary import Vocabulary
from arcloom.parser.model import Model
from arcloom.parser.network.encoder import Encoded, make_encoder
from arcloom.parser.network.scorer import make_scorer
from arcloom.parser.transitions import pseudo_projective
from arcloom.parser.transitions.systems import SYSTEMS


def check_beam(beam: int) -> None:
    """Refuse a width that the decoder does not take."""
    if not 1 <= beam <= WIDEST_BEAM:
        raise UsageError(f"the beam must be 1 to {WIDEST_BEAM} wide, not {beam}")


class Engine:
    """Threads may share it."""

    def __init__(self, model: Model) -> None:
        description = model.description
        self.model = model
        self.vocabulary = Vocabulary(description.features)
        self.search = Search(
            make_scorer(description.layout(), model.weights),
            SYSTEMS[model.config.system].code,
            description.single_root,
        )
        self.labels, self._lowering = description.labels, None
        if model.config.projectivize == "pseudo":
            self.labels, self._lowering = pseudo_projective.split_labels(description.labels)
        self.tagset = TagsetWatch(self.vocabulary)
        self._encoder = make_encoder(model.weights, model.config.layers, self.vocabulary)

    def encode(self, tokens: Tokens) -> Iterator[Encoded]:
        """The slot vectors, batch by batch."""
        if len(tokens.type_of):
            self.tagset.inspect(tokens)
            yield from self._encoder.encode(tokens)

    def decode(self, tokens: Tokens, beam: int = 1) -> Arcs:
        """Each word's head, and its label's place in `labels`."""
        check_beam(beam)
        arcs = Arcs(*np.zeros((2, len(tokens.type_of)), np.int32))
        for encoded in self.encode(tokens):
            if beam == 1:
                decode_greedily(self.search, encoded, arcs)
            else:
                decode_with_beam(self.search, encoded, arcs, beam)
        if self._lowering is not None:
            pseudo_projective.decode(self._lowering, tokens.starts, *arcs)
        return arcs

    def parse(self, sentences: list[Sentence], beam: int = 1) -> list[Sentence]:
        """Parsed copies of some sentences."""
        tokens = tokens_of(sentences)
        arcs, starts = self.decode(tokens, beam), tokens.starts.tolist()
        heads, labels = arcs.heads.tolist(), [self.labels[n] for n in arcs.labels.tolist()]
        return [
            sentence.with_arcs(heads[start:stop], labels[start:stop])
            for sentence, start, stop in zip(sentences, starts, starts[1:], strict=False)
        ]
