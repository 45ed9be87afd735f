"""From clean tagged text and clean tables to CoNLL-U, as bytes.

Like the scanner, these accept only what the general readers would read to the same result.
"""

from typing import NamedTuple

import numpy as np

from arcloom.convert.core.sentence import UNIVERSAL_TAGS
from arcloom.convert.formats.tagger_tables import columns as names
from arcloom.convert.formats.tagger_tables.columns import Columns
from arcloom.parser.arrays.scanner import find_cells, has_plain_cells, is_wide_space, number_at
from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import Bytes, Hashes, IntRows, Ints, ints, starts_of
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import constant, put_bytes, put_number
from arcloom.parser.features.word_types import SLACK, copy_bytes, with_slack

_TAB, _NEWLINE, _SPACE, _BLANK, _BAR, _QUOTE = b'\t\n _|"'
_LESS, _GREATER, _STAR, _SLASH, _BACKSLASH, _LETTER_S = b"<>*/\\s"
_SMALL = ord("s") - ord("S")
_UNCLEAN = _ABSENT = -1
_ORDER = (
    names.ID,
    names.FORM,
    names.LEMMA,
    names.UPOS,
    names.XPOS,
    names.FEATS,
    names.HEAD,
    names.DEPREL,
    names.DEPS,
)
_ID, _FORM, _LEMMA, _UPOS, _XPOS, _FEATS, _HEAD = range(7)
_TAG_BEGIN, _TAG_STOP = range(2)
# Each universal tag as the integer of its bytes.
_UNIVERSAL = np.array(
    [int.from_bytes(t.encode(), "little") for t in sorted(UNIVERSAL_TAGS)], np.int64
)
_BEFORE_TAG, _AFTER_TAG = constant("\t_\t_\t"), constant("\t_" * 5 + "\n")
_OPEN, _CLOSE, _GLUE, _NAMED = map(constant, ("<s>\n", "</s>\n", "<g/>\n", '<s id="'))
_SENT_ID, _NO_SPACE = constant("# sent_id = "), constant("SpaceAfter=No\n")
_NO_LEMMA, _DOCUMENT, _BANNER = map(constant, ("<unknown>", "-DOCSTART-", "*x*"))
_A_ROW = 48


class Table(NamedTuple):
    """The cell of each CoNLL-U column up to DEPS, or -1; and the cells that go to MISC, with keys.

    With `places_tags`, XPOS moves to UPOS where a sentence's tags are all universal.
    """

    width: int
    places: Ints
    attributes: Ints
    keys: Bytes
    key_starts: Ints
    places_tags: bool
    has_markup: bool
    has_sentences: bool


def table_of(columns: Columns, has_markup: bool, has_sentences: bool) -> Table | None:
    """None for columns that only the general reader knows."""
    if {names.SENTENCE, names.MISC, "APRED"} & set(columns):
        return None
    plain = [names.XPOS if name == names.TAG else name for name in columns]
    attributes = [place for place, name in enumerate(columns) if name not in names.NAMES]
    keys = [f"{columns[place]}=".encode() for place in attributes]
    return Table(
        len(columns),
        ints(plain.index(name) if name in plain else _ABSENT for name in _ORDER),
        ints(attributes),
        with_slack(b"".join(keys)),
        starts_of(map(len, keys)),
        names.TAG in columns and names.UPOS not in columns,
        has_markup,
        has_sentences,
    )


def from_table(block: bytes, table: Table) -> bytes | None:
    """Whole sentences of a table. None if they are not clean."""
    if table.has_markup and b"&" in block:
        return None
    rows = block.count(b"\n") + 1
    output = np.empty(len(block) + (_A_ROW + len(table.keys) - SLACK) * rows + SLACK, np.uint8)
    ends, tags = np.empty(table.width + 1, np.int32), np.empty((rows, 2), np.int32)
    size = _from_table(with_slack(block), len(block), table, _UNIVERSAL, ends, tags, output)
    return None if size == _UNCLEAN else output[:size].tobytes()


