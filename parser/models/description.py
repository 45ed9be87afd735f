"""All of a model that is not a tensor, and the tensors that it calls for."""

from collections.abc import Iterable
from typing import Any

import msgspec

from arcloom.convert.io.settings import shipped
from arcloom.parser.compiler.arrays import Shapes
from arcloom.parser.decoding.confidence import CLUES
from arcloom.parser.encoder import inputs
from arcloom.parser.encoder.record import EncoderRecord
from arcloom.parser.features.letter_variants import Variants
from arcloom.parser.features.slots import mark_values
from arcloom.parser.features.vocabulary import Vocabulary
from arcloom.parser.languages.facts import Language
from arcloom.parser.models.config import TASKS, TREE, Config
from arcloom.parser.network import lstm, scorer
from arcloom.parser.network.quantization import is_matrix, steps_of
from arcloom.parser.network.scorer import Layout, make_layout
from arcloom.parser.spelling.characters import TABLED
from arcloom.parser.tagger import tagger
from arcloom.parser.tagger.edits import Edit
from arcloom.parser.tagger.morphology.record import TABLES as MORPHOLOGY_TABLES
from arcloom.parser.tagger.morphology.record import Record
from arcloom.parser.tagger.tagger import MOST_ANALYSES
from arcloom.parser.tokenizer import network
from arcloom.parser.transitions.pseudo_projective import LIFTED
from arcloom.parser.transitions.systems import SYSTEMS

FORMAT_VERSION = 5
# The tensors that are rows of integers, with their types as safetensors names them.
TABLES = {
    "lemmas": "I64",
    "segmenter.multiword": "I64",
    "segmenter.cuts": "I8",
    "segmenter.ends": "I8",
    "segmenter.lexicon": "I32",
    "segmenter.classes": "U8",
    "languages.tag_bias": "F16",
    "languages.lemma_keys": "I32",
    "languages.lemma_values": "I32",
    "languages.multiword": "I64",
    **MORPHOLOGY_TABLES,
}


class LanguageRecord(msgspec.Struct, kw_only=True, frozen=True, omit_defaults=True):
    """What a multilingual model has for one language. Most fields are those of a `Description`.

    `analyses` has a line for each. `labels` numbers those of the model's that the language has.
    It has so many of the model's `lemma_rules` and `multiword_rules`, after those of the languages
    before it. Unless it `joins_words`, no word has a space. `scores` are those on its dev data.
    """

    analyses: str
    labels: list[int]
    lemma_edits: list[Edit] = []
    lemma_rules: int = 0
    multiword_edits: list[Edit] = []
    multiword_rules: int = 0
    outside_lemmas: list[str] = []
    context: str = ""
    keeps: list[str] = []
    keeps_dots: bool = True
    cuts_words: bool = True
    joins_words: bool = True
    words: int = 0
    scores: dict[str, float] = {}

    def analysis_list(self) -> list[tuple[str, str, str]]:
        """The `analyses`, each as its UPOS, XPOS and FEATS."""
        rows = (line.split("\t") for line in self.analyses.split("\n")[:-1])
        return [(upos, xpos, feats) for upos, xpos, feats in rows]


