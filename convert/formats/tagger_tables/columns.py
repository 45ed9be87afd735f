"""The names of columns, and making a word of a row."""

import re
from collections.abc import Iterable, Sequence

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.sentence import BLANK, Word, with_attribute

Columns = tuple[str, ...]
# TAG goes to UPOS or XPOS as its sentence's tags suggest. A new SENTENCE value starts a sentence.
ID, FORM, LEMMA, UPOS, XPOS, TAG = "id", "form", "lemma", "upos", "xpos", "tag"
FEATS, HEAD, DEPREL, DEPS, MISC, SENTENCE = "feats", "head", "deprel", "deps", "misc", "sentence"
# A lemma with a letter for its part of speech, as in Sketch Engine: dog-n.
LEMPOS, SKIPPED = "lempos", "_"
# The attribute for a normalised spelling, which a word gets only if that differs from its form.
NORM = "Norm"
NAMES = (
    ID,
    FORM,
    LEMMA,
    UPOS,
    XPOS,
    TAG,
    FEATS,
    HEAD,
    DEPREL,
    DEPS,
    MISC,
    SENTENCE,
    LEMPOS,
    SKIPPED,
)
_SYNONYMS = {
    ID: "id i idx index no nr position tid tokenid tokenindex tokenno wordid wordindex",
    FORM: "form forms word words token tokens text orth surface wordform tokentext",
    LEMMA: "lemma lemmas lem base baseform headword",
    UPOS: "upos upostag cpos cpostag universalpos",
    XPOS: "xpos xpostag fpos",
    TAG: "tag tags pos postag postags partofspeech",
    FEATS: "feats feat features morph morphology ufeats",
    HEAD: "head dephead headi headid headidx headindex headtokenid gov governor parent",
    DEPREL: "deprel dep dependency label rel relation",
    LEMPOS: "lempos",
    DEPS: "deps",
    MISC: "misc",
    SENTENCE: "sentence sent sid sentid sentenceid sentno sentenceno sentnum sentindex",
}
_NAME_OF = {synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms.split()}
_TEXT_COLUMNS = (LEMMA, UPOS, XPOS, FEATS, DEPREL, DEPS, MISC)
# TreeTagger's lemma of a word that it does not know.
_NO_LEMMA = "<unknown>"
# Some corpora have spaces between their features.
_PAIR_GAP = re.compile(r"\s+(?=[\w\[\]]+=)")


def parse_columns(given: str | Iterable[str]) -> Columns:
    """Check `--columns`. A name with a capital and small letters is an attribute of MISC."""
    names = [name.strip() for name in (given.split(",") if isinstance(given, str) else given)]
    columns = tuple(name.lower() if name.lower() in NAMES else name for name in names)
    for name in columns:
        if name not in NAMES and not re.fullmatch(r"[A-Z]\w*", name):
            advice = "; or a capitalised name, for an attribute in MISC"
            raise UsageError(unknown("column", name, NAMES) + advice)
        if name != SKIPPED and columns.count(name) > 1:
            raise UsageError(f"the column {name} is named twice")
    if FORM not in columns or (TAG in columns and XPOS in columns):
        raise UsageError("the columns need a form, and tag stands in the place of xpos")
    return columns


def header_names(cells: Sequence[str]) -> list[str] | None:
    """What the cells of a header stand for, each MISC attribute by its own name; else None."""
    keys = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
    known = [_NAME_OF[key] for key in keys if key in _NAME_OF]
    filled = [cell for cell in cells if cell]
    if FORM not in known or len(set(known)) < 2 or len(set(filled)) < len(filled):
        return None
    if any(cell.isdigit() or cell == BLANK for cell in cells):
        return None
    return [
        _NAME_OF.get(key) or attribute_name(cell) for key, cell in zip(keys, cells, strict=True)
    ]


def attribute_name(title: str) -> str:
    """A column's title as a key in MISC. A data frame's own index has none, and is skipped."""
    name = re.sub(r"\W+", "_", title).strip("_")
    return SKIPPED if not name or name == "Unnamed_0" else name[0].upper() + name[1:]


class WordMaker:
    """Makes words of rows with these columns. Numbers and heads are left to the caller."""

    def __init__(self, columns: Columns) -> None:
        self._form = columns.index(FORM)
        places = [(XPOS if name == TAG else name, place) for place, name in enumerate(columns)]
        self._fields = [(name, place) for name, place in places if name in _TEXT_COLUMNS]
        self._lempos = columns.index(LEMPOS) if LEMPOS in columns else None
        self._attributes = [(name, place) for name, place in places if name not in NAMES]

    def word(self, cells: Sequence[str]) -> Word:
        """The cells of other columns become attributes in MISC."""
        word = Word(cells[self._form])
        for name, place in self._fields:
            setattr(word, name, cells[place] or BLANK)
        for name, place in self._attributes:
            if cells[place] not in (BLANK, "", word.form * (name == NORM)):
                word.misc = with_attribute(word.misc, name, cells[place])
        if self._lempos is not None and word.lemma == BLANK:
            word.lemma = re.sub(r"(?<=.)-[a-z]$", "", cells[self._lempos]) or BLANK
        if word.feats != BLANK:
            word.feats = _PAIR_GAP.sub("|", word.feats.strip("|")) or BLANK
        if word.lemma[0] == word.lemma[-1] == "|" and word.form != word.lemma:  # a set, as in CWB
            word.lemma = word.lemma.strip("|") or BLANK
        if word.lemma == _NO_LEMMA:
            word.lemma = BLANK
        return word
