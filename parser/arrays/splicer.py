"""Writing scanned CoNLL-U anew, with other tags and arcs. All else keeps its bytes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.notation import COLUMNS
from arcloom.convert.core.sentence import CONFIDENCE
from arcloom.parser.arrays.scanner import Scanned, find_cells, number_at
from arcloom.parser.compiler.arrays import Bytes, Ints, starts_of
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.compiler.unicode import put_number
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.features.word_types import SLACK, copy_bytes, with_slack

_TAB, _NEWLINE, _BLANK, _DOT = b"\t\n_."
_DEPREL, _DEPS = COLUMNS.index("DEPREL"), COLUMNS.index("DEPS")
_LONGEST_HEAD = 6
_NONE = np.zeros(0, np.int32)


class _Texts(NamedTuple):
    """Word `i` gets the text `chosen[i]`, which starts at its place in `starts`; or none does."""

    text: Bytes
    starts: Ints
    chosen: Ints

    def size(self) -> int:
        return int(np.diff(self.starts)[self.chosen].sum())


def splice(
    scanned: Scanned,
    tokens: Tokens,
    arcs: tuple[Ints, Ints] | None,
    names: Sequence[str],
    confidence: Ints | None = None,
) -> Bytes:
    """The scanned text with the columns of `tokens`, with heads and numbered labels, and with a
    `confidence` in hundredths. New arcs put an end to the old enhanced graph."""
    heads, labels = arcs or (_NONE, _NONE)
    spelled = [f"\t{name}".encode() for name in names]
    relations = _Texts(with_slack(b"".join(spelled)), starts_of(map(len, spelled)), labels)
    types = _Texts(relations.text, relations.starts, _NONE)
    if tokens is not scanned.tokens:
        text = with_slack(tokens.types)
        starts = np.concatenate([[0], np.flatnonzero(text == _NEWLINE) + 1]).astype(np.int32)
        types = _Texts(text, starts, tokens.type_of)
    notes = _Texts(relations.text, relations.starts, _NONE)
    if confidence is not None:
        spelled = [f"|{CONFIDENCE}={share / 100:.2f}".encode() for share in range(101)]
        notes = _Texts(with_slack(b"".join(spelled)), starts_of(map(len, spelled)), confidence)
    room = (
        notes.size() + scanned.size + types.size() + relations.size() + _LONGEST_HEAD * len(heads)
    )
    output = np.empty(room + SLACK, np.uint8)
    places = (scanned.forms, scanned.begins, scanned.stops)
    size = _splice(scanned.data, scanned.size, *places, types, heads, relations, notes, output)
    if arcs and scanned.has_deps:
        spliced, output = output, np.empty_like(output)
        size = _without_deps(spliced, size, np.empty(len(COLUMNS), np.int32), output)
    return output[:size]


@kernel
def _without_deps(data: Bytes, size: int, ends: Ints, output: Bytes) -> int:
    """Copy CoNLL-U with an empty DEPS column, and without empty nodes."""
    position = read = written = 0
    while position < size:
        cells, end = find_cells(data, position, ends)
        after_number = number_at(data, position)[1]
        if cells == len(ends) and after_number > position:
            if data[after_number] == _DOT:
                written, read = copy_bytes(output, written, data, read, position), end + 1
            else:
                written = copy_bytes(output, written, data, read, ends[_DEPREL] + 1)
                output[written], read = _BLANK, ends[_DEPS]
                written += 1
        position = end + 1
    return copy_bytes(output, written, data, read, size)


@kernel
def _splice(
    data: Bytes,
    size: int,
    forms: Ints,
    begins: Ints,
    stops: Ints,
    types: _Texts,
    heads: Ints,
    labels: _Texts,
    notes: _Texts,
    output: Bytes,
) -> int:
    read = written = 0
    for word in range(len(forms)):
        if len(types.chosen):
            word_type = types.chosen[word]
            written = copy_bytes(output, written, data, read, forms[word])
            written = copy_bytes(
                output, written, types.text, types.starts[word_type], types.starts[word_type + 1]
            )
            output[written - 1], read = _TAB, begins[word]
        if len(heads):
            word_type = labels.chosen[word]
            written = put_number(
                output, copy_bytes(output, written, data, read, begins[word]), heads[word]
            )
            written = copy_bytes(
                output, written, labels.text, labels.starts[word_type], labels.starts[word_type + 1]
            )
            read = stops[word]
        if len(notes.chosen):
            end, word_type = read, notes.chosen[word]
            while data[end] != _NEWLINE:
                end += 1
            is_blank = data[end - 1] == _BLANK and data[end - 2] == _TAB
            written, read = copy_bytes(output, written, data, read, end - is_blank), end
            written = copy_bytes(
                output,
                written,
                notes.text,
                notes.starts[word_type] + is_blank,
                notes.starts[word_type + 1],
            )
    return copy_bytes(output, written, data, read, size)
