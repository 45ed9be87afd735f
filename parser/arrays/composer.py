"""Writing segmented text as CoNLL-U without tags, from which the text can be rebuilt."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.io.passages import Passage
from arcloom.parser.compiler.arrays import Bytes, HashRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import (
    code_points,
    constant,
    is_space,
    put_bytes,
    put_character,
    put_number,
)
from arcloom.parser.tokenizer.segmenter import ONE_WORD, Segments

BETWEEN = "\n\n"
_NEWPAR, _TEXT, _LINE = map(constant, ("# newpar\n", "# sent_id = \n# text = ", "# line = "))
# The columns of `Framing.places`.
_BEGIN, _END, _OFFSET, _OPENS, _IS_LAST, _FIRST_LINE, _HEADING, _HEADING_END = range(8)
_EMPTY_COLUMNS = constant("\t_" * 7 + "\t")
_NO_SPACE, _AFTER, _BEFORE, _INSIDE, _RANGE = map(
    constant, ("SpaceAfter=No|", "SpacesAfter=", "SpacesBefore=", "SpacesInToken=", "TokenRange=")
)
_ESCAPED, _ESCAPES, _DIGITS = map(constant, (" \t\r\n|\\", "strnp\\", "0123456789ABCDEF"))
_TAB, _NEWLINE, _SPACE, _BAR, _BLANK, _DASH, _COLON, _BACKSLASH, _U = b"\t\n |_-:\\u"
_SOFT_HYPHEN, _HYPHEN, _RETURN = 0xAD, 0x2010, 0x0D
# Upper bounds for the bytes that a character, and a line, can take.
_A_CHARACTER, _A_LINE = 16, 200


class Framing(NamedTuple):
    """The passages that one text was joined from: a row of `places` and a heading for each.

    With `marks_end`, another document may follow, before which UD forbids `SpaceAfter=No`. A
    document's last token then has no attribute if nothing follows it, and else `SpacesAfter`.
    """

    places: HashRows
    headings: Bytes
    marks_end: bool
    with_offsets: bool
    with_lines: bool

    def counts(self, starts: Ints) -> Ints:
        """How many of the sentences that start at some places lie in each passage."""
        return np.diff(np.searchsorted(starts, self.places[:, _END]), prepend=0).astype(np.int32)


def joined(
    passages: Sequence[Passage], marks_end: bool, with_offsets: bool, with_lines: bool
) -> tuple[str, Framing]:
    """One text in which a paragraph ends after each passage, so that none affects another."""
    texts, offsets, opens, are_last, headings, lines, *_ = zip(*passages, strict=True)
    encoded = [heading.encode("utf-8", "replace") for heading in headings]
    lengths, sizes = (np.fromiter(map(len, strings), np.int64) for strings in (texts, encoded))
    ends, stops = np.cumsum(lengths + len(BETWEEN)) - len(BETWEEN), np.cumsum(sizes)
    columns = ends - lengths, ends, offsets, opens, are_last, lines, stops - sizes, stops
    places = np.ascontiguousarray(np.array(columns, np.int64).T)
    blob = np.frombuffer(b"".join(encoded) + b"\n", np.uint8)
    return BETWEEN.join([*texts, ""]), Framing(places, blob, marks_end, with_offsets, with_lines)


def compose(original: str, segments: Segments, framing: Framing) -> bytes:
    """The sentences of a text."""
    text = code_points(original)
    expanded = np.diff(segments.expansions.starts)[segments.expansion_of]
    room = _A_CHARACTER * len(text) + _A_LINE * len(segments.begins) + 40 * int(expanded.sum())
    output = np.empty(room + len(framing.headings) + 40 * len(segments.starts), np.uint8)
    return output[: _compose(text, segments, framing, output)].tobytes()


@routine
def _put(output: Bytes, at: int, byte: int) -> int:
    output[at] = byte
    return at + 1


@routine
def _origin(segments: Segments, place: int) -> int:
    return int(segments.origins[place]) if len(segments.origins) else place


@routine
def _without_break(text: Ints, begin: int, end: int) -> int:
    """The end of what one canonical character stands for, without a dropped line break, and
    without the hyphen that divided a word there."""
    for place in range(begin + 1, end):
        if is_space(text[place]):
            last = text[place - 1]
            is_hyphen = last == _DASH or last == _SOFT_HYPHEN or last == _HYPHEN
            return place - (is_hyphen and place > begin + 1)
    return end


@routine
def _end_of(text: Ints, segments: Segments, token: int) -> int:
    """Where a token ends in the original."""
    end = segments.ends[token]
    return _without_break(text, _origin(segments, end - 1), _origin(segments, end))


@routine
def _put_form(output: Bytes, at: int, text: Ints, segments: Segments, begin: int, end: int) -> int:
    """Write the original of a stretch of canonical text, with one space for any white space."""
    for place in range(begin, end):
        if is_space(segments.text[place]):
            at = at if is_space(segments.text[place - 1]) else _put(output, at, _SPACE)
        elif len(segments.origins):
            first = segments.origins[place]
            for code in text[first : _without_break(text, first, segments.origins[place + 1])]:
                at = put_character(output, at, code)
        else:
            at = put_character(output, at, text[place])
    return at


@routine
def _put_spaces(output: Bytes, at: int, key: Bytes, text: Ints, is_gap: bool) -> int:
    """Write an attribute of MISC, with UD's escapes. All that stands in a gap is invisible."""
    at = put_bytes(output, at, key)
    for code in text:
        escape = -1
        for place in range(len(_ESCAPED)):
            escape = place if code == _ESCAPED[place] else escape
        if escape >= 0:
            at = _put(output, _put(output, at, _BACKSLASH), _ESCAPES[escape])
        elif is_space(code) or code == 0 or (is_gap and code != _DASH):
            at = _put(output, _put(output, at, _BACKSLASH), _U)
            for shift in range(12, -4, -4):
                at = _put(output, at, _DIGITS[(code >> shift) & 15])
        else:
            at = put_character(output, at, code)
    return _put(output, at, _BAR)


