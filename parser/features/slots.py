"""What the network may see of a state. A configuration picks from these slots by name.

`s0` and `s1` are the right and the left word that an arc would join, `s2` and `s3` lie below
them, and `b0` to `b3` are still to come. A word slot holds a word, whose vector the network
gives. A mark slot holds a small number, which has a vector of its own.
"""

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions.state import (
    COUNT,
    INNER,
    INNER_LABEL,
    LEFT,
    LENGTH,
    NEXT,
    NO_WORD,
    OUTER,
    OUTER_LABEL,
    RIGHT,
    ROOT,
    WORD,
)
from arcloom.parser.transitions.systems import focus

_CHILDREN = ("left", "left2", "right", "right2")
_AROUND_WORDS = (*_CHILDREN, "before", "after")
_AROUND_MARKS = (*(f"{child}.label" for child in _CHILDREN), "valency")
WORD_SLOTS = (
    *("s0", "s1", "s2", "s3", "b0", "b1", "b2", "b3"),
    *(f"{item}.{slot}" for item in ("s0", "s1") for slot in _AROUND_WORDS),
)
MARK_SLOTS = (
    *("distance", "gap"),
    *(f"{item}.{slot}" for item in ("s0", "s1") for slot in _AROUND_MARKS),
)
SLOTS = WORD_SLOTS + MARK_SLOTS
SLOT_COUNT = len(SLOTS)

_S0, _S1, _B0, _DISTANCE, _GAP = map(SLOTS.index, ("s0", "s1", "b0", "distance", "gap"))
_S0_WORDS, _S0_MARKS = SLOTS.index("s0.left"), SLOTS.index("s0.left.label")
_S1_WORDS, _S1_MARKS = SLOTS.index("s1.left"), SLOTS.index("s1.left.label")
_DEPTH = 4
_MOST_DEPENDENTS = 4
_EXACT_DISTANCES = 8
_DISTANCE_CLASSES = 12
_SMALL_MARKS = max((_MOST_DEPENDENTS + 1) ** 2, 2 * _DISTANCE_CLASSES)


def mark_values(labels: int) -> int:
    """How many values a mark slot can take."""
    return max(labels + 1, _SMALL_MARKS)


@routine
def _distance(left: int, right: int) -> int:
    """Short distances exactly, longer ones in three classes, those that swap reversed apart."""
    if left <= ROOT or right <= ROOT:
        return 0
    span = abs(right - left)
    size = min(span, _EXACT_DISTANCES) + (span > 10) + (span > 15) + (span > 25)
    return size if left < right else size + _DISTANCE_CLASSES


@routine
def _around(cells: IntRows, item: int, length: int, words: Ints, marks: Ints) -> None:
    """Fill in _AROUND_WORDS and _AROUND_MARKS for one item."""
    word = cells[item, WORD]
    words[0], words[1] = cells[item, LEFT + OUTER], cells[item, LEFT + INNER]
    words[2], words[3] = cells[item, RIGHT + OUTER], cells[item, RIGHT + INNER]
    words[4] = word - 1 if word > ROOT else NO_WORD
    words[5] = word + 1 if ROOT < word < length else NO_WORD
    marks[0], marks[1] = cells[item, LEFT + OUTER_LABEL] + 1, cells[item, LEFT + INNER_LABEL] + 1
    marks[2], marks[3] = cells[item, RIGHT + OUTER_LABEL] + 1, cells[item, RIGHT + INNER_LABEL] + 1
    lefts = min(cells[item, LEFT + COUNT], _MOST_DEPENDENTS)
    marks[4] = lefts * (_MOST_DEPENDENTS + 1) + min(cells[item, RIGHT + COUNT], _MOST_DEPENDENTS)


@routine
def fill_slots(cells: IntRows, state: int, values: Ints) -> None:
    """Put the value of every slot into `values`, in the order of SLOTS."""
    left, right, coming = focus(cells, state)
    length = cells[state, LENGTH]
    _around(cells, right, length, values[_S0_WORDS:], values[_S0_MARKS:])
    _around(cells, left, length, values[_S1_WORDS:], values[_S1_MARKS:])
    values[_S0] = cells[right, WORD]
    for depth in range(_DEPTH - 1):
        values[_S1 + depth], left = cells[left, WORD], cells[left, NEXT]
    for depth in range(_DEPTH):
        values[_B0 + depth], coming = cells[coming, WORD], cells[coming, NEXT]
    values[_DISTANCE] = _distance(values[_S1], values[_S0])
    values[_GAP] = _distance(values[_S0], values[_B0])
