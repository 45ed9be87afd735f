"""The lexicons of a rule: tables of which a match needs a row."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from arcloom.convert.core.errors import unknown
from arcloom.convert.grew.lexer import NAME, Text
from arcloom.convert.grew.sources import text_in

Row = dict[str, str]


class Lexicon:
    """Its first line names its `fields`. Tabs part the cells, and % starts a comment."""

    def __init__(self, text: Text, lines: str, start: int) -> None:
        self.fields, self.rows = list[str](), list[Row]()
        self._indices: dict[tuple[str, ...], dict[tuple[str | None, ...], list[Row]]] = {}
        for line in re.finditer(r"(?m)^(?![ \t]*(?:%|$)).*", lines):
            cells = [cell.strip() for cell in line[0].strip().split("\t")]
            if not self.fields:
                self.fields = cells
            elif len(cells) == len(self.fields):
                self.rows.append(dict(zip(self.fields, cells, strict=True)))
            else:
                cause = f"expected {len(self.fields)} cells with tabs between them"
                text.fail(f"{cause}, but found {len(cells)}", start + line.start())
        if not self.rows:
            text.fail("a lexicon needs a line of field names, and at least one entry", start)

    def rows_with(self, fields: tuple[str, ...], values: Sequence[str | None]) -> list[Row]:
        """Those that have some values in some fields."""
        if fields not in self._indices:
            index = defaultdict[tuple[str | None, ...], list[Row]](list)
            for row in self.rows:
                index[tuple(map(row.__getitem__, fields))].append(row)
            self._indices[fields] = index
        return self._indices[fields].get(tuple(values), [])


class Reference(NamedTuple):
    """A field of a lexicon, named `at` a place of the rule."""

    at: int
    lexicon: str
    field: str

    def resolved(self, text: Text, lexicons: dict[str, Lexicon]) -> Lexicon:
        """The lexicon, which must have the field."""
        if self.lexicon not in lexicons:
            cause = "is no node, edge or lexicon here: declare it, or quote the value"
            text.fail(f"{self.lexicon} {cause}", self.at)
        if self.field not in (found := lexicons[self.lexicon]).fields:
            text.fail(unknown("field", self.field, found.fields), self.at)
        return found


def read_lexicon_files(text: Text) -> dict[str, Lexicon]:
    """Those after a rule's name, as in (nouns from "nouns.lex")."""
    found: dict[str, Lexicon] = {}
    if text.skip("("):
        while not text.skip(")"):
            name = text.need(NAME, "a lexicon's name")
            text.pass_over("from")
            at, file = text.place(), text.string() or text.expected("a name in quotation marks")
            if not os.path.isfile(path := os.path.join(os.path.dirname(text.origin), file)):
                text.fail(f"there is no file {file}", at)
            found[name] = Lexicon(lexicon := text_in(path), lexicon.content, 0)
            text.skip(",")
    return found


def read_inline_lexicons(text: Text) -> dict[str, Lexicon]:
    """Those after a rule, each between #BEGIN and #END."""
    found: dict[str, Lexicon] = {}
    while text.skip("#BEGIN"):
        name = text.need(NAME, "a lexicon's name")
        start, end = text.at, text.content.find("#END", text.at)
        if end < 0:
            text.fail(f"the lexicon {name} lacks its #END")
        found[name], text.at = Lexicon(text, text.content[start:end], start), end + len("#END")
    return found
