"""How a model reads one word: canonical, folded, and perhaps as a like word that it knows."""

from arcloom.parser.spelling.canonical import canonical_form
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.tables import characters, emoji_pattern, is_emoji


def is_picture(form: str) -> bool:
    """Whether a word is nothing but emoji."""
    return any(map(is_emoji, form[:3])) and not emoji_pattern().sub("", form)


class StandIns:
    """`marks` has the marks that the model does not know, each with one that it knows. `clitics`
    has the pronouns that it does not know with their hyphen, each without it. `gender_marks`
    finds the mark in `Lehrer:innen`, which the model does not see."""

    def __init__(self, writing: Writing) -> None:
        self._folding, self._knows = writing.folding, writing.knows
        self._smiley = next(filter(writing.knows, characters().smileys), "")
        self.marks: dict[str, str] = {}
        for group in reversed(characters().tokens):
            known = list(filter(writing.knows, group))
            self.marks |= {mark: known[0] for mark in group[:-1] if known and mark not in known}
        language = writing.language
        self.clitics = {
            token: token.rpartition("-")[2]
            for token in language.clitics.tokens()
            if not writing.knows(token)
        }
        self.gender_marks = language.gender_pattern()

    def form(self, form: str, closes: bool = False) -> str:
        """A word as the model sees it. It `closes` if it is a quotation mark that does."""
        return self.piece(self._folding.word(canonical_form(form), closes))

    def piece(self, seen: str) -> str:
        """The same, for a word that is canonical and folded already."""
        if self._smiley and is_picture(seen) and not self._knows(seen):
            return self._smiley
        if self.gender_marks:
            seen = self.gender_marks.sub("", seen)
        return self.marks.get(seen) or self.clitics.get(seen.lower(), seen)
