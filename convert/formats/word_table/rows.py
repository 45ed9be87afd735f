"""From sentences to the rows of a table, and back."""

import json
import re
from collections.abc import Iterable, Sequence

from arcloom.convert.core.metadata import meta_key, newdoc
from arcloom.convert.core.notation import text_comment
from arcloom.convert.core.offsets import offsets_of
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.units import Units

Cell = str | int | float | None
CONLLU = ("id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc")
NAMES = ("doc_id", "sent_id", *CONLLU, "head_form", "head_lemma", "head_upos")
OFFSETS, CONFIDENCE, OTHER_LINES = ("start", "end"), "confidence", "other_lines"
WHOLE_NUMBERS = ("id", "head", *OFFSETS)
_as_json = json.JSONEncoder(ensure_ascii=False).encode
_NEWDOC = re.compile(r"#\s*newdoc\b(?:\s*id\s*=\s*(.*\S))?")
_FORMULA = re.compile(r"'*[-=+@\t\r]")
_FIRST = frozenset("'-=+@\t\r")


def plain_comments(sentence: Sentence, doc_id: str | None, sent_id: str) -> list[str]:
    """Those that the columns tell. Only a document's first sentence is given its id."""
    opening = [newdoc(doc_id)[:-1]] if doc_id else []
    return [*opening, f"# sent_id = {sent_id}", text_comment(sentence)]


class RowMaker:
    """Is given the sentences of one table in order. The first `sample` of them shows whether there
    are offsets and confidences. Each key of metadata that is `kept` gets a column."""

    def __init__(self, sample: Iterable[Sentence], kept: Sequence[str] = ()) -> None:
        some = list(sample)
        self.has_offsets = any(offsets_of(sentence) for sentence in some)
        self.has_confidence = any(
            word.confidence is not None for sentence in some for word in sentence
        )
        self.names = [
            *NAMES, *OFFSETS * self.has_offsets, *[CONFIDENCE] * self.has_confidence
        ]  # fmt: skip
        self._kept, self._units = list(dict.fromkeys(kept)), Units()
        taken = {*NAMES, *OFFSETS, CONFIDENCE, OTHER_LINES}
        self.names += [f"meta_{name}" if name.lower() in taken else name for name in self._kept]
        self.names.append(OTHER_LINES)
        self.unfilled = set(self._kept)
        self._documents = self._sentences = 0
        self._doc_id: str | None = None

    def end_document(self) -> None:
        """What follows is from another file."""
        self._doc_id, self._units = None, Units()

    def rows(self, sentence: Sentence) -> list[list[Cell]]:
        """A sentence's rows."""
        doc_id, sent_id, other_lines = self.heading(sentence)
        words = sentence.words
        heads: list[tuple[Cell, ...]] = [(None,) * 3, *((w.form, w.lemma, w.upos) for w in words)]
        rows: list[list[Cell]] = [
            [
                doc_id, sent_id, number, w.form, w.lemma, w.upos, w.xpos, w.feats,
                w.head, w.deprel, w.deps, w.misc, *heads[w.head or 0],
            ]
            for number, w in enumerate(words, 1)
        ]  # fmt: skip
        if self.has_offsets:
            spans: Sequence[Sequence[Cell]] = offsets_of(sentence) or [(None, None)] * len(words)
            for row, span in zip(rows, spans, strict=True):
                row += span
        metadata = self._units.metadata("\n".join(sentence.comments)) if self._kept else {}
        keys = (meta_key(name) for name in self._kept)
        rest = [
            metadata.get(key) or metadata.get(key.removeprefix("meta.")) or None for key in keys
        ]
        rest.append(None)
        if self.unfilled:
            self.unfilled -= {name for name, value in zip(self._kept, rest, strict=False) if value}
        for row, word in zip(rows, words, strict=True):
            row += [word.confidence, *rest] if self.has_confidence else rest
        if rows:
            rows[0][-1] = other_lines
        return rows

    def heading(self, sentence: Sentence) -> tuple[str | None, str, str | None]:
        """The next sentence's `doc_id`, `sent_id` and OTHER_LINES. A document or a sentence without
        an id gets its number."""
        before, self._sentences = self._doc_id, self._sentences + 1
        for found in filter(None, map(_NEWDOC.match, sentence.comments)):
            self._documents += 1
            self._doc_id = found[1] or str(self._documents)
        doc_id, sent_id = self._doc_id, sentence.id or str(self._sentences)
        opened = doc_id if doc_id != before else None
        may_be_plain = not sentence.extras and len(sentence.comments) == 2 + bool(opened)
        if may_be_plain and sentence.comments == plain_comments(sentence, opened, sent_id):
            return doc_id, sent_id, None
        lines = [*((0, line) for line in sentence.comments), *sentence.extras]
        return doc_id, sent_id, _as_json(lines)


def conllu_lines(rows: Sequence[Sequence[str]], other_lines: str) -> list[tuple[int, str]]:
    """A sentence's lines, each with the number of the row that it belongs to, from 0."""
    try:
        others = [(int(at), line) for at, line in json.loads(other_lines or "[]")]
        if not all(line and isinstance(line, str) for _, line in others):
            raise TypeError
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise ValueError(f"{OTHER_LINES} is no list of positions and lines") from None
    words = [(at, "\t".join(cell or "_" for cell in row)) for at, row in enumerate(rows)]
    return sorted([*others, *words], key=lambda pair: pair[0])


def disarmed(cell: str) -> str:
    """With an apostrophe before what a spreadsheet would run. `restored` undoes exactly that."""
    return "'" + cell if cell[:1] in _FIRST and _FORMULA.match(cell) else cell


def restored(cell: str) -> str:
    """The cell before it was `disarmed`."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell
