"""A phrase tree as a picture, with a thick blue branch to each head child."""

from arcloom.convert.core.phrase import Phrase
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
from arcloom.convert.drawing.printable import runs_right_to_left
from arcloom.convert.trees.word_order import in_text_order, is_in_order

_STOREY, _GAP, _LINE = 32, 10, 16


def _room(node: Phrase) -> float:
    form = node.word.form if node.word else ""
    return max(text_width(node.full_label, SMALL_SIZE), text_width(form, WORD_SIZE)) + _GAP


def _in_strips(top: Phrase) -> tuple[dict[Phrase, float], float]:
    """Each node's middle, and the whole width. A phrase has room for its label and its children."""
    nodes, width, left = top.nodes(), dict[Phrase, float](), {top: 0.0}
    for node in reversed(nodes):
        width[node] = max(_room(node), sum(width[child] for child in node.children))
    for node in nodes:
        x = left[node] + (width[node] - sum(width[child] for child in node.children)) / 2
        for child in node.children:
            left[child], x = x, x + width[child]
    return {node: left[node] + width[node] / 2 for node in nodes}, width[top]


def _above_heads(top: Phrase) -> tuple[dict[Phrase, float], float]:
    """The same where branches cross. A word has room for all the phrases that it heads."""
    head, width = dict[Phrase, Phrase](), dict[Phrase, float]()
    for node in reversed(top.nodes()):
        head[node] = head[node.children[node.head or 0]] if node.children else node
        width[head[node]] = max(width.get(head[node], 0), _room(node))
    middle, x = {}, 0.0
    for leaf in in_text_order(top):
        middle[leaf], x = x + width[leaf] / 2, x + width[leaf]
    return {node: middle[leaf] for node, leaf in head.items()}, x


def draw_phrases(top: Phrase) -> Picture:
    """The words stand in the order of the text, and no labels overlap."""
    nodes = top.nodes()
    height: dict[Phrase, int] = {}
    for node in reversed(nodes):
        height[node] = max((height[child] + 1 for child in node.children), default=0)
    middle, width = _in_strips(top) if is_in_order(top) else _above_heads(top)
    is_mirrored = runs_right_to_left(node.word.form for node in nodes if node.word)

    def place(node: Phrase) -> tuple[float, float]:
        x, y = MARGIN + middle[node], MARGIN + SMALL_SIZE + _STOREY * (height[top] - height[node])
        return width + 2 * MARGIN - x if is_mirrored else x, y

    parts = []
    for node in nodes:
        x, y = place(node)
        parts.append(
            text(node.full_label, x, y, SMALL_SIZE, GREY if node.word else INK, "category")
        )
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
    return Picture("".join(parts), width + 2 * MARGIN, bottom + MARGIN)
