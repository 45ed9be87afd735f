"""Lemmas that do not come from a model's own rules: simplemma's, and a language's small letters."""

from collections.abc import Sequence

import numpy as np

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import BLANK
from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.languages.facts import ANY
from arcloom.parser.models.config import LEMMAS
from arcloom.parser.models.description import Description
from arcloom.parser.tagger import simplemma
from arcloom.parser.tagger.columns import UNCHANGED, Cells, Pairs, cells_of
from arcloom.parser.tagger.lemmas import Lemmatiser


def borrows_lemmas(description: Description) -> bool:
    """Whether a model takes all its lemmas from simplemma."""
    has_lemmas = LEMMAS in description.tasks or description.morphology
    is_wanted = description.lemma_language or description.language == ANY
    return bool(is_wanted and "upos" in description.tasks and not has_lemmas)


def kind_of_word(upos: str, is_known: bool) -> str:
    """What `Description.outside_lemmas` lists: a UPOS, and whether the learned lemma is known."""
    return f"{upos} {'known' if is_known else 'new'}"


class OutsideLemmas:
    """Revises the lemmas of a model's `lemmatiser`, or gives them if it has none. `lower_case` has
    the capitals whose small letter is not the usual one. Threads may share it."""

    def __init__(
        self, description: Description, lemmatiser: Lemmatiser | None, lower_case: dict[str, str]
    ) -> None:
        self._code, self._lemmatiser = description.lemma_language, lemmatiser
        self._tags, self._lower_case = [upos for upos, _, _ in description.analyses], lower_case
        self._borrows = self._code in simplemma.languages() if self._code else False
        self._kinds = set(description.outside_lemmas if self._borrows else ())
        if self._code and not (self._borrows or lemmatiser):
            has_extra = simplemma.languages()
            reason = "simplemma lacks it" if has_extra else f"to get them, {simplemma.INSTALL}"
            log.info("There are no lemmas for the language %s: %s.", self._code, reason)

    def lemmas(self, types: Cells, pairs: Pairs, learned: Cells | None) -> Cells | None:
        """A cell for each pair of a word type and an analysis."""
        if not ((self._kinds or self._lower_case) if learned else self._borrows):
            return learned
        lines, analyses = _lines(types), pairs.analyses.clip(0)
        forms = [lines[number].partition("\t")[0] for number in pairs.types.tolist()]
        lemmas = _lines(learned) if learned else [BLANK] * len(forms)
        lemmas = self.revised(forms, analyses, lemmas)
        lemmas = np.where(pairs.analyses == UNCHANGED, BLANK, np.array(lemmas, object)).tolist()
        return cells_of("\n".join([*lemmas, ""]).encode("utf-8", "surrogatepass"))

    def revised(self, forms: Sequence[str], analyses: Ints, lemmas: list[str]) -> list[str]:
        """The lemmas of some words, given the learned ones."""
        tags = [self._tags[analysis] for analysis in analyses.tolist()]
        if self._lemmatiser is None:
            lemmas = [
                simplemma.borrowed_lemma(*word, self._code)
                for word in zip(forms, tags, strict=True)
            ]
        elif self._kinds:
            kinds = map(kind_of_word, tags, self._lemmatiser.knows(lemmas, analyses))
            lemmas = [
                (kind in self._kinds and simplemma.listed_lemma(form, tag, self._code)) or lemma
                for form, tag, kind, lemma in zip(forms, tags, kinds, lemmas, strict=True)
            ]
        return list(map(self._with_small_letters, forms, lemmas)) if self._lower_case else lemmas

    def _with_small_letters(self, form: str, lemma: str) -> str:
        """Turkish Işık has the lemma ışık, and not işık."""
        letters = list(lemma)
        for place, (capital, small) in enumerate(zip(form, lemma, strict=False)):
            if capital in self._lower_case and small == capital.lower():
                letters[place] = self._lower_case[capital]
        return "".join(letters)


def _lines(cells: Cells) -> list[str]:
    text = cells.text[: cells.starts[-1]].tobytes()
    return text.decode("utf-8", "surrogatepass").split("\n")[:-1]
