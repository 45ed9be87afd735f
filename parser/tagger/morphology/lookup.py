"""The readings of a form: each an edit that makes its lemma, a tag, and a rank.

A known stem has a paradigm, whose endings lead to readings. What no paradigm explains is an
exception for the whole word. Stems and words are kept only as hashes.
"""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Flags, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import LOWER, UPPER, code_points, get_characters, in_case
from arcloom.parser.features.vocabulary import mix
from arcloom.parser.tagger.columns import COLUMNS, Cells
from arcloom.parser.tagger.constraints import EDIT, RANK, TAG
from arcloom.parser.tagger.edits import (
    MOST_VALUES,
    Editor,
    key_of,
    make_editor,
    rule_for,
    rules_near,
    start_hash,
)
from arcloom.parser.tagger.morphology.record import Morphology

# Kinds of rule. A word or a stem may have several. A stem's value is a paradigm and a rank, and a
# subject's its place in SUBJECTS.
# The class of an ending is its paradigm, and that of a guess its UPOS.
OF_STEM, OF_ENDING, OF_WORD, OF_GUESS, OF_SUBJECT = range(5)
RANKS = 8
LONGEST_ENDING = 10
MOST_READINGS = 192
_APOSTROPHE, _CURLY_APOSTROPHE = ord("'"), ord("’")

_EXCLAMATION = ord("!")


class Tables(NamedTuple):
    """A morphology for kernels. Each of the `letters` is followed by the one that it reads as."""

    editor: Editor
    starts: Ints
    readings: IntRows
    letters: Ints


class Spelling(NamedTuple):
    """Room for a form as it is looked up: with its capitals, and in lower case."""

    form: Ints
    lower: Ints


class Found(NamedTuple):
    """Type `t` has the `readings` from `starts[t]` on."""

    starts: Ints
    readings: IntRows
    has_capital: Flags
    is_mark: Flags
    is_exclamation: Flags


def make_tables(morphology: Morphology) -> Tables:
    """Prepare a morphology for kernels."""
    record = morphology.record
    letters = code_points("".join(map("".join, record.letters.items())))
    editor = make_editor(morphology.rules, record.edits)
    return Tables(editor, morphology.starts, morphology.readings, letters)


def longest_form(types: Cells) -> int:
    """In bytes."""
    return int((types.starts[1::COLUMNS] - types.starts[:-1:COLUMNS]).max(initial=0))


def known_readings(tables: Tables, types: Cells) -> Found:
    """Those of the forms of some word types."""
    count, done = len(types.starts) // COLUMNS, 0
    spelling = Spelling(*np.empty((2, longest_form(types)), np.int32))
    rows = np.empty((4 * count + MOST_READINGS, RANK + 1), np.int32)
    found = Found(np.zeros(count + 1, np.int32), rows, *np.empty((3, count), np.bool_))
    while (done := _find(tables, types, done, spelling, found)) < count:
        found = found._replace(readings=np.concatenate([found.readings] * 2))
    return found


@routine
def spell(tables: Tables, types: Cells, word_type: int, spelling: Spelling) -> int:
    """Read a type's form, and count its characters."""
    cell, (form, lower) = word_type * COLUMNS, spelling
    size = get_characters(types.text, types.starts[cell], types.starts[cell + 1] - 1, form)
    for place in range(size):
        small = in_case(tables.editor.cases, LOWER, form[place])
        lower[place] = small
        if small > 0x7F:
            for letter in range(0, len(tables.letters), 2):
                if small == tables.letters[letter]:
                    lower[place] = other = tables.letters[letter + 1]
                    is_small = form[place] == small
                    form[place] = other if is_small else in_case(tables.editor.cases, UPPER, other)
            if small == _CURLY_APOSTROPHE:
                form[place] = lower[place] = _APOSTROPHE
    return size


@routine
def add_set(tables: Tables, number: int, rank: int, found: IntRows, count: int) -> int:
    """Add a set's readings after the first `count`, as far as there is room. Count them all."""
    if 0 <= number < len(tables.starts) - 1:
        for row in range(tables.starts[number], tables.starts[number + 1]):
            if count < MOST_READINGS:
                found[count, EDIT] = tables.readings[row, EDIT]
                found[count, TAG] = tables.readings[row, TAG]
                found[count, RANK] = tables.readings[row, RANK] + rank
                count += 1
    return count


@routine
def add_known(tables: Tables, lower: Ints, found: IntRows, count: int) -> int:
    """Add the readings of a form in lower case after the first `count`. Count them all."""
    editor, size = tables.editor, len(lower)
    word, stem = start_hash(OF_WORD, 0), start_hash(OF_STEM, 0)
    for code in lower:
        word = mix(word, code)
    key = key_of(word)
    for rule in rules_near(editor, key):
        if 0 <= rule ^ key < MOST_VALUES:
            count = add_set(tables, rule ^ key, 0, found, count)
    for cut in range(1, size + 1):
        stem = mix(stem, lower[cut - 1])
        if size - cut <= LONGEST_ENDING:
            key = key_of(stem)
            for rule in rules_near(editor, key):
                if 0 <= rule ^ key < MOST_VALUES:
                    number = rule_for(editor, OF_ENDING, (rule ^ key) // RANKS, lower, cut, size)
                    count = add_set(tables, number, (rule ^ key) % RANKS, found, count)
    return count


@kernel
def _find(tables: Tables, types: Cells, first: int, spelling: Spelling, found: Found) -> int:
    """Go on from the type `first` while there is room, and give the first that is left."""
    for word_type in range(first, len(found.is_mark)):
        start = found.starts[word_type]
        if start + MOST_READINGS > len(found.readings):
            return word_type
        size = spell(tables, types, word_type, spelling)
        count = add_known(tables, spelling.lower[:size], found.readings[start:], 0)
        found.starts[word_type + 1] = start + count
        letter = spelling.lower[0] if size else 0
        found.has_capital[word_type] = size > 0 and spelling.form[0] != letter
        found.is_mark[word_type] = in_case(tables.editor.cases, UPPER, letter) == letter
        found.is_exclamation[word_type] = letter == _EXCLAMATION
    return len(found.is_mark)
