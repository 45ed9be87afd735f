"""Scanned sentences as columns of numbers: their nodes, the values of any feature, and the edges.

Each sentence's nodes are its anchor and then its words.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.formats.validity import writable
from arcloom.convert.grew import features
from arcloom.convert.grew.graph import Graph
from arcloom.convert.grew.labels import ENHANCED, REPEATED
from arcloom.convert.grew.request import ANCHOR
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.scanner import Scanned, number_at
from arcloom.parser.compiler.arrays import Bytes, Flags, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.threads import lazy
from arcloom.parser.features.word_types import TypeTable, intern, new_type_table, with_slack
from arcloom.parser.tagger.columns import COLUMNS, FEATS, Cells, cells_of

MISSING = -1
_TAB, _NEWLINE, _BAR, _EQUALS, _COLON = b"\t\n|=:"
_NO_KEY = np.zeros(0, np.uint8)


class Values(NamedTuple):
    """Each node's value of one feature, as its place among `names`, or MISSING."""

    numbers: Ints
    names: list[str]


class Edges(NamedTuple):
    """Edges in the order of their targets. Node `n` is the target of those from `ins[n]` on, and
    the source of those that `by_source` lists from `outs[n]` on."""

    sources: Ints
    targets: Ints
    labels: Ints
    ins: Ints
    outs: Ints
    by_source: Ints


class Batch:
    """`arcs` are those of `arcs_of`. It starts at a `line` of its file, or has its `objects`."""

    def __init__(
        self,
        scanned: Scanned,
        arcs: tuple[Ints, Ints, list[str]],
        path: str = "",
        line: int = 0,
        objects: list[Sentence] | None = None,
    ) -> None:
        self.scanned, self.path, self._line, self._objects = scanned, path, line, objects
        self._heads, self._labels, self._names = arcs
        self.count, self.words = len(scanned.offsets) - 1, len(self._heads)
        self.starts = (scanned.tokens.starts + np.arange(self.count + 1)).astype(np.int32)
        self._values: dict[str, Values] = {}
        self._edges: dict[bool, tuple[Edges, list[str]]] = {}

    def sentence(self, number: int) -> Sentence:
        """One as an object."""
        if self._objects is not None:
            return self._objects[number]
        line = self._line and self._line + int(self._lines[number])
        return next(sentences_in(self.scanned.text(number, number + 1), self.path, line))

    def text_with(self, changes: Mapping[int, Sentence]) -> bytes:
        """Its CoNLL-U, with some sentences replaced. The others keep their bytes."""
        parts, done = list[bytes](), 0
        for number in range(self.count) if self._objects else sorted(changes):
            changed = changes[number] if number in changes else self.sentence(number)
            text = to_conllu(writable(changed)).encode()
            parts += self.scanned.text(done, number), text
            done = number + 1
        return b"".join([*parts, self.scanned.text(done)])

    def comments(self, number: int) -> str:
        """The lines before a sentence's first word."""
        data, first = self.scanned.data, self.scanned.tokens.starts[number]
        text = data[self.scanned.offsets[number] : self.scanned.forms[first]].tobytes()
        return text.decode("utf-8", "surrogatepass")

    @lazy
    def _lines(self) -> Ints:
        ends = np.flatnonzero(self.scanned.data == _NEWLINE)
        return np.searchsorted(ends, self.scanned.offsets).astype(np.int32)

    @lazy
    def _is_word(self) -> Flags:
        found = np.ones(self.starts[-1], np.bool_)
        found[self.starts[:-1]] = False
        return found

    @lazy
    def heads(self) -> Ints:
        """Each node's in the basic tree, or MISSING."""
        anchors = np.repeat(self.starts[:-1], self.scanned.tokens.lengths)
        return self._of_nodes(np.where(self._heads < 0, MISSING, anchors + self._heads))

    def _of_nodes(self, of_words: Ints, of_anchors: int = MISSING) -> Ints:
        found = np.full(self.starts[-1], of_anchors, np.int32)
        found[self._is_word] = of_words
        return found

    @lazy
    def _cells(self) -> Cells:
        return cells_of(self.scanned.tokens.types)

    def values(self, key: str) -> Values:
        """Those of a feature, by Grew's name for it. `_` is no value, but a form."""
        if key not in self._values:
            numbers, names = self._found(key)
            self._values[key] = Values(numbers, list(map(features.composed, names)))
        return self._values[key]

    def _found(self, key: str) -> Values:
        if key == "deprel":
            return self._without_blank(self._labels, self._names)
        if key in (features.TEXTFORM, features.WORDFORM, features.RAW_MISC):
            return self._from_graphs(key)
        (text, starts), type_of = self._cells, self.scanned.tokens.type_of
        column = features.COLUMNS.index(key) if key in features.COLUMNS else FEATS
        begins, ends = starts[column:-1:COLUMNS].copy(), starts[column + 1 :: COLUMNS] - 1
        table, of_types = new_type_table(self.words, self.scanned.size), np.empty_like(begins)
        written = features.written_key(key).encode()
        name = with_slack(written)[: len(written)]
        count = _number_values(
            text, begins, ends, name if column == FEATS else _NO_KEY, table, of_types
        )
        numbers = of_types[type_of]
        if key.startswith(features.IN_MISC):
            numbers[:], count, table = MISSING, 0, new_type_table(self.words, self.scanned.size)
        if column == FEATS:
            if not features.is_morphological(key):
                data, stops = self.scanned.data, self.scanned.stops
                count = _add_from_misc(data, stops, name, table, count, numbers)
            return Values(self._of_nodes(numbers), table.texts(count))
        if key == "form":
            return Values(self._of_nodes(numbers, count), [*table.texts(count), ANCHOR])
        return self._without_blank(numbers, table.texts(count))

    def _from_graphs(self, key: str) -> Values:
        """The slow way, for a feature that no single cell holds."""
        numbers: dict[str | None, int] = {None: MISSING}
        nodes = (node for n in range(self.count) for node in Graph.of(self.sentence(n), {}).nodes)
        found = [numbers.setdefault(node.get(key), len(numbers) - 1) for node in nodes]
        return Values(np.array(found, np.int32), [name for name in numbers if name is not None])

    def _without_blank(self, numbers: Ints, names: list[str]) -> Values:
        if BLANK in names:
            numbers = np.where(numbers == names.index(BLANK), MISSING, numbers)
        return Values(self._of_nodes(numbers), names)

    def edges(self, with_enhanced: bool) -> tuple[Edges, list[str]]:
        """The edges, and the names of their labels."""
        if with_enhanced not in self._edges:
            targets = np.flatnonzero(self.heads != MISSING).astype(np.int32)
            columns = [self.heads[targets], targets, self._of_nodes(self._labels)[targets]]
            names = self._names
            if with_enhanced:
                more, enhanced_labels = self._enhanced()
                order = np.argsort(np.concatenate([targets, more[1]]), kind="stable")
                columns = [np.concatenate(pair)[order] for pair in zip(columns, more, strict=True)]
                names = names + enhanced_labels
            ins, outs = np.zeros((2, self.starts[-1] + 2), np.int32)
            edges = Edges(columns[0], columns[1], columns[2], ins, outs, np.empty_like(columns[0]))
            _index(edges)
            self._edges[with_enhanced] = edges, names
        return self._edges[with_enhanced]

    def _enhanced(self) -> tuple[list[Ints], list[str]]:
        """Those of DEPS between words."""
        scanned = self.scanned
        most = int(np.count_nonzero(scanned.data == _COLON))
        table, (heads, words, labels) = (
            new_type_table(most, scanned.size),
            np.empty((3, most), np.int32),
        )
        count = _read_deps(scanned.data, scanned.stops, table, heads, words, labels)
        heads, words, labels = heads[:count], words[:count], labels[:count]
        names = table.texts(int(labels.max(initial=-1)) + 1)
        basic = np.array(
            [self._names.index(name) if name in self._names else -1 for name in names] + [0]
        )
        sentences = np.searchsorted(scanned.tokens.starts, words, "right") - 1
        is_repeated = (heads == self._heads[words]) & (basic[labels] == self._labels[words])
        labels = labels + len(self._names) + len(names) * is_repeated
        kept = heads <= scanned.tokens.lengths[sentences]
        columns = (self.starts[sentences] + heads, words + sentences + 1, labels)
        marked = [mark + name for mark in (ENHANCED, REPEATED) for name in names]
        return [column[kept].astype(np.int32) for column in columns], marked


