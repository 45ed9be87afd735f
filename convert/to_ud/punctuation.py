"""Attaching punctuation as the guidelines of Universal Dependencies say.

Paired marks hang on the head of what they enclose, and the last marks on the root. Any other hangs
on the unit that it parts from its head. No mark's arc crosses another, where that can be helped.
"""

from collections.abc import Iterator

from arcloom.convert.core.sentence import Sentence, relation

_PAIRS = dict(zip("([{«“‘‹¿¡（「『《〈【〔\"'", ")]}»”’›?!）」』》〉】〕\"'", strict=True))
_FUNCTION_WORDS = ("aux", "case", "cc", "clf", "cop", "det", "fixed", "goeswith", "mark")


def attach_punctuation(sentence: Sentence) -> None:
    """No other word may depend on a mark."""
    marks = [n for n, word in enumerate(sentence, 1) if word.deprel == "punct" and word.head]
    tree = _Tree(sentence, marks)
    if not tree.heads:
        return
    ends = {mark: pair for pair in _pairs(sentence, marks) for mark in pair}
    for mark in sorted(marks, key=lambda mark: mark not in ends):
        tree.attach(mark, ends.get(mark))
    for mark in marks:
        sentence.words[mark - 1].head = tree.heads[mark]


def _pairs(sentence: Sentence, marks: list[int]) -> Iterator[tuple[int, int]]:
    """The inner ones first."""
    waiting: list[tuple[str, int]] = []
    for mark in marks:
        form = sentence.words[mark - 1].form
        if form in (closing := [opener for opener, _ in waiting]):
            at = len(closing) - 1 - closing[::-1].index(form)
            yield waiting[at][1], mark
            del waiting[at:]
        elif form in _PAIRS and sentence.words[mark - 1].xpos != "''":
            waiting.append((_PAIRS[form], mark))


class _Tree:
    """`heads` has the words, and the marks that have been attached."""

    def __init__(self, sentence: Sentence, marks: list[int]) -> None:
        numbers = sorted(set(range(1, len(sentence) + 1)).difference(marks))
        self._words = {n: sentence.words[n - 1] for n in numbers}
        self.heads = {n: word.head or 0 for n, word in self._words.items()}
        if not set(self.heads.values()) <= {0, *numbers}:
            self.heads = {}

    def _chain(self, word: int) -> list[int]:
        """The word and its ancestors."""
        found = [word]
        while self.heads[found[-1]]:
            found.append(self.heads[found[-1]])
        return found

    def _candidates(self, mark: int, pair: tuple[int, int] | None) -> Iterator[int]:
        heads, words = self.heads, self._words
        if pair:
            inside = [n for n in words if pair[0] < n < pair[1]]
            tops = [n for n in inside if not pair[0] < heads[n] < pair[1]]
            yield from tops if mark == pair[0] else reversed(tops)
        above = [n for n in words if heads[n] and min(n, heads[n]) < mark < max(n, heads[n])]
        if above:
            yield (dependent := min(above, key=lambda n: abs(n - heads[n])))
            yield heads[dependent]
        else:
            yield from (n for n in words if not heads[n])
        for nearest in sorted(words, key=lambda n: abs(n - mark))[:4]:
            yield from self._chain(nearest)

    def _crossings(self, mark: int, head: int) -> int:
        """The words on the way that the head does not dominate, and the arcs that it leaves."""
        low, high = sorted((mark, head))
        strangers = (
            n for n in range(low + 1, high) if n in self.heads and head not in self._chain(n)
        )
        spans = (sorted(arc) for arc in self.heads.items() if arc[1])
        return len(list(strangers)) + sum(a < mark < b and not a <= head <= b for a, b in spans)

    def attach(self, mark: int, pair: tuple[int, int] | None) -> None:
        """To the first candidate that is no function word, and to which no arc crosses."""
        best = (len(self.heads) + 2.0, 0)
        for head in self._candidates(mark, pair):
            is_enclosed = pair and pair[0] < head < pair[1]
            is_leaf = relation(self._words[head].deprel) in _FUNCTION_WORDS and not is_enclosed
            if (cost := self._crossings(mark, head) + 0.5 * is_leaf) < best[0]:
                best = cost, head
            if not cost:
                break
        self.heads[mark] = best[1]
