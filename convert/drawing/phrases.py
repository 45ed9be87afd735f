"""A phrase tree as a picture, with a thick blue branch to each head child."""

from arcloom.convert.drawing.canvas import (
    GREY,
    HEAD,
    INK,
    MARGIN,
    SMALL_SIZE,
    WORD_SIZE,
    Picture,
    text,
    text_width,
)
from arcloom.convert.drawing.text import runs_right_to_left
from arcloom.convert.structure.phrase import Phrase

_STOREY, _GAP, _LINE = 32, 10, 16


def draw_phrases(top: Phrase) -> Picture:
    """Each phrase gets a strip wide enough for its label and its children, so nothing overlaps."""
    nodes = top.nodes()
    width: dict[Phrase, float] = {}
    height: dict[Phrase, int] = {}
    for node in reversed(nodes):
        own = max(
            text_width(node.label, SMALL_SIZE),
            text_width(node.word.form if node.word else "", WORD_SIZE),
        )
        width[node] = max(own + _GAP, sum(width[child] for child in node.children))
        height[node] = max((height[child] + 1 for child in node.children), default=0)
    left = {top: float(MARGIN)}
    for node in nodes:
        x = left[node] + (width[node] - sum(width[child] for child in node.children)) / 2
        for child in node.children:
            left[child], x = x, x + width[child]

    is_mirrored = runs_right_to_left(node.word.form for node in nodes if node.word)

    def place(node: Phrase) -> tuple[float, float]:
        x, y = (
            left[node] + width[node] / 2,
            MARGIN + SMALL_SIZE + _STOREY * (height[top] - height[node]),
        )
        return width[top] + 2 * MARGIN - x if is_mirrored else x, y

    parts = []
    for node in nodes:
        x, y = place(node)
        parts.append(text(node.label, x, y, SMALL_SIZE, GREY if node.word else INK, "category"))
        if node.word:
            parts.append(text(node.word.form, x, y + _LINE + 1, WORD_SIZE, INK, "form"))
        for index, child in enumerate(node.children):
            child_x, child_y = place(child)
            kind, colour, stroke = (
                ("head-branch", HEAD, 2.4) if index == node.head else ("branch", GREY, 1)
            )
            parts.append(
                f'<path class="{kind}" d="M{x:.1f} {y + 4}L{child_x:.1f} {y + _STOREY - _LINE + 2}'
                f'V{child_y - SMALL_SIZE}" fill="none" stroke="{colour}" stroke-width="{stroke}"/>'
            )
    bottom = MARGIN + SMALL_SIZE + _STOREY * height[top] + _LINE
    return Picture("".join(parts), width[top] + 2 * MARGIN, bottom + MARGIN)
