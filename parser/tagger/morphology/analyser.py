"""A morphology at work beside a model's tagger: it reviews analyses, and gives lemmas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Flags, Ints, ints
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.features.word_types import SLACK
from arcloom.parser.tagger.columns import (
    COLUMNS,
    UNCHANGED,
    Cells,
    Pairs,
    analysis_cells,
    bare_types,
    cells_of,
    pairs_of,
)
from arcloom.parser.tagger.constraints import RANK, SCORE_UNIT, Constraints
from arcloom.parser.tagger.edits import longest_growth
from arcloom.parser.tagger.lemmas import AS_IT_IS
from arcloom.parser.tagger.morphology.agreement import Parse, agreements_of, make_syntax
from arcloom.parser.tagger.morphology.best_reading import (
    HAS_CAPITAL,
    NO_GUESS,
    NO_TAG,
    PER_ANALYSIS,
    Chosen,
    Rules,
    Scratch,
    choose_readings,
)
from arcloom.parser.tagger.morphology.grammar import FINITE, Analysis, Grammar, word_class
from arcloom.parser.tagger.morphology.lookup import (
    MOST_READINGS,
    Found,
    Spelling,
    known_readings,
    longest_form,
    make_tables,
)
from arcloom.parser.tagger.morphology.record import CLASSES, SHAPES, VERBS, Morphology
from arcloom.parser.tagger.tagger import Choices

# A tagger is surer than it should be, above all against a finite verb: those odds count more.
_DOUBT_WEIGHTS = np.array([1.5, 2.5, 1.0, 2.5]) * SCORE_UNIT
_KIN = {
    "NOUN": ("ADJ",),
    "ADJ": ("DET",),
    "DET": ("ADJ", "PRON"),
    "PRON": ("ADJ", "DET"),
}


class Analysed(NamedTuple):
    """The distinct pairs of a type and one of the `analyses`, and a lemma for each."""

    pairs: Pairs
    analyses: Cells
    lemmas: Cells


class Analyser:
    """Threads may share it. `labels` are those of the model's decoder."""

    def __init__(
        self, morphology: Morphology, analyses: Sequence[Analysis], labels: Sequence[str] = ()
    ) -> None:
        record, self._count = morphology.record, len(analyses)
        self.tables, self._grammar = make_tables(morphology), Grammar(record.tags, analyses)
        rows = {
            upos: [
                CLASSES.index(word_class(upos)) if word_class(upos) in record.guessed else NO_GUESS,
                upos in VERBS,
                upos == "AUX",
                upos in record.keep_capitals,
                sum(1 << CLASSES.index(kin) for kin in _KIN.get(upos, ())),
                *record.cases.get(upos, [AS_IT_IS] * SHAPES),
            ]
            for upos in {upos for upos, _, _ in analyses}
        }
        self._rules = Rules(
            self.tables,
            self._grammar.masks,
            self._grammar.agreement_costs,
            np.array([rows[upos] for upos, _, _ in analyses], np.int32),
            ints(case for _, _, case in record.tags),
            ints(upos == "AUX" for upos, _, _ in record.tags),
            record.compounds,
        )
        doubts = {upos: list(_DOUBT_WEIGHTS * record.doubts.get(upos, 0)) for upos in rows}
        self._doubts = np.array(
            [[*doubts[upos], FINITE in feats] for upos, _, feats in analyses], np.int32
        )
        self._syntax = make_syntax(labels, analyses, record.imperative)
        self._cells, self._growth = analysis_cells(analyses), longest_growth(record.edits)

    def constraints(self, tokens: Tokens, found: Found) -> Constraints:
        """What the `known_readings` of some words' types allow the tagger."""
        has_capital, exclaims = np.empty((2, len(tokens.type_of)), np.bool_)
        _note_places(found, tokens.type_of, tokens.starts, has_capital, exclaims)
        masks = self._rules.masks
        return Constraints(found.starts, found.readings, masks, self._doubts, has_capital, exclaims)

    def agreements(self, parse: Parse) -> Ints:
        """For each word, the form that agrees with its clause."""
        spelling = Spelling(*np.empty((2, longest_form(parse.types)), np.int32))
        return agreements_of(self.tables, self._syntax, parse, spelling)

    def analysed(
        self, types: Cells, found: Found, choices: Choices, agreements: Ints | int
    ) -> Analysed:
        """Give each word that has an agreeing analysis its reading."""
        codes = choices.agreeing * PER_ANALYSIS + agreements
        codes += (choices.constraints.has_capital & choices.wanted) * np.int32(HAS_CAPITAL)
        pairs = pairs_of(choices.type_of, np.maximum(codes, UNCHANGED))
        chosen = self._chosen(types, found, pairs)
        numbers, cells = pairs.analyses // PER_ANALYSIS, self._cells
        if len(mending := np.flatnonzero(chosen.tags != NO_TAG)):
            keys = list(
                zip(pairs.analyses[mending].tolist(), chosen.tags[mending].tolist(), strict=True)
            )
            places = {key: place for place, key in enumerate(dict.fromkeys(keys), self._count)}
            numbers[mending] = [places[key] for key in keys]
            mended = self._grammar.mended
            added = [mended(code // PER_ANALYSIS, tag, code % HAS_CAPITAL) for code, tag in places]
            cells = cells.followed_by(analysis_cells(added))
        return Analysed(pairs._replace(analyses=numbers), cells, Cells(chosen.text, chosen.starts))

    def lemmas(
        self, forms: Sequence[str], analyses: Sequence[int], capitals: Sequence[bool]
    ) -> list[str]:
        """Those of words out of context, each with the number of its analysis, and whether it
        has a capital inside a sentence."""
        types, numbers = cells_of(bare_types(forms)), np.arange(len(forms), dtype=np.int32)
        pairs = Pairs(
            numbers, ints(analyses) * PER_ANALYSIS + ints(capitals) * HAS_CAPITAL, numbers
        )
        text, starts, _ = self._chosen(types, known_readings(self.tables, types), pairs)
        return text[: starts[-1]].tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1]

    def _chosen(self, types: Cells, found: Found, pairs: Pairs) -> Chosen:
        sizes = (types.starts[1::COLUMNS] - types.starts[:-1:COLUMNS])[pairs.types] + self._growth
        form, lower, lemma = np.empty((3, sizes.max(initial=0)), np.int32)
        rows = np.empty((2, MOST_READINGS, RANK + 1), np.int32)
        chosen = Chosen(
            np.empty(4 * sizes.sum() + SLACK, np.uint8),
            np.zeros(len(sizes) + 1, np.int32),
            np.empty(len(sizes), np.int32),
        )
        scratch = Scratch(Spelling(form, lower), lemma, rows[0], rows[1])
        choose_readings(self._rules, types, found, pairs, scratch, chosen)
        return chosen


@kernel
def _note_places(
    found: Found, type_of: Ints, starts: Ints, has_capital: Flags, exclaims: Flags
) -> None:
    """A capital says nothing at the start of a sentence, or after marks that open it."""
    for sentence in range(len(starts) - 1):
        is_inside, last = False, starts[sentence + 1] - 1
        for word in range(starts[sentence], last + 1):
            goes_on = word < last and not found.is_mark[type_of[word + 1]]
            exclaims[word] = goes_on and not is_inside and found.is_exclamation[type_of[last]]
            has_capital[word] = is_inside and found.has_capital[type_of[word]]
            is_inside |= not found.is_mark[type_of[word]]
