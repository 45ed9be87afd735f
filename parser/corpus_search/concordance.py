"""Matches as lines of their text, with the first matched word of each in one column."""

from arcloom.convert.core.match import Match
from arcloom.convert.core.notation import surface
from arcloom.convert.core.units import DOCUMENT
from arcloom.convert.drawing.printable import display_width, printable

_NAME_WIDTH, _LEFT_SHARE = 14, 0.35
_BOLD, _PLAIN = "\x1b[1;31m", "\x1b[0m"


def concordance_line(match: Match, width: int, has_colour: bool) -> str:
    """Matched words stand in brackets. The context is cut to fit the `width`, but no match is."""
    sentence, ids = match.sentence, {word.id for word in match.nodes.values()}
    pieces: list[tuple[str, bool]] = []
    for form, first, stop, space_after in surface(sentence):
        if ids.isdisjoint(range(first + 1, stop + 1)):
            pieces.append((form + " " * space_after, False))
            continue
        for number in range(first, stop):
            is_matched, word_form = number + 1 in ids, sentence[number].form
            pieces.append((f"[{word_form}]" if is_matched else word_form, is_matched))
            pieces.append((" " * (space_after or number + 1 < stop), False))
    matched = [place for place, (_, is_matched) in enumerate(pieces) if is_matched] or [0]
    texts = [printable(text) for text, _ in pieces]
    left, right = "".join(texts[: matched[0]]), "".join(texts[matched[-1] + 1 :]).rstrip()
    room, inner = int((width - _NAME_WIDTH) * _LEFT_SHARE), range(matched[0], matched[-1] + 1)
    rest = width - _NAME_WIDTH - room - 2 - display_width("".join(texts[at] for at in inner))
    middle = (
        _BOLD + texts[at] + _PLAIN if has_colour and pieces[at][1] else texts[at] for at in inner
    )
    name = sentence.id or f"line {sentence.line}" * bool(sentence.line)
    if name.isdigit() or not sentence.id:
        name = f"{match.metadata.get(DOCUMENT, '')} {name}".strip()
    name, left = _end_of(printable(name), _NAME_WIDTH), _end_of(left, room)
    gap = " " * (_NAME_WIDTH + room + 2 - display_width(name + left))
    return name + gap + left + "".join(middle) + _end_of(right[::-1], max(rest, 12))[::-1]


def _end_of(text: str, width: int) -> str:
    """As much as fits."""
    if display_width(text[-2 * width :]) <= width:
        return text
    text = text[-width:]
    while display_width(text) >= width:
        text = text[1:]
    return "…" + text
