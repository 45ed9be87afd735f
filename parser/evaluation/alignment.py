"""Aligning two analyses of one text, by the method of the CoNLL 2018 shared task.

Words pair up if their tokens have the same span. Where either side has a multiword token, the
words of the stretch that it touches pair up by the longest common subsequence of their forms.
"""

from collections.abc import Iterator

import numpy as np

from arcloom.convert.core.errors import DataError, quoted
from arcloom.parser.evaluation.tables import EMPTY, Rows, WordTable

UNALIGNED = -1


def stretches(
    gold: Iterator[WordTable], system: Iterator[WordTable]
) -> Iterator[tuple[WordTable, WordTable]]:
    """Both sides in pairs of tables that cover the same text. It is an error if they cannot."""
    right, found, done = EMPTY, EMPTY, 0
    while True:
        counts = _common(right, found) if right and found else None
        if counts:
            (first, right), (second, found) = right.split(counts[0]), found.split(counts[1])
            done += counts[0]
            yield first, second
            continue
        is_gold_behind = len(right.text) <= len(found.text)
        more = next(filter(None, gold if is_gold_behind else system), None)
        if more:
            right, found = (right + more, found) if is_gold_behind else (right, found + more)
            continue
        ahead = (found or next(filter(None, system), None)) if is_gold_behind else right
        if ahead:
            cause = f"the {'gold' if is_gold_behind else 'system'} data ends after {done} sentences"
            raise ahead.sentence(0).error(f"{cause}, before this one does", skippable=False)
        if not done:
            raise DataError("there are no sentences to score", skippable=False)
        return


def _alike(gold: WordTable, system: WordTable) -> int:
    """How many sentences at the start have the same words."""
    size = min(len(gold.rows), len(system.rows))
    right, found = gold.rows[:size], system.rows[:size]
    differs = np.flatnonzero(
        (right["form"] != found["form"]) | (right["is_first"] != found["is_first"])
    )
    end = differs[0] if len(differs) else size
    return min(int(np.searchsorted(side.starts, end, side="right")) - 1 for side in (gold, system))


def _common(gold: WordTable, system: WordTable) -> tuple[int, int] | None:
    """So many sentences of each cover the same text; None if that takes more of either."""
    alike = _alike(gold, system)
    if alike == min(len(gold), len(system)):
        return alike, alike
    size = min(len(gold.text), len(system.text))
    agreed = size
    if gold.text[:size] != system.text[:size]:
        agreed = next(
            n for n, (a, b) in enumerate(zip(gold.text, system.text, strict=False)) if a != b
        )
    ends = np.intersect1d(gold.sentence_ends, system.sentence_ends)
    if alike and agreed < size:
        return alike, alike
    if len(ends := ends[ends <= agreed]):
        first, second = (
            np.searchsorted(s.sentence_ends, ends[-1], "right") for s in (gold, system)
        )
        return int(first), int(second)
    if agreed < size:
        raise _parting(gold, system, agreed)
    return None


def _parting(gold: WordTable, system: WordTable, position: int) -> DataError:
    words = [int(np.searchsorted(side.spans[1], position, side="right")) for side in (gold, system)]
    numbers = [
        int(np.searchsorted(s.starts, w, "right")) - 1
        for s, w in zip((gold, system), words, strict=True)
    ]
    right, found = gold.sentence(numbers[0]), system.sentence(numbers[1])
    place = f" at {right.path}:{right.line}" if right.path else ""
    return found.error(
        f"the text differs from the gold one{place}: "
        f"word {words[1] - system.starts[numbers[1]] + 1} "
        f"is {quoted(system.texts[words[1]])}, not {quoted(gold.texts[words[0]])}",
        skippable=False,
    )


def align(gold: WordTable, system: WordTable) -> Rows:
    """For each gold word, its word of the system's, or UNALIGNED."""
    is_alike = _alike(gold, system) == len(gold) == len(system)
    if is_alike and (gold.text != system.text or np.array_equal(gold.texts, system.texts)):
        return np.arange(len(gold.rows))
    right, found = _Side(gold), _Side(system)
    partners = np.full(len(gold.rows), UNALIGNED)
    while right.at < right.size and found.at < found.size:
        if right.is_part[right.at] or found.is_part[found.at]:
            for gold_word, other in _in_multiword_stretch(right, found):
                partners[gold_word] = other
        elif right.span() == found.span():
            partners[right.at] = found.at
            right.at, found.at = right.at + 1, found.at + 1
        else:
            (right if right.span()[0] <= found.span()[0] else found).at += 1
    return partners


class _Side:
    """One analysis, and the word that the alignment has reached."""

    def __init__(self, table: WordTable) -> None:
        self.begins, self.ends = (array.tolist() for array in table.spans)
        self.is_part, self.size, self.at = table.rows["is_part"].tolist(), len(table.rows), 0
        self._sheet = table

    def span(self) -> tuple[int, int]:
        return self.begins[self.at], self.ends[self.at]

    def is_within(self, end: int) -> bool:
        """A multiword token need only start before `end`, and any other must stop by then."""
        if self.at == self.size:
            return False
        return bool(
            self.begins[self.at] < end if self.is_part[self.at] else self.ends[self.at] <= end
        )

    def forms(self, first: int) -> list[str]:
        stretch_ranges = (
            self._sheet.forms[n] if self.is_part[n] else self._sheet.texts[n]
            for n in range(first, self.at)
        )
        return [form.lower() for form in stretch_ranges]


def _in_multiword_stretch(right: _Side, found: _Side) -> Iterator[tuple[int, int]]:
    token, other = (right, found) if right.is_part[right.at] else (found, right)
    begin, end = token.span()
    other.at += not other.is_part[other.at] and other.span()[0] < begin
    firsts = right.at, found.at
    while right.is_within(end) or found.is_within(end):
        is_gold_next = right.at < right.size and (
            found.at == found.size or right.span()[0] <= found.span()[0]
        )
        side = right if is_gold_next else found
        end = max(end, side.span()[1] * side.is_part[side.at])
        side.at += 1
    for gold_place, partner in _common_subsequence(right.forms(firsts[0]), found.forms(firsts[1])):
        yield firsts[0] + gold_place, firsts[1] + partner


def _common_subsequence(left: list[str], right: list[str]) -> Iterator[tuple[int, int]]:
    """`longest[i][j]` is its length for the words from i and from j on."""
    longest = [[0] * (len(right) + 1) for _ in range(len(left) + 1)]
    for i in reversed(range(len(left))):
        for j in reversed(range(len(right))):
            paired = longest[i + 1][j + 1] + (left[i] == right[j])
            longest[i][j] = max(paired, longest[i + 1][j], longest[i][j + 1])
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] == right[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif longest[i][j] == longest[i + 1][j]:
            i += 1
        else:
            j += 1
