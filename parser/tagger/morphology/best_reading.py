"""Choosing the reading of a word with an analysis, and writing its lemma.

Known readings come first. Without one, the word's last part and its ending offer candidates.
"""

from typing import NamedTuple

from arcloom.parser.compiler.arrays import Bytes, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import LOWER, UPPER, in_case, put_character
from arcloom.parser.tagger.columns import UNCHANGED, Cells, Pairs
from arcloom.parser.tagger.constraints import EDIT, OTHER_CLASS, RANK, TAG, Masks, conflicts
from arcloom.parser.tagger.edits import MISFIT, NO_RULE, apply_edit, rule_for
from arcloom.parser.tagger.lemmas import AS_IT_IS, CAPITALISED, CAPITALS, SMALL
from arcloom.parser.tagger.morphology.lookup import (
    OF_GUESS,
    Found,
    Spelling,
    Tables,
    add_known,
    add_set,
    spell,
)
from arcloom.parser.tagger.morphology.record import ACRONYM, KEPT_INSIDE, LONGEST_ACRONYM
from arcloom.parser.tagger.morphology.verb_forms import AGREEMENTS

LONGEST_GUESS = 6
# A pair's `analyses` hold the number of an analysis times PER_ANALYSIS, plus that of an agreement,
# plus HAS_CAPITAL if the word has one inside its sentence.
HAS_CAPITAL = len(AGREEMENTS)
PER_ANALYSIS = 2 * HAS_CAPITAL
NO_TAG = NO_GUESS = -1
# The columns of `Rules.classes`. KIN has a bit for each class whose readings will do for a lemma,
# and CASES is the first of one column for each shape.
GUESS, IS_VERB, IS_AUXILIARY, KEEPS_CAPITAL, KIN, CASES = range(6)
# All in ranks. A rank of a known reading is about three times the frequency of the one below.
# A tagger knows little of a verb's rarer forms, so there its features count for less.
_PER_CONFLICT, _PER_CONFLICT_OF_VERB, _MOST_CONFLICTS, _OTHER_VERB = 6, 3, 3, 2
_FOR_KNOWN_VERB, _FOR_KNOWN_WORD, _FOR_KIN = 16, 3, 16
_PER_LETTER, _FOR_KNOWN_START = 2, 8
_SHORTEST_PART, _LONGEST_COMPOUND = 3, 64
_LOWEST = -(1 << 20)
_HYPHEN, _NEWLINE, _STOP, _SLASH, _AT, _NINE = b"-\n./@9"


class Rules(NamedTuple):
    """A morphology beside a model. `classes` has a row for each analysis, `cases` and
    `auxiliaries` an entry for each tag."""

    tables: Tables
    masks: Masks
    agreement_costs: IntRows
    classes: IntRows
    cases: Ints
    auxiliaries: Ints
    compounds: bool


class Scratch(NamedTuple):
    """Room for one word."""

    spelling: Spelling
    lemma: Ints
    candidates: IntRows
    others: IntRows


class Chosen(NamedTuple):
    """Each pair's lemma, and the tag by which its analysis is to be mended, or NO_TAG."""

    text: Bytes
    starts: Ints
    tags: Ints


# A score, an edit, a tag, and the place in the form from which on the edit applies.
_Reading = tuple[int, int, int, int]


@routine
def _best(rules: Rules, readings: IntRows, analysis: int, agreement: int) -> _Reading:
    """Of those with the analysis's UPOS."""
    highest, edit, tag = _LOWEST, 0, NO_TAG
    price = _PER_CONFLICT_OF_VERB if rules.classes[analysis, IS_VERB] else _PER_CONFLICT
    for row in range(len(readings)):
        reading_tag = readings[row, TAG]
        count = conflicts(rules.masks, reading_tag, analysis)
        cost = price * min(count, _MOST_CONFLICTS) + rules.agreement_costs[agreement, reading_tag]
        cost += _OTHER_VERB * (
            rules.auxiliaries[reading_tag] != rules.classes[analysis, IS_AUXILIARY]
        )
        if count < OTHER_CLASS and readings[row, RANK] - cost > highest:
            highest, edit, tag = readings[row, RANK] - cost, readings[row, EDIT], reading_tag
    return (int(highest), int(edit), int(tag), 0)


