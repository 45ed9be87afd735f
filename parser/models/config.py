"""Training settings. The presets are in `configs/presets`; docs/training.md explains each key."""

import os
import tomllib
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from msgspec import Meta, field, structs

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.io.settings import Settings, checked, read_table
from arcloom.parser.features.slots import SLOTS, WORD_SLOTS
from arcloom.parser.features.spelling import KINDS_BY_NAME
from arcloom.parser.transitions.systems import SYSTEMS

Size = Annotated[int, Meta(ge=1, le=4096)]
Positive = Annotated[int, Meta(ge=1)]
Rate = Annotated[float, Meta(ge=0, lt=1)]
Share = Annotated[float, Meta(ge=0, le=1)]

TOKENS, SENTENCES, MULTIWORD = "tokens", "sentences", "multiword"
TAG_TASKS = ("upos", "xpos", "feats")
LEMMAS, TREE = "lemmas", "tree"
DEFAULT_PRESET = "accurate"
TASKS = (TOKENS, SENTENCES, MULTIWORD, *TAG_TASKS, LEMMAS, TREE)
_FILES = (
    "vectors",
    "dictionary",
    "init",
    "teacher",
    "second_teacher",
    "teacher_rules",
    "unlabelled",
    "spacing",
    "language",
)


class Architecture(Settings, kw_only=True):
    """The settings that give the weights their shapes and their meaning."""

    embedding: Size = 96
    layers: Annotated[int, Meta(ge=0, le=8)] = 0
    lstm: Size = 128
    bottleneck: Annotated[int, Meta(ge=0, le=4096)] = 0
    hidden: Size = 128
    slots: list[str] = field(default_factory=lambda: ["s0", "s1", "s2", "b0"])
    tagger_hidden: Size = 128
    tagger_window: Annotated[int, Meta(ge=0, le=8)] = 2
    segmenter_lstm: Size = 64
    encoder: str = ""
    encoder_layers: Annotated[int, Meta(ge=0)] = 0


class Recipe(Architecture, kw_only=True):
    """With those that say what is learned, and how."""

    # What is learned
    tasks: list[str] = field(default_factory=lambda: list(TASKS))
    features: list[str] = field(default_factory=lambda: list(KINDS_BY_NAME))
    min_count: Positive = 2
    features_limit: Annotated[int, Meta(ge=0)] = 0
    vectors_limit: Positive = 100_000
    variants: dict[str, str] = field(default_factory=dict)
    trim_encoder: bool = False
    encoder_context: Literal["auto", "always"] = "auto"
    # The segmenter
    segmenter_epochs: Positive = 8
    segmenter_certainty: Annotated[float, Meta(ge=0, le=40)] = 0.0
    encoder_segments: Literal["auto", "always", "never"] = "auto"
    # Transitions
    system: str = "auto"
    oracle: Literal["lazy", "eager"] = "lazy"
    projectivize: Literal["auto", "lift", "pseudo"] = "auto"
    exploration: Share = 0.0
    # Learning
    encoder_dropout: Rate = 0.3
    epochs: Positive = 20
    min_updates: Annotated[int, Meta(ge=0)] = 0
    batch_words: Positive = 600
    learning_rate: Annotated[float, Meta(gt=0, le=1)] = 0.004
    weight_decay: Share = 0.01
    dropout: Rate = 0.2
    recurrent_dropout: Rate = 0.0
    word_dropout: Rate = 0.15
    rare_dropout: Annotated[float, Meta(ge=0)] = 0.0
    feature_dropout: Rate = 0.0
    column_dropout: Share = 0.2
    tag_dropout: Share = 0.45
    tag_noise: Share = 0.6
    capitals: Share = 0.0
    everyday: Share = 0.0
    tag_loss: Annotated[float, Meta(gt=0, le=100)] = 1.0
    averaging: Rate = 0.1
    head_loss: Annotated[float, Meta(ge=0, le=100)] = 0.0
    inherit: Literal["all", "network"] = "all"
    retention: Annotated[float, Meta(ge=0, le=1000)] = 60.0
    blend: Rate = 0.0
    teacher_copies: Positive = 2
    teacher_weight: Annotated[float, Meta(gt=0, le=1)] = 0.125
    held_out: Rate = 0.05
    seed: Annotated[int, Meta(ge=0, lt=2**32)] = 1


class Config(Recipe, kw_only=True):
    """With the files and the machine of one run.

    Every key has a default, so that a model saved before a key existed still opens.
    """

    vectors: str = ""
    dictionary: str = ""
    init: str = ""
    teacher: str = ""
    second_teacher: str = ""
    teacher_rules: str = ""
    unlabelled: str | list[str] = ""
    spacing: str = "default"
    language: str = ""
    work_folder: str = ""
    device: str = "cpu"
    precision: Literal["auto", "float32", "bfloat16"] = "auto"

    def __post_init__(self) -> None:
        for kind, names, valid in (
            ("task", self.tasks, TASKS),
            ("feature", self.features, KINDS_BY_NAME),
            ("slot", self.slots, SLOTS),
            ("system", [self.system], ["auto", *SYSTEMS]),
        ):
            for name in names:
                if name not in valid:
                    raise ValueError(unknown(kind, name, valid))
        for pair in self.variants.items():
            if (
                any(len(letter) != 1 or letter.isascii() for letter in pair)
                or pair[1] in self.variants
            ):
                raise ValueError(
                    "variants must pair single letters beyond ASCII, of which the second is no "
                    f"variant itself, not {pair[0]!r} and {pair[1]!r}"
                )
        if self.encoder and not 1 <= self.layers <= 4:
            raise ValueError(
                "an encoder needs a BiLSTM of 1 to 4 layers: start from the preset best"
            )
        if self.bottleneck and not (self.layers and self.bottleneck <= 2 * self.lstm):
            raise ValueError("a bottleneck needs a BiLSTM, and is at most twice its size lstm")
        if not self.tasks or not self.features or not self.word_slots:
            raise ValueError("at least one task, one feature and one word slot are needed")

    def to_pass_on(self) -> "Config":
        """As a model records them: with the names of files, but not where those lay."""

        def name(path: str) -> str:
            return os.path.basename(path.rstrip("/"))

        paths = {key: getattr(self, key) for key in _FILES}
        names = {k: name(v) if isinstance(v, str) else list(map(name, v)) for k, v in paths.items()}
        return structs.replace(self, work_folder="", **names)

    @property
    def width(self) -> int:
        """That of a word's vector, as the tagger and the parser get it."""
        return (self.bottleneck or 2 * self.lstm) if self.layers else self.embedding

    @property
    def word_slots(self) -> int:
        """How many of the slots hold words."""
        return sum(slot in WORD_SLOTS for slot in self.slots)


def load_config(name: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Config:
    """A preset or a user's file, with some keys changed.

    Whoever sets `epochs` gets exactly that many, whatever `min_updates` the file asks for.
    """
    table = read_table(name, "presets")
    config = checked(table, Config, name)
    if not changes:
        return config
    exact = {"min_updates": 0} if "epochs" in changes else {}
    return checked(table | exact | dict(changes), Config, "settings")


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` strings. A value that is not TOML is text, and needs no quotes."""
    changes = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise UsageError(f"a setting is written KEY=VALUE, not {assignment!r}")
        try:
            changes[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            changes[key] = text
    return changes
