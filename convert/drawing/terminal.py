"""Trees in the terminal: a word a line, so that sentences of any length fit."""

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.drawing.layout import correction, doubt_of, mistakes, shown_tag, stacked_arcs
from arcloom.convert.drawing.printable import display_width, padded, printable, runs_right_to_left
from arcloom.convert.drawing.steps import Step

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_THIN, _THICK = " ╵╷│╴╯╮┤╶╰╭├─┴┬┼", " ╹╻┃╸┛┓┫╺┗┏┣━┻┳╋"
_MOST_LEVELS = 200
_RED, _ORANGE, _DIM, _PLAIN = "\x1b[31m", "\x1b[33m", "\x1b[2m", "\x1b[0m"
# Unicode's marks around text that runs from right to left, whatever stands beside it.
_ISOLATED = "\u2067{}\u2069"


def draw_text(sentence: Sentence, gold: Sentence | None = None, colour: bool = False) -> str:
    """The dependencies, after the phrase tree if there is one. Crossing arcs are thick.

    A word's arrow comes from its head. Every other line that joins its row leads to a dependent.
    """
    wrong = mistakes(sentence, gold)
    rows = [
        [str(number), *(printable(text) for text in (word.form, shown_tag(word), word.deprel))]
        for number, word in enumerate(sentence, 1)
    ]
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    lines = [f"# {printable(sentence.id)}"] if sentence.id else []
    if sentence.tree:
        lines += [*_phrase_lines(sentence.tree), ""]
    for number, (arcs, row) in enumerate(zip(_arc_lines(sentence, colour), rows, strict=True), 1):
        text = "  ".join(map(padded, row, widths))
        if (doubt := doubt_of(sentence[number - 1])) is not None:
            text = f"{_DIM}{text}  ? {doubt:.2f}{_PLAIN}" if colour else f"{text}  ? {doubt:.2f}"
        if gold and number in wrong:
            text += f"  ✗ gold: {printable(correction(number, gold))}"
            text = f"{_RED}{text}{_PLAIN}" if colour else text
        lines.append(f"{arcs} {text}".rstrip())
    return "\n".join([*lines, "\n"])


def draw_step(
    sentence: Sentence,
    steps: list[Step],
    at: int,
    gold: Sentence | None = None,
    colour: bool = False,
    system: str = "",
) -> str:
    """The arcs built before step `at`, then its stack, buffer and move."""
    names, step = ["ROOT", *(printable(word.form) for word in sentence)], steps[at]
    partial = Sentence(
        [Word(word.form, xpos=shown_tag(word), deprel="") for word in sentence], sentence.comments
    )
    for earlier in steps[:at]:
        if earlier.arc:
            word = partial.words[earlier.arc[1] - 1]
            word.head, word.deprel = earlier.arc[0], earlier.label
    ending = "the tree is complete" if partial.has_heads else "this system cannot derive the tree"
    scores = (f"{move} {100 * share:.1f}%" for move, share in (step.scores or {}).items())
    shape = _ISOLATED.format("[{}]") if runs_right_to_left(names[1:]) else "[{}]"
    stack, buffer = (
        shape.format(" ".join(names[word] for word in numbers)) for numbers in step[:2]
    )
    lines = [
        f"Step    {at} of {len(steps) - 1}" + f", in {system}" * bool(system),
        f"Stack   {stack}",
        f"Buffer  {buffer}",
        f"Next    {step.move or f'none: {ending}'} {step.describe_arc(names)}".rstrip(),
        *([f"Scores  {'  '.join(scores)}"] if step.scores else []),
    ]
    return draw_text(partial, gold, colour) + "\n".join([*lines, "\n"])


def _arc_lines(sentence: Sentence, colour: bool) -> list[str]:
    arcs = stacked_arcs(sentence)
    levels = max((arc.level for arc in arcs), default=0)
    if levels > _MOST_LEVELS:
        raise sentence.error(f"{levels:,} arcs lie side by side: draw it with -o OUT.svg", False)
    width = 2 * levels + 2
    strokes = [[0] * width for _ in sentence]
    thick: dict[tuple[int, int], bool] = {}
    passing: dict[tuple[int, int], bool] = {}  # drawn on top, so that no crossing looks like a fork
    for head, dependent, level, is_crossing in arcs:
        top, bottom = sorted((head - 1, dependent - 1))
        column = width - 1 - 2 * level
        passing |= {(row, column): is_crossing for row in range(top + 1, bottom)}
        for row, turn in ((top, _DOWN), (bottom, _UP)):
            for at in range(column, width):
                strokes[row][at] |= _RIGHT | (turn if at == column else _LEFT)
                thick[row, at] = is_crossing or thick.get((row, at), False)
    thick |= passing

    def mark(row: int, at: int) -> str:
        from_root = (_LEFT | _RIGHT) * (sentence.words[row].head == 0)
        stroke = _UP | _DOWN if (row, at) in passing else strokes[row][at] | from_root
        is_tip = at == width - 1 and sentence.words[row].head is not None
        text = ">" if is_tip else (_THICK if thick.get((row, at)) else _THIN)[stroke]
        return f"{_ORANGE}{text}{_PLAIN}" if colour and thick.get((row, at)) else text

    return ["".join(mark(row, at) for at in range(width)) for row in range(len(sentence))]


def _phrase_lines(top: Phrase) -> list[str]:
    """An outline, with `@` on each head child. A phrase with one child shares its line."""
    lines = []
    waiting = [(top, "", "")]
    while waiting:
        node, text, indent = waiting.pop()
        while len(node.children) == 1:
            text, node = f"{text}{printable(node.full_label)} ", node.children[0]
        lines.append(
            text
            + printable(node.full_label)
            + (f" {printable(node.word.form)}" if node.word else "")
        )
        for place, child in reversed(list(enumerate(node.children))):
            branch, below = ("╰─", "  ") if place == len(node.children) - 1 else ("├─", "│ ")
            waiting.append((child, indent + branch + "@ "[place != node.head], f"{indent}{below} "))
    return lines
