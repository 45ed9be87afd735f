"""Lemmas: from a table by form and tags, or else by the edit that the form's ending calls for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, Hashes, Ints, ints, starts_of
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import (
    LOWER,
    UPPER,
    code_points,
    get_characters,
    in_case,
    lowered,
    put_character,
)
from arcloom.parser.features.word_types import SLACK
from arcloom.parser.tagger.columns import COLUMNS, UNCHANGED, Cells, Pairs
from arcloom.parser.tagger.edits import (
    MISFIT,
    MOST_EDITS,
    NO_RULE,
    Edit,
    Editor,
    apply_edit,
    longest_growth,
    make_editor,
    rule_for,
    to_lower,
)
from arcloom.parser.tagger.hangul import MOST_LETTERS, compose, decompose

# Kinds of rule. Edits and cases go by: the very form and its analysis; the form in lower case and
# its part of speech; its ending or its shape, and its analysis. An ending may have a second edit.
# KNOWN lists the lemmas of each part of speech, and the first morphemes of those that list several.
# EDIT_OF_PART has the edits that remove an ending, by part of speech and rank, with Korean in
# letters. Its value is higher by MOST_EDITS if the edit is too rare to guess by.
EDIT_OF_FORM, EDIT_OF_WORD, EDIT_OF_ENDING, OTHER_EDIT_OF_ENDING = range(4)
CASE_OF_FORM, CASE_OF_WORD, CASE_OF_SHAPE, KNOWN, EDIT_OF_PART = range(4, 9)
AS_IT_IS, SMALL, CAPITALISED, CAPITALS = range(4)
# A form's shape is its number of capitals, up to two.
SHAPES = 3
LONGEST_ENDING, LONGEST_REMOVED, RANKS = 5, 16, 6
MORPHEME_MARK = "+"
# No inflection is so much shorter than its lemma.
_MOST_APPENDED = 4
_NO_EDIT = ("", "", "", "")
_NEWLINE, _MARK = ord("\n"), ord(MORPHEME_MARK)


class _Scratch(NamedTuple):
    form: Ints
    lower: Ints
    lemma: Ints
    letters: Ints


def parts_of_speech(analyses: Sequence[tuple[str, str, str]]) -> Ints:
    """A number for each analysis, shared by those with its UPOS, or without one its XPOS."""
    numbers: dict[str, int] = {}
    return ints(numbers.setdefault(x if u == "_" else u, len(numbers)) for u, x, _ in analyses)


def _is_general(edit: Edit) -> bool:
    """Whether an ending is grounds for an edit. One that spells out `Sept` fits no other word."""
    return bool(edit[2]) or len(edit[3]) <= _MOST_APPENDED or MORPHEME_MARK in edit[3]


class Lemmatiser:
    """Threads may share it.

    Models up to format 3 learned edits from single words, such as the rest of an e-mail address
    from the name at its start. Those never apply by ending, and no edit adds an address.
    """

    def __init__(
        self, rules: Hashes, edits: Sequence[Edit], analyses: Sequence[tuple[str, str, str]]
    ) -> None:
        edits = [_NO_EDIT if "@" in edit[1] + edit[3] else edit for edit in edits]
        self._editor, self._growth = make_editor(rules, edits), longest_growth(edits)
        self._parts = parts_of_speech(analyses)
        self._is_general = np.array([*map(_is_general, edits)], np.bool_)

    def lemmas(self, types: Cells, pairs: Pairs) -> Cells:
        """A cell for each pair of a word type and an analysis."""
        sizes = np.diff(types.starts)[::COLUMNS][pairs.types] + self._growth
        scratch = _Scratch(*np.empty((4, 2 * MOST_LETTERS * sizes.max(initial=0)), np.int32))
        text = np.empty(4 * sizes.sum() + SLACK, np.uint8)
        starts = np.zeros(len(sizes) + 1, np.int32)
        _lemmatise(self._editor, self._is_general, self._parts, types, pairs, scratch, text, starts)
        return Cells(text, starts)

    def knows(self, lemmas: Sequence[str], analyses: Ints) -> Flags:
        """Whether the treebank had each lemma, with the part of speech of an analysis."""
        known, text = np.zeros(len(lemmas), np.bool_), code_points(lowered("".join(lemmas)))
        _look_up(self._editor, self._parts[analyses], text, starts_of(map(len, lemmas)), known)
        return known


@kernel
def _look_up(editor: Editor, parts: Ints, text: Ints, starts: Ints, known: Flags) -> None:
    for lemma in range(len(known)):
        rule = rule_for(editor, KNOWN, parts[lemma], text, starts[lemma], starts[lemma + 1])
        known[lemma] = rule != NO_RULE


@routine
def _is_known(editor: Editor, part: int, lemma: Ints, size: int) -> bool:
    """Whether a lemma is, or its first morpheme."""
    stop = 1
    while stop < size and lemma[stop] != _MARK:
        stop += 1
    if stop < size and rule_for(editor, KNOWN, part, lemma, 0, stop) != NO_RULE:
        return True
    return rule_for(editor, KNOWN, part, lemma, 0, size) != NO_RULE


@routine
def _by_analysis(
    editor: Editor, is_general: Flags, analysis: int, part: int, scratch: _Scratch, size: int
) -> tuple[int, bool]:
    """The word's own edit. Or, of the edits for its endings, the first that gives a known lemma,
    or the first. With it, whether it is sure."""
    form, lower, lemma, _ = scratch
    edit = rule_for(editor, EDIT_OF_FORM, analysis, form, 0, size)
    if edit == NO_RULE:
        edit = rule_for(editor, EDIT_OF_WORD, part, lower, 0, size)
    if edit != NO_RULE:
        return edit, True
    for trial in range(2 * max(size - LONGEST_ENDING, 0), 2 * size + 2):
        found = rule_for(editor, EDIT_OF_ENDING + trial % 2, analysis, lower, trial // 2, size)
        count = apply_edit(editor, found, lower, lower, size, lemma)
        if count != MISFIT and is_general[found]:
            if _is_known(editor, part, lemma, count):
                return found, True
            edit = found if edit == NO_RULE else edit
    return edit, False


@routine
def _by_part(editor: Editor, part: int, scratch: _Scratch, size: int, may_guess: bool) -> int:
    """Of the edits for the word's part of speech, the first that gives a known lemma, or perhaps
    the first common one."""
    _, lower, lemma, letters = scratch
    count, guess = decompose(lower, size, letters), NO_RULE
    for begin in range(max(count - LONGEST_REMOVED, 1), count + 1):
        for rank in range(RANKS):
            value = rule_for(editor, EDIT_OF_PART, RANKS * part + rank, letters, begin, count)
            if value == NO_RULE:
                break
            edit = value % MOST_EDITS
            length = compose(lemma, apply_edit(editor, edit, letters, letters, count, lemma))
            if length != MISFIT and _is_known(editor, part, lemma, length):
                return edit
            if length != MISFIT and may_guess and guess == NO_RULE and value == edit:
                guess = edit
    return guess


@routine
def _lemma(
    editor: Editor, is_general: Flags, analysis: int, part: int, scratch: _Scratch, size: int
) -> int:
    """Write it, as yet with the form's capitals. Give its size, or MISFIT."""
    form, lower, lemma, letters = scratch
    edit, is_sure = _by_analysis(editor, is_general, analysis, part, scratch, size)
    other = NO_RULE if is_sure else _by_part(editor, part, scratch, size, edit == NO_RULE)
    if other == NO_RULE:
        return apply_edit(editor, edit, form, lower, size, lemma)
    written = letters[len(letters) // 2 :]
    count = decompose(form, size, written)
    return compose(lemma, apply_edit(editor, other, written, letters, count, lemma))


@routine
def _case(editor: Editor, analysis: int, part: int, scratch: _Scratch, size: int) -> int:
    case = rule_for(editor, CASE_OF_FORM, analysis, scratch.form, 0, size)
    if case == NO_RULE:
        case = rule_for(editor, CASE_OF_WORD, part, scratch.lower, 0, size)
    if case == NO_RULE:
        capitals = 0
        for place in range(size):
            capitals += scratch.form[place] != scratch.lower[place]
        shape = SHAPES * analysis + min(capitals, SHAPES - 1)
        case = rule_for(editor, CASE_OF_SHAPE, shape, scratch.form, 0, 0)
    return case


@kernel
def _lemmatise(
    editor: Editor,
    is_general: Flags,
    parts: Ints,
    types: Cells,
    pairs: Pairs,
    scratch: _Scratch,
    text: Bytes,
    starts: Ints,
) -> None:
    form, lower, lemma, _ = scratch
    written = 0
    for pair in range(len(pairs.types)):
        analysis, cell = pairs.analyses[pair], pairs.types[pair] * COLUMNS
        if analysis != UNCHANGED:
            size = get_characters(types.text, types.starts[cell], types.starts[cell + 1] - 1, form)
            to_lower(editor, form, size, lower)
            count = _lemma(editor, is_general, analysis, parts[analysis], scratch, size)
            case = _case(editor, analysis, parts[analysis], scratch, size)
            for place in range(size if count == MISFIT else count):
                code = int(form[place] if count == MISFIT else lemma[place])
                if case > AS_IT_IS:
                    is_capital = case == CAPITALS or (case == CAPITALISED and place == 0)
                    code = in_case(editor.cases, UPPER if is_capital else LOWER, code)
                written = put_character(text, written, code)
        text[written] = _NEWLINE
        starts[pair + 1] = written = written + 1
