"""Choosing a language for each passage of a file.

A file is in one language unless a passage gives good evidence of another. All evidence is in nats.
"""

from collections.abc import Container

import numpy as np

from arcloom.parser.compiler.arrays import Flags, FloatRows, Ints
from arcloom.parser.languages.facts import language_code
from arcloom.parser.languages.identifier import CLASSES, LANGUAGES, WITH_WORD_LIST, evidence_in

# The lead over the file's language that a paragraph needs, and that a text of its own needs.
_LEAD_OF_PARAGRAPH, _LEAD_OF_TEXT = 9.0, 4.5
# A language without a quick model needs so much more, since it may stop the run.
_COST_OF_OTHER = 3.0
# A passage counts for its file with no more than this, and for so much less with each later one.
_MOST_EVIDENCE, _DECAY = 14.0, 0.9
# Catalan looks like Spanish, but has more unknown words: so many, and this share of all words.
_MANY_UNKNOWN, _UNKNOWN_SHARE = 1.5, 0.12
# What py3langid's score gains for the expected language, and for one that a model has learned.
_EXPECTED, _LEARNED, _LEARNED_A_CHARACTER = 16.0, 8.0, 0.05
_SAMPLE_CHARACTERS = 3000


class LanguageTracker:
    """Follows one file. Its `main` language is the `default` until there is evidence of another.
    Models have `learned` some languages, which are taken to be likelier than the rest."""

    def __init__(self, default: str, learned: Container[str]) -> None:
        self.main, self._learned = default, learned
        self._tally, self._costs, self._prior = np.zeros((3, CLASSES), np.float32)
        if default:
            self._costs[len(LANGUAGES) :] = _COST_OF_OTHER
            self._prior[LANGUAGES.index(default)] = _LEAD_OF_TEXT

    def languages(self, text: str, bounds: Ints, are_texts: Flags | bool = False) -> list[str]:
        """The code for each stretch of the next text. Stretches that `are_texts` of their own, as
        the rows of a table are, need less evidence than paragraphs."""
        scores, words, excess = evidence_in(text, bounds)
        leads = scores - scores.max(axis=1, keepdims=True)
        self._tally *= _DECAY ** len(scores)
        self._tally += np.maximum(leads, -_MOST_EVIDENCE).sum(axis=0)
        if not self._tally.any():
            return [self.main] * len(scores)
        main = int((self._tally + self._prior - self._costs).argmax())
        needed = np.where(are_texts, _LEAD_OF_TEXT, _LEAD_OF_PARAGRAPH)
        classes = _classes(scores - self._costs * (np.arange(CLASSES) != main), main, needed)
        in_main = np.flatnonzero(classes == main)

        def stretch(number: int) -> str:
            return text[bounds[number] : bounds[number + 1]][:_SAMPLE_CHARACTERS]

        self.main = expected = self._expected(main)
        if _is_in_doubt(main, words[in_main].sum(), excess[in_main].sum(axis=0)):
            sample = " ".join(map(stretch, in_main[:: len(in_main) // 50 + 1].tolist()))
            self.main = self._named(sample[:_SAMPLE_CHARACTERS], expected, _LEARNED)
        if len(in_main) == len(classes) and self.main == LANGUAGES[0]:
            return [self.main] * len(classes)
        codes = []
        for number, found in enumerate(classes.tolist()):
            code = self.main if found == main or found >= len(LANGUAGES) else LANGUAGES[found]
            if len(classes) > 1 and _is_in_doubt(found, words[number], excess[number]):
                code = self._named(stretch(number), code, _EXPECTED)
            codes.append(code)
        return codes

    def _expected(self, main: int) -> str:
        """For a group, the language that the file had so far, or a bundled one that came close."""
        if main < len(LANGUAGES):
            return LANGUAGES[main]
        if self.main not in LANGUAGES:
            return self.main
        scores = self._tally + self._prior
        closest = int(scores[: len(LANGUAGES)].argmax())
        return LANGUAGES[closest] if scores[main] - scores[closest] < _LEAD_OF_TEXT else ""

    def _named(self, text: str, expected: str, bonus: float) -> str:
        """py3langid's answer. It knows a hundred languages, but is slow to load."""
        import py3langid

        ranks = py3langid.rank(text)
        if ranks[0][1] == ranks[-1][1]:  # nothing in the text tells any language
            return expected
        learned = _LEARNED + _LEARNED_A_CHARACTER * len(text)
        scores = {
            code: score + learned * (code in self._learned) + bonus * (code == expected)
            for code, score in ranks
        }
        return language_code(max(scores, key=scores.__getitem__)) or expected


def _classes(scores: FloatRows, main: int, needed: FloatRows) -> Ints:
    """Each passage's language or group. One that is too short to tell follows its neighbours where
    those agree, as a heading inside a quotation does."""
    best, rows = scores.argmax(axis=1), np.arange(len(scores))
    is_other = scores[rows, best] - scores[:, main] > needed
    classes: Ints = np.where(is_other, best, main)
    if is_other.any():
        is_main = scores[:, main] - np.delete(scores, main, axis=1).max(axis=1) > needed
        clear = np.flatnonzero(is_other | is_main)
        following = np.searchsorted(clear, rows)
        before, after = (classes[clear.take(following - n, mode="clip")] for n in (1, 0))
        follows = (before == after) & (scores[rows, after] > scores[:, main]) & ~is_other
        classes[follows] = after[follows]
    return classes


def _is_in_doubt(found: int, words: int, excess_unknown: FloatRows) -> bool:
    """Whether the quick identifier's class leaves the language open. English has no close kin."""
    if found >= len(LANGUAGES):
        return True
    limit = _MANY_UNKNOWN + _UNKNOWN_SHARE * words
    return 0 < found < WITH_WORD_LIST and bool(excess_unknown[found] > limit)


def language_of(text: str, default: str = "", learned: Container[str] = LANGUAGES) -> str:
    """The code for a text that stands alone."""
    bounds = np.array([0, len(text)], np.int32)
    return LanguageTracker(default, learned).languages(text, bounds, True)[0]
