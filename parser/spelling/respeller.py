"""Words as a model sees them, whether they come from plain, tokenised or tagged text."""

from typing import NamedTuple

import numpy as np

from arcloom.convert.core.sentence import BLANK
from arcloom.parser.compiler.arrays import Flags, Ints
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.spelling import quotes
from arcloom.parser.spelling.canonical import canonical_form
from arcloom.parser.spelling.known_words import KnownColumns
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.stand_ins import StandIns
from arcloom.parser.spelling.unusual_words import OddTypes
from arcloom.parser.tagger.columns import COLUMNS, Cells
from arcloom.parser.tagger.tagger import NO_RIVAL

_MOST_REMEMBERED = 1 << 16


class Respelled(NamedTuple):
    """The same words and types twice: as they are to be written, and as the model sees them.

    `rivals` are those of `Choices`.
    """

    shown: Tokens
    seen: Tokens
    rivals: Ints


class Respeller:
    """Threads may share it."""

    def __init__(self, writing: Writing, stand_ins: StandIns, known: KnownColumns) -> None:
        self._undirected = writing.folding.undirected
        self._stand_ins = stand_ins
        self._known = known
        self._odd = OddTypes(writing, stand_ins)
        self._lines: dict[tuple[str, bool, bool], list[tuple[str, str]]] = {}

    def pieces(self, types: bytes, cells: Cells) -> bytes:
        """The word types of a text that is canonical and folded already."""
        parts, done = list[bytes](), 0
        for number, line in self._odd.lines(cells).items():
            form = line.partition("\t")[0]
            if (seen := self._stand_ins.piece(form)) != form:
                parts += types[done : cells.starts[COLUMNS * number]], seen.encode()
                done = cells.starts[COLUMNS * number + 1] - 1
        return b"".join([*parts, types[done:]])

    def words(self, tokens: Tokens, cells: Cells, is_tagged_here: Flags) -> Respelled | None:
        """None if every word is seen as it is. Of the words that the model is to tag, emoji and
        the lexicon's entries get the columns that are known of them."""
        lines = self._odd.lines(cells) | self._known.listed_lines(tokens)
        if not lines:
            return None
        count, type_of = len(cells.starts) // COLUMNS, tokens.type_of.copy()
        is_odd = np.zeros(count, np.bool_)
        is_odd[list(lines)] = True
        words = np.flatnonzero(is_odd[type_of])
        marks = [n for n, line in lines.items() if line.partition("\t")[0] in self._undirected]
        closing = quotes.closing(tokens, marks)
        keys = 4 * type_of[words] + 2 * closing[words] + is_tagged_here[words]
        numbers, added = dict[int, int](), list[tuple[str, str]]()
        followed = list[int]()
        for key in dict.fromkeys(keys.tolist()):
            new = self._respelled(lines[key >> 2], bool(key & 2), bool(key & 1))
            numbers[key] = count + len(added) if new else key >> 2
            followed += range(numbers[key], numbers[key] + len(new) - 1)
            added += new
        if not added:
            return None
        type_of[words] = [numbers[key] for key in keys.tolist()]
        texts = (
            "".join(side).encode("utf-8", "surrogatepass") for side in zip(*added, strict=True)
        )
        shown, seen = (Tokens(tokens.types + text, type_of, tokens.starts) for text in texts)
        rivals = np.full(count + len(added) if followed else 0, NO_RIVAL, np.int32)
        rivals[followed] = np.add(followed, 1)
        return Respelled(shown, seen, rivals)

    def _respelled(self, line: str, closes: bool, is_tagged_here: bool) -> list[tuple[str, str]]:
        """New types, as shown and as seen. If there are several, the first has no new columns."""
        if (key := (line, closes, is_tagged_here)) in (lines := self._lines):
            return lines[key]
        form, *given = line.split("\t")
        seen, new = self._stand_ins.form(form, closes), []
        readings = self._known.of(canonical_form(form), seen) if is_tagged_here else [given]
        for known in [given, *readings] if len(readings) > 1 else readings:
            shown = [
                known_cell if old == BLANK else old
                for old, known_cell in zip(given, known, strict=True)
            ]
            # The lemma of a mark would only repeat it, and the model knows it by its stand-in.
            lemma = shown[0] if shown[0] == BLANK else self._stand_ins.form(shown[0], closes)
            new.append(
                ("\t".join([form, *shown]) + "\n", "\t".join([seen, lemma, *shown[1:]]) + "\n")
            )
        if len(lines) >= _MOST_REMEMBERED:
            self._lines = lines = {}
        lines[key] = [] if new == [(line + "\n",) * 2] else new
        return lines[key]
