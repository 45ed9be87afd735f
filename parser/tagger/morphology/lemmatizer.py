"""Lemmas from a bundled morphology alone, for words whose tags are known."""

import functools

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.parser.tagger.columns import bare_types, cells_of
from arcloom.parser.tagger.constraints import TAG
from arcloom.parser.tagger.morphology.analyser import Analyser
from arcloom.parser.tagger.morphology.lookup import known_readings, make_tables
from arcloom.parser.tagger.morphology.record import BUNDLED, bundled_morphology


class Lemmatizer:
    """Answers are remembered, since words repeat."""

    def __init__(self, language: str) -> None:
        if (morphology := bundled_morphology(language)) is None:
            choices = sorted(path.stem for path in BUNDLED.glob("*.safetensors"))
            raise UsageError(unknown("lemmatizer", language, choices))
        self._tables, self._tags = make_tables(morphology), morphology.record.tags
        self._analyser = functools.cache(lambda analysis: Analyser(morphology, [analysis]))
        self._lemma = functools.lru_cache(1 << 16)(self._find)

    def lemma(self, word: Word, has_capital: bool) -> tuple[str, bool]:
        """Also whether a word with a capital is a common one when it has none."""
        return self._lemma(word.form, word.upos, word.feats, has_capital)

    def _find(self, form: str, upos: str, feats: str, has_capital: bool) -> tuple[str, bool]:
        (lemma,) = self._analyser((upos, BLANK, feats)).lemmas([form], [0], [has_capital])
        if not form[:1].isupper():
            return lemma, False
        found = known_readings(self._tables, cells_of(bare_types([form.lower()])))
        tags = found.readings[: found.starts[1], TAG].tolist()
        return lemma, any(self._tags[tag][0] in ("NOUN", "ADJ") for tag in tags)