@routine
def _is_lemma(rules: Rules, word: Ints, analysis: int, room: IntRows) -> bool:
    for row in range(add_known(rules.tables, word, room, 0)):
        if not room[row, EDIT] and conflicts(rules.masks, room[row, TAG], analysis) < OTHER_CLASS:
            return True
    return False


@routine
def _of_kin(rules: Rules, readings: IntRows, analysis: int) -> int:
    """The edit of the first reading of a kindred class, as an adjective is to a noun."""
    for row in range(len(readings)):
        if (
            rules.masks.forbidden[readings[row, TAG], 0] & rules.classes[analysis, KIN]
            != (rules.classes[analysis, KIN])
        ):
            return int(readings[row, EDIT])
    return NO_RULE


@routine
def _is_groundless(scratch: Scratch, size: int, length: int) -> bool:
    """Whether the candidate leaves only a number of `1980er`, or changes the capitals of `XIVe`."""
    (form, lower), lemma, kept = scratch.spelling, scratch.lemma, 0
    while kept < min(size, length) and lemma[kept] == lower[kept]:
        kept += 1
    if kept == size:
        return False
    has_capital = kept > 0 and form[kept] != lower[kept] and form[size - 1] == lower[size - 1]
    return bool(has_capital or lemma[length - 1] <= _NINE)


@routine
def _by_ending(
    rules: Rules, scratch: Scratch, size: int, analysis: int, agreement: int
) -> _Reading:
    """Of two candidates, a known word beats an unknown one."""
    editor, lower, rows = rules.tables.editor, scratch.spelling.lower, scratch.candidates
    word_class, number = rules.classes[analysis, GUESS], NO_RULE
    begin = max(size - LONGEST_GUESS, 1)
    while word_class != NO_GUESS and number == NO_RULE and begin < size:
        number, begin = rule_for(editor, OF_GUESS, word_class, lower, begin, size), begin + 1
    count, bonus = add_set(rules.tables, number, 0, rows, 0), 0
    for row in range(count):
        if not row or rows[row, EDIT] != rows[row - 1, EDIT]:
            length = apply_edit(editor, rows[row, EDIT], lower, lower, size, scratch.lemma)
            bonus = 0
            if length == MISFIT or _is_groundless(scratch, size, length):
                bonus = _LOWEST
            elif _is_lemma(rules, scratch.lemma[:length], analysis, scratch.others):
                bonus = _FOR_KNOWN_VERB if rules.classes[analysis, IS_VERB] else _FOR_KNOWN_WORD
        rows[row, RANK] += bonus
    return _best(rules, rows[:count], analysis, agreement)


@routine
def _by_last_part(
    rules: Rules, scratch: Scratch, size: int, analysis: int, agreement: int
) -> _Reading:
    """The longest part that is a known word, and if possible one after a hyphen or a known word.
    The longer it is, the surer."""
    lower, rows, best = scratch.spelling.lower, scratch.candidates, (_LOWEST, 0, NO_TAG, 0)
    for offset in range(max(2, size - _LONGEST_COMPOUND), size - _SHORTEST_PART + 1):
        has_hyphen = lower[offset - 1] == _HYPHEN
        if has_hyphen or rules.compounds:
            count = add_known(rules.tables, lower[offset:size], rows, 0)
            _, edit, tag, _ = _best(rules, rows[:count], analysis, agreement)
            if tag != NO_TAG:
                score = _PER_LETTER * (size - offset + 1)
                if has_hyphen or add_known(rules.tables, lower[:offset], rows, 0):
                    return score + _FOR_KNOWN_START, edit, tag, offset
                if score > best[0]:
                    best = score, edit, tag, offset
    return best


@routine
def _shape(spelling: Spelling, size: int) -> int:
    capitals = 0
    for place in range(size):
        capitals += spelling.form[place] != spelling.lower[place]
    is_acronym = capitals > 1 and capitals >= size - 1 and size <= LONGEST_ACRONYM
    return ACRONYM if is_acronym else min(capitals, ACRONYM - 1)


