"""A word's features under Grew's names, in which FEATS and MISC share one list."""

import re
import unicodedata

from arcloom.convert.core.notation import multiword_tokens
from arcloom.convert.core.sentence import BLANK, Sentence, Word, attributes

COLUMNS = ("form", "lemma", "upos", "xpos")
# The form in the text, which differs in a multiword token; the form as it should be spelled; and
# a MISC that is no list of pairs.
TEXTFORM, WORDFORM, RAW_MISC = "textform", "wordform", "__RAW_MISC__"
# In MISC, a feature that belongs in FEATS has this before its name.
IN_MISC = "__MISC__"
# Those that Grew 1.16 writes to FEATS, without their layers: https://grew.fr/doc/conllu/
_MORPHOLOGICAL = frozenset(
    """Abbr Accomp AdjType AdpType AdvType Advlz Agglutination Also Analyt Animacy Aspect Case Caus
    Cfm Clas Class Clitic Clusivity Compound Comt Conces ConjType Connegative Contrast Contv Corf
    Decl Definite Definitizer Degree Deixis DeixisRef Delib Deo Derivation Determ Detrans Dev
    Dialect Dist Dyn Echo Ego Emph Emphatic Evident Excl ExtPos Fact False Foc Focus FocusType
    Foreign Form Gender Gnq HebBinyan HebExistential Hon Htp Hum Hyph Imprs Incorp InfForm InflClass
    Int Intens Intense Intension LangId Language Link Mood Morph Movement Mutation NCount NameType
    NegationType Neutral Nmzr Nomzr NonFoc NounBase NounClass NounType NumForm NumType NumValue
    Number Obl Orth PartForm PartType PartTypeQpm Pcl Person Polarity Polite Position Poss Possessed
    Pred Prefix PrepCase PrepForm Priv PronClass PronType Proper Prp PunctSide PunctType Purp
    RcpType Recip Red Redup Reflex Rel RelType Reln Report Shared Speech Strength Style SubGender
    Subcat Subord Subordinative Tense Top Trans Tv Typo Uninflect Valency Variant Ventive VerbClass
    VerbForm VerbStem VerbType Voice""".split()
)


def composed(text: str) -> str:
    """Requests and words are compared in this form, so that it is no matter how an é is stored."""
    return unicodedata.normalize("NFC", text)


def written_key(key: str) -> str:
    """A feature's name in CoNLL-U. Grew writes `Number[psor]` as `Number__psor`."""
    return re.sub(r"^([^\W_]+)__([^\W_]+)$", r"\1[\2]", key.removeprefix(IN_MISC))


def is_morphological(key: str) -> bool:
    """Whether a feature belongs in FEATS."""
    return key.partition("__")[0] in _MORPHOLOGICAL


def is_note(key: str) -> bool:
    """Whether a feature only helps the rules, and is never written."""
    return key[:1] == "_" and not key.startswith((IN_MISC, RAW_MISC))


def _pairs(column: str) -> dict[str, str]:
    found = attributes(composed(column))
    if "[" not in column:
        return found
    return {key.replace("[", "__").removesuffix("]"): value for key, value in found.items()}


def features_of(word: Word) -> dict[str, str]:
    """Its columns and attributes."""
    found = {IN_MISC * is_morphological(key) + key: v for key, v in _pairs(word.misc).items()}
    if "" in found.values() and not all("=" in item for item in word.misc.split("|")):
        found[RAW_MISC] = composed(word.misc)
    found |= _pairs(word.feats)
    for key, cell in zip(COLUMNS, (word.form, word.lemma, word.upos, word.xpos), strict=True):
        if cell != BLANK or key == "form":
            found[key] = composed(cell)
    return found


def textforms(sentence: Sentence) -> dict[int, str]:
    """Those of the words in multiword tokens, by their numbers. The first word has the token's."""
    return {
        number: composed(cells[1]) if number == first else BLANK
        for first, last, cells in multiword_tokens(sentence)
        for number in range(first, last + 1)
    }
