"""A model made ready to run: from tokens to tags, lemmas and arcs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.errors import UsageError, log, unknown
from arcloom.convert.core.sentence import CONFIDENCE, Sentence, with_attribute, without_attributes
from arcloom.parser.compiler.arrays import FloatRows, Floats
from arcloom.parser.compiler.threads import lazy
from arcloom.parser.decoding.beam import WIDEST_BEAM, search_batch
from arcloom.parser.decoding.confidence import DOUBTS, chances, clues, hundredths, note_doubts
from arcloom.parser.decoding.constraints import Limits
from arcloom.parser.decoding.greedy import MOVES_PER_WORD, Arcs
from arcloom.parser.decoding.ud_rules import add_tag_bits
from arcloom.parser.engine.components import NO_TAGS, Core
from arcloom.parser.engine.given_arcs import Given
from arcloom.parser.engine.networks import retagged
from arcloom.parser.engine.outside_lemmas import borrows_lemmas
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.models.config import MULTIWORD, TREE
from arcloom.parser.models.file import Model
from arcloom.parser.network.contexts import SlotVectors
from arcloom.parser.spelling.known_words import KnownColumns
from arcloom.parser.spelling.lexicon import GivenLexicon, Lexicon, load_lexicon
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.respeller import Respeller
from arcloom.parser.tagger import columns
from arcloom.parser.tagger.constraints import NO_CONSTRAINTS
from arcloom.parser.tagger.morphology.agreement import Parse
from arcloom.parser.tagger.morphology.lookup import known_readings
from arcloom.parser.tagger.tagger import new_choices
from arcloom.parser.tokenizer.segmenter import Segmenter, Segments
from arcloom.parser.transitions import pseudo_projective

KEEP, FILL, REPLACE = TAG_MODES = ("keep", "fill", "replace")
# As KEEP and FILL, for tags of another tagset: the parser goes by the tagger's.
UNREAD, UNREAD_FILL = _UNREAD = ("keep, unread", "fill, unread")
NO_TOKENISER = (
    "this model has no tokeniser, so it cannot read plain text: give it tokenised or tagged text, "
    "or train it again with the task tokens"
)
_NO_MOVES = np.zeros(0, np.uint8)
_NO_RIVALS = np.zeros(0, np.int32)
_DIVISOR_WITH_ENCODER = 16


class Annotation(NamedTuple):
    """The words as they are to be written; their arcs, and the chance of each."""

    tokens: Tokens
    arcs: Arcs | None
    confidence: Floats | None = None


def check_options(beam: int, tags: str) -> None:
    """Refuse values that no model takes."""
    if not 1 <= beam <= WIDEST_BEAM:
        raise UsageError(f"the beam must be 1 to {WIDEST_BEAM} wide, not {beam}")
    if tags not in TAG_MODES:
        raise UsageError(unknown("way to treat tags", tags, TAG_MODES))


class Engine:
    """Threads may share it."""

    def __init__(
        self, model: Model, lexicon: Lexicon | None = None, core: Core | None = None
    ) -> None:
        self.model, self.lexicon = model, lexicon
        self.core = core = core or Core(model)
        self.vocabulary = core.vocabulary
        self.labels = core.labels
        self.pretrained = core.pretrained
        self.has_tree = TREE in model.description.tasks
        self.can_tag = bool(model.description.analyses) or "lemmas" in model.weights
        # The encoder takes so long that threads share the work evenly only in smaller chunks.
        self.chunk_divisor = _DIVISOR_WITH_ENCODER if self.pretrained else 1
        self._with_lexicon: Engine | None = None
        self._by_language, self._has_warned = dict[str, Engine](), False

    @lazy
    def segmenter(self) -> Segmenter | None:
        """None if the model reads no plain text."""
        # Its rules are slow to import, and tagged text needs none of them.
        from arcloom.parser.tagger.morphology.clitics import CliticCutter
        from arcloom.parser.tagger.morphology.readings import Lookup
        from arcloom.parser.tokenizer.prepared_text import Conventions, Preparer

        description = self.model.description
        if not description.has_segmenter:
            return None
        weights, edits = self.model.weights, description.multiword_edits
        conventions = Conventions(description.keeps_dots, MULTIWORD in description.tasks)
        strange = {mark for mark in self.core.stand_ins.marks if not mark.isascii()}
        cutter, clitics = None, self.writing.language.clitics
        if clitics.chains and (morphology := self.model.morphology) and self.core.analyser:
            cutter = CliticCutter(clitics, Lookup(morphology, self.core.analyser.tables))
        classes = weights["segmenter.classes"]
        preparer = Preparer(self.writing, classes, conventions, strange, self.lexicon, cutter)
        return Segmenter(
            self.core.embedding,
            weights,
            edits,
            preparer,
            self._respeller,
            self.pretrained if description.encoder_segments else None,
            description.config.segmenter_certainty,
            description.cuts_words,
            description.has_first_pass,
        )

    @property
    def writing(self) -> Writing:
        """The model's language, and how it reads like characters."""
        return self.core.writing

    @lazy
    def _respeller(self) -> Respeller:
        tags, stand_ins = {upos for upos, _, _ in self.core.analyses}, self.core.stand_ins
        has_lemmas = "lemmas" in self.model.weights
        known = KnownColumns(self.writing, stand_ins, tags, has_lemmas, self.lexicon)
        return Respeller(self.writing, stand_ins, known)

    def with_lexicon(self, given: GivenLexicon | Lexicon | None) -> "Engine":
        """An engine that shares this one's core. Without a lexicon, this one."""
        if given is None or (lexicon := load_lexicon(given)) is self.lexicon:
            return self
        if (other := self._with_lexicon) is None or other.lexicon is not lexicon:
            other = self._with_lexicon = Engine(self.model, lexicon, self.core)
        return other

    @property
    def language(self) -> str:
        """The code of the language that it parses."""
        return self.model.description.lemma_language or self.writing.code

    @property
    def follows_language(self) -> bool:
        """Whether it is for any language, and does better if it is told which."""
        description = self.model.description
        borrows = borrows_lemmas(description) and not description.lemma_language
        return bool(description.languages) or borrows

    def for_language(self, code: str) -> "Engine":
        """The same model as it parses one language, or with the empty code an unknown one."""
        if (engine := self._by_language.get(code)) is None:
            engine = self._by_language[code] = Engine(self.model.for_language(code))
        return engine

    def __reduce__(self) -> tuple[type["Engine"], tuple[Model, Lexicon | None]]:
        return Engine, (self.model, self.lexicon)

    def segment(self, text: str, by_lines: bool) -> Segments:
        """The tokens and sentences of a plain text."""
        if self.segmenter is None:
            raise UsageError(NO_TOKENISER)
        return self.segmenter.segment(text, by_lines)

    def check(self, tags: str, confidence: bool) -> None:
        """Refuse options that this model cannot follow."""
        if confidence and not self.has_tree:
            raise UsageError("this model has learned no trees, and so has no confidence in them")
        if confidence and not (self.model.description.calibration or self._has_warned):
            self._has_warned = True
            log.warning("this model's confidence is not calibrated: train it again, with dev data")
        if tags != KEEP and not self.can_tag:
            raise UsageError(f"--tags {tags} needs a tagger, and this model has none")

    def encode(
        self,
        tokens: Tokens,
        tags: str,
        decode: Callable[[Limits, SlotVectors], None],
        limits: Limits,
        arcs: Arcs | None = None,
    ) -> Tokens:
        """Hand the slot vectors to `decode`, batch by batch. Give the words with their columns.

        If `decode` fills some `arcs`, verbs are made to agree with their subjects in those.
        """
        if not len(tokens.type_of):
            return tokens
        cells = columns.cells_of(tokens.types)
        if tags == REPLACE:
            bare = columns.analysis_cells(NO_TAGS)
            tokens = retagged(tokens, cells, np.zeros_like(tokens.type_of), bare)
            cells = columns.cells_of(tokens.types)
        given = columns.tag_keys(cells)
        is_tagged, is_complete = columns.tagged_sentences(given, tokens.type_of, tokens.starts)
        wanted = np.ones_like(is_tagged) if tags == FILL else ~is_tagged
        seen, shown_cells, rivals = tokens, cells, _NO_RIVALS
        if respelled := self._respeller.words(tokens, cells, wanted & self.can_tag):
            shown, seen, rivals = respelled
            shown_cells, cells = columns.cells_of(shown.types), columns.cells_of(seen.types)
            given = columns.tag_keys(cells)
        core, is_tagging = self.core, self.can_tag and np.count_nonzero(wanted)
        constraints = NO_CONSTRAINTS
        if analyser := core.analyser if is_tagging else None:
            found = known_readings(analyser.tables, cells)
            constraints = analyser.constraints(seen, found)
        choices = new_choices(given, seen.type_of, wanted, rivals, constraints)

        def limited(encoded: SlotVectors) -> None:
            # The rules bind only tags of the model's own. A user's may be wrong.
            if is_tagging and len(limits.rules) and self.model.description.analyses:
                add_tag_bits(core.rulebook, encoded.words, choices.agreeing, is_tagged, limits.bits)
            decode(limits, encoded)

        core.network.run(seen, cells, is_complete, choices, limited)
        if not is_tagging:
            return tokens
        if not self.model.description.analyses:
            choices.agreeing[wanted] = 0
        words, lemmas = (choices.type_of, choices.agreeing), None
        if analyser:
            agreements = (
                analyser.agreements(Parse(cells, seen.starts, *words, *arcs[:2])) if arcs else 0
            )
            pairs, analyses, lemmas = analyser.analysed(cells, found, choices, agreements)
        else:
            pairs, analyses = columns.pairs_of(*words), core.analysis_cells
            lemmas = core.lemmatiser.lemmas(cells, pairs) if core.lemmatiser else None
            if core.outside_lemmas:
                lemmas = core.outside_lemmas.lemmas(cells, pairs, lemmas)
        lines = columns.rewritten(shown_cells, pairs, analyses, lemmas, keep_given=True)
        return Tokens(lines, pairs.pair_of, tokens.starts)

    def annotate(
        self,
        tokens: Tokens,
        beam: int = 1,
        tags: str = KEEP,
        confidence: bool = False,
        given: Given | None = None,
    ) -> Annotation:
        """Each word's columns, its head, and its label's place in `labels`."""
        if tags in _UNREAD:
            shown = self.annotate(tokens, 1, FILL if tags == UNREAD_FILL else KEEP).tokens
            return self.annotate(tokens, beam, REPLACE, confidence, given)._replace(tokens=shown)
        limits = self.core.limits(tokens, given)
        tagged, arcs, word_clues = self.analyse(tokens, beam, tags, confidence, limits)
        if not self.has_tree:
            return Annotation(tagged, None)
        odds = (
            None
            if word_clues is None
            else chances(word_clues, arcs.labels, self.model.description.calibration)
        )
        self.lower(tokens, arcs)
        if self.core.obliques:
            self.core.obliques.mend(tokens.starts, arcs.heads, arcs.labels, limits.bits)
        return Annotation(tagged, arcs, odds)

    def analyse(
        self, tokens: Tokens, beam: int, tags: str, confidence: bool, limits: Limits
    ) -> tuple[Tokens, Arcs, FloatRows | None]:
        """The columns, the arcs as they were decoded, and perhaps the clues to their confidence."""
        count = len(tokens.type_of)
        moves = np.empty(MOVES_PER_WORD * count, np.uint8) if confidence else _NO_MOVES
        arcs = Arcs(np.zeros(count, np.int32), np.zeros(count, np.int32), moves)
        doubts = np.zeros((count, DOUBTS), np.float32) if confidence else None

        def decode(limits: Limits, encoded: SlotVectors) -> None:
            search_batch(self.core.search, limits, encoded, arcs, beam)
            if doubts is not None:
                note_doubts(self.core.search, limits, encoded, arcs, doubts)

        tagged = self.encode(tokens, tags, decode, limits, arcs if self.has_tree else None)
        if doubts is None:
            return tagged, arcs, None
        keys = columns.tag_keys(columns.cells_of(tokens.types))
        is_complete = columns.tagged_sentences(keys, tokens.type_of, tokens.starts)[1]
        return (
            tagged,
            arcs,
            clues(doubts, arcs.heads, tokens.starts, is_complete & (tags != REPLACE)),
        )

    def lower(self, tokens: Tokens, arcs: Arcs) -> None:
        """Undo a pseudo-projective encoding in place, if the model has one."""
        if self.core.lowering is not None:
            pseudo_projective.decode(self.core.lowering, tokens.starts, arcs.heads, arcs.labels)

    def parse(
        self,
        sentences: list[Sentence],
        beam: int = 1,
        tags: str = KEEP,
        confidence: bool = False,
        keep_arcs: bool = False,
        given: Tokens | None = None,
    ) -> list[Sentence]:
        """Annotated copies of some sentences, whose tokens the caller may have `given`."""
        given = given or tokens_of(sentences)
        kept = self.core.keeper.given(sentences) if keep_arcs and self.has_tree else None
        tokens, arcs, odds = self.annotate(given, beam, tags, confidence, kept)
        # An enhanced graph belongs to the old tree.
        copies = list(map(Sentence.without_deps if arcs else Sentence.copy, sentences))
        words = [word for sentence in copies for word in sentence.words]
        if tokens is not given:
            lines = tokens.types.decode("utf-8", "surrogatepass").split("\n")
            rows = [line.split("\t")[1:] for line in lines]
            for word, number in zip(words, tokens.type_of.tolist(), strict=True):
                word.lemma, word.upos, word.xpos, word.feats = rows[number]
        if arcs is not None:
            for word, head, label in zip(
                words, arcs.heads.tolist(), arcs.labels.tolist(), strict=True
            ):
                word.head, word.deprel = head, self.labels[label]
        for word, share in (
            () if odds is None else zip(words, hundredths(odds).tolist(), strict=True)
        ):
            others = without_attributes(word.misc, CONFIDENCE)
            word.misc = with_attribute(others, CONFIDENCE, f"{share / 100:.2f}")
        for sentence, copy in zip(sentences, copies, strict=True):
            if kept and sentence:
                self.core.keeper.restore(sentence, copy)
        return copies
