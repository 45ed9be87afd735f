"""Rules for sentence ends within a line: abbreviations, initials, ellipses and quotations."""

import re

from arcloom.parser.compiler.arrays import Bytes, Ints
from arcloom.parser.languages.facts import DEFAULT, Language, entries, shipped_language
from arcloom.parser.spelling.list_matcher import make_matcher
from arcloom.parser.spelling.tables import is_unspaced
from arcloom.parser.tokenizer.constraints import Constraints

_TITLE, _ABBREVIATION, _BEFORE_NUMBER, _INITIAL = range(4)
# White space within a paragraph, then marks that open, then a word or a number.
_NEXT = re.compile(r"""([^\S\n]*+\n?[^\S\n]*+)(["'“‘«„¿¡(\[]*)([^\W\d_]+|\d|\S|)""")
# The last dot of `J.`, `U.S.` or `a.m.`.
_LETTERS_END = re.compile(r"\.(?<=(?<![\w'’&/-])[^\W\d_]\.)(?![^\W\d_]\.)")
_LETTERS = re.compile(r"(?<![\w.])(?:[^\W\d_]\.)+\Z")
_SPACED_DOTS = re.compile(r"""\.(?: \.){2,}+["”')\]]*""")
_OMISSION = [re.compile(rf"\{a}(?:\. ?\. ?\.|…)\{b}") for a, b in ("[]", "()")]
_QUOTED_END = [re.compile(rf"""\{mark}["”»)](?=\s)""") for mark in ".?!"]
_INTRODUCED = re.compile(r""": (?=["“„]\w)""")
_UNSPACED_END = re.compile(r"[。？！?!]+[」』”）)]*|[「『“（(《]|[」』”）)》]|\n")


class SentenceRules:
    """With `keeps_dots`, an abbreviation is one token. Some treebanks part the dot from it."""

    def __init__(self, language: Language, classes: Bytes, keeps_dots: bool) -> None:
        kinds = {
            entry: kind
            for facts in (shipped_language(DEFAULT), language)
            for kind, listed in enumerate((facts.titles, facts.abbreviations, facts.before_numbers))
            for entry in entries(listed)
        }
        shouted = {entry.upper(): kind for entry, kind in kinds.items() if len(entry) > 3}
        kinds = shouted | kinds
        self._matcher, self._kinds = make_matcher(list(kinds), classes), list(kinds.values())
        self._starters, self._keeps_dots = set(entries(language.starters)), keeps_dots
        self._capitalised = set(entries(language.capitalised))
        self._one_letter_words = set(entries(language.one_letter_words))

    def is_starter(self, word: str) -> bool:
        """Whether a word's capital shows that a sentence starts."""
        return word in self._starters

    def mark(self, text: str, codes: Ints, constraints: Constraints) -> None:
        """Apply all the rules for scripts with spaces."""
        for begin, end, entry in self._matcher.matches(codes):
            if not _is_inside_word(text, begin, end):
                self._abbreviation(text, begin, end, self._kinds[entry], constraints)
        for found in _LETTERS_END.finditer(text):
            letters = _LETTERS.search(text, max(found.end() - 20, 0), found.end())
            if (
                letters
                and (len(letters[0]) > 2 or letters[0].isupper())
                and letters[0].swapcase() != letters[0]
            ):
                kind = _ABBREVIATION if len(letters[0]) > 2 else _INITIAL
                if constraints.is_free(*letters.span()) and not _is_inside_word(
                    text, *letters.span()
                ):
                    self._abbreviation(text, *letters.span(), kind, constraints)
        self._ellipses(text, constraints)
        for found in (found for pattern in _QUOTED_END for found in pattern.finditer(text)):
            gap, _, word, start = _following(text, found.end())
            constraints.go_on(found.start() + 1, found.start() + 1)
            if word.islower() and found[0][0] != ".":
                constraints.go_on(start, start)
            elif (
                gap
                and found[0] != "!)"
                and found[0] != "?)"
                and self.is_starter(word)
                and word not in self._capitalised
            ):
                constraints.start(start)

    def after_dot(self, text: str, end: int, constraints: Constraints) -> bool:
        """Settle the gap after an abbreviation that can end a sentence. Tell if it may do so."""
        gap, opening, word, start = _following(text, end)
        if not word:
            return True
        if not word[0].isupper() or not gap or opening[:1] in ("(", "["):
            is_open = (
                not (word[0].isupper() or word[0].islower() or word.isdigit()) and word.isalpha()
            )
            if not is_open and word not in ("-", "•", "*"):
                constraints.go_on(end, start)
            return is_open
        if self.is_starter(word) and text[start + len(opening) + len(word) :][:1] != ".":
            constraints.start(start)
        return True

    def _abbreviation(
        self, text: str, begin: int, end: int, kind: int, constraints: Constraints
    ) -> None:
        gap, opening, word, start = _following(text, end)
        if not gap and len(word) == 1 and word.isalpha():
            return
        if kind == _BEFORE_NUMBER and not (word.isdigit() or re.fullmatch("[IVX]{2,}|S", word)):
            return
        if kind == _INITIAL and not (word[:1].isupper() and not opening):
            return
        is_name = word[:1].isupper() and (
            (len(word) == 1 and word not in self._one_letter_words) or not self.is_starter(word)
        )
        if kind == _INITIAL and not is_name and text[start + 1 : start + 2] != ".":
            return
        is_doubtful = kind == _TITLE and end - begin == 2 and self.is_starter(word)
        if kind == _ABBREVIATION or is_doubtful or not word:
            has_dots = "." in text[begin : end - 1]
            may_end = self.after_dot(text, end, constraints) and not has_dots
            if is_name and has_dots and text[begin].isupper():
                constraints.go_on(start, start)  # U.S. Navy
        else:
            may_end = False
            constraints.go_on(end, start)
        # At a sentence's end, the model knows best whether its treebank parts a lone dot.
        for part in (
            re.finditer(r"\S+", text[begin:end]) if self._keeps_dots and not may_end else ()
        ):
            constraints.token(begin + part.start(), begin + part.end())
        constraints.go_on(begin + 1, end - 1)

    def _ellipses(self, text: str, constraints: Constraints) -> None:
        """Of four spaced dots, one is a full stop: the first, if it touches its word."""
        for found in (found for pattern in _OMISSION for found in pattern.finditer(text)):
            constraints.go_on(found.start() + 1, found.end() - 1)
        for found in _SPACED_DOTS.finditer(text):
            begin, end = found.span()
            gap, _, word, start = _following(text, end)
            has_stop, ends = found[0].count(".") > 3, bool(gap) and word[:1].isupper()
            if has_stop and ends:
                is_first = text[max(begin - 1, 0)].isalnum() and found[0][-1] == "."
                constraints.start(begin + 2 if is_first else start)
            is_open = word[:1].isupper() and word not in self._capitalised and not has_stop
            constraints.go_on(begin, start - is_open if word else end - 1)


