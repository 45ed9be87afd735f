"""SynTagRus's references to words by number, which change once punctuation is numbered too."""

import re
from collections import deque

# Each word's new id and its form, by its old id.
Words = dict[str, tuple[str, str]]
_ATTRIBUTES = ("LFARG", "LFVAL", "LFPREP", "COREF", "MICROSYNT")
# A word's number before its form, as in 3:он or 3(он); perhaps after a sentence's, as in 12;3:он.
_NAMED = re.compile(r"(?:(-?[0-9]+)(\s*[;.:/]\s*))?([0-9]+)(?=\s*[:(]\s*([^\W\d_]+))")
_SENTENCES_KEPT = 200


class References:
    """Remembers a file's latest sentences, since an antecedent may lie in an earlier one."""

    def __init__(self) -> None:
        self._sentences: deque[tuple[str, Words]] = deque(maxlen=_SENTENCES_KEPT)

    def add(self, name: str, words: Words) -> None:
        """Go on to the next sentence."""
        self._sentences.appendleft((name, words))

    def renewed(self, key: str, value: str) -> str:
        """An attribute of the latest sentence. Where it names no form, every number is a word's."""
        if key not in _ATTRIBUTES:
            return value
        if _NAMED.search(value):
            return _NAMED.sub(self._renewed, value)
        words = self._sentences[0][1]
        return re.sub("[0-9]+", lambda old: words.get(old[0], (old[0], ""))[0], value)

    def _renewed(self, found: re.Match[str]) -> str:
        """The form tells whether the number before is a sentence's id, a distance, or neither."""
        before, between, old, form = found.groups("")
        places = [n for n, (name, _) in enumerate(self._sentences) if name == before]
        places += [abs(int(before[:9]))] if before else []
        for place in [*places, 0]:
            words = self._sentences[place][1] if place < len(self._sentences) else {}
            if old in words and words[old][1].lower().startswith(form.lower()[:2]):
                return before + between + words[old][0]
        own = self._sentences[0][1]
        return own[old][0] if old in own and not before else found[0]