@routine
def _may_inflect(spelling: Spelling, size: int, shape: int) -> bool:
    """The ending of an acronym, an address or a file's name is no inflection."""
    found = shape != ACRONYM or spelling.form[size - 1] == spelling.lower[size - 1]
    for code in spelling.lower[:size]:
        found &= code != _STOP and code != _SLASH and code != _AT
    return found


@routine
def _known_case(rules: Rules, tag: int, analysis: int, shape: int, has_capital: bool) -> int:
    """That of the reading, except for acronyms, and where the treebank keeps a word's capital."""
    case, usual = int(rules.cases[tag]), int(rules.classes[analysis, CASES + shape])
    if case == KEPT_INSIDE or (case == SMALL and rules.classes[analysis, KEEPS_CAPITAL]):
        return AS_IT_IS if has_capital and (shape == 1 or case == KEPT_INSIDE) else SMALL
    return AS_IT_IS if shape == ACRONYM and case == CAPITALISED and usual == AS_IT_IS else case


@routine
def write_lemma(
    tables: Tables,
    spelling: Spelling,
    size: int,
    edit: int,
    offset: int,
    case: int,
    lemma: Ints,
    text: Bytes,
    at: int,
) -> int:
    """Write a line in UTF-8, and give the position after it."""
    form, lower = spelling
    count = apply_edit(tables.editor, edit, form[offset:], lower[offset:], size - offset, lemma)
    kept = size if count == MISFIT else offset
    for place in range(kept + max(count, 0)):
        code = int(form[place] if place < kept else lemma[place - kept])
        if AS_IT_IS < case < KEPT_INSIDE:
            is_capital = case == CAPITALS or (case == CAPITALISED and place == 0)
            code = in_case(tables.editor.cases, UPPER if is_capital else LOWER, code)
        at = put_character(text, at, code)
    text[at] = _NEWLINE
    return at + 1


@kernel
def choose_readings(
    rules: Rules, types: Cells, found: Found, pairs: Pairs, scratch: Scratch, chosen: Chosen
) -> None:
    """A guess from an ending mends only a verb's features."""
    at = 0
    for pair in range(len(pairs.types)):
        word_type, chosen.tags[pair] = pairs.types[pair], NO_TAG
        if pairs.analyses[pair] == UNCHANGED:
            chosen.text[at] = _NEWLINE
            chosen.starts[pair + 1] = at = at + 1
            continue
        code = pairs.analyses[pair]
        analysis, agreement = code // PER_ANALYSIS, code % HAS_CAPITAL
        size = spell(rules.tables, types, word_type, scratch.spelling)
        known = found.readings[found.starts[word_type] : found.starts[word_type + 1]]
        _, edit, tag, offset = _best(rules, known, analysis, agreement)
        shape = _shape(scratch.spelling, size)
        case = int(rules.classes[analysis, CASES + shape])
        if tag != NO_TAG:
            has_capital = code % PER_ANALYSIS >= HAS_CAPITAL
            case = _known_case(rules, tag, analysis, shape, has_capital)
        elif _may_inflect(scratch.spelling, size, shape):
            score, edit, tag, _ = _by_ending(rules, scratch, size, analysis, agreement)
            tag = tag if rules.classes[analysis, IS_VERB] else NO_TAG
            if score < _FOR_KIN and _of_kin(rules, known, analysis) != NO_RULE:
                edit = _of_kin(rules, known, analysis)
            elif rules.classes[analysis, GUESS] != NO_GUESS:
                part = _by_last_part(rules, scratch, size, analysis, agreement)
                if part[0] > score:
                    _, edit, tag, offset = part
        is_unmet = rules.agreement_costs[agreement, len(rules.cases) + analysis] > 0
        if tag != NO_TAG and (is_unmet or conflicts(rules.masks, tag, analysis) > 0):
            chosen.tags[pair] = tag
        chosen.starts[pair + 1] = at = write_lemma(
            rules.tables, scratch.spelling, size, edit, offset, case, scratch.lemma, chosen.text, at
        )
