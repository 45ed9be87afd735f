"""Lemmas from simplemma, for a model that has learned none. The UPOS weeds out its wrong ones."""

import functools
import importlib.util
import re
from pathlib import Path

from arcloom.parser.languages.facts import facts_of
from arcloom.parser.tagger.morphology.record import VERBS

INSTALL = "pip install 'arcloom[lemmas]'"
_AS_WRITTEN = {"PUNCT", "SYM", "X"}
_UNINFLECTED = {"ADP", "ADV", "CCONJ", "INTJ", "PART", "SCONJ"}
# The codes that simplemma writes otherwise.
_CODES = {"no": "nb", "hr": "hbs", "sr": "hbs", "bs": "hbs"}
# EU:n, HVG-nek and Ankara'da.
_MARKED_ENDING = re.compile(r"([A-ZÀ-Þ\d]{2,}(?=[:-])|[^\Wa-z]\w+(?=['’]))[:'’-][^\W\dA-Z]{1,6}")
_MOST_REMEMBERED = 1 << 17


@functools.cache
def languages() -> frozenset[str]:
    """The codes of those that simplemma has. There are none if it is not installed."""
    spec = importlib.util.find_spec("simplemma")
    files = Path(spec.origin).parent.rglob("*.plzma") if spec and spec.origin else ()
    found = {path.stem for path in files}
    return frozenset(found | {code for code, their_code in _CODES.items() if their_code in found})


@functools.lru_cache(_MOST_REMEMBERED)
def borrowed_lemma(form: str, upos: str, code: str) -> str:
    """That of a word in one of the `languages`."""
    if upos in _AS_WRITTEN or not any(map(str.isalpha, form)):
        return form
    if marked := _MARKED_ENDING.fullmatch(form):
        return marked[1]
    facts = facts_of(code).morphology
    keeps_capital = upos == "PROPN" or (upos == "NOUN" and facts.capital_nouns)
    word = form if keeps_capital or (form.isupper() and upos == "NOUN") else form.lower()
    endings = {
        name: tuple(listed_endings.split()) for name, listed_endings in facts.uninflected.items()
    }
    # Where a language lists the endings of its plain adverbs, the others have a lemma.
    if (upos in _UNINFLECTED and upos not in endings) or (
        upos not in VERBS and word.endswith(endings.get(upos, ()))
    ):
        return word
    lemma, infinitives = _looked_up(word, code), endings.get(VERBS[0], ())
    if upos in VERBS:
        is_noun = word.endswith(infinitives) and not lemma.endswith(infinitives)
        return word if is_noun else lemma.lower()
    if upos == "PROPN":
        return lemma if lemma[0].isupper() and len(lemma) < len(word) else word
    is_verb = lemma.lower().startswith(word.lower()) and upos not in ("PRON", "DET")
    return word if is_verb else lemma if word[0].isupper() else lemma.lower()


@functools.lru_cache(_MOST_REMEMBERED)
def listed_lemma(form: str, upos: str, code: str) -> str:
    """The same if simplemma's dictionary has the word, and else the empty string."""
    import simplemma

    is_listed = form.strip() and simplemma.is_known(form, _CODES.get(code, code))
    return borrowed_lemma(form, upos, code) if is_listed else ""


def _looked_up(word: str, code: str) -> str:
    import simplemma

    lemma: str = simplemma.lemmatize(word, _CODES.get(code, code))
    return " ".join(lemma.split()) or word
