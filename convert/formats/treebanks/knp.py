"""The format of KNP and the Kyoto corpora: `*` opens a bunsetsu, and `+` a basic phrase."""

import re
from collections.abc import Iterator
from functools import partial

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.bunsetsu import Bunsetsu, sentence_of, tag_of, up_to_eos
from arcloom.convert.formats.treebanks.common import column, comments, located
from arcloom.convert.io.source import Line, Source

_OPENING = re.compile(r"([*+]) +(?:[0-9]+ )?(-?[0-9]{1,9})([DPAI])(?: +(.*))?")
_HEADING = re.compile(r"# ?(?:S-ID:(\S+))?(.*)")
# A word has a number after each of its four tags. In the first Kyoto corpus it has none.
_NUMBERED = re.compile(
    r"((?:\\ |\S|\u3000)+) ((?:\\ |[^ ])+) ((?:\\ |[^ ])+)" + r" (\S+) [0-9]+" * 4 + r"(?: (.*))?"
)
_PLAIN = re.compile(r"([^ ]+) ([^ ]+) ([^ ]+) (\S+) (\S+) (\S+) (\S+)()")


def read(source: Source, options: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one."""
    for lines in up_to_eos(source):
        if isinstance(lines, DataError):
            yield lines
            continue
        notes, first = list[str](), lines[0][0]
        while lines and (heading := _HEADING.fullmatch(lines[0][1])):
            notes += comments([("id", heading[1] or ""), ("comment", heading[2])])
            lines.pop(0)
        yield located(partial(_sentence, lines, options.bunsetsu), source.name, first, notes)


def _sentence(lines: list[Line], as_nodes: bool) -> Sentence:
    units, notes = list[Bunsetsu](), list[tuple[str, str]]()
    for number, line in lines:
        opening = _OPENING.fullmatch(line := line.rstrip(" \t"))
        if opening and opening[1] == "*":
            units.append(Bunsetsu(int(opening[2]), opening[3], number))
            units[-1].notes.append(("BunsetsuTags", opening[4] or ""))
        elif not units:
            raise DataError("a line before the first bunsetsu", line=number)
        elif opening:
            notes = [("BasicPhrase", opening[2] + opening[3]), ("PhraseTags", opening[4] or "")]
        elif line.startswith("@ ") and _NUMBERED.fullmatch(line[2:]):
            units[-1].notes.append((f"Alternative{number - units[-1].line}", line[2:]))
        else:
            units[-1].words.append(_word(line, number, notes))
            notes = []
    return sentence_of(units, as_nodes)


def _word(line: str, number: int, notes: list[tuple[str, str]]) -> Word:
    if not (row := _NUMBERED.fullmatch(line) or _PLAIN.fullmatch(line)) or "\t" in line:
        raise DataError(f"{quoted(line)} is no word, bunsetsu or basic phrase", line=number)
    fields = ((group or "").replace("\\ ", " ").replace("\\␣", " ") for group in row.groups())
    form, reading, lemma, tag, subtag, kind, conjugation, rest = fields
    lemma = form if lemma == "*" and row.re is _PLAIN else lemma
    word = Word(form.strip(" ") or form, lemma.strip(" ") or BLANK, xpos=tag_of([tag, subtag]))
    word.feats = column([("ConjForm", conjugation.strip("*")), ("ConjType", kind.strip("*"))])
    other_notes = [
        ("Reading", reading),
        ("Semantics", rest.removeprefix("NIL")),
        ("SpaceAfter", "No"),
    ]
    word.misc = column(notes + other_notes)
    return word
