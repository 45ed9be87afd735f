"""The parts of a running model that no option of a parse changes. Engines share them."""

import numpy as np

from arcloom.convert.trees.ud_guidelines import OBLIQUE_RULE
from arcloom.parser.compiler.arrays import ints
from arcloom.parser.compiler.threads import lazy
from arcloom.parser.decoding.constraints import Limits
from arcloom.parser.decoding.greedy import Search
from arcloom.parser.decoding.ud_rules import GIVES, Obliques, Rulebook, make_rulebook
from arcloom.parser.encoder.inputs import Input
from arcloom.parser.encoder.record import Context
from arcloom.parser.engine.given_arcs import Given, Keeper
from arcloom.parser.engine.networks import JointNetwork, StagedNetwork, make_network
from arcloom.parser.engine.outside_lemmas import OutsideLemmas
from arcloom.parser.features.tokens import Tokens, longest
from arcloom.parser.models.file import Model
from arcloom.parser.network.embedding import Embedding
from arcloom.parser.network.scorer import make_scorer
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.stand_ins import StandIns
from arcloom.parser.tagger import columns
from arcloom.parser.tagger.lemmas import Lemmatiser
from arcloom.parser.tagger.morphology.analyser import Analyser
from arcloom.parser.transitions import pseudo_projective
from arcloom.parser.transitions.given import new_given
from arcloom.parser.transitions.pseudo_projective import LIFTED
from arcloom.parser.transitions.state import NO_LABEL
from arcloom.parser.transitions.systems import SYSTEMS

NO_TAGS = [("_", "_", "_")]


class Core:
    """`lowering` undoes a pseudo-projective encoding, if the model has one."""

    def __init__(self, model: Model) -> None:
        description, weights = model.description, model.weights
        self.model = model
        self.vocabulary = description.vocabulary()
        self.embedding = Embedding(weights, self.vocabulary, description.joiner)
        self.labels, self.lowering = description.labels, None
        if model.config.projectivize == "pseudo":
            self.labels, self.lowering = pseudo_projective.split_labels(description.labels)
        self.analyses = description.analyses or NO_TAGS
        self.analysis_cells = columns.analysis_cells(self.analyses)
        context = Context(description.context, description.context_words)
        self.pretrained = (
            Input(description.encoder, weights, context) if description.encoder else None
        )

    @lazy
    def network(self) -> JointNetwork | StagedNetwork:
        """From words to their analyses and their vectors for the parser."""
        return make_network(self.model, self.embedding, self.pretrained)

    @lazy
    def search(self) -> Search:
        """The parser, if the model has one."""
        description, config = self.model.description, self.model.config
        scorer = make_scorer(description.layout(), self.model.weights)
        # Without a BiLSTM the search takes most of the time, and a second one costs too much.
        return Search(
            scorer, SYSTEMS[config.system].code, description.single_root, config.layers > 0
        )

    @lazy
    def outside_lemmas(self) -> OutsideLemmas | None:
        """None unless the model is told its language."""
        description, lower_case = self.model.description, self.writing.language.lower_case
        if not (description.analyses and (description.lemma_language or lower_case)):
            return None
        return OutsideLemmas(description, self.lemmatiser, lower_case)

    @lazy
    def rulebook(self) -> Rulebook:
        """The rules of Universal Dependencies that the model keeps."""
        description = self.model.description
        return make_rulebook(description.keeps, description.labels, self.analyses)

    @lazy
    def obliques(self) -> Obliques | None:
        """None unless the model keeps that rule."""
        return Obliques(self.labels) if OBLIQUE_RULE in self.model.description.keeps else None

    @lazy
    def keeper(self) -> Keeper:
        """For parsing around given arcs."""
        description = self.model.description
        left, right, root = (
            {description.labels[label] for label in group} for group in description.groups
        )
        return Keeper(self.labels, root - left - right, description.single_root)

    @lazy
    def _free(self) -> Limits:
        labels, none = self.model.description.labels, np.zeros(0, np.int32)
        plain = self.lowering.plain if self.lowering else ints(range(len(labels)))
        is_lifted = np.array(
            [bool(self.lowering) and LIFTED in label for label in labels], np.bool_
        )
        return Limits(self.rulebook.labels, none, none, none, plain, is_lifted, new_given(0))

    def limits(self, tokens: Tokens, given: Given | None) -> Limits:
        """Those of the search. The bits of the words' tags are yet to be added."""
        limits = self._free._replace(bits=np.zeros(len(tokens.type_of), np.int32))
        if given is None:
            return limits
        room = new_given(longest(tokens.starts))
        limits = limits._replace(heads=given.heads, labels=given.labels, given=room)
        if len(limits.rules):  # a given subject bars another from the start
            words = np.flatnonzero((given.heads > 0) & (given.labels != NO_LABEL))
            firsts = np.repeat(tokens.starts[:-1], tokens.lengths)[words]
            gives = np.zeros(len(self.labels), np.int32)
            np.bitwise_or.at(gives, limits.plain, limits.rules[:, GIVES])
            np.bitwise_or.at(
                limits.bits, firsts + given.heads[words] - 1, gives[given.labels[words]]
            )
        return limits

    @lazy
    def writing(self) -> Writing:
        """The model's language, and how it reads like characters."""
        description = self.model.description
        return Writing(
            self.vocabulary, description.characters, description.language, description.language_file
        )

    @lazy
    def stand_ins(self) -> StandIns:
        """How the model reads a word."""
        return StandIns(self.writing)

    @lazy
    def analyser(self) -> Analyser | None:
        """None if the model has no morphology."""
        morphology, labels = self.model.morphology, self.model.description.labels
        return Analyser(morphology, self.analyses, labels) if morphology else None

    @lazy
    def lemmatiser(self) -> Lemmatiser | None:
        """None if the model has learned no lemmas."""
        rules, edits = self.model.weights.get("lemmas"), self.model.description.lemma_edits
        return None if rules is None else Lemmatiser(rules, edits, self.analyses)