class Description(msgspec.Struct, kw_only=True, frozen=True):
    """A model without its weights. The defaults are what format 1 means by its silence.

    `groups` lists the labels, by number, of leftward, rightward and root arcs. `features` is
    the vocabulary, in which `joiner` stands for a space inside a word. `tasks` is what the model
    has learned, and `analyses` are the UPOS, XPOS and FEATS among which its tagger chooses.
    `calibration` has the weights of its confidence, `tables` the lengths of its TABLES.
    `language` is the code of a shipped file, unless the model brings its own `language_file`.
    `characters` counts the members of the classes of like characters in the training text, which
    `keeps_dots` if an abbreviation's dot is part of its token.
    Unless it `cuts_words`, the segmenter never cuts between a letter and a small one.
    The pretrained `encoder` also serves the segmenter if `encoder_segments`. If the segmenter
    `has_first_pass`, the encoder reads a text once, and else twice.
    A `morphology` gives the lemmas in place of the lemmatiser, and mends the features.
    A model without either takes those of its `lemma_language` from simplemma. One with a lemmatiser
    does so for the kinds of word in `outside_lemmas`.
    The encoder reads the `context` before each sentence, or before those of up to `context_words`.
    A multilingual model has a record for each of its `languages`, first that for an unknown one.
    Its tagger scores an analysis by the sum of its `tag_parts`.
    Its parses obey the rules of Universal Dependencies that it `keeps`.
    The model has learned from so many `words`, and expects to know the share `known_words` of
    those of a new text. `training` records the data and scores, for people.
    """

    format_version: int = FORMAT_VERSION
    config: Config
    single_root: bool
    labels: list[str]
    groups: tuple[list[int], list[int], list[int]]
    features: list[str]
    joiner: str = ""
    tasks: list[str] = msgspec.field(default_factory=lambda: [TREE])
    analyses: list[tuple[str, str, str]] = []
    lemma_edits: list[Edit] = []
    multiword_edits: list[Edit] = []
    calibration: list[float] = []
    tables: dict[str, int] = {}
    language: str = ""
    language_file: Language | None = None
    characters: dict[str, int] = {}
    keeps_dots: bool = True
    cuts_words: bool = True
    encoder: EncoderRecord | None = None
    encoder_segments: bool = False
    has_first_pass: bool = msgspec.field(default=False, name="drafts")
    morphology: Record | None = None
    lemma_language: str = ""
    outside_lemmas: list[str] = []
    context: str = ""
    context_words: int = 0
    languages: dict[str, LanguageRecord] = {}
    tag_parts: list[str] = []
    keeps: list[str] = []
    words: int = 0
    known_words: float | None = None
    training: dict[str, Any] = {}

    @property
    def has_network(self) -> bool:
        """Whether there is a tagger or a parser."""
        return TREE in self.tasks or bool(self.analyses)

    @property
    def has_segmenter(self) -> bool:
        """Whether the model reads plain text."""
        return "segmenter.cuts" in self.tables

    def vocabulary(self) -> Vocabulary:
        """The features, for looking them up."""
        return Vocabulary(self.features, Variants(self.config.variants))

    def layout(self) -> Layout:
        """The slots and outputs, for kernels."""
        return make_layout(self.config.slots, mark_values(len(self.labels)), list(self.groups))

    def shapes(self) -> Shapes:
        """The name and shape of every tensor of weights."""
        config = self.config
        shapes: Shapes = {"embeddings": (len(self.features), config.embedding)}
        sizes = config.embedding, config.lstm, config.layers, config.bottleneck
        shapes |= lstm.shapes("", *sizes)
        if self.encoder:
            shapes |= inputs.shapes(self.encoder.width, config.embedding, config.lstm)
        if self.analyses:
            window = 0 if config.layers else 2 * config.tagger_window + 1
            shapes |= tagger.shapes(len(self.analyses), config.width, window, config.tagger_hidden)
        if self.has_segmenter:
            encoder = self.encoder.width if self.encoder and self.encoder_segments else 0
            shapes |= network.shapes(config.embedding, config.segmenter_lstm, encoder)
        if TREE in self.tasks:
            shapes |= scorer.shapes(self.layout(), config.width, config.hidden)
        if count := len(self.languages):
            shapes["languages.parts"] = (len(self.tag_parts), config.width)
            shapes["languages.vectors"] = (
                count,
                config.embedding + (config.layers - 1) * config.width,
            )
            if self.has_segmenter:
                shapes["languages.segmenter"] = (count, config.embedding)
        return shapes

    def tensors(self) -> dict[str, tuple[str, list[int]]]:
        """The type and the shape of every tensor in the file."""
        found = {name: ("F16", list(shape)) for name, shape in self.shapes().items()}
        if self.format_version > 1:
            found["embeddings"] = ("I8", found["embeddings"][1])
            found["embedding_steps"] = ("I16", [len(self.features)])
            for name, shape in self.shapes().items():
                if is_matrix(name):
                    found |= {name: ("I8", [*shape]), steps_of(name): ("F16", [*shape[:-1]])}
        return found | {name: (TABLES[name], [size]) for name, size in self.tables.items()}

    def fault(self) -> str:
        """The first part that compiled code could not rely on, or the empty string."""
        labels, pseudo = self.labels, self.config.projectivize == "pseudo"
        cells = [*labels, *(cell for analysis in self.analyses for cell in analysis)]
        checks = {
            "format version": self.format_version >= 1,
            "system": self.config.system in SYSTEMS,
            "labels or tags": all(cells) and _lacks("\t\n\r", cells),
            "labels": not (pseudo and any(label[:1] == LIFTED for label in labels)),
            "label groups": all(g and min(g) >= 0 and max(g) < len(labels) for g in self.groups),
            "vocabulary": all(self.features) and _lacks("\n", self.features),
            "joiner": _lacks("\t\n", [self.joiner]),
            "tasks": set(self.tasks) <= set(TASKS) and len(self.analyses) <= MOST_ANALYSES,
            "lemma edits": _lacks("\t\n\r", map("".join, self.lemma_edits)),
            "multiword edits": all(
                _lacks("\n\r", edit)
                and not edit[1]
                and edit[3][-1:] != "\t"
                and "\t\t" not in edit[3]
                for edit in self.multiword_edits
            ),
            "calibration": len(self.calibration) in (0, CLUES + len(labels)),
            "language": bool(self.language_file) or self.language in ("", *shipped("languages")),
            "encoder": bool(self.encoder) == bool(self.config.encoder)
            and (self.encoder.is_sound() if self.encoder else not self.encoder_segments),
            "languages": not self.languages or ("" in self.languages and self.config.layers > 0),
            "tables": self._has_sound_tables(),
        }
        return next((part for part, sound in checks.items() if not sound), "")

    def _has_sound_tables(self) -> bool:
        tables = self.tables
        segmenter_tables = {name for name in TABLES if name.startswith("segmenter.")}
        if "segmenter.ends" not in tables:
            segmenter_tables.remove("segmenter.ends")
        expected = (segmenter_tables if self.has_segmenter else set()) | set(
            MORPHOLOGY_TABLES if self.morphology else ()
        )
        expected |= {name for name in TABLES if name.startswith("languages.") and self.languages}
        if set(tables) - {"lemmas"} != expected:
            return False
        return not self.has_segmenter or (
            tables["segmenter.classes"] == TABLED
            and all(
                tables.get(f"segmenter.{name}", 1).bit_count() == 1
                for name in ("cuts", "ends", "lexicon")
            )
        )


def _lacks(characters: str, texts: Iterable[str]) -> bool:
    joined = "".join(texts)
    return not any(character in joined for character in characters)
