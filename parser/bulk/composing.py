"""Writing segmented text as CoNLL-U without tags, from which the text can be rebuilt."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiled.arrays import Bytes, Ints
from arcloom.parser.compiled.compiling import kernel, routine
from arcloom.parser.compiled.unicode import constant, is_space, put_bytes, put_character, put_number
from arcloom.parser.segmenting.segmenter import ONE_WORD, Segments

# Sentences get their numbers when the pieces of a text are put in order.
UNNUMBERED = b"# sent_id = \n"
_NEWDOC, _NEWPAR, _TEXT = map(constant, ("# newdoc\n", "# newpar\n", "# sent_id = \n# text = "))
_EMPTY_COLUMNS = constant("\t_" * 7 + "\t")
_NO_SPACE, _AFTER, _BEFORE, _INSIDE, _RANGE = map(
    constant, ("SpaceAfter=No|", "SpacesAfter=", "SpacesBefore=", "SpacesInToken=", "TokenRange=")
)
_ESCAPED, _ESCAPES, _DIGITS = map(constant, (" \t\r\n|\\", "strnp\\", "0123456789ABCDEF"))
_TAB, _NEWLINE, _SPACE, _BAR, _BLANK, _DASH, _COLON, _BACKSLASH, _U = b"\t\n |_-:\\u"
# Upper bounds for the bytes that a character, and a line, can take.
_A_CHARACTER, _A_LINE = 16, 200


class Framing(NamedTuple):
    """Where a text lies in its document.

    With `marks_end`, another document follows, so that a last token with nothing after it gets an
    empty `SpacesAfter`: UD forbids `SpaceAfter=No` there.
    """

    offset: int
    opens_document: bool
    opens_paragraph: bool
    marks_end: bool
    with_offsets: bool


def compose(text: Ints, segments: Segments, framing: Framing) -> bytes:
    """The sentences of a text."""
    expanded = np.diff(segments.expansions.starts)[segments.expansion_of].sum()
    room = _A_CHARACTER * len(text) + _A_LINE * len(segments.begins) + 40 * int(expanded)
    output = np.empty(room, np.uint8)
    return output[: _compose(text, segments, framing, output)].tobytes()


@routine
def _put(output: Bytes, at: int, byte: int) -> int:
    output[at] = byte
    return at + 1


@routine
def _put_words(output: Bytes, at: int, text: Ints) -> int:
    """Write text with one space for each run of white space."""
    for place in range(len(text)):
        if not is_space(text[place]):
            at = put_character(output, at, text[place])
        elif not is_space(text[place - 1]):
            at = _put(output, at, _SPACE)
    return at


@routine
def _put_spaces(output: Bytes, at: int, key: Bytes, text: Ints) -> int:
    """Write an attribute of MISC, with UD's escapes."""
    at = put_bytes(output, at, key)
    for code in text:
        escape = -1
        for place in range(len(_ESCAPED)):
            escape = place if code == _ESCAPED[place] else escape
        if escape >= 0:
            at = _put(output, _put(output, at, _BACKSLASH), _ESCAPES[escape])
        elif is_space(code):
            at = _put(output, _put(output, at, _BACKSLASH), _U)
            for shift in range(12, -4, -4):
                at = _put(output, at, _DIGITS[(code >> shift) & 15])
        else:
            at = put_character(output, at, code)
    return _put(output, at, _BAR)


@routine
def _has_odd_spaces(token: Ints) -> bool:
    odd = False
    for place in range(1, len(token)):
        odd |= is_space(token[place]) and (token[place] != _SPACE or is_space(token[place - 1]))
    return odd


@routine
def _put_misc(
    output: Bytes, at: int, text: Ints, segments: Segments, token: int, framing: Framing
) -> int:
    begin, end, start = segments.begins[token], segments.ends[token], at
    is_last = token == len(segments.begins) - 1
    following = len(text) if is_last else segments.begins[token + 1]
    if following == end and not (is_last and framing.marks_end):
        at = put_bytes(output, at, _NO_SPACE)
    elif following != end + 1 or text[end] != _SPACE:
        at = _put_spaces(output, at, _AFTER, text[end:following])
    if token == 0 and begin > 0:
        at = _put_spaces(output, at, _BEFORE, text[:begin])
    if _has_odd_spaces(text[begin:end]):
        at = _put_spaces(output, at, _INSIDE, text[begin:end])
    if framing.with_offsets:
        at = put_number(output, put_bytes(output, at, _RANGE), framing.offset + begin)
        at = _put(output, put_number(output, _put(output, at, _COLON), framing.offset + end), _BAR)
    return _put(output, _put(output, at, _BLANK) if at == start else at - 1, _NEWLINE)


@routine
def _put_parts(output: Bytes, at: int, words: Bytes, number: int) -> int:
    """Write the rows of a multiword token's words, the first with the given number."""
    for place in range(len(words) + 1):
        if place == 0 or words[place - 1] == _TAB:
            at, number = _put(output, put_number(output, at, number), _TAB), number + 1
        if place == len(words) or words[place] == _TAB:
            at = _put(output, _put(output, put_bytes(output, at, _EMPTY_COLUMNS), _BLANK), _NEWLINE)
        else:
            at = _put(output, at, words[place])
    return at


@kernel
def _compose(text: Ints, segments: Segments, framing: Framing, output: Bytes) -> int:
    at, expansions = 0, segments.expansions
    for sentence in range(len(segments.starts) - 1):
        first, stop = segments.starts[sentence], segments.starts[sentence + 1]
        if sentence == 0 and framing.opens_document:
            at = put_bytes(output, at, _NEWDOC)
        if segments.opens_paragraph[sentence] if sentence else framing.opens_paragraph:
            at = put_bytes(output, at, _NEWPAR)
        whole = text[segments.begins[first] : segments.ends[stop - 1]]
        at, number = (
            _put(output, _put_words(output, put_bytes(output, at, _TEXT), whole), _NEWLINE),
            1,
        )
        for token in range(first, stop):
            own, count, words = segments.expansion_of[token], 1, expansions.text[:0]
            at = put_number(output, at, number)
            if own != ONE_WORD:
                words = expansions.text[expansions.starts[own] : expansions.starts[own + 1]]
                for byte in words:
                    count += byte == _TAB
                at = put_number(output, _put(output, at, _DASH), number + count - 1)
            form = text[segments.begins[token] : segments.ends[token]]
            at = put_bytes(output, _put_words(output, _put(output, at, _TAB), form), _EMPTY_COLUMNS)
            at = _put_misc(output, at, text, segments, token, framing)
            if own != ONE_WORD:
                at = _put_parts(output, at, words, number)
            number += count
        at = _put(output, at, _NEWLINE)
    return at
