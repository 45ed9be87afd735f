"""The two ways through the network, from words to their analyses and their slot vectors."""

from collections.abc import Callable

import numpy as np

from arcloom.parser.compiler.arrays import Flags, Ints
from arcloom.parser.encoder.inputs import MOST_ADDED, Input, Map, forms_of
from arcloom.parser.features.spelling import GUESSED
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.models.config import TREE
from arcloom.parser.models.file import Model
from arcloom.parser.network.contexts import BiLstmStack, LinearSlots, Projection, SlotVectors
from arcloom.parser.network.embedding import EMBEDDING_UNIT, Embedding
from arcloom.parser.network.lstm import STATE_UNIT
from arcloom.parser.tagger.columns import UNCHANGED, Cells, analysis_cells, pairs_of, rewritten
from arcloom.parser.tagger.tagger import Choices, Tagger
from arcloom.parser.tagger.window import WindowTagger

Decode = Callable[[SlotVectors], None]


def make_network(
    model: Model, embedding: Embedding, pretrained: Input | None
) -> "JointNetwork | StagedNetwork":
    """The network that a model calls for."""
    if model.config.layers:
        return JointNetwork(model, embedding, pretrained)
    return StagedNetwork(model, embedding)


def _is_finest(model: Model) -> bool:
    """Format 1 is rounded as it always was, so that its parses stay the same."""
    return model.description.format_version == 1


def retagged(tokens: Tokens, cells: Cells, analysis_of: Ints, analyses: Cells) -> Tokens:
    """The words with all but their forms replaced, except where their analysis is UNCHANGED."""
    pairs = pairs_of(tokens.type_of, analysis_of)
    lines = rewritten(cells, pairs, analyses, None, keep_given=False)
    return Tokens(lines, pairs.pair_of, tokens.starts)


class JointNetwork:
    """One pass of a BiLSTM serves the tagger and the parser."""

    def __init__(self, model: Model, embedding: Embedding, pretrained: Input | None) -> None:
        weights, analyses = model.weights, model.description.analyses
        self._embedding, self._pretrained = embedding, pretrained
        if pretrained:
            self._incoming = Map(weights, "pretrained.incoming", EMBEDDING_UNIT)
            self._outgoing = Map(weights, "pretrained.outgoing", STATE_UNIT, MOST_ADDED)
        self._lstm = BiLstmStack(weights, "", model.config.layers, _is_finest(model))
        self._tagger = Tagger(weights, analyses, STATE_UNIT) if analyses else None
        has_tree = TREE in model.description.tasks
        self._projection = Projection(weights, STATE_UNIT, _is_finest(model)) if has_tree else None

    def run(
        self, tokens: Tokens, cells: Cells, is_complete: Flags, choices: Choices, decode: Decode
    ) -> None:
        """Make the wanted choices, and hand the slot vectors to `decode`."""
        vectors, row_of, added = self._embedding.vectors(tokens.types), tokens.type_of, None
        if self._pretrained:
            rows = self._pretrained.read(forms_of(*tokens))[0]
            vectors, added = vectors[row_of] + self._incoming(rows), self._outgoing(rows)
            row_of = np.arange(len(row_of), dtype=np.int32)
        for states in self._lstm.encode(vectors, row_of, tokens.starts, added):
            if self._tagger and np.count_nonzero(choices.wanted[states.words]):
                self._tagger.choose(states.vectors, states.words, choices)
            if self._projection:
                decode(self._projection.encoded(states))


class StagedNetwork:
    """The parser reads the tagger's analyses, unless a sentence comes with all its columns."""

    def __init__(self, model: Model, embedding: Embedding) -> None:
        weights, analyses = model.weights, model.description.analyses
        self._tagger = WindowTagger(embedding, weights, analyses) if analyses else None
        self._guesses = analysis_cells(analyses, GUESSED)
        has_tree = TREE in model.description.tasks
        self._slots = LinearSlots(embedding, weights, _is_finest(model)) if has_tree else None

    def run(
        self, tokens: Tokens, cells: Cells, is_complete: Flags, choices: Choices, decode: Decode
    ) -> None:
        """Make the wanted choices, and hand the slot vectors to `decode`."""
        words = (choices.wanted >= is_complete).nonzero()[0]  # wanted, or not complete
        if self._tagger and len(words):
            if 4 * len(words) < len(is_complete):
                _choose_for_few(self._tagger, tokens, cells, words.astype(np.int32), choices)
            else:
                self._tagger.choose(tokens, words.astype(np.int32), choices)
            choices.best[is_complete] = UNCHANGED
            tokens = retagged(tokens, cells, choices.best, self._guesses)
        if self._slots:
            decode(self._slots.encode(tokens))


def _choose_for_few(
    tagger: WindowTagger, tokens: Tokens, cells: Cells, words: Ints, choices: Choices
) -> None:
    """The words of a few sentences are taken out, so that the tagger need not encode the others."""
    bounds = np.searchsorted(words, tokens.starts).astype(np.int32)
    starts = bounds[np.diff(bounds, prepend=-1) > 0]  # np.unique would import numpy.ma
    pairs = pairs_of(tokens.type_of[words], np.full(len(words), UNCHANGED, np.int32))
    lines = rewritten(cells, pairs, cells, None, keep_given=True)
    some_choices = choices.of(words)
    tagger.choose(
        Tokens(lines, pairs.pair_of, starts), np.arange(len(words), dtype=np.int32), some_choices
    )
    choices.best[words], choices.agreeing[words] = some_choices.best, some_choices.agreeing
    choices.type_of[words] = some_choices.type_of
