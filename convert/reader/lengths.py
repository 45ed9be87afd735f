"""Noticing a file whose sentence ends were misread."""

from arcloom.convert.core.errors import log
from arcloom.convert.formats.tagger_tables.layout import GIANT_SENTENCE

_SEVERAL = 3


class Lengths:
    """Counts one file's sentences and words."""

    def __init__(self, name: str) -> None:
        self._name, self._sentences, self._words = name, 0, 0

    def add(self, sentences: int, words: int) -> None:
        """Count some more."""
        self._sentences, self._words = self._sentences + sentences, self._words + words

    def judge(self) -> None:
        """Warn of only one-word sentences, or of one giant sentence."""
        if self._words == self._sentences >= _SEVERAL:
            found = f"each of the {self._words:,} sentences has one word"
        elif self._sentences == 1 and self._words >= GIANT_SENTENCE:
            found = f"all {self._words:,} words form one sentence"
        else:
            return
        log.warning("%s: %s: are the sentence ends marked as its format asks?", self._name, found)