def from_tagged(block: bytes, separator: str) -> bytes | None:
    """Whole lines of `word/TAG`. None if they are not clean."""
    most = len(block) // 4 + 1
    output, tags = np.empty(len(block) + 28 * most + SLACK, np.uint8), np.empty((most, 2), np.int32)
    size = _from_tagged(with_slack(block), len(block), ord(separator), _UNIVERSAL, tags, output)
    return None if size == _UNCLEAN else output[:size].tobytes()


@routine
def _has(data: Bytes, position: int, text: Bytes) -> bool:
    place = 0
    while place < len(text) and data[position + place] == text[place]:
        place += 1
    return place == len(text)


@routine
def _end_sentence(output: Bytes, at: int, tags: IntRows, universal: Hashes) -> int:
    """Turn `_` and XPOS into UPOS and `_` if all these tags are universal. Add the blank line."""
    are_universal = True
    for word in range(len(tags)):
        size, is_one = tags[word, _TAG_STOP] - tags[word, _TAG_BEGIN], False
        if are_universal and size < 8:
            key = simd.load_eight(output, tags[word, _TAG_BEGIN]) & ((1 << 8 * size) - 1)
            for known in universal:
                is_one |= key == known
        are_universal &= is_one
    for word in range(len(tags) * are_universal):
        begin, stop = tags[word, _TAG_BEGIN], tags[word, _TAG_STOP]
        for place in range(begin, stop):
            output[place - 2] = output[place]
        output[stop - 2], output[stop - 1] = _TAB, _BLANK
    output[at] = _NEWLINE
    return at + 1


@routine
def _may_be_no_sentence(data: Bytes, position: int) -> bool:
    """Whether a line could be markup, a banner, or quoted by a spreadsheet."""
    first, last = data[position], position
    if first != _LESS and first != _QUOTE:
        return first == _STAR and _has(data, position, _BANNER)
    while data[last + 1] != _NEWLINE:
        last += 1
    is_sentence_tag = first == _LESS and data[position + 1] | _SMALL == _LETTER_S
    return bool(is_sentence_tag or data[last] <= _QUOTE or data[last] == _GREATER)


@kernel
def _from_tagged(
    data: Bytes, size: int, separator: int, universal: Hashes, tags: IntRows, output: Bytes
) -> int:
    position = at = words = 0
    while position < size:
        byte = data[position]
        if byte == _NEWLINE and words:
            at, words = _end_sentence(output, at, tags[:words], universal), 0
        if byte == _NEWLINE or byte == _SPACE or byte == _TAB:
            position += 1
            continue
        stop, cut, is_escaped = position, _ABSENT, False
        while data[stop] > _SPACE:
            cut = stop if data[stop] == separator and data[stop + 1] > _SPACE else cut
            if data[stop] == _BACKSLASH:
                is_escaped |= data[stop + 1] == separator or data[stop + 1] == _SLASH
            stop += 1
        is_ended = data[stop] == _SPACE or data[stop] == _TAB or data[stop] == _NEWLINE
        if cut <= position or is_escaped or not is_ended or is_wide_space(data, position):
            return _UNCLEAN
        if words == 0 and _may_be_no_sentence(data, position):
            return _UNCLEAN
        at = put_number(output, at, words + 1)
        output[at] = _TAB
        at = put_bytes(output, copy_bytes(output, at + 1, data, position, cut), _BEFORE_TAG)
        tags[words, _TAG_BEGIN], tags[words, _TAG_STOP] = at, at + stop - cut - 1
        at = put_bytes(output, copy_bytes(output, at, data, cut + 1, stop), _AFTER_TAG)
        position, words = stop, words + 1
    return at


