"""What a line break within a paragraph says: nothing, if it only wraps; or that a sentence starts.

A program that wraps text breaks a line only when the next word does not fit. So a line that is much
shorter than its neighbours was ended on purpose, and so were lines that all start with capitals.
"""

import re
from collections.abc import Callable, Iterator

from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.languages.facts import entries
from arcloom.parser.spelling.canonical import Change
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.tables import is_unspaced
from arcloom.parser.tokenizer.constraints import Constraints
from arcloom.parser.tokenizer.line_breaks import FULL, LINE_OF_VERSE, NEIGHBOURS, WIDEST, odd_breaks

_BREAK = re.compile(r"\n[^\S\n]*+(?=\S)")
_DIVIDED = re.compile(r"-(?<=\w-)[^\S\n]*+\n[^\S\n]*+(\w+)")
_WORD_BEFORE, _FIRST_WORD = re.compile(r"\w+\Z"), re.compile(r"""["'“‘«„¿¡(\[—–]*\s?(\w*)""")
_BULLETS = "•◦▪‣⁃●"
_MARKER = rf"(?:[{_BULLETS}] ?)?\(?(?P<count>\d{{1,2}}|[a-zа-я]|[ivx]{{2,4}})(?P<style>\.\)|[.)])"
_ITEM = re.compile(
    rf"(?:{_MARKER}(?=[^\S\n]+\S)|[-*+–{_BULLETS}](?=[^\S\n]+\S)|[{_BULLETS}・])[^\S\n]*"
)
_NEXT_ITEM = re.compile(rf"(?<=\s){_MARKER}\s+")
_FIRST_ITEM = [
    re.compile(rf"\{mark}(?<=(?<![\w.,:/-])[1a]\{mark})\)?\s+(?=[^\W\d_])") for mark in ".)"
]
_ITEM_START = re.compile(rf"(?:\A|\n|[:.!?]\s)\s*((?:[{_BULLETS}] ?)?\(?)\Z")
_PARAGRAPH_END = re.compile(r"\n[^\S\n]*\n")
_SHORT_LINE, _LONGEST_ITEM = 45, 600


def _lines_around(text: str, at: int) -> tuple[list[str], list[str]]:
    """Some lines of a paragraph before a line break, the nearest first, and some after it."""
    reach = NEIGHBOURS * WIDEST
    sides = text[max(at - reach, 0) : at].split("\n")[::-1], text[at + 1 : at + reach].split("\n")
    before, after = ([*map(str.strip, side[:NEIGHBOURS]), ""] for side in sides)
    return before[: before.index("")], after[: after.index("")]


class LineRules:
    """`is_starter` tells whether a word's capital shows that a sentence starts."""

    def __init__(self, writing: Writing, is_starter: Callable[[str], bool]) -> None:
        self._is_word, self._knows, self._is_starter = writing.is_word, writing.knows, is_starter
        self._leaners, self._conjunctions, self._before_hyphen, self._after_hyphen = (
            set(entries(getattr(writing.language, key)))
            for key in ("leaners", "conjunctions", "before_hyphen", "after_hyphen")
        )

    def joins(self, text: str, has_unspaced: bool) -> tuple[list[Change], list[int]]:
        """The line breaks that are nothing, with any hyphen that only divides a word; and those
        among them that may follow a heading, by the place of the next line."""
        changes, headings = list(self._divided_words(text)), []
        for found in _BREAK.finditer(text) if has_unspaced else ():
            begin, end = found.span()
            while begin and text[begin - 1] != "\n" and text[begin - 1].isspace():
                begin -= 1
            last = text[begin - 1] if begin else "\n"
            if last not in "\n-" and (is_unspaced(last) or is_unspaced(text[end])):
                before, after = _lines_around(text, found.start())
                if not (_ITEM.match(text, end) and _is_in_list(before, after)):
                    changes.append((begin, end, ""))
                    headings += [end] * _is_unspaced_heading(before, after)
        return sorted(changes), headings

    def _divided_words(self, text: str) -> Iterator[Change]:
        for found in _DIVIDED.finditer(text):
            at, right = found.start(), found[1]
            word = _WORD_BEFORE.search(text, max(at - 40, 0), at)
            if word and right not in self._conjunctions:
                is_compound = "-" in (
                    text[word.start() - 1 : word.start()],
                    text[found.end() :][:1],
                )
                yield at + self._is_hyphenated(word[0], right, is_compound), found.start(1), ""

    def _is_hyphenated(self, left: str, right: str, is_compound: bool) -> bool:
        if not (left + right).isalpha() or left[-1].isupper() != right[0].isupper() or not left[1:]:
            return True
        # Word vectors also list misspellings such as `longterm`, which a treebank rarely does.
        are_words = all(len(half) > 3 and self._knows(half.lower()) for half in (left, right))
        if self._knows((left + right).lower()) if are_words else self._is_word(left + right):
            return False
        if left.lower() in self._before_hyphen or right.lower() in self._after_hyphen:
            return True
        if self._is_word(f"{left}-{right}"):
            return True
        is_long = is_compound or min(len(left), len(right)) > 2
        return is_long and self._is_word(left) and self._is_word(right)

    def mark(self, text: str, codes: Ints, constraints: Constraints) -> None:
        """Start sentences at headings, list items and lines of verse, and after them."""
        if item := _ITEM.match(text, len(text) - len(text.lstrip())):
            constraints.go_on(item.start() + 1, item.end())
        for at, start in odd_breaks(codes, count) if (count := text.count("\n")) else ():
            item = _ITEM.match(text, start)
            before, after = _lines_around(text, at)
            if item and after and (not before or _is_in_list(before, after)):
                constraints.start(start)
                constraints.go_on(start + 1, item.end())
            elif before and after and self._is_deliberate(before, after):
                constraints.start(start)

    def _is_deliberate(self, before: list[str], after: list[str]) -> bool:
        line, following = before[0], after[0]
        first = _FIRST_WORD.match(following)
        word = first[1] if first else ""
        if not word or word[0].islower() or line[-1] in "-(":
            return False
        lines = before + after
        leans = line.split()[-1].lower() in self._leaners and len(line.split()) > 1
        width = max(map(len, lines))
        is_capitalised = all(line[0].isupper() and not line.isupper() for line in lines)
        is_verse = width < LINE_OF_VERSE and not any(". " in line for line in lines)
        if is_capitalised and is_verse and len(lines) > 2 + leans:
            return True
        if leans or line[-1] in ",;" or following[0] in "([":
            return False
        is_starter, is_item = self._is_starter(word) and word != "I", bool(_ITEM.match(line))
        is_short = len(line) + 1 + len(following.split()[0]) < FULL * width
        # The short rest of a line that was wrapped twice is no heading.
        is_short &= (
            is_starter
            or len(before) == 1
            or len(before[1]) < FULL * width
            or before[1][-1] in ".!?:"
        )
        is_heading = len(line) < _SHORT_LINE and (
            len(before) == 1 or is_item or before[1][-1] in ".!?:"
        )
        if line[0].islower() and not (is_item or is_starter):
            return False
        if word[0].isdigit() or (line[-1] == "." and not is_heading and width < WIDEST):
            return word[0].isdigit() and is_short and is_heading and line[-1].isalpha()
        return is_short or len(line) > WIDEST or (is_heading and is_starter)


