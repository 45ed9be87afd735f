"""Bracketed trees in the style of the Penn, Chinese and CESS treebanks.

Lines are first grouped into stretches that should each hold whole trees, so that a stray
bracket spoils its own tree and not its neighbours.
"""

import bisect
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.limits import MAX_NESTING, MAX_SENTENCE_LINES, TOO_DEEP
from arcloom.convert.core.phrase import WRAPPERS, Phrase, Tree
from arcloom.convert.core.sentence import BLANK, Word, sentence_id
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.tagger_tables.cells import is_mark
from arcloom.convert.io.source import Line, Source
from arcloom.convert.trees.word_order import sort_children

# Perhaps `(` and a label, then any words, then perhaps `)`: a whole leaf is one token.
_TOKEN = re.compile(r"(?:\([ \t]*([^ \t()]*))?[ \t]*([^()]*)(\)?)[ \t]*")
_WORD = re.compile(r"[^ \t]+")
_OPENING = re.compile(r"([ \t]*)\([ \t]*([^ \t()]*)[ \t]*([^ \t(]?)")
_SGML = re.compile(r"[ \t]*<[/!?]?[A-Za-z][^<>]*>")
_SGML_AT_END = re.compile(r"(?<=\))[ \t]*</[A-Za-z]+>[ \t]*$")
_SGML_ID = re.compile(r"<(?:S|su|seg)\s+id\s*=\s*\"?([^\s\">]+)", re.IGNORECASE)
# Unescaped brackets as words, as in (PU () and (PU )), are hidden behind line-end characters.
_RAW_OPEN = re.compile(r"(\([^ \t()]+[ \t]+[^ \t()]*)\((?=\))")
_RAW_CLOSE = re.compile(r"(\((?:-RRB-|PU|PUNCT|Fpt|SYM)[ \t]+)\)(?=\))")
_NUMBERED = re.compile(r"([0-9]{1,9})=(.+)")
_REVEAL = str.maketrans("\n\r", "()")


@dataclass
class _Stretch:
    """Lines, with the places where a new tree starts if the brackets turn out not to balance."""

    comments: list[str]
    indent: int
    label: str
    lines: list[Line] = field(default_factory=list)
    restarts: list[int] = field(default_factory=list)
    depth: int = 0

    def ends_before(self, line: str, one_a_line: bool) -> bool:
        """Whether a line must belong to the next tree."""
        if self.depth > 0 and line[: self.indent + 1].isspace():
            return False
        opening = _OPENING.match(line)
        if not opening:
            return False
        indent, label, is_leaf = len(opening[1]), opening[2], bool(opening[3])
        if is_leaf:
            return self.depth <= 0 and indent <= self.indent and _balance(line) == 0
        if self.depth <= 0:
            return indent <= self.indent or label in WRAPPERS
        alike = one_a_line and len(self.lines) == 1 and label == self.label
        if label in WRAPPERS and self.lines[-1][1].strip() != "(":
            return True
        if alike or len(self.lines) > MAX_SENTENCE_LINES:
            return True
        self.restarts.append(len(self.lines))
        return False


def _balance(line: str) -> int:
    return line.count("(") - line.count(")")


def read_file(source: Source, options: ReaderOptions) -> Iterator[Tree | DataError]:
    """The trees of a file. Where heads do not matter, its leaves show whether they have lemmas."""
    lemmas = options.lemmas or (not options.check_heads and has_lemmas(source.head()))
    return read_brackets(source.lines(), source.name, lemmas)


def read_brackets(lines: Iterable[Line], path: str, lemmas: bool) -> Iterator[Tree | DataError]:
    """Trees, wrappers and empty elements included, and an error in the place of each bad one.

    With `lemmas`, a leaf may be `(tag form lemma)`.
    """
    for stretch in _stretches(lines):
        cuts = [0, *(stretch.restarts if stretch.depth else []), len(stretch.lines)]
        for start, stop in itertools.pairwise(cuts):
            comments = [] if start else stretch.comments
            try:
                tops = _parse(stretch.lines[start:stop], lemmas)
            except DataError as error:
                yield DataError(error.cause, path, error.line, sentence_id(comments))
                continue
            for index, (number, top) in enumerate(tops):
                yield _with_places(Tree(top, [] if index else comments, path, number))


def _with_places(tree: Tree) -> Tree | DataError:
    """In a discontinuous tree, each word has its place before it, as in `(NN 2=dog)`."""
    first = tree.top
    while first.children:
        first = first.children[0]
    if not (first.word and _NUMBERED.match(first.word.form)):
        return tree
    leaves = {leaf: _NUMBERED.match(leaf.word.form) for leaf in tree.top.leaves() if leaf.word}
    places = sorted(int(found[1]) for found in leaves.values() if found)
    if (len(places) == 1 and places[0] > 1) or 2 * len(places) <= len(leaves):  # a formula
        return tree
    if places != list(range(min(places[0], 1), min(places[0], 1) + len(leaves))):
        return tree.error("the numbers before the words must give each a place of its own")
    for leaf, found in leaves.items():
        assert found and leaf.word
        leaf.position, leaf.word.form = int(found[1]), found[2]
    sort_children(tree.top)
    return tree


