"""What a new model takes over from the one that it goes on from, and how fast its parts learn."""

from dataclasses import dataclass

from arcloom.convert.core.sentence import Sentence
from arcloom.parser.compiler.arrays import Floats
from arcloom.parser.features.spelling import LETTERS, VECTOR
from arcloom.parser.languages.facts import language_code
from arcloom.parser.languages.tracker import language_of
from arcloom.parser.models.file import Model
from arcloom.parser.network.quantization import exact
from arcloom.parser.tagger.edits import Rules

# Labels and tags that are new to a model start far behind. Unless the output layers catch up fast,
# the loss falls by switching the hidden layers off, and then nothing more is learned.
_OUTPUT_SPEED_UP = 10
# Their rate goes no higher than this. Beyond it, the scorer suffers on a small treebank.
_HIGHEST_RATE = 0.018
# So large a share of the words must have them. For a few, speed would spoil more than it gains.
_MANY_NEW = 0.05


@dataclass(frozen=True)
class Inheritance:
    """The `model` whose network is taken over, if any. If it is taken `wholly`, so are its labels,
    tags, lemmas, segmenter and calibration."""

    model: Model | None = None
    wholly: bool = False

    @property
    def whole(self) -> Model | None:
        """The model, if it is taken wholly."""
        return self.model if self.wholly else None

    @property
    def segmenter(self) -> Model | None:
        """The model, if its segmenter is taken."""
        return self.whole if self.whole and self.whole.description.has_segmenter else None

    @property
    def calibration(self) -> list[float]:
        """The weights of the confidence that training starts from."""
        return self.whole.description.calibration if self.whole else []

    def multiword_rules(self) -> Rules | None:
        """Those of the segmenter, if that is taken."""
        old = self.segmenter
        return (
            (old.weights["segmenter.multiword"], old.description.multiword_edits) if old else None
        )

    def lemma_rules(self, analyses: list[tuple[str, str, str]]) -> Rules | None:
        """Rules name analyses by their numbers, so they hold only while those do."""
        if self.whole is None or "lemmas" not in self.whole.weights:
            return None
        before = self.whole.description.analyses
        holds = analyses[: len(before)] == before and bool(analyses) == bool(before)
        return (self.whole.weights["lemmas"], self.whole.description.lemma_edits) if holds else None

    def for_language_of(self, sentences: list[Sentence], named: str) -> "Inheritance":
        """Of a multilingual model, take the language that is `named`, or that the data is in."""
        if not (self.model and (learned := self.model.description.languages)):
            return self
        sample = " ".join(sentence.text for sentence in sentences[:: len(sentences) // 100 + 1])
        code = language_code(named) if named else language_of(sample, "", learned)
        return Inheritance(self.model.for_language(code), self.wholly)

    def learned_features(self) -> list[str]:
        """They come first in the new vocabulary, in this order."""
        features = self.model.description.features if self.model else []
        return [name for name in features if name[0] != LETTERS[VECTOR]]

    def vectors(self) -> tuple[list[str], Floats | None]:
        """The model's word vectors. They stay fixed, as when it first got them."""
        features = self.model.description.features if self.model else []
        names = [name for name in features if name[0] == LETTERS[VECTOR]]
        if not (self.model and names):
            return [], None
        is_vector = [name[0] == LETTERS[VECTOR] for name in features]
        return names, exact(self.model.weights, "embeddings")[is_vector]

    def renews_outputs(self, new_share: float) -> bool:
        """Whether the output layers start afresh, given the share of words with a new output."""
        return bool(self.model) and new_share > _MANY_NEW

    def output_speed(self, new_share: float, learning_rate: float) -> float:
        """How many times as fast as the others the output layers learn."""
        most = min(_OUTPUT_SPEED_UP, max(_HIGHEST_RATE / learning_rate, 1))
        return most if self.renews_outputs(new_share) else 1


NOTHING = Inheritance()
