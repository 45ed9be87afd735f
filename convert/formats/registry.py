"""The formats by name."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from arcloom.convert.errors import DataError
from arcloom.convert.files.inputs import Include
from arcloom.convert.files.source import Source
from arcloom.convert.formats import brackets, conll, malttab, records, tagged
from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.phrase import Tree

Item = Sentence | Tree | Include | DataError


class Wishes(NamedTuple):
    """Whether bad heads are errors, and whether bracketed leaves may have lemmas."""

    check_heads: bool
    lemmas: bool


# The XML readers are imported on use: lxml would slow every start-up.
def _read_gbi(source: Source, _: Wishes) -> Iterator[Item]:
    from arcloom.convert.formats.gbi import read_gbi

    return read_gbi(source)


def _read_syntagrus(source: Source, _: Wishes) -> Iterator[Item]:
    from arcloom.convert.formats.syntagrus import read_syntagrus

    return read_syntagrus(source)


def _read_tagged(source: Source, _: Wishes) -> Iterator[Item]:
    sample = source.head()
    return tagged.read_tagged(source.lines(), source.name, sample)


READERS: dict[str, Callable[[Source, Wishes], Iterator[Item]]] = {
    "conllu": lambda s, w: conll.ConllReader(s.name, w.check_heads).read(s.lines()),
    "conllx": lambda s, w: conll.ConllXReader(s.name, w.check_heads).read(s.lines()),
    "malttab": lambda s, w: malttab.read_malttab(s.lines(), s.name, w.check_heads),
    "tagged": _read_tagged,
    "vertical": lambda s, _: malttab.read_vertical(s.lines(), s.name),
    "brackets": lambda s, w: brackets.read_brackets(s.lines(), s.name, w.lemmas),
    "gbi": _read_gbi,
    "syntagrus": _read_syntagrus,
}
WRITERS: dict[str, Callable[[Sentence], str]] = {
    "conllu": conll.to_conllu,
    "conllx": conll.to_conllx,
    "malttab": malttab.to_malttab,
    "brackets": brackets.to_brackets,
    "triples": records.to_triples,
    "jsonl": records.to_jsonl,
}
