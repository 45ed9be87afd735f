"""Telling what each column holds: by a header's names, or else by its content."""

import itertools
import re
from collections.abc import Callable, Sequence

from arcloom.convert.core.sentence import BLANK, UNIVERSAL_TAGS
from arcloom.convert.formats.tagger_tables import cells
from arcloom.convert.formats.tagger_tables.columns import (
    DEPREL,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    LEMPOS,
    NORM,
    SENTENCE,
    SKIPPED,
    TAG,
    UPOS,
    XPOS,
    Columns,
    attribute_name,
)
from arcloom.convert.trees.heads import tree_fault

Row = Sequence[str]
_UNIVERSAL = UNIVERSAL_TAGS | {"CONJ", "SPACE"}
# CoNLL-2009 has a predicted column after each gold one, then predicates and their arguments.
_PAIRS_OF_2009 = (LEMMA, TAG, FEATS, HEAD, DEPREL)
_NAMES_OF_2009 = ("PLEMMA", "PPOS", "PFEAT", "PHEAD", "PDEPREL")
_WIDTH_OF_2009 = 12
ARGUMENT = "APRED"
_ENOUGH_ROWS, _MOST_NAMED = 12, 6


class DoubtError(Exception):
    """The content allows several readings."""


def _share(values: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(value)) for value in values) / max(len(values), 1)


def named_columns(names: list[str], titles: Row, blocks: list[list[Row]]) -> Columns:
    """The columns under a header. The content settles what the names leave open."""
    table = _Table(blocks, len(names))
    tags = [place for place, name in enumerate(names) if name == TAG]
    if tags and len(tags) + (UPOS in names) + (XPOS in names) > 1:
        tags.sort(key=lambda place: (not table.is_universal(place), table.inventory(place)))
        free = [name for name in (UPOS, XPOS) if name not in names]
        for place, name in zip(tags, free, strict=False):
            names[place] = name
    for place, name in enumerate(names):
        is_misnamed = name == HEAD and bool(table.given(place)) and not table.is_numeric(place)
        is_index = name == ID and bool(table.given(place)) and not table.counts_up(place)
        is_surplus = (name != SKIPPED and name in names[:place]) or (name == TAG and XPOS in names)
        if is_misnamed or is_index or is_surplus:
            names[place] = attribute_name(titles[place])
    return tuple(names)


def inferred_columns(blocks: list[list[Row]], width: int, has_ids: bool = True) -> Columns:
    """The columns of some rows, grouped into sentences. Raises DoubtError."""
    table = _Table(blocks, width)
    if has_ids and table.is_conll_2009():
        return table.columns_of_2009()
    table.find_form(has_ids)
    if not (has_ids and table.find_inner_ids()):
        table.find_arcs()
    table.find_marked_columns()
    table.find_lemma()
    table.find_tags()
    table.mark_lempos()
    return tuple(name or f"Column{place + 1}" for place, name in enumerate(table.names))


