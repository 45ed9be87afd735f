"""How a table is laid out, as far as the start of its file tells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from arcloom.convert.formats.markup import tag_in
from arcloom.convert.formats.rows import is_blank, is_from_spreadsheet, is_number, split_cells
from arcloom.convert.formats.tagger_tables.columns import (
    DEPREL,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    TAG,
    XPOS,
    Columns,
    header_names,
)
from arcloom.convert.formats.tagger_tables.inference import Row, inferred_columns, named_columns

MALT, VERTICAL = (FORM, TAG, HEAD, DEPREL), (FORM, TAG, LEMMA)
DOCUMENT_START = "-DOCSTART-"
_ATTRIBUTES = re.compile(r"(?m)^<!-- #vrt positional-attributes: (.*?) *-->")
_SAMPLE_ROWS = 400
# The tags that end a sentence for TreeTagger, FreeLing and others; then the Penn Treebank's.
_FINAL_TAGS, _FULL_STOP = ("SENT", "$.", "FS", "Fp"), "."
GIANT_SENTENCE = 150


@dataclass(frozen=True)
class Layout:
    """`header` has the cells of the row that names the columns. A `final_tag` ends sentences."""

    columns: Columns
    header: Row = ()
    final_tag: str = ""
    from_sheet: bool = False

    @property
    def is_usual(self) -> bool:
        """Whether this is Malt-TAB or vertical text, of which there is nothing to say."""
        is_known = self.columns in (MALT, MALT[:3], VERTICAL, VERTICAL[:2], VERTICAL[:1])
        return is_known and not self.final_tag

    def __str__(self) -> str:
        ending = f", with sentences ending at the tag {self.final_tag}" * bool(self.final_tag)
        return ",".join(self.columns) + " by the header" * bool(self.header) + ending


def declared_attributes(sample: str) -> Columns | None:
    """The columns that a vertical file names at its start, in the way of the corpus tool Korp."""
    found = _ATTRIBUTES.search(sample, 0, 2000)
    titles = found[1].replace("/", "").split() if found else []
    if FEATS not in (header_names(titles) or ()):
        titles = [FEATS if title == "msd" else title for title in titles]
    names = header_names([ID if title == "ref" and ID not in titles else title for title in titles])
    return tuple(names) if names and len(set(names)) == len(names) else None


def is_comment(line: str) -> bool:
    """Whether a line is a comment, and not the row of a word that starts with `#`."""
    if line.startswith('"# '):
        return "\t" not in line.replace('\t""', "").rstrip()
    if not line.startswith("#") or "\t" in line.rstrip():
        return False
    fields = line.split()
    is_aligned_row = (len(fields) == 2 and not re.search("[a-z]", fields[1])) or (
        len(fields) in (3, 4)
        and fields[1] not in ("=", "sent_id")
        and (is_number(fields[2]) or fields[1] == "#" or fields[2][:2] in ("B-", "I-"))
    )
    return not is_aligned_row


def cells_of(line: str, from_sheet: bool = True) -> list[str]:
    """The cells of a row of unknown width. Empty ones at its end do not count."""
    cells = line.rstrip(" \t").split("\t")
    width = len(cells if len(cells) > 1 else re.findall("[^ \t]+", line))
    return split_cells(line, width, from_sheet)


class Sample:
    """A table's first rows, in blocks, without its header."""

    def __init__(self, text: str) -> None:
        self.from_sheet, self.blocks, count = is_from_spreadsheet(text), [list[Row]()], 0
        self.header: Row = ()
        for line in text.split("\n"):
            if is_blank(line) or tag_in(line) or line.startswith(DOCUMENT_START):
                self.blocks += [[]] * bool(self.blocks[-1] and "<g/>" not in line)
            elif not is_comment(line):
                cells = cells_of(line, self.from_sheet)
                if not count and not self.header and header_names(cells):
                    self.header = cells
                    continue
                self.blocks[-1].append(cells)
                if (count := count + 1) == _SAMPLE_ROWS:
                    break
        self.rows = [row for block in self.blocks for row in block]
        self.width = len(self.header) or _usual_width(self.rows)

    def layout(self, given: Columns | None = None) -> Layout:
        """With the `given` columns, or the header's, or those that the content suggests."""
        if given:
            columns = given
        elif names := header_names(self.header):
            whole: list[list[Sequence[str]]] = [
                [[*row, *[""] * self.width] for row in block] for block in self.blocks
            ]
            columns = named_columns(names, self.header, whole)
        elif self.width > 1:
            columns = inferred_columns(self.blocks, self.width)
        else:
            columns = VERTICAL[: 1 if all(len(row) == 1 for row in self.rows) else 2]
        return Layout(columns, self.header, self._final_tag(columns), self.from_sheet)

    def _final_tag(self, columns: Columns) -> str:
        """One that occurs far more often than sentences are marked to end."""
        places = [place for place, name in enumerate(columns) if name in (TAG, XPOS)]
        if not places or {HEAD, "id", "sentence"} & set(columns):
            return ""
        tags = Counter(row[places[0]] for row in self.rows if len(row) > places[0])
        blocks = sum(map(bool, self.blocks))
        is_giant = len(self.rows) > GIANT_SENTENCE * blocks
        finals = (*_FINAL_TAGS, *[_FULL_STOP] * is_giant)
        return next((tag for tag in finals if tags[tag] > 1.5 * blocks), "")


def _usual_width(rows: list[Row]) -> int:
    """The commonest, and of equally common ones the first; beyond twelve, the least."""
    widths = Counter(map(len, rows))
    usual = widths.most_common(1)[0][0] if rows else 0
    return min(width for width in widths if width >= min(usual, 12)) if usual >= 12 else usual
