"""The table behind the dynamic oracle for arc-standard (Goldberg, Sartorio and Satta 2014).

The cost of a move is the number of gold arcs by which it worsens the best tree still within
reach. It is exact for a projective gold tree with one root word. The best tree is found by
dynamic programming: the stack's top absorbs, or is absorbed by, the next word of the stack
(the left words) or of the buffer (the right words), until the root takes what remains.
`loss[i % 2, j, h]` is the least loss with i left and j right words taken, headed by `words[h]`.
"""

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions.costs import Chart
from arcloom.parser.transitions.gold import HEAD
from arcloom.parser.transitions.state import BUFFER, END, LENGTH, NEXT, ROOT, STACK, WORD

_UNREACHABLE = 1 << 20


@routine
def _open_words(cells: IntRows, state: int, gold: IntRows, chart: Chart) -> tuple[int, int]:
    """List the left words from the stack's top down, then the right words. Count both.

    A word of the buffer is left out if it can get its gold head there without meeting the stack.
    """
    length, reaches_stack = cells[state, LENGTH], chart.places
    front = length + 1 if cells[state, BUFFER] == END else cells[cells[state, BUFFER], WORD]
    for word in range(front, length + 1):
        reaches_stack[word] = False
    count, item = 0, cells[state, STACK]
    while cells[item, WORD] != ROOT:
        chart.words[count] = cells[item, WORD]
        reaches_stack[gold[cells[item, WORD], HEAD]] = True
        count, item = count + 1, cells[item, NEXT]
    left = count
    for word in range(front, length + 1):
        if reaches_stack[word] or gold[word, HEAD] < front:
            chart.words[count] = word
            reaches_stack[gold[word, HEAD]] = True
            count += 1
    return left, count - left


@routine
def _join(gold: IntRows, words: Ints, before: Ints, after: Ints, count: int, new: int) -> None:
    """Join `words[new]` to each possible head so far, in either direction."""
    for head in range(count):
        if before[head] < _UNREACHABLE:
            stays = before[head] + (gold[words[new], HEAD] != words[head])
            yields = before[head] + (gold[words[head], HEAD] != words[new])
            after[head] = min(after[head], stays)
            after[new] = min(after[new], yields)


@routine
def future_loss(cells: IntRows, state: int, gold: IntRows, chart: Chart) -> int:
    """The fewest wrong arcs with which a state can be completed."""
    left, right = _open_words(cells, state, gold, chart)
    if left == 0:
        return 0
    words, loss, count = chart.words, chart.loss, left + right
    for i in range(left):
        row = i % 2
        for j in range(right + 1):
            here = loss[row, j]
            for head in range(count):
                here[head] = _UNREACHABLE
            if i > 0:
                _join(gold, words, loss[1 - row, j], here, count, i)
            if j > 0:
                _join(gold, words, loss[row, j - 1], here, count, left + j - 1)
            if i == 0 and j == 0:
                here[0] = 0
    best = _UNREACHABLE
    for head in range(count):
        best = min(best, loss[(left - 1) % 2, right, head] + (gold[words[head], HEAD] != ROOT))
    return best