class _Table:
    """Names its columns step by step, the plainest first."""

    def __init__(self, blocks: list[list[Row]], width: int) -> None:
        self._blocks = [
            wide_rows for rows in blocks if (wide_rows := [r for r in rows if len(r) >= width])
        ]
        self._rows = [row for rows in self._blocks for row in rows]
        self._form = 0
        self.names = [""] * width

    def given(self, place: int) -> list[str]:
        return [row[place] for row in self._rows if row[place] not in (BLANK, "")]

    def inventory(self, place: int) -> int:
        return len(set(self.given(place)))

    def is_numeric(self, place: int) -> bool:
        return _share(self.given(place), lambda cell: cells.number_in(cell) is not None) >= 0.5

    def is_universal(self, place: int) -> bool:
        return _share(self.given(place), _UNIVERSAL.__contains__) >= 0.9

    def counts_up(self, place: int) -> bool:
        """By one a row, or from the start again."""
        numbers = [cells.number_in(row[place]) for row in self._rows if "-" not in row[place]]
        steps = [
            after is not None and (after - 1 == before or (after <= 1 and after != before))
            for before, after in itertools.pairwise(numbers)
        ]
        lone = all(len(rows) == 1 for rows in self._blocks) and set(numbers) == {1}
        return self.is_numeric(place) and (lone or sum(steps) >= 0.6 * len(steps))

    def is_conll_2009(self) -> bool:
        if len(self.names) < _WIDTH_OF_2009 or not self.counts_up(0):
            return False
        return all(self.is_numeric(place) or not self.given(place) for place in (8, 9))

    def columns_of_2009(self) -> Columns:
        """A predicted column stands in for an empty gold one, and is kept where it differs."""
        columns = [ID, FORM]
        for name, other in zip(_PAIRS_OF_2009, _NAMES_OF_2009, strict=True):
            gold = len(columns)
            if not self.given(gold):
                columns += [other[1:].capitalize() + "Gold", name]
            else:
                columns += [name, other]
        return (*columns, "FILLPRED", "PRED", ARGUMENT)

    def _open(self) -> list[int]:
        return [place for place, name in enumerate(self.names) if not name]

    def _beside_words(self, place: int) -> list[tuple[str, str]]:
        """Forms with letters, each with its cell. Punctuation is often its own tag and lemma."""
        pairs = ((row[self._form], row[place]) for row in self._rows)
        return [
            (f, c) for f, c in pairs if not cells.is_mark(f) and c not in (BLANK, "", "<unknown>")
        ]

    def _tag_share(self, place: int, test: Callable[[str], bool] = cells.looks_like_tag) -> float:
        return _share([cell for cell in self.given(place) if not cells.is_mark(cell)], test)

    def _is_small(self, place: int) -> bool:
        """Whether a column has few values for so many forms."""
        forms = self.inventory(self._form)
        return forms >= _ENOUGH_ROWS and self.inventory(place) <= 0.5 * forms

    def _holds_tags(self, place: int) -> bool:
        return self._tag_share(place) >= 0.6 or self._is_small(place)

    def find_form(self, has_ids: bool) -> None:
        """After any numbers of sentences and words; after the tags, if those come first."""
        last = len(self.names) - 1
        while has_ids and self._form < last and self.is_numeric(self._form):
            following = self._form + 1
            if self._tag_share(following, cells.is_known_tag) >= 0.9 and (
                following == last or self.is_numeric(following + 1)
            ):
                break
            if self.is_numeric(following) and following < last and self.counts_up(following):
                is_index = self.counts_up(self._form) and len(self._rows) > 2
                self.names[self._form] = SKIPPED if is_index else SENTENCE
            elif self.counts_up(self._form) and ID not in self.names:
                self.names[self._form] = ID
            else:
                break
            self._form = following
        if self._form < last and self._holds_only_tags(self._form):
            rest = [p for p in range(self._form + 1, last + 1) if self._tag_share(p) < 0.5]
            if rest and rest[0] == self._form + 1 and not self.is_numeric(rest[0]):
                self._form += 1
        self.names[self._form] = FORM

    def _holds_only_tags(self, place: int) -> bool:
        def is_plain_tag(cell: str) -> bool:
            return cell.isupper() and cells.is_known_tag(cell)

        return len(self._rows) > 1 and self._tag_share(place, is_plain_tag) >= 0.8

    def find_inner_ids(self) -> bool:
        """In vertical files the words' numbers stand after the form, and their heads' numbers in
        a later column. The columns between may repeat the head's lemma, tag and features."""
        numbers = {
            place: [[cells.number_in(row[place]) for row in rows] for rows in self._blocks]
            for place in self._open()
        }

        def holds(place: int, test: Callable[[list[int | None]], bool]) -> bool:
            long = [block for block in numbers[place] if len(block) > 1]
            return bool(long) and 2 * sum(map(test, long)) >= len(long)

        def are_heads(block: list[int | None]) -> bool:
            heads = [head or 0 for head in block]
            return any(heads) and max(heads) <= len(heads) and not tree_fault(heads)

        ids = [p for p in numbers if holds(p, lambda block: block == [*range(1, len(block) + 1)])]
        heads = [place for place in numbers if ids and holds(place, are_heads)]
        if ID in self.names or not heads:
            return False
        self.names[ids[0]], self.names[heads[0]] = ID, HEAD
        arcs = [
            (row, rows[head - 1])
            for rows, block in zip(self._blocks, numbers[heads[0]], strict=True)
            if are_heads(block)
            for row, head in zip(rows, block, strict=True)
            if head
        ]
        for place in (place for place in self._open() if ids[0] < place < heads[0]):
            if any(all(row[place] == head[p] for row, head in arcs) for p in range(ids[0])):
                self.names[place] = SKIPPED
        copies = [row[self._form] == row[self._form + 1] for row in self._rows]
        if ids[0] > self._form + 3 and sum(copies) >= 0.9 * len(copies):
            self.names[self._form + 1] = NORM
        labels = [p for p in (heads[0] + 1, heads[0] - 1, ids[0] + 1) if p in self._open()]
        roots = [row for row in self._rows if not cells.number_in(row[heads[0]])]
        labels.sort(key=lambda place: not any(row[place].lower() == "root" for row in roots))
        if labels:
            self.names[labels[0]] = DEPREL
        return True

    def mark_lempos(self) -> None:
        """Nearly all its lemmas end in a hyphen and a letter."""
        if LEMMA in self.names:
            place = self.names.index(LEMMA)
            if _share(self.given(place), re.compile(r".-[a-z]$").search) >= 0.9:
                self.names[place] = LEMPOS

    def find_arcs(self) -> None:
        """Heads point at the root or at other rows, and their labels stand beside them."""
        is_malt = self._form == 0 and len(self.names) in (3, 4)
        for place in self._open():
            is_bare = is_malt and place == 2 and len(self.names) == 4 and not self.given(place)
            if is_bare or (
                self.is_numeric(place) and ((is_malt and place == 2) or self._has_roots(place))
            ):
                self.names[place] = HEAD
                beside = [p for p in (place + 1, place - 1) if p in self._open()]
                for other in beside:
                    is_label = other > place or self._tag_share(other, str.islower) >= 0.7
                    if (
                        is_label
                        and not self.is_numeric(other)
                        and (other > place or other > self._form + 1)
                    ):
                        self.names[other] = DEPREL
                        break
                return

    def _has_roots(self, place: int) -> bool:
        """Whether most sentences have a head 0, or a word that is its own head, but not many."""
        id_column = self.names.index(ID) if ID in self.names else None
        roots = [
            sum(
                cells.number_in(r[place]) == 0
                or (id_column is not None and r[id_column] == r[place])
                for r in rows
            )
            for rows in self._blocks
        ]
        numbers = [cells.number_in(cell) or 0 for cell in self.given(place)]
        is_offset = (
            len(numbers) > 2
            and any(
                (cells.number_in(row[place]) or 0) > len(rows)
                for rows in self._blocks
                for row in rows
            )
            and all(a < b or b == 0 for a, b in itertools.pairwise(numbers))
        )
        return 2 * sum(map(bool, roots)) >= len(roots) and not is_offset

    def find_marked_columns(self) -> None:
        """Those that are empty, or hold chunks, features, numbers or universal tags."""
        for place in self._open():
            given, taken = self.given(place), self.names
            is_only = len(self._open()) == 1 and not {UPOS, "Chunk"} & set(taken)
            if not given:
                name = TAG if is_only and len(taken) == 2 else f"Column{place + 1}"
            elif self._holds_chunks(given):
                is_phrase = any(cell[2:] in ("NP", "VP", "PP") for cell in given)
                name = "Chunk" if is_phrase else "NER"
            elif _share(given, lambda cell: "=" in cell[1:-1]) >= 0.6:
                name = "misc" if _share(given, lambda cell: "SpaceAfter" in cell) > 0.5 else FEATS
            elif self.is_universal(place):
                name = UPOS
            elif len(taken) > 2 and _share(given, _is_figure) >= 0.8:
                name = f"Column{place + 1}"
            else:
                continue
            self.names[place] = f"Column{place + 1}" if name in taken else name

    def _holds_chunks(self, given: list[str]) -> bool:
        """CoreNLP's names have no prefixes, but are mostly `O`."""
        if _share(given, cells.is_chunk) >= 0.95:
            return True
        return len(self.names) > 3 and _share(given, "O".__eq__) >= 0.3

    def find_lemma(self) -> None:
        """It resembles the form, has fewer values, and lacks the capital at a sentence's start."""
        alike = []
        for place in self._open():
            pairs = [(f, re.sub(r"-[a-z]$", "", c)) for f, c in self._beside_words(place)]
            share = sum(itertools.starmap(cells.resembles, pairs)) / max(len(pairs), 1)
            is_tag = self._tag_share(place, cells.is_known_tag) >= 0.8
            if len(self.names) > 2 and share >= 0.4 and not (is_tag and self._is_last_tag(place)):
                alike.append(
                    (all(f.lower() == c.lower() for f, c in pairs), self.inventory(place), place)
                )
        for rank, (_, size, place) in enumerate(sorted(alike)):
            self.names[place] = f"Column{place + 1}" if rank else LEMMA
            is_richer = size >= self.inventory(self._form)
            if not rank and is_richer and self._capitals(place) > self._capitals(self._form):
                self.names[place], self.names[self._form] = FORM, LEMMA
                self._form = place

    def _is_last_tag(self, place: int) -> bool:
        others = (other for other in self._open() if other != place)
        return UPOS not in self.names and not any(
            self._tag_share(other, cells.is_known_tag) >= 0.8 and other < place for other in others
        )

    def _capitals(self, place: int) -> int:
        return sum(rows[0][place].istitle() for rows in self._blocks)

    def find_tags(self) -> None:
        """Of two columns of tags, the finer one, or that of a known tagset, is XPOS."""
        left = self._open()
        tags = [place for place in left if self._holds_tags(place)]
        rest = [place for place in left if place not in tags]
        if not tags and len(rest) == 1 and (UPOS not in self.names or LEMMA in self.names):
            tags, rest = rest, []
        if len(tags) > 1:
            tags = self._finest_first(tags)
        elif not tags and len(rest) > 1 and UPOS not in self.names:
            raise DoubtError(f"any of the columns {_numbers(rest)} could hold the tags")
        if ID in self.names and len(tags) > 1 and tags[1] + 1 == tags[0] and UPOS not in self.names:
            self.names[tags.pop(1)] = UPOS  # CPOSTAG and POSTAG, as in CoNLL-X
        if tags:
            self.names[tags[0]] = XPOS if UPOS in self.names else TAG
        elif UPOS in self.names:
            self.names[self.names.index(UPOS)] = TAG
        for place in [*tags[1:], *rest]:
            if ID in self.names and place == 5 and FEATS not in self.names:
                self.names[place] = FEATS
            elif (
                LEMMA not in self.names
                and place in rest
                and (len(self._rows) < _ENOUGH_ROWS or len(self.names) == 3)
            ):
                self.names[place] = LEMMA

    def _finest_first(self, tags: list[int]) -> list[int]:
        def fineness(place: int) -> tuple[bool, int, int, int]:
            is_known = self._tag_share(place, cells.is_known_tag) >= 0.7
            return is_known, self.inventory(place), sum(map(len, self.given(place))), place

        if ID in self.names and tags[:2] == [3, 4]:
            return [4, 3, *tags[2:]]
        ranked = sorted(tags, key=fineness, reverse=True)
        pairs = {(row[ranked[0]], row[ranked[1]]) for row in self._rows}
        is_coarser = all(fine[:1].lower() == coarse[:1].lower() for fine, coarse in pairs) or (
            len(self._rows) >= _ENOUGH_ROWS and len(pairs) <= 1.1 * self.inventory(ranked[0])
        )
        if not (fineness(ranked[0])[0] or is_coarser):
            raise DoubtError(f"any of the columns {_numbers(tags)} could hold the tags")
        return ranked


def _is_figure(cell: str) -> bool:
    return cell.lstrip("-").replace(".", "", 1).isdigit()


def _numbers(places: list[int]) -> str:
    if len(places) > _MOST_NAMED:
        return f"from {min(places) + 1} to {max(places) + 1}"
    return " and ".join(str(place + 1) for place in places)