@routine
def _put_misc(output: Bytes, at: int, data: Bytes, position: int, ends: Ints, table: Table) -> int:
    start = at
    for index in range(len(table.attributes)):
        cell = table.attributes[index]
        begin = ends[cell - 1] + 1 if cell else position
        for place in range(begin, ends[cell]):
            if data[place] == _BAR:
                return _UNCLEAN
        if ends[cell] > begin + 1 or data[begin] != _BLANK:
            at = copy_bytes(
                output, at, table.keys, table.key_starts[index], table.key_starts[index + 1]
            )
            at = copy_bytes(output, at, data, begin, ends[cell]) + 1
            output[at - 1] = _BAR
    if at == start:
        output[at], at = _BLANK, at + 2
    output[at - 1] = _NEWLINE
    return at


@routine
def _put_row(
    output: Bytes,
    at: int,
    data: Bytes,
    position: int,
    ends: Ints,
    table: Table,
    number: int,
    tag: Ints,
) -> int:
    at = put_number(output, at, number)
    for column in range(len(table.places)):
        cell = table.places[column]
        begin = ends[cell - 1] + 1 if cell > 0 else position
        if column == _ID:
            other_number, end = number_at(data, begin)
            if cell != _ABSENT and (other_number != number or end != ends[cell]):
                return _UNCLEAN
            continue
        # Beside ids, a word that is its own head is the root.
        if (
            column == _HEAD
            and min(cell, table.places[_ID]) >= 0
            and number_at(data, begin)[0] == number
        ):
            return _UNCLEAN
        output[at], output[at + 1], start = _TAB, _BLANK, at + 1
        is_unknown = (
            column == _LEMMA
            and _has(data, begin, _NO_LEMMA)
            and ends[cell] == begin + len(_NO_LEMMA)
        )
        at = (
            at + 2
            if cell == _ABSENT or is_unknown
            else copy_bytes(output, start, data, begin, ends[cell])
        )
        if column == _XPOS:
            tag[_TAG_BEGIN], tag[_TAG_STOP] = start, at
    output[at] = _TAB
    return _put_misc(output, at + 1, data, position, ends, table)


@routine
def _put_id(output: Bytes, at: int, data: Bytes, position: int, end: int) -> int:
    """From `<s id="NAME">`."""
    begin, stop = position + len(_NAMED), end - 2
    for place in range(begin, stop):
        if data[place] <= _QUOTE or data[place] >= 0x80:
            return _UNCLEAN
    if stop <= begin or data[stop] != _QUOTE or data[stop + 1] != _GREATER:
        return _UNCLEAN
    at = copy_bytes(output, put_bytes(output, at, _SENT_ID), data, begin, stop)
    output[at] = _NEWLINE
    return at + 1


@kernel
def _from_table(
    data: Bytes,
    size: int,
    table: Table,
    universal: Hashes,
    ends: Ints,
    tags: IntRows,
    output: Bytes,
) -> int:
    position = at = words = 0
    is_inside = False
    while position < size and at != _UNCLEAN:
        cells, end = find_cells(data, position, ends)
        is_markup = table.has_sentences and cells == 1 and data[position] == _LESS
        if end == position or (is_markup and is_inside and _has(data, position, _CLOSE)):
            if is_inside and (end == position or words == 0):
                return _UNCLEAN
            if words:
                at = _end_sentence(output, at, tags[: words * table.places_tags], universal)
            words, is_inside = 0, False
        elif is_markup and words and len(table.attributes) == 0 and _has(data, position, _GLUE):
            at = put_bytes(output, at - 2, _NO_SPACE) if output[at - 2] == _BLANK else at
        elif is_markup and not (words or is_inside):
            is_inside = True
            if not _has(data, position, _OPEN):
                at = (
                    _put_id(output, at, data, position, end)
                    if _has(data, position, _NAMED)
                    else _UNCLEAN
                )
        elif cells != table.width or cells == 1 or _has(data, position, _DOCUMENT):
            return _UNCLEAN
        elif has_plain_cells(data, position, ends, cells):
            at = _put_row(output, at, data, position, ends, table, words + 1, tags[words])
            words += 1
        else:
            return _UNCLEAN
        position = end + 1
    return _UNCLEAN if words or is_inside else at
