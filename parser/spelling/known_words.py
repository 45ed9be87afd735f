"""The columns that are known of a word without the network: from a lexicon, or by its kind."""

from collections.abc import Sequence

from arcloom.convert.core.sentence import BLANK
from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.spelling.canonical import canonical_form
from arcloom.parser.spelling.lexicon import Lexicon
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.stand_ins import StandIns, is_picture

_SYMBOL, _PUNCTUATION, _PRONOUN = "SYM", "PUNCT", "PRON"


class KnownColumns:
    """`tags` are the model's universal tags."""

    def __init__(
        self,
        writing: Writing,
        stand_ins: StandIns,
        tags: set[str],
        has_lemmas: bool,
        lexicon: Lexicon | None,
    ) -> None:
        self._writing, self._marks, self._clitics = writing, stand_ins.marks, stand_ins.clitics
        self._tags, self._has_lemmas = tags, has_lemmas
        listed = lexicon.columns.items() if lexicon else ()
        self._listed = {
            writing.folding.word(canonical_form(form)): columns for form, columns in listed
        }

    def listed_lines(self, tokens: Tokens) -> dict[int, str]:
        """The types that the lexicon has, by their numbers."""
        text = tokens.types.decode("utf-8", "surrogatepass") if self._listed else ""
        return {
            number: line
            for number, line in enumerate(text.split("\n")[:-1])
            if (form := line.partition("\t")[0]) in self._listed or lowered(form) in self._listed
        }

    def of(self, form: str, seen: str) -> Sequence[Sequence[str]]:
        """The readings of a canonical form, which the model reads as `seen`. There is at least one,
        and each has a LEMMA, UPOS, XPOS and FEATS."""
        folded = self._writing.folding.word(form)
        if listed := self._listed.get(folded) or self._listed.get(lowered(folded)):
            return listed
        if form[-1:] == "." and form[0].isalpha() and not self._writing.knows(lowered(seen)):
            return self._columns(form, BLANK)  # an edit would make Figust of Fig., as of Aug.
        if lowered(folded) in self._clitics:
            return self._columns(BLANK, _PRONOUN)
        if is_picture(form):
            return self._columns(form, _SYMBOL)
        if seen == form or any(map(str.isalnum, form)):
            return self._columns(BLANK, BLANK)
        return self._columns(form, _PUNCTUATION if form in self._marks else BLANK)

    def _columns(self, lemma: str, tag: str) -> Sequence[Sequence[str]]:
        upos = tag if tag in self._tags else BLANK
        return [(lemma if self._has_lemmas else BLANK, upos, BLANK, BLANK)]
