"""CaboCha's lattice format, with the `#!` lines of its extension by NINJAL."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.bunsetsu import Bunsetsu, sentence_of, tag_of, up_to_eos
from arcloom.convert.formats.treebanks.common import column, comments, located
from arcloom.convert.io.source import Line, Source

_OPENING = re.compile(
    r"\* ([0-9]{1,9}) (-?[0-9]{1,9})([A-Z]+)(?: ([0-9]{1,9})/([0-9]{1,9}))?(?: +([^\t]*))?"
)
_READING = re.compile(r"[ァ-ヿ]+|\*?")
_COMMENT = re.compile(r"#!|# ")
_EMBEDDED = re.compile(r"<\w+># (newdoc id|sent_id) = ([^<>]*)</")
_SPACE = re.compile(r"#! SEGMENT_S space-after:seg [0-9]+ ([0-9]{1,9})\b")


def read(source: Source, options: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one."""
    for lines in up_to_eos(source):
        if isinstance(lines, DataError):
            yield lines
            continue
        remarks = [line for _, line in lines if _COMMENT.match(line)]
        notes = comments(pair for line in remarks for pair in _EMBEDDED.findall(line))
        notes += [" ".join(line.split()) for line in remarks]
        spaces = {int(found[1]) for found in map(_SPACE.match, remarks) if found}
        rows = [line for line in lines if not _COMMENT.match(line[1])]
        make = partial(_sentence, rows, spaces, options.bunsetsu)
        yield located(make, source.name, lines[0][0], notes)


def _sentence(lines: list[Line], spaces: set[int], as_nodes: bool) -> Sentence:
    """`spaces` are the numbers of characters after which the text has one."""
    units, length = list[Bunsetsu](), 0
    for number, line in lines:
        if opening := _OPENING.fullmatch(line := line.rstrip(" \t")):
            if int(opening[1]) != len(units):
                raise DataError(f"bunsetsu {len(units)} has the number {opening[1]}", line=number)
            content = int(opening[4]) if opening[4] else None
            notes = [("FunctionWord", opening[5] or ""), ("Score", opening[6] or "")]
            units.append(Bunsetsu(int(opening[2]), opening[3], number, content, notes))
        elif not units or "\t" not in line:
            fault = "is no word or bunsetsu" if units else "stands before the first bunsetsu"
            raise DataError(f"{quoted(line)} {fault}", line=number)
        else:
            length += line.index("\t")
            units[-1].words.append(_word(line, number, length in spaces))
    return sentence_of(units, as_nodes)


def _is_unidic(fields: list[str]) -> bool:
    """Its reading stands before its lemma. A user's entry in the IPA dictionary may have as many
    fields as a short one of UniDic, but has its reading after its lemma."""
    return len(fields) > 16 or (len(fields) > 9 and not _READING.fullmatch(fields[7]))


def _word(line: str, number: int, has_space: bool) -> Word:
    """JUMAN's dictionary has two tags, and its lemma fifth. The others have four: the IPA
    dictionary has its lemma seventh, and UniDic eighth."""
    form, features, *more = line.split("\t")
    try:
        fields = next(csv.reader([features])) if '"' in features else features.split(",")
    except csv.Error as error:
        raise DataError(f"the features cannot be read: {error}", line=number) from None
    tags = 2 if len(fields) == 7 and fields[4] not in ("", "*") and fields[6] != form else 4
    place = tags + 2 + _is_unidic(fields)
    kind, conjugation, lemma = ("".join(fields[at : at + 1]) for at in (tags, tags + 1, place))
    word = Word(form.strip(" ") or form, xpos=tag_of(fields[:tags]))
    word.lemma = (lemma.strip(" ") if lemma != "*" or form == "*" else "") or BLANK
    word.feats = column([("ConjForm", conjugation.strip("*")), ("ConjType", kind.strip("*"))])
    rest = [(f"Column{at}", field) for at, field in enumerate(more, 3) if field.strip("*, ")]
    details = (
        ("Features", ",".join(fields[tags + 2 :])),
        *rest,
        ("SpaceAfter", "No" * (not has_space)),
    )
    word.misc = column(details)
    return word