def _is_in_list(before: list[str], after: list[str]) -> bool:
    """Whether the marker that starts the first line `after` did not get there by wrapping."""
    item = _ITEM.match(after[0])
    others = filter(None, map(_ITEM.match, before + after[1:]))
    if item and any(
        (other["style"] or other[0][0]) == (item["style"] or item[0][0]) for other in others
    ):
        return True
    is_short = len(before[0]) < FULL * max(map(len, before + after))
    return (
        after[0][0] in _BULLETS
        or before[0][-1] in ":：。!?"
        or (is_short and not after[0][0].isalpha())
    )


def _is_unspaced_heading(before: list[str], after: list[str]) -> bool:
    """A short line without punctuation, or a list item, before a line that is much longer."""
    is_first = len(before) == 1 or before[1][-1] in "。！？" or bool(_ITEM.match(before[1]))
    is_bare = before[0].replace(" ", "").isalnum() and len(before[0]) <= 20
    width = max(map(len, before + after))
    return bool(_ITEM.match(before[0]) or (is_first and is_bare)) and 2 * len(before[0]) <= width


def mark_inline_lists(text: str, constraints: Constraints) -> None:
    """Start a sentence at each of `1. … 2. …` or `a) … b) …`, if the items start with capitals."""
    for found in (found for pattern in _FIRST_ITEM for found in pattern.finditer(text)):
        first = found.start() - 1
        opening = _ITEM_START.search(
            text[max(first - 12, 0) : first].rjust(12 if first > 12 else 0, "x")
        )
        if not opening or not text[found.end()].isupper():
            continue
        items, count = [(first - len(opening[1]), found.end())], text[first]
        while item := _next_item(text, items[-1][1], count, found[0].rstrip()):
            items, count = [*items, item.span()], item["count"]
        for begin, end in items if len(items) > 1 else ():
            constraints.start(begin)
            constraints.go_on(begin + 1, end)
    bullets = (
        re.compile(rf"{bullet}(?<=\s{bullet}) ?(?=[^\W_])") for bullet in _BULLETS if bullet in text
    )
    for found in (found for pattern in bullets for found in pattern.finditer(text)):
        line = text.rfind("\n", 0, found.start()) + 1
        if text[line : line + 20].lstrip().startswith(found[0][0]):
            constraints.start(found.start())
            item = _ITEM.match(text, found.start())
            constraints.go_on(found.start() + 1, item.end() if item else found.end())


def _next_item(text: str, start: int, count: str, style: str) -> re.Match[str] | None:
    wanted = str(int(count) + 1) if count.isdigit() else chr(ord(count) + 1)
    gap = _PARAGRAPH_END.search(text, start, start + _LONGEST_ITEM)
    for item in _NEXT_ITEM.finditer(text, start, gap.start() if gap else start + _LONGEST_ITEM):
        if (item["count"], item["style"]) == (wanted, style):
            return item if text[item.end() : item.end() + 1].isupper() else None
    return None