@routine
def _has_odd_spaces(text: Ints, segments: Segments, token: int) -> bool:
    """Whether the token's form, as `_put_form` writes it, differs from the original."""
    odd, last = False, segments.ends[token] - 1
    for place in range(segments.begins[token], last):
        first, stop = _origin(segments, place), _origin(segments, place + 1)
        if is_space(segments.text[place]):
            odd |= text[first] != _SPACE or stop != first + 1 or is_space(segments.text[place - 1])
        elif stop > first + 1:
            odd |= _without_break(text, first, stop) != stop
    return odd


@routine
def _put_misc(
    output: Bytes,
    at: int,
    text: Ints,
    segments: Segments,
    token: int,
    framing: Framing,
    passage: int,
) -> int:
    begin = _origin(segments, segments.begins[token])
    end = _end_of(text, segments, token)
    start = at
    place, following = framing.places[passage], len(text)
    if token + 1 < len(segments.begins):
        following = _origin(segments, segments.begins[token + 1])
    is_last, following = following >= place[_END], min(following, place[_END])
    ends_document = is_last and framing.marks_end and place[_IS_LAST] != 0
    if following == end:
        at = at if ends_document else put_bytes(output, at, _NO_SPACE)
    elif ends_document or following != end + 1 or text[end] != _SPACE:
        at = _put_spaces(output, at, _AFTER, text[end:following], True)
    is_first = token == 0 or _origin(segments, segments.begins[token - 1]) < place[_BEGIN]
    if is_first and begin > place[_BEGIN]:
        at = _put_spaces(output, at, _BEFORE, text[place[_BEGIN] : begin], True)
    if _has_odd_spaces(text, segments, token):
        at = _put_spaces(output, at, _INSIDE, text[begin:end], False)
    if framing.with_offsets:
        offset = place[_OFFSET] - place[_BEGIN]
        at = put_number(output, put_bytes(output, at, _RANGE), offset + begin)
        at = _put(output, put_number(output, _put(output, at, _COLON), offset + end), _BAR)
    return _put(output, _put(output, at, _BLANK) if at == start else at - 1, _NEWLINE)