def has_lemmas(sample: str) -> bool:
    """Whether most leaves have two words after their tag."""
    leaves = [len(leaf.split()) for leaf in re.findall(r"\(([^()]+)\)", sample)]
    return 2 * leaves.count(3) > len(leaves)


def _stretches(lines: Iterable[Line]) -> Iterator[_Stretch]:
    stretch: _Stretch | None = None
    comments: list[str] = []
    one_a_line = has_markup = False
    for number, line in lines:
        text, between = line.strip(" \t"), False
        if not text or text.startswith("*x*"):  # the Penn Treebank's copyright banner
            continue
        if text[0] == "#" and (stretch is None or stretch.depth <= 0 or text.count(")") == 0):
            comments.append(text)
            line, between = "", True
        elif text[0] == "<" and _SGML.match(line):
            comments += [f"# sent_id = {name}" for name in _SGML_ID.findall(line)]
            line = _SGML.sub("", line, count=1).lstrip()
            line, between, has_markup = line if line[:1] == "(" else "", True, True
        elif has_markup and stretch is None and text[0] not in "()":
            continue  # the text of an SGML header
        if "()" in line or " ))" in line:
            line = _RAW_CLOSE.sub("\\1\r", _RAW_OPEN.sub("\\1\n", line))
        if stretch and (
            between or stretch.ends_before(line, one_a_line) or _is_stray(stretch, text)
        ):
            yield stretch
            one_a_line, stretch = len(stretch.lines) == 1, None
        if not line:
            continue
        if stretch is None:
            opening = _OPENING.match(line)
            indent, label = (len(opening[1]), opening[2]) if opening else (len(line), "")
            stretch, comments = _Stretch(comments, indent, label), []
        if len(stretch.lines) <= 2 * MAX_SENTENCE_LINES:
            stretch.lines.append((number, _SGML_AT_END.sub("", line) if has_markup else line))
        stretch.depth += _balance(line)
    if stretch:
        yield stretch


def _is_stray(stretch: _Stretch, text: str) -> bool:
    """Text after a finished tree is a fault of its own."""
    return stretch.depth == 0 and text[0] not in "()" and ")" not in text


def _parse(lines: list[Line], lemmas: bool) -> list[tuple[int, Phrase]]:
    """The trees of a stretch, each with its first line."""
    first = lines[0][0]
    if len(lines) > 2 * MAX_SENTENCE_LINES:
        raise DataError(
            f"the tree is longer than the limit of {len(lines) - 1:,} lines", line=first
        )
    ends = list(itertools.accumulate(len(line) + 1 for _, line in lines))
    tops: list[tuple[int, Phrase]] = []
    open_phrases: list[Phrase] = []
    for token in _TOKEN.finditer(" ".join([line for _, line in lines])):
        label, text, closing = token.groups()
        if label is not None:
            phrase = Phrase(label, [], position=token.start())
            if open_phrases:
                open_phrases[-1].children.append(phrase)
            else:
                tops.append((lines[bisect.bisect(ends, token.start())][0], phrase))
            open_phrases.append(phrase)
        if len(open_phrases) > MAX_NESTING:
            cause = TOO_DEEP
        elif not open_phrases:
            cause = _outside(text, closing, first)
        elif closing:
            cause = _close(open_phrases.pop(), text, lemmas)
        else:
            cause = _untagged(text) if text and token.end() < ends[-1] - 1 else ""
        if cause:
            raise DataError(cause, line=lines[bisect.bisect(ends, token.start(2))][0])
    if open_phrases:
        cause = f"unbalanced brackets: the tree lacks {len(open_phrases)} ')'"
        raise DataError(cause, line=tops[-1][0])
    return tops


def _outside(text: str, closing: str, first: int) -> str:
    if text:
        return f"the text {quoted(_WORD.findall(text)[0])} is outside any tree"
    cause = f"unbalanced brackets: a ')' too many in the tree that starts on line {first}"
    return cause if closing else ""


def _untagged(text: str) -> str:
    return f"the word {quoted(_WORD.findall(text)[0])} has no tag of its own"


def _close(phrase: Phrase, text: str, lemmas: bool) -> str:
    """Finish a phrase, given the text before its `)`. Give what is wrong with it, if anything."""
    if not text and not phrase.children and phrase.label and is_mark(phrase.label):
        text = phrase.label
    if not text:
        is_sound = phrase.children or phrase.label in WRAPPERS
        return "" if is_sound else f"{quoted(phrase.label)} has no word or phrase in it"
    if phrase.children:
        return _untagged(text)
    words = _WORD.findall(text)
    if len(words) > 1 + lemmas:
        hint = "" if lemmas else "; leaves with a lemma need --rules that say so, such as cast3lb"
        return f"the leaf {quoted(' '.join([phrase.label, *words]))} has extra words{hint}"
    if "\n" in text or "\r" in text:
        words = [word.translate(_REVEAL) for word in words]
    phrase.word = Word(words[0], words[1] if len(words) > 1 else BLANK, xpos=phrase.label)
    return ""
