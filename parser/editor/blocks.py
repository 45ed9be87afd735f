"""A sentence as its lines stand in a file. Lines that an edit leaves alone keep their bytes."""

import re

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.notation import COLUMNS, declared_columns, to_conllu
from arcloom.convert.core.sentence import BLANK, Sentence, attributes, without_attributes
from arcloom.convert.formats.conll import ConllReader

_LINE_END = re.compile(r"\r\n?|\n")


class Block:
    """`declaration` is the file's `global.columns` line, if any. Other columns than CoNLL-U's are
    attributes in the `sentence`'s MISC. A block that cannot be read is a `DataError`."""

    def __init__(self, text: str, declaration: str = "") -> None:
        body = text.lstrip("\ufeff\r\n").rstrip("\r\n \t")
        start = len(text) - len(text.lstrip("\ufeff\r\n"))
        self._before, self._after = text[:start], text[start + len(body) :]
        self._end = next(iter(_LINE_END.findall(text)), "\n")
        self._columns = declared_columns(declaration) or COLUMNS
        lines = _LINE_END.split(body)
        self._declarations = [line for line in lines if declared_columns(line)]
        reader = ConllReader("", check_heads=False)
        reader.columns = self._columns
        found = list(reader.read(enumerate(lines, 1)))
        for fault in (item for item in found if isinstance(item, DataError)):
            raise fault
        if len(found) != 1 or not isinstance(found[0], Sentence):
            raise DataError("a blank line must part sentences" if found else "it has no words")
        self.sentence = found[0]
        self.sentence.comments = [c for c in self.sentence.comments if not declared_columns(c)]
        lines = [line for line in lines if not declared_columns(line)]
        self._as_written = dict(zip(_lines(self.sentence), lines, strict=False))
        if len(lines) != len(_lines(self.sentence)):
            self._as_written = {}

    def _line(self, line: str) -> str:
        if line in self._as_written:
            return self._as_written[line]
        if line.startswith("#") or self._columns == COLUMNS:
            return line
        cells = dict(zip(COLUMNS, line.split("\t"), strict=True))
        others = {k: v.replace("\\p", "|") for k, v in attributes(cells["MISC"]).items()}
        cells["MISC"] = without_attributes(cells["MISC"], *self._columns)
        return "\t".join((others | cells).get(name, BLANK) for name in self._columns)

    def texts(self, sentences: list[Sentence], last: "Block | None" = None) -> list[str]:
        """Those of the sentences that take its place, and that of the blocks up to the `last`."""
        last = last or self
        self._as_written |= last._as_written
        texts = []
        for number, sentence in enumerate(sentences, 1):
            lines = self._declarations * (number == 1) + list(map(self._line, _lines(sentence)))
            after = last._after if number == len(sentences) else 2 * self._end
            texts.append(self._before * (number == 1) + self._end.join(lines) + after)
        return texts


def _lines(sentence: Sentence) -> list[str]:
    return to_conllu(sentence).split("\n")[:-2]