@routine
def _spells_out(words: Bytes, token: Ints) -> bool:
    """Whether a multiword token is its words joined."""
    place = code = 0
    for at in range(len(words)):
        byte = int(words[at])
        if 0x80 <= byte < 0xC0:
            code = code << 6 | byte & 0x3F
        else:
            code = byte if byte < 0x80 else byte & (0x1F >> ((byte >= 0xE0) + (byte >= 0xF0)))
        if byte != _TAB and (at + 1 == len(words) or words[at + 1] & 0xC0 != 0x80):
            if place == len(token) or token[place] != code:
                return False
            place += 1
    return place == len(token)


@routine
def _put_parts(
    output: Bytes, at: int, text: Ints, segments: Segments, token: int, words: Bytes, number: int
) -> int:
    """Write the rows of a multiword token's words, the first with the given number. Those that
    spell the token out are written as the original has them."""
    begin = end = int(segments.begins[token])
    is_original = _spells_out(words, segments.text[begin : segments.ends[token]])
    for place in range(len(words) + 1):
        if place == 0 or words[place - 1] == _TAB:
            at, number = _put(output, put_number(output, at, number), _TAB), number + 1
            begin = end
        if place == len(words) or words[place] == _TAB:
            if is_original and _origin(segments, begin) < _origin(segments, end):
                at = _put_form(output, at, text, segments, begin, end)
            elif is_original:  # a part of a ligature
                for code in segments.text[begin:end]:
                    at = put_character(output, at, code)
            at = _put(output, _put(output, put_bytes(output, at, _EMPTY_COLUMNS), _BLANK), _NEWLINE)
        elif is_original:
            end += words[place] & 0xC0 != 0x80
        else:
            at = _put(output, at, words[place])
    return at


@routine
def _put_text(output: Bytes, at: int, text: Ints, segments: Segments, first: int, stop: int) -> int:
    """Write the forms of some tokens, with a space where the original has anything between two."""
    for token in range(first, stop):
        begin = segments.begins[token]
        if token > first and _end_of(text, segments, token - 1) < _origin(segments, begin):
            at = _put(output, at, _SPACE)
        at = _put_form(output, at, text, segments, begin, segments.ends[token])
    return _put(output, at, _NEWLINE)


@kernel
def _compose(text: Ints, segments: Segments, framing: Framing, output: Bytes) -> int:
    at, expansions, passage, line, counted = 0, segments.expansions, -1, 0, 0
    for sentence in range(len(segments.starts) - 1):
        first, stop = segments.starts[sentence], segments.starts[sentence + 1]
        begin, opens = _origin(segments, segments.begins[first]), segments.opens_paragraph[sentence]
        if passage < 0 or begin >= framing.places[passage, _END]:
            passage += 1
            while begin >= framing.places[passage, _END]:
                passage += 1
            place = framing.places[passage]
            at = put_bytes(output, at, framing.headings[place[_HEADING] : place[_HEADING_END]])
            opens, line, counted = place[_OPENS] != 0, place[_FIRST_LINE], place[_BEGIN]
        if opens:
            at = put_bytes(output, at, _NEWPAR)
        at, number = _put_text(output, put_bytes(output, at, _TEXT), text, segments, first, stop), 1
        if framing.with_lines:
            for gap in range(counted, begin):
                line += text[gap] == _NEWLINE or (
                    text[gap] == _RETURN and text[gap + 1] != _NEWLINE
                )
            at = _put(output, put_number(output, put_bytes(output, at, _LINE), line), _NEWLINE)
            counted = begin
        for token in range(first, stop):
            expansion, count, words = segments.expansion_of[token], 1, expansions.text[:0]
            at = put_number(output, at, number)
            if expansion != ONE_WORD:
                words = expansions.text[
                    expansions.starts[expansion] : expansions.starts[expansion + 1]
                ]
                for byte in words:
                    count += byte == _TAB
                at = put_number(output, _put(output, at, _DASH), number + count - 1)
            at = _put(output, at, _TAB)
            at = _put_form(output, at, text, segments, segments.begins[token], segments.ends[token])
            at = _put_misc(
                output,
                put_bytes(output, at, _EMPTY_COLUMNS),
                text,
                segments,
                token,
                framing,
                passage,
            )
            if expansion != ONE_WORD:
                at = _put_parts(output, at, text, segments, token, words, number)
            number += count
        at = _put(output, at, _NEWLINE)
    return at
