"""A dependency tree as a picture.

Each arc has a level of its own, and each of its ends a port of its own on its word. Its label
sits on it next to its dependent, in a gap between words that is kept free of upright lines.
"""

from functools import partial
from html import escape

from arcloom.convert.drawing.canvas import (
    CROSSING,
    GREY,
    INK,
    MARGIN,
    SMALL_SIZE,
    WORD_SIZE,
    WRONG,
    Picture,
    text,
    text_width,
)
from arcloom.convert.drawing.layout import Arc, arrange, correction, mistakes
from arcloom.convert.drawing.text import printable
from arcloom.convert.sentence import BLANK, Sentence

_STOREY, _PORT, _CORNER, _GAP, _LINE = 21, 7, 5, 12, 16


def draw_arcs(sentence: Sentence, gold: Sentence | None = None) -> Picture:
    """Crossing arcs are orange and thick. Against `gold`, wrong arcs and labels are red."""
    return _Drawing(sentence, gold).picture()


class _Drawing:
    def __init__(self, sentence: Sentence, gold: Sentence | None) -> None:
        self._words, self._wrong = sentence.words, mistakes(sentence, gold)
        self._notes = {n: correction(n, gold) for n in self._wrong} if gold else {}
        self._arcs = arrange(sentence)
        top = max((arc.level for arc in self._arcs), default=0) + 1
        self._arcs += [
            Arc(0, n, top, False) for n, word in enumerate(sentence, 1) if word.head == 0
        ]
        self._base = MARGIN + _STOREY * top + SMALL_SIZE
        self._ports: list[list[Arc]] = [[] for _ in range(len(sentence) + 1)]
        for arc in self._arcs:
            for end in filter(None, (arc.head, arc.dependent)):
                self._ports[end].append(arc)
        self._offset = {}
        for number, arcs in enumerate(self._ports):
            # Leftward arcs from low to high, then rightward ones from high to low: so they nest.
            arcs.sort(key=partial(_port_order, number))
            for place, arc in enumerate(arcs):
                self._offset[arc, number] = _PORT * (place - (len(arcs) - 1) / 2)
        self._centres = self._place_words()

    def _half_width(self, number: int) -> float:
        word = self._words[number - 1]
        small = (word.tag, self._notes.get(number, ""), word.deprel if word.head == 0 else "")
        return (
            max(text_width(word.form, WORD_SIZE), *(text_width(t, SMALL_SIZE) for t in small)) / 2
        )

    def _half_fan(self, number: int) -> float:
        return _PORT * max(len(self._ports[number]) - 1, 0) / 2

    def _label_width(self, number: int) -> float:
        return text_width(self._words[number - 1].deprel, SMALL_SIZE) + 4

    def _place_words(self) -> list[float]:
        centres = [0.0]
        for number, word in enumerate(self._words, 1):
            if number == 1:
                centres.append(MARGIN + max(self._half_width(1), self._half_fan(1)))
                continue
            previous = number - 1
            labels = [
                self._label_width(previous)
                if (self._words[previous - 1].head or 0) > previous
                else 0,
                self._label_width(number) if 0 < (word.head or 0) < number else 0,
            ]
            by_words = self._half_width(previous) + _GAP + self._half_width(number)
            by_label = self._half_fan(previous) + max(labels) + 2 * _CORNER + self._half_fan(number)
            centres.append(centres[-1] + max(by_words, by_label))
        return centres

    def picture(self) -> Picture:
        last = len(self._words)
        if not last:
            return Picture("", 1, 1)
        body = "".join([*map(self._arc, self._arcs), *map(self._word, range(1, last + 1))])
        width = self._centres[-1] + max(self._half_width(last), self._half_fan(last)) + MARGIN
        return Picture(body, width, self._base + _LINE * (2 + bool(self._notes)) + MARGIN)

    def _arc(self, arc: Arc) -> str:
        wrong_head, wrong_label = self._wrong.get(arc.dependent, (False, False))
        colour = WRONG if wrong_head else CROSSING if arc.is_crossing else GREY
        base, y = self._base, self._base - _STOREY * arc.level
        end = self._centres[arc.dependent] + self._offset[arc, arc.dependent]
        path, label_x, label_y = f"M{end:.1f} {y + 3}", end, y
        if arc.head:
            start = self._centres[arc.head] + self._offset[arc, arc.head]
            turn, width = _CORNER if end > start else -_CORNER, self._label_width(arc.dependent)
            reach = self._half_fan(arc.dependent) + _CORNER + width / 2
            label_x = self._centres[arc.dependent] - (reach if turn > 0 else -reach)
            label_y, gap = y + 4, width / 2 if turn > 0 else -width / 2
            path = (
                f"M{start:.1f} {base}V{y + _CORNER}q0 {-_CORNER} {turn} {-_CORNER}"
                f"H{label_x - gap:.1f}M{label_x + gap:.1f} {y}"
                f"H{end - turn:.1f}q{turn} 0 {turn} {_CORNER}"
            )
        flags = {"crossing": arc.is_crossing, "wrong-head": wrong_head, "wrong-label": wrong_label}
        kinds = " ".join(["arc", *(name for name, applies in flags.items() if applies)])
        label = self._words[arc.dependent - 1].deprel
        label = "" if label == BLANK else label
        label_colour = WRONG if wrong_label else CROSSING if arc.is_crossing else GREY
        dashes = ' stroke-dasharray="4 2"' if wrong_head else ""
        return (
            f'<g class="{kinds}" data-word="{arc.dependent}" data-head="{arc.head}">'
            f'<path class="line" d="{path}V{base - 5}" fill="none" stroke="{colour}" '
            f'stroke-width="{2.2 if arc.is_crossing else 1.1}"{dashes}/>'
            f'<path class="tip" d="M{end:.1f} {base}l-3 -6h6z" fill="{colour}"/>'
            f"{text(label, label_x, label_y, SMALL_SIZE, label_colour, 'label')}</g>"
        )

    def _word(self, number: int) -> str:
        word, x, y = self._words[number - 1], self._centres[number], self._base + _LINE
        details = " ".join(
            c for c in (str(number), word.lemma, word.upos, word.xpos, word.feats) if c != BLANK
        )
        note = (
            text(self._notes[number], x, y + 2 * _LINE, SMALL_SIZE, WRONG, "note")
            if number in self._notes
            else ""
        )
        half = self._half_width(number) + 3
        return (
            f'<g class="word" data-word="{number}" data-head="{word.head}" tabindex="0">'
            f"<title>{escape(printable(details))}</title>"
            f'<rect x="{x - half:.1f}" y="{self._base + 1}" width="{2 * half:.1f}" '
            f'height="{2 * _LINE + 3}" rx="4" fill="white"/>'
            f"{text(word.form, x, y, WORD_SIZE, INK, 'form')}"
            f"{text(word.tag, x, y + _LINE - 1, SMALL_SIZE, GREY, 'tag')}{note}</g>"
        )


def _port_order(word: int, arc: Arc) -> tuple[int, int]:
    other = arc.head + arc.dependent - word
    return (0, 0) if not arc.head else (-1, arc.level) if other < word else (1, -arc.level)
