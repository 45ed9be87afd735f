"""A dependency tree as a picture."""

from collections.abc import Set
from html import escape

from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.drawing.canvas import (
    CROSSING,
    DOUBT,
    GREY,
    INK,
    PAGE_WIDTH,
    SMALL_SIZE,
    WORD_SIZE,
    WRONG,
    Picture,
    text,
)
from arcloom.convert.drawing.coordinates import CORNER, EDGE, LINE, STOREY, Placing
from arcloom.convert.drawing.layout import correction, crossing_words, doubt_of, mistakes, shown_tag
from arcloom.convert.drawing.printable import printable, runs_right_to_left

_LIT = "#ffe066"


def draw_arcs(
    sentence: Sentence,
    gold: Sentence | None = None,
    room: int = PAGE_WIDTH,
    lit: Set[int] = frozenset(),
) -> Picture:
    """Crossing arcs are orange and thick, and doubtful ones dotted. Against `gold`, wrong arcs and
    labels are red. A sentence that runs from right to left is mirrored.
    The words `lit` are yellow."""
    return _Drawing(sentence, gold, room, lit).picture() if sentence.words else Picture("", 1, 1)


class _Drawing:
    def __init__(self, sentence: Sentence, gold: Sentence | None, room: int, lit: Set[int]) -> None:
        self._lit = lit
        self._words, self._wrong = sentence.words, mistakes(sentence, gold)
        self._notes = {n: correction(n, gold) for n in self._wrong} if gold else {}
        self._crossing = crossing_words(sentence)
        self._placing = Placing(sentence, self._notes, room)
        self._is_mirrored = runs_right_to_left(word.form for word in sentence)

    def picture(self) -> Picture:
        numbers = range(1, len(self._words) + 1)
        arcs = (self._arc(n) for n in numbers if self._words[n - 1].head is not None)
        return Picture(
            "".join([*arcs, *map(self._word, numbers)]), self._placing.width, self._placing.height
        )

    def _x(self, x: float) -> float:
        return self._placing.width - x if self._is_mirrored else x

    def _leg(self, dependent: int, word: int, side: int, foot: float) -> tuple[str, float]:
        """The line from a word's port up and round its corner, towards one side; and its level."""
        row, x = self._placing.row_of[word], self._placing.port(dependent, word)
        y = row.base - STOREY * row.levels[dependent]
        start, turned = self._x(x), self._x(x + side * CORNER)
        return f"M{start:.1f} {row.base - foot}V{y + CORNER}Q{start:.1f} {y} {turned:.1f} {y}", y

    def _line(self, number: int, head: int, colour: str) -> tuple[str, float, float, str]:
        """An arc's path, the place of its label, and the numbers where it leaves a row."""
        placing, side = self._placing, 1 if head > number else -1
        path, y = self._leg(number, number, side, foot=5)
        near = placing.centres[number] + side * (placing.half_fan(number) + CORNER)
        far = near + side * placing.label_width(number)
        path += f"H{self._x(near):.1f}M{self._x(far):.1f} {y}"
        from_head, head_y = self._leg(number, head, -side, foot=0)
        word_row, other, marks = placing.row_of[number], placing.row_of[head], ""
        if word_row is other:
            path += f"H{self._x(placing.port(number, head) - side * CORNER):.1f}{from_head}"
        else:
            edges = (word_row.right, other.left) if side > 0 else (word_row.left, other.right)
            path += f"H{self._x(edges[0]):.1f}{from_head}H{self._x(edges[1]):.1f}"
            for edge, way, level, word in (
                (edges[0], side, y, head),
                (edges[1], -side, head_y, number),
            ):
                marks += text(
                    str(word), self._x(edge + way * EDGE / 2), level + 4, SMALL_SIZE, colour, "far"
                )
        return path, self._x((near + far) / 2), y + 4, marks

    def _arc(self, number: int) -> str:
        word, row = self._words[number - 1], self._placing.row_of[number]
        wrong_head, wrong_label = self._wrong.get(number, (False, False))
        is_crossing, doubt = number in self._crossing, doubt_of(word)
        usual = CROSSING if is_crossing else GREY if doubt is None else DOUBT
        colour, end = WRONG if wrong_head else usual, self._x(self._placing.port(number, number))
        y = row.base - STOREY * row.levels[number]
        path, label_x, label_y, marks = f"M{end:.1f} {y + 3}V{row.base - 5}", end, y, ""
        if word.head:
            path, label_x, label_y, marks = self._line(number, word.head, colour)
        flags = {"crossing": is_crossing, "wrong-head": wrong_head, "wrong-label": wrong_label}
        flags["doubtful"] = doubt is not None
        kinds = " ".join(["arc", *(name for name, applies in flags.items() if applies)])
        label = "" if word.deprel == BLANK else word.deprel
        pattern = "4 2" if wrong_head else "" if doubt is None else "1.5 2.5"
        dashes = pattern and f' stroke-dasharray="{pattern}"'
        return (
            f'<g class="{kinds}" data-word="{number}" data-head="{word.head}">'
            f'<path class="line" d="{path}" fill="none" stroke="{colour}" '
            f'stroke-width="{2.2 if is_crossing else 1.1}"{dashes}/>'
            f'<path class="tip" d="M{end:.1f} {row.base}l-3 -6h6z" fill="{colour}"/>'
            + text(label, label_x, label_y, SMALL_SIZE, WRONG if wrong_label else usual, "label")
            + f"{marks}</g>"
        )

    def _word(self, number: int) -> str:
        word, base = self._words[number - 1], self._placing.row_of[number].base
        x = self._x(self._placing.centres[number])
        y = base + LINE
        half = self._placing.half_width(number) + 3
        columns = {"lemma": word.lemma, "UPOS": word.upos, "XPOS": word.xpos, "FEATS": word.feats}
        columns["confidence"] = BLANK if word.confidence is None else f"{word.confidence:.2f}"
        given = (f"{name} {value}" for name, value in columns.items() if value != BLANK)
        details = "&#10;".join(
            escape(printable(piece)) for piece in (f"{number} {word.form}", *given)
        )
        note, tag = self._notes.get(number), "" if word.tag == BLANK else shown_tag(word)
        return (
            f'<g class="word" data-word="{number}" data-head="{word.head}" tabindex="0">'
            f"<title>{details}</title>"
            f'<rect x="{x - half:.1f}" y="{base + 1}" width="{2 * half:.1f}" '
            f'height="{3 * LINE - 2}" rx="4" fill="{_LIT if number in self._lit else "white"}"/>'
            f"{text(word.form, x, y, WORD_SIZE, INK, 'form', self._is_mirrored)}"
            f"{text(tag, x, y + LINE - 1, SMALL_SIZE, GREY, 'tag')}"
            f"{text(str(number), x, y + 2 * LINE - 4, SMALL_SIZE - 2, GREY, 'number')}"
            f"{text(note, x, y + 3 * LINE - 6, SMALL_SIZE, WRONG, 'note') if note else ''}</g>"
        )
