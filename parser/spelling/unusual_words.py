"""Finding the few word types that a model may not read as they are written."""

import re

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, Ints, workspace
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.features.word_types import copy_bytes
from arcloom.parser.spelling.canonical import may_change
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.stand_ins import StandIns
from arcloom.parser.spelling.tables import any_of, beyond_ascii, is_emoji
from arcloom.parser.tagger.columns import COLUMNS, FORM, LEMMA, Cells, is_blank

_ABBREVIATION = r"\.(?<=[^\W\d_]\.)\t_\t"


class OddTypes:
    """Threads may share it."""

    def __init__(self, writing: Writing, stand_ins: StandIns) -> None:
        self._folding = folding = writing.folding
        in_ascii = [mark for mark in stand_ins.marks if mark.isascii()]
        whole_forms = "".join(f"|\\n{re.escape(mark)}\\t" for mark in in_ascii)
        patterns, marks = [_ABBREVIATION + whole_forms], [".", *in_ascii, *folding.members]
        if stand_ins.clitics:
            patterns, marks = [*patterns, r"\n-\w"], [*marks, "-"]
        if stand_ins.gender_marks:
            patterns.append(stand_ins.gender_marks.pattern)
            marks.append(writing.language.gender_marks)
        self._odd_ascii = re.compile("|".join(patterns))
        self._suspect_bytes = np.arange(256) >= 0x80
        self._suspect_bytes[list("".join(marks).encode())] = True
        self._starts = {mark[0] for mark in stand_ins.marks if not mark.isascii()}

    def lines(self, cells: Cells) -> dict[int, str]:
        """The types that may change, by their numbers."""
        numbers = workspace.array("odd types", (len(cells.starts),), np.int32)
        output = workspace.array("odd lines", (len(cells.text),), np.uint8)
        if not (size := _suspects(cells, self._suspect_bytes, numbers, output)):
            return {}
        text = "\n" + output[:size].tobytes().decode("utf-8", "surrogatepass")
        beyond = beyond_ascii(text)
        odd = {
            character
            for character in beyond
            if may_change(character) or character in self._starts or is_emoji(character)
        }
        odd |= self._folding.present(text, beyond)
        found = [*re.finditer(f"{any_of(odd)}.*", text)] if odd else []
        found += self._odd_ascii.finditer(text)
        lines, place, done = {}, -1, 0
        for start in sorted({text.rfind("\n", 0, match.end()) + 1 for match in found}):
            place, done = place + text.count("\n", done, start), start
            lines[int(numbers[place])] = text[start : text.index("\n", start)]
        return lines


@kernel
def _suspects(cells: Cells, is_suspect: Flags, numbers: Ints, output: Bytes) -> int:
    """Copy the lines whose form or lemma has a suspect byte, and note their numbers."""
    count = size = 0
    for word_type in range(len(cells.starts) // COLUMNS):
        first, found = word_type * COLUMNS, False
        last = FORM if is_blank(cells, first + LEMMA) else LEMMA
        for byte in cells.text[cells.starts[first] : cells.starts[first + last + 1]]:
            found |= is_suspect[byte]
        if found:
            begin, stop = cells.starts[first], cells.starts[first + COLUMNS]
            size = copy_bytes(output, size, cells.text, begin, stop)
            numbers[count], count = word_type, count + 1
    return size