def _following(text: str, end: int) -> tuple[str, str, str, int]:
    """The white space, the opening marks and the word after a place; and where the space ends."""
    found = _NEXT.match(text, end)
    assert found
    return found[1], found[2], found[3], found.end(1)


def _is_inside_word(text: str, begin: int, end: int) -> bool:
    """As the `s.` of `it's.`, and the `v.` of `t.v.` or `v.g.`."""
    if begin > 1 and text[begin - 1] in "'’.&" and text[begin - 2].isalnum():
        return text[begin - 1] != "." or not text[begin - 3 : begin - 1].isalpha()
    return text[end : end + 1].islower() or text[end : end + 1] == "."


def mark_introductions(text: str, constraints: Constraints) -> None:
    """A colon and the quotation that it introduces are one sentence.

    Treebanks with guillemets often part the two, so those marks are left to the model.
    """
    for found in _INTRODUCED.finditer(text):
        constraints.go_on(found.start() + 1, found.end())


def mark_unspaced_ends(text: str, language: Language, constraints: Constraints) -> None:
    """In Chinese and Japanese, a final mark outside brackets and quotations ends its sentence."""
    opened, particles = list[int](), tuple(entries(language.after_quotation))
    for found in _UNSPACED_END.finditer(text):
        marks, (begin, end) = found[0], found.span()
        if marks == "\n" or (opened and begin - opened[-1] > 200):
            opened.clear()
        if marks in "「『“（(《":
            opened.append(begin)
        elif marks[-1] not in "。？！?!":
            del opened[max(len(opened) - len(marks.lstrip("。？！?!")), 0) :]
        elif not opened and (not marks.isascii() or is_unspaced(text[max(begin - 1, 0)])):
            _, _, word, start = _following(text, end)
            is_quoted = marks[-1] != "。" and word.startswith(particles)
            if word[:1].isalnum() and not is_quoted:
                constraints.cut(begin)
                constraints.start(start)
