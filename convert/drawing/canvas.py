"""The parts of an SVG picture. Colours are attributes, so that it looks the same without CSS."""

from html import escape
from typing import NamedTuple

from arcloom.convert.drawing.text import display_width, printable

INK, GREY, CROSSING, WRONG, HEAD = "#1b1f24", "#5c6570", "#b35900", "#d1172f", "#0b62c4"
WORD_SIZE, SMALL_SIZE, MARGIN = 15, 11, 10
_FONTS = "'DejaVu Sans Mono', Menlo, Consolas, monospace"
# A monospaced font makes the width of a text known without measuring it.
_CELL = 0.61


class Picture(NamedTuple):
    """SVG elements, and the room that they take."""

    body: str
    width: float
    height: float


def text_width(text: str, size: int) -> float:
    """An upper bound on a text's width."""
    return display_width(printable(text)) * size * _CELL


def text(content: str, x: float, y: float, size: int, colour: str, kind: str) -> str:
    """A centred text."""
    return (
        f'<text class="{kind}" x="{x:.1f}" y="{y:.1f}" font-size="{size}" fill="{colour}">'
        f"{escape(printable(content))}</text>"
    )


def side_by_side(left: Picture, right: Picture) -> Picture:
    """Two pictures on one baseline."""
    height = max(left.height, right.height)
    body = _moved(left, 0, height - left.height) + _moved(
        right, left.width + MARGIN, height - right.height
    )
    return Picture(body, left.width + MARGIN + right.width, height)


def stacked(pictures: list[Picture]) -> Picture:
    """Pictures from top to bottom."""
    bodies, y = [], 0.0
    for picture in pictures:
        bodies.append(_moved(picture, 0, y))
        y += picture.height
    return Picture("".join(bodies), max((picture.width for picture in pictures), default=1), y or 1)


def _moved(picture: Picture, x: float, y: float) -> str:
    return f'<g transform="translate({x:.1f} {y:.1f})">{picture.body}</g>'


def to_svg(picture: Picture) -> str:
    """A whole SVG element."""
    width, height = round(picture.width), round(picture.height)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{_FONTS}" text-anchor="middle">'
        f'<rect width="{width}" height="{height}" fill="white"/>{picture.body}</svg>'
    )
