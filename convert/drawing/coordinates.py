"""Where the words and the ends of the arcs lie in a picture, row by row.

Each arc has a level of its own, and each of its ends a port of its own on its word. Its label
sits on it next to its dependent, in a gap between words that is kept free of upright lines.
An arc between two rows runs to the edge of each.
"""

import itertools
import math
from functools import partial
from typing import NamedTuple

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.drawing.canvas import MARGIN, PAGE_WIDTH, SMALL_SIZE, WORD_SIZE, text_width
from arcloom.convert.drawing.layout import levels, shown_tag

STOREY, CORNER, LINE = 21, 5, 16
_PORT, _GAP = 7, 12
# The room at the edge of a row for the number of the word that an arc leads to.
EDGE = 34


class Row(NamedTuple):
    """The words `first` to `last`, which stand under `base`. Arcs leave it at `left` and `right`.

    `levels` has that of each arc that touches the row, by its dependent.
    """

    first: int
    last: int
    base: float
    left: float
    right: float
    levels: dict[int, int]


class Placing:
    """`notes` go under some words. `centres` and `row_of` are by a word's number."""

    def __init__(self, sentence: Sentence, notes: dict[int, str], room: int = PAGE_WIDTH) -> None:
        self._words, self._notes, self._room = sentence.words, notes, room
        self._heads = [None, *(word.head for word in sentence)]
        self._ports: list[list[int]] = [[] for _ in self._heads]
        for word, head in enumerate(self._heads):
            for end in (word, head) if head is not None else ():
                self._ports[end].append(word)
        self.centres, self.row_of = [0.0] * len(self._heads), list[Row]()
        self.width, self.height = 0.0, 0.0
        steps = [0.0, 0.0, *map(self._step_to, range(2, len(self._heads)))]
        for first, last in self._rows(steps):
            self._add_row(first, last, steps)
        self.row_of.insert(0, self.row_of[0])
        self._offsets = {
            (arc, word): _PORT * (place - (len(arcs) - 1) / 2)
            for word, arcs in enumerate(self._ports[1:], 1)
            for place, arc in enumerate(sorted(arcs, key=partial(self._port_order, word)))
        }

    def port(self, dependent: int, word: int) -> float:
        """Where a dependent's arc meets one of its two words."""
        return self.centres[word] + self._offsets[dependent, word]

    def half_width(self, number: int) -> float:
        """That of a word with the texts under it."""
        word = self._words[number - 1]
        small = (
            shown_tag(word),
            str(number),
            self._notes.get(number, ""),
            word.deprel * (word.head == 0),
        )
        return (
            max(text_width(word.form, WORD_SIZE), *(text_width(t, SMALL_SIZE) for t in small)) / 2
        )

    def half_fan(self, number: int) -> float:
        """Half the width of a word's ports."""
        return _PORT * max(len(self._ports[number]) - 1, 0) / 2

    def label_width(self, number: int) -> float:
        """That of a word's label."""
        return text_width(self._words[number - 1].deprel, SMALL_SIZE) + 4

    def _label_room(self, number: int, side: int) -> float:
        """What a word's label takes of the gap on its left or its right."""
        head = self._heads[number]
        return self.label_width(number) if head and (head - number) * side > 0 else 0

    def _step_to(self, number: int) -> float:
        """From the centre of the word before."""
        before = number - 1
        label = max(self._label_room(before, 1), self._label_room(number, -1))
        by_label = self.half_fan(before) + label + 2 * CORNER + self.half_fan(number)
        return max(self.half_width(before) + _GAP + self.half_width(number), by_label)

    def _overhang(self, number: int, side: int) -> float:
        """From the centre of a row's first or last word to the picture's edge."""
        is_cut = 0 < number + side < len(self._heads)
        arcs = self.half_fan(number) + is_cut * (self._label_room(number, side) + 2 * CORNER + EDGE)
        # A root's label stands over its port, which may be off the word's centre.
        root = (self._heads[number] == 0) * (self.half_fan(number) + self.label_width(number) / 2)
        return max(self.half_width(number), arcs, root) + MARGIN

    def _rows(self, steps: list[float]) -> list[tuple[int, int]]:
        """As few as fit the page, and of like width."""
        sums, count = list(itertools.accumulate(steps)), len(self._words)

        def width(first: int, last: int) -> float:
            return self._overhang(first, -1) + sums[last] - sums[first] + self._overhang(last, 1)

        rows, first = [], 1
        while first <= count:
            remaining = math.ceil(width(first, count) / (self._room - 4 * EDGE))
            limit = min(self._room, width(first, count) / remaining + 4 * EDGE)
            last = count if width(first, count) <= self._room else first
            while last < count and width(first, last + 1) <= limit:
                last += 1
            rows.append((first, last))
            first = last + 1
        return rows

    def _add_row(self, first: int, last: int, steps: list[float]) -> None:
        self.centres[first] = self._overhang(first, -1)
        for number in range(first + 1, last + 1):
            self.centres[number] = self.centres[number - 1] + steps[number]
        arcs = sorted({arc for word in range(first, last + 1) for arc in self._ports[word]})
        between = [arc for arc in arcs if self._heads[arc]]
        spans = [(self._heads[arc] or 0, arc) for arc in between]
        clipped = [
            (min(max(a, first - 1), last + 1), min(max(b, first - 1), last + 1)) for a, b in spans
        ]
        level_of = dict(zip(between, levels(clipped), strict=True))
        top = max(level_of.values(), default=0) + (len(between) < len(arcs))
        level_of |= {arc: top for arc in arcs if arc not in level_of}
        base = self.height + MARGIN + STOREY * top + SMALL_SIZE
        width = self.centres[last] + self._overhang(last, 1)
        self.row_of += [Row(first, last, base, MARGIN + EDGE, width - MARGIN - EDGE, level_of)] * (
            last - first + 1
        )
        has_notes = any(number in self._notes for number in range(first, last + 1))
        self.width, self.height = max(self.width, width), base + LINE * (3 + has_notes)

    def _port_order(self, word: int, arc: int) -> tuple[int, int]:
        """Leftward arcs from low to high, then rightward ones from high to low: so they nest."""
        head, level = self._heads[arc] or 0, self.row_of[word].levels[arc]
        return (0, 0) if not head else (-1, level) if head + arc - word < word else (1, -level)
