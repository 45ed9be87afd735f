"""The words of multiword tokens: known ones from a table, others by an edit of their ending."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, Hashes, Ints, starts_of
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import get_characters, put_character
from arcloom.parser.tagger.columns import COLUMNS, Cells
from arcloom.parser.tagger.edits import (
    MISFIT,
    NO_RULE,
    Edit,
    Editor,
    apply_edit,
    longest_growth,
    make_editor,
    rule_for,
    to_lower,
)

# Kinds of rule. A rule's value is 0 for a token that is one word. Else it is twice the number of
# an edit, which puts tabs between the words, plus SURE, or DOUBTFUL if the context must decide.
OF_TOKEN, OF_ENDING = range(2)
ONE_WORD, SURE, DOUBTFUL = range(3)
LONGEST_ENDING = 8
_APOSTROPHE, _CURLY_APOSTROPHE = ord("'"), ord("’")


class Expansions(NamedTuple):
    """For each type of token, its words between tabs; nothing if it is one word."""

    text: Bytes
    starts: Ints
    is_doubtful: Flags

    def extended(self, words: list[str]) -> "Expansions":
        """With some more, which are sure."""
        added, size = [word.encode("utf-8", "surrogatepass") for word in words], self.starts[-1]
        return Expansions(
            np.concatenate([self.text[:size], np.frombuffer(b"".join(added), np.uint8)]),
            np.concatenate([self.starts[:-1], size + starts_of(map(len, added))]),
            np.pad(self.is_doubtful, (0, len(added))),
        )


class Expander:
    """Threads may share it."""

    def __init__(self, rules: Hashes, edits: Sequence[Edit]) -> None:
        self._editor, self._growth = make_editor(rules, edits), longest_growth(edits)

    def expansions(self, types: Cells) -> Expansions:
        """Those of the forms of some word types."""
        sizes = np.diff(types.starts)[::COLUMNS] + self._growth
        found = Expansions(
            np.empty(4 * sizes.sum(), np.uint8),
            np.zeros(len(sizes) + 1, np.int32),
            np.zeros(len(sizes), np.bool_),
        )
        room = np.empty((3, sizes.max(initial=0)), np.int32)
        _expand(self._editor, types, room[0], room[1], room[2], found)
        return found


@routine
def _rule(editor: Editor, lower: Ints, size: int) -> int:
    """That of the token, or else of its longest ending that has one."""
    value, begin = rule_for(editor, OF_TOKEN, 0, lower, 0, size), max(size - LONGEST_ENDING, 1)
    while value == NO_RULE and begin < size:
        value, begin = rule_for(editor, OF_ENDING, 0, lower, begin, size), begin + 1
    return value


@kernel
def _expand(
    editor: Editor, types: Cells, form: Ints, lower: Ints, words: Ints, found: Expansions
) -> None:
    written = 0
    for word_type in range(len(found.is_doubtful)):
        cell = word_type * COLUMNS
        size = get_characters(types.text, types.starts[cell], types.starts[cell + 1] - 1, form)
        to_lower(editor, form, size, lower)
        for place in range(size):
            lower[place] = _APOSTROPHE if form[place] == _CURLY_APOSTROPHE else lower[place]
        value = _rule(editor, lower, size)
        count = apply_edit(editor, (value - 1) >> 1, form, lower, size, words)
        if count != MISFIT:
            found.is_doubtful[word_type] = value % 2 == DOUBTFUL % 2
            for code in words[:count]:
                written = put_character(found.text, written, code)
        found.starts[word_type + 1] = written
