"""Guessing function tags, such as TMP for "last week", in trees that a parser has written."""

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.to_dependencies.rules import Rules, fits
from arcloom.convert.to_dependencies.schema import Guess, Universal

# A guess sees so many sisters on either side, and so many of a phrase's first words.
_SISTERS, _WORDS = 8, 12


class FunctionTags:
    """The first guess that fits a phrase counts."""

    def __init__(self, rules: Rules, settings: Universal) -> None:
        def compiled(pattern: str) -> UserRegex:
            for name, meaning in reversed(settings.abbreviations.items()):
                pattern = pattern.replace(f"<{name}>", f"(?:{meaning})")
            return UserRegex(pattern or ".*")

        self._rules = rules
        self._guesses = [
            (guess, [compiled(text) for text in (guess.words, guess.before, guess.after)])
            for guess in settings.guesses
        ]

    def add_to(self, top: Phrase) -> None:
        """Tag a tree's phrases, unless any of them has a function already."""
        phrases = [node for node in top.nodes() if node.children]
        if not self._guesses or any(map(self._rules.functions, phrases)):
            return
        words: dict[Phrase, list[str]] = {}
        for node in reversed(top.nodes()):
            below = [word for child in node.children for word in words[child]]
            words[node] = [node.word.form.lower()] if node.word else below[:_WORDS]
        for guess, patterns in self._guesses:
            for parent in phrases:
                if fits(guess.parent, self._rules.category(parent)):
                    self._apply(guess, patterns, parent.children, words)

    def _apply(
        self,
        guess: Guess,
        patterns: list[UserRegex],
        sisters: list[Phrase],
        words: dict[Phrase, list[str]],
    ) -> None:
        for place, node in enumerate(sisters):
            if node.children and not node.edge and fits(guess.child, self._rules.category(node)):
                before = sisters[max(place - _SISTERS, 0) : place]
                after = sisters[place + 1 : place + 1 + _SISTERS]
                texts = " ".join(words[node]), self._shown(before), self._shown(after)
                if all(map(UserRegex.accepts, patterns, texts)):
                    node.edge = guess.function

    def _shown(self, nodes: list[Phrase]) -> str:
        """A word as itself, in small letters, and a phrase as in `NP` or `NP@TMP`."""
        return " ".join(
            node.word.form.lower()
            if node.word
            else "@".join([self._rules.category(node), *self._rules.functions(node)])
            for node in nodes
        )
