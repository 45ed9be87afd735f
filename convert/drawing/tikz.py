"""Trees for papers: a LaTeX document that uses the package tikz-dependency."""

import re
from collections.abc import Iterable, Iterator

from arcloom.convert.core.sentence import BLANK
from arcloom.convert.drawing.browser import View
from arcloom.convert.drawing.layout import crossing_words, doubt_of, levels, mistakes, shown_tag
from arcloom.convert.drawing.printable import printable, runs_right_to_left

_START = r"""% Each dependency environment can be copied into a paper that loads tikz-dependency.
% Beyond the Latin alphabet, use xelatex or lualatex, and name a font with \setmainfont.
\documentclass{article}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\else\usepackage{fontspec}\fi
\usepackage[margin=2cm]{geometry}
\usepackage{graphicx}
\usepackage{tikz-dependency}
\pagestyle{empty}
\begin{document}
"""
_SPELLED = {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}",
    "&": r"{\char38}", "-": "-{}", "[": "{[}", "]": "{]}",
}  # fmt: skip
_SPECIAL = re.compile(r"""[\\^~<>|"&\[\]#$%_{}]|-(?=-)""")
# In ex: the height of one level of arcs.
_STOREY = 3


def escaped(text: str) -> str:
    """Text that LaTeX sets as it is. Within tikz-dependency, even `\\&` would part columns."""
    return _SPECIAL.sub(lambda found: _SPELLED.get(found[0], f"\\{found[0]}"), printable(text))


def document(views: Iterable[View]) -> Iterator[str]:
    """The whole document, piece by piece. A tree that is wider than the page is scaled down."""
    yield _START
    for view in views:
        yield f"\n% {printable(view.title)}\n"
        yield "\\noindent\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n"
        yield _environment(view)
        yield "}\\par\\bigskip\n"
    yield "\n\\end{document}\n"


def _environment(view: View) -> str:
    sentence, count = view.sentence, len(view.sentence)
    is_mirrored = runs_right_to_left(word.form for word in sentence)
    words = sentence.words[:: -1 if is_mirrored else 1]
    rows = [[escaped(word.form) for word in words]]
    if any(word.tag != BLANK for word in words):
        rows.append([rf"\scriptsize {escaped(shown_tag(word))}" for word in words])
    lines = [r"\begin{dependency}", r"  \begin{deptext}[column sep=1em]"]
    lines += ["    " + r" \& ".join(row) + r" \\" for row in rows] + [r"  \end{deptext}"]
    arcs = [(word.head, number) for number, word in enumerate(sentence, 1) if word.head]
    height = dict(zip((number for _, number in arcs), levels(arcs), strict=True))
    wrong, crossing = mistakes(sentence, view.gold), crossing_words(sentence)
    for number, word in enumerate(sentence, 1):
        head, dependent = (count + 1 - n if is_mirrored else n for n in (word.head or 0, number))
        styles = ["red"] * (number in wrong) + ["very thick"] * (number in crossing)
        styles += ["opacity=0.4"] * (doubt_of(word) is not None)
        style, label = f", edge style={{{', '.join(styles)}}}" * bool(styles), escaped(word.deprel)
        if word.head:
            top: float = _STOREY * height[number]
            lines.append(
                rf"  \depedge[edge height={top}ex{style}]{{{head}}}{{{dependent}}}{{{label}}}"
            )
        elif word.head == 0:
            top = _STOREY * (max(height.values(), default=0) + 1.5)
            lines.append(rf"  \deproot[edge height={top}ex{style}]{{{dependent}}}{{{label}}}")
    return "\n".join([*lines, "\\end{dependency}%\n"])
