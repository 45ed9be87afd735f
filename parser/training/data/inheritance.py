"""What a new model takes over from the one that it goes on from, and how fast its parts learn."""

from dataclasses import dataclass

from arcloom.parser.compiler.arrays import Floats
from arcloom.parser.features.spelling import LETTERS, VECTOR
from arcloom.parser.models.file import Model
from arcloom.parser.network.quantization import exact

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