@routine
def _number_of(data: Bytes, begin: int, end: int, key: Bytes, table: TypeTable, count: int) -> int:
    """That of a key's value among attributes, or MISSING. A bare key has an empty one."""
    while begin + len(key) <= end:
        stop, size = begin, 0
        while stop < end and data[stop] != _BAR:
            stop += 1
        while size < len(key) and data[begin + size] == key[size]:
            size += 1
        if size == len(key) and (begin + size == stop or data[begin + size] == _EQUALS):
            return intern(table, count, data, min(begin + size + 1, stop), stop)
        begin = stop + 1
    return MISSING


@kernel
def _number_values(
    data: Bytes, begins: Ints, ends: Ints, key: Bytes, table: TypeTable, numbers: Ints
) -> int:
    """Without a key, a whole cell is the value. Count the values."""
    count = 0
    for cell in range(len(begins)):
        if len(key):
            numbers[cell] = _number_of(data, begins[cell], ends[cell], key, table, count)
        else:
            numbers[cell] = intern(table, count, data, begins[cell], ends[cell])
        count = max(count, numbers[cell] + 1)
    return count


@routine
def _next(data: Bytes, at: int, byte: int) -> int:
    while data[at] != byte:
        at += 1
    return at


@kernel
def _add_from_misc(
    data: Bytes, stops: Ints, key: Bytes, table: TypeTable, count: int, numbers: Ints
) -> int:
    for word in range(len(stops)):
        if numbers[word] == MISSING:
            begin = _next(data, stops[word] + 1, _TAB) + 1
            numbers[word] = _number_of(data, begin, _next(data, begin, _NEWLINE), key, table, count)
            count = max(count, numbers[word] + 1)
    return count


@kernel
def _read_deps(
    data: Bytes, stops: Ints, table: TypeTable, heads: Ints, words: Ints, labels: Ints
) -> int:
    count = names = 0
    for word in range(len(stops)):
        stop = int(stops[word])
        while stop == stops[word] or data[stop] == _BAR:
            begin = stop = stop + 1
            head, colon = number_at(data, begin)
            while data[stop] != _BAR and data[stop] != _TAB:
                stop += 1
            if colon > begin and data[colon] == _COLON:
                heads[count], words[count] = head, word
                labels[count] = intern(table, names, data, colon + 1, stop)
                names, count = max(names, labels[count] + 1), count + 1
    return count


@kernel
def _index(edges: Edges) -> None:
    for edge in range(len(edges.sources)):
        edges.ins[edges.targets[edge] + 1] += 1
        edges.outs[edges.sources[edge] + 2] += 1
    for node in range(1, len(edges.ins)):
        edges.ins[node] += edges.ins[node - 1]
        edges.outs[node] += edges.outs[node - 1]
    for edge in range(len(edges.sources)):
        edges.by_source[edges.outs[edges.sources[edge] + 1]] = edge
        edges.outs[edges.sources[edge] + 1] += 1
