"""The parts of an SVG picture. Colours are attributes, so that it looks the same without CSS."""

import shutil
import tempfile
from collections.abc import Iterable
from html import escape
from typing import IO, NamedTuple

from arcloom.convert.drawing.printable import display_width, printable, runs_right_to_left

INK, GREY, CROSSING, WRONG, HEAD = "#1b1f24", "#5c6570", "#b35900", "#d1172f", "#0b62c4"
DOUBT = "#7030b0"
WORD_SIZE, SMALL_SIZE, MARGIN = 15, 11, 10
# Longer sentences are drawn in several rows.
PAGE_WIDTH = 1100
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


def text(
    content: str, x: float, y: float, size: int, colour: str, kind: str, is_mirrored: bool = False
) -> str:
    """A centred text. In a mirrored sentence, brackets and other marks turn round."""
    is_mark = is_mirrored and not any(map(str.isalnum, content))
    direction = ' direction="rtl"' * (is_mark or runs_right_to_left([content]))
    return (
        f'<text class="{kind}" x="{x:.1f}" y="{y:.1f}" font-size="{size}" '
        f'fill="{colour}"{direction}>'
        f"{escape(printable(content))}</text>"
    )


def side_by_side(left: Picture, right: Picture, room: int = PAGE_WIDTH) -> Picture:
    """Two pictures on one baseline, or one above the other if they would not fit the page."""
    if left.width + MARGIN + right.width > room:
        body = _moved(left, 0, 0) + _moved(right, 0, left.height)
        return Picture(body, max(left.width, right.width), left.height + right.height)
    height = max(left.height, right.height)
    body = _moved(left, 0, height - left.height) + _moved(
        right, left.width + MARGIN, height - right.height
    )
    return Picture(body, left.width + MARGIN + right.width, height)


def write_stacked(pictures: Iterable[Picture], stream: IO[bytes]) -> int:
    """Write one SVG file of pictures from top to bottom, and count them.

    They wait in a temporary file, since the file's first line gives their whole size.
    """
    count, width, height = 0, 1.0, 0.0
    with tempfile.SpooledTemporaryFile(1 << 22) as bodies:
        for picture in pictures:
            bodies.write(_moved(picture, 0, height).encode())
            count, width, height = count + 1, max(width, picture.width), height + picture.height
        stream.write(to_svg(Picture("", width, height or 1)).removesuffix("</svg>").encode())
        bodies.seek(0)
        shutil.copyfileobj(bodies, stream)
    stream.write(b"</svg>")
    return count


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
