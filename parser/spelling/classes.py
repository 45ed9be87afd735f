"""Like characters, read as the one of their class that a model's treebank uses."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.compiler.unicode import code_points
from arcloom.parser.spelling.tables import any_of, characters, is_unspaced

# A member is rare if the commonest of its class was seen so many times as often: in the training
# text; or, for a model that keeps no counts, among the names of its features.
_RARE_IN_TEXT, _RARE_IN_FEATURES = 20, 3
_OFTEN = 1000
UNSPACED_STOP = "。"
_BACKTICK = re.compile(r"`(?<=[^\W\d_]`)(?=[^\W\d_])|\A`(?=[a-z]{1,2}\Z)")
_IN_NUMBER = re.compile(r"(?<=\d)(?:[.．:]\d|[,，]\d{3}(?!\d))")
_BEFORE_OPENING, _AFTER_CLOSING = "([{（:：—–", ".,;:!?)]}。，、；！？）"


def count_members(text: Ints) -> dict[str, int]:
    """How often each character of any class occurs, if it does."""
    members = sorted(
        {character for word_class in characters().classes for character in "".join(word_class)}
    )
    codes = code_points("".join(members))
    counts = np.bincount(text, minlength=codes[-1] + 1)[codes].tolist()
    return {member: count for member, count in zip(members, counts, strict=True) if count}


def estimate_counts(parts: Ints, knows: Callable[[str], bool]) -> dict[str, int]:
    """For a model that keeps no counts, from the `parts` of forms that are its features.

    The usual marks are those that it `knows` as tokens. Apostrophes are used inside words.
    """
    found, usual = count_members(parts), set[str]()
    for members in characters().classes:
        is_mark = members[0] != "'" and not members[0].isalnum()
        known = list(filter(knows, "".join(members))) if is_mark else []
        usual.update(*known or _usual(members, found, _RARE_IN_FEATURES))
    return {member: _OFTEN + count for member in sorted(usual) if (count := found.get(member, 0))}


def _usual(members: list[str], counts: Mapping[str, int], rarity: int) -> list[str]:
    """The members of a class that are not rare, the commonest first."""

    def seen(member: str) -> int:
        character_counts = [counts.get(character, 0) for character in set(member)]
        return (
            len(character_counts) * min(character_counts)
            if len(member) == 2
            else sum(character_counts)
        )

    ranked = sorted(members, key=seen, reverse=True)
    return [member for member in ranked if seen(member) * rarity >= seen(ranked[0])]


def opens(before: str, after: str, is_open: bool) -> bool:
    """Whether a quotation mark without a direction opens, given the characters around it, and
    whether a quotation is open. An empty string is the start or the end of the text."""
    if not before or not after:
        return bool(after)
    if before.isspace() != after.isspace():
        return before.isspace() and after not in _AFTER_CLOSING[1:]
    if before in _BEFORE_OPENING or after in _AFTER_CLOSING:
        return after not in _AFTER_CLOSING and not (is_open and before in "—–")
    return not is_open


class Folding:
    """Changes no text's length. `counts` are from `count_members`."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self._table: dict[str, str] = {}
        # Quotation marks that are alike on both sides, each with the pair that it reads as.
        self.undirected: dict[str, str] = {}
        for members in characters().classes:
            self._add_class(members, _usual(members, counts, _RARE_IN_TEXT))
        self._among_unspaced: dict[str, str] = {}
        self.is_unspaced = UNSPACED_STOP in counts and UNSPACED_STOP not in self._table
        for mark, readings in characters().among_unspaced.items() if self.is_unspaced else ():
            self._among_unspaced[mark] = next(
                (reading for reading in readings if reading in counts), mark
            )
            self._table.pop(mark, None)
        if self.is_unspaced and "、" in counts:
            self._table.pop("、", None)
        unspaced = {mark for mark, folded in self._among_unspaced.items() if folded != mark}
        # The characters that may read as others.
        self.members = {*self._table, *self.undirected, *unspaced, "`"}
        self._in_ascii = [member for member in self.members if member.isascii()]

    def _add_class(self, members: list[str], usual: list[str]) -> None:
        best = usual[0]
        for member in members:
            for place, character in enumerate(member):
                if not any(character in group for group in usual):
                    if member == 2 * character and best[0] != best[1]:
                        self.undirected[character] = best
                    else:
                        self._table.setdefault(character, best[place])

    def present(self, text: str, beyond_ascii: set[str]) -> set[str]:
        """The `members` that a text has."""
        return (self.members & beyond_ascii).union(mark for mark in self._in_ascii if mark in text)

    def text(self, text: str, beyond_ascii: set[str]) -> str:
        """Running text, given its characters beyond ASCII."""
        if not (present := self.present(text, beyond_ascii)):
            return text
        if "`" in present:
            text = _BACKTICK.sub(self._table.get("'", "'"), text)
        for member in present & self._table.keys():
            text = text.replace(member, self._table[member])
        if marks := present & self._among_unspaced.keys():
            text = re.sub(any_of(marks), self._unspaced_mark, text)
        for mark in sorted(present & self.undirected.keys()):
            text = self._directed(text, mark)
        return text

    def word(self, form: str, closes: bool = False) -> str:
        """A word. It `closes` if it is a quotation mark that does."""
        if form in self.undirected:
            return self.undirected[form][closes]
        return self._among_unspaced.get(form) or self.text(form, set(form))

    def _unspaced_mark(self, found: re.Match[str]) -> str:
        text, mark, at = found.string, found[0], found.start()
        before, after = text[max(at - 1, 0) : at], text[at + 1 : at + 2]
        if _IN_NUMBER.match(text, at):
            return {"．": ".", "，": ","}.get(mark, mark)
        is_latin = before.isascii() and before.isalnum()
        if mark in ".．":
            goes_on = after == mark or (
                after.isascii() and after.isalnum() and (is_latin or mark == ".")
            )
            if goes_on or before == mark or (mark == "." and not is_unspaced(before)):
                return "."
        elif mark.isascii() and not (is_unspaced(before) or is_unspaced(after)):
            return mark
        return self._among_unspaced[mark]

    def _directed(self, text: str, mark: str) -> str:
        parts, is_open = text.split(mark), False
        for number in range(1, len(parts)):
            before, after = parts[number - 1][-1:], parts[number][:1]
            is_open = opens(before, after, is_open and "\n\n" not in parts[number - 1])
            parts[number] = self.undirected[mark][not is_open] + parts[number]
        return "".join(parts)
