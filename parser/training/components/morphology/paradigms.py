"""From a dictionary to paradigms of endings, the stems that have them, and exceptions."""

import functools
from collections import Counter, defaultdict
from collections.abc import Mapping

from arcloom.parser.tagger.morphology.grammar import features_of
from arcloom.parser.tagger.morphology.lookup import (
    LONGEST_ENDING,
    OF_ENDING,
    OF_STEM,
    OF_WORD,
    RANKS,
)
from arcloom.parser.training.components.morphology.builder import Builder, Row

# The numbers of an edit and of a tag.
Cell = tuple[int, int]
# For each lemma, with its UPOS and its case: its forms and their cells.
Lexemes = dict[tuple[str, str, int], list[tuple[str, Cell]]]
# An edit is part of paradigms if so many lemmas have it.
_FEWEST_LEMMAS = 3
# Shorter stems get no forms that the dictionary lacks: they would be other words.
_SHORTEST_COMPLETED = 3
_RARER = {"Imp": 1, "Sub": 2, "Cnd": 2, "Pqp": 3, "Voc": 3, "Par": 3, "1": 0.1, "2": 0.2}


def add_paradigms(builder: Builder, lexemes: Lexemes, ranks: Mapping[tuple[str, str], int]) -> None:
    """A lemma whose forms are part of a commoner paradigm gets all of that, to fill its gaps."""
    edits = builder.edits
    users = Counter(edit for lexeme in lexemes.values() for edit in {cell[0] for _, cell in lexeme})
    regular = {
        edit
        for edit, count in users.items()
        if (count >= _FEWEST_LEMMAS or not edit) and not any(edits[edit][:2])
    }

    @functools.cache
    def rarity(tag: int) -> float:
        values = features_of(builder.tags[tag][1]).values()
        return sum(_RARER.get(pair[0], 0) for pair in values)

    def ordered(rows: set[Row]) -> list[Row]:
        return sorted(rows, key=lambda row: (rarity(row[1]), row))

    members = defaultdict[frozenset[Cell], list[str]](list)
    exceptions = defaultdict[str, set[Row]](set)
    for (lemma, upos, _), forms in lexemes.items():
        cells = {cell for _, cell in forms if cell[0] in regular}
        while cells and not _fits(builder, cells, lemma):
            cells.remove(max(cells, key=lambda cell: (len("".join(edits[cell[0]])), cell)))
        for form, cell in forms:
            if cell not in cells:
                exceptions[form].add((*cell, ranks[lemma, upos]))
        if cells:
            members[frozenset(cells)].append(lemma)
    for form, rows in exceptions.items():
        builder.add((OF_WORD, 0, form), ordered(rows))
    for number, (paradigm, lemmas) in enumerate(_grouped(builder, members).items()):
        tail, endings = _tail(builder, paradigm), defaultdict[str, set[Row]](set)
        for edit, tag in paradigm:
            endings[_ending(builder, edit, tail)].add((edit, tag, 0))
        for ending, rows in sorted(endings.items()):
            builder.add((OF_ENDING, number, ending), ordered(rows))
        upos = builder.tags[min(paradigm)[1]][0]
        for lemma in lemmas:
            builder.rules.append(
                ((OF_STEM, 0, lemma.removesuffix(tail)), number * RANKS + ranks[lemma, upos])
            )


def _tail(builder: Builder, cells: frozenset[Cell] | set[Cell]) -> str:
    """The part of the lemma that some form lacks."""
    return max((builder.edits[edit][3] for edit, _ in cells), key=len)


def _ending(builder: Builder, edit: int, tail: str) -> str:
    _, _, old, new = builder.edits[edit]
    return tail.removesuffix(new) + old


def _fits(builder: Builder, cells: set[Cell], lemma: str) -> bool:
    tail = _tail(builder, cells)
    return len(tail) < len(lemma) and all(
        len(_ending(builder, edit, tail)) <= LONGEST_ENDING for edit, _ in cells
    )


def _grouped(
    builder: Builder, members: Mapping[frozenset[Cell], list[str]]
) -> dict[frozenset[Cell], list[str]]:
    """The paradigms with their lemmas. The fullest are settled first."""
    found, tails = dict[frozenset[Cell], list[str]](), dict[frozenset[Cell], str]()
    holders = defaultdict[Cell, list[frozenset[Cell]]](list)
    for cells in sorted(members, key=len, reverse=True):
        lemmas, rarest = members[cells], min((holders[cell] for cell in sorted(cells)), key=len)
        wider = [
            wider_cell
            for wider_cell in rarest
            if len(found[wider_cell]) > len(lemmas) // 2 and cells < wider_cell
        ]
        wider.sort(key=lambda wider_cell: -len(found[wider_cell]))
        for lemma in lemmas:
            fitting = (
                wider_cell
                for wider_cell in wider
                if lemma.endswith(tails[wider_cell])
                and len(lemma) - len(tails[wider_cell]) >= _SHORTEST_COMPLETED
            )
            found.setdefault(next(fitting, cells), []).append(lemma)
        if cells in found:
            tails[cells] = _tail(builder, cells)
            for cell in cells:
                holders[cell].append(cells)
    return found
