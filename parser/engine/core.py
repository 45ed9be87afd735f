"""The parts of a running model that no option of a parse changes. Engines share them."""

from arcloom.parser.compiled.threads import lazy
from arcloom.parser.decoding.greedy import Search
from arcloom.parser.engine.borrowed import Borrower, borrows_lemmas
from arcloom.parser.engine.networks import make_network
from arcloom.parser.model.config import TREE
from arcloom.parser.model.file import Model
from arcloom.parser.morphology.analyser import Analyser
from arcloom.parser.network.embedding import Embedding
from arcloom.parser.network.scorer import make_scorer
from arcloom.parser.pretrained.inputs import Input
from arcloom.parser.tagging import columns
from arcloom.parser.tagging.lemmas import Lemmatiser
from arcloom.parser.text.stand_ins import StandIns
from arcloom.parser.text.writing import Writing
from arcloom.parser.transitions import pseudo_projective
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
        if TREE in description.tasks:
            scorer = make_scorer(description.layout(), weights)
            self.search = Search(scorer, SYSTEMS[model.config.system].code, description.single_root)
        self.analyses = description.analyses or NO_TAGS
        self.analysis_cells = columns.analysis_cells(self.analyses)
        self.pretrained = Input(description.encoder, weights) if description.encoder else None
        self.borrower = (
            Borrower(description.lemma_language) if borrows_lemmas(description) else None
        )
        self.network = make_network(model, self.embedding, self.pretrained)

    @lazy
    def writing(self) -> Writing:
        """The model's language, and how it reads like characters."""
        own = self.model.description
        return Writing(self.vocabulary, own.characters, own.language, own.language_file)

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
