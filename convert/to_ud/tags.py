"""Universal tags, features and lemmas, from a treebank's own tags."""

import functools

from arcloom.convert.core import lemmatizers
from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.sentence import BLANK, UNIVERSAL_TAGS, Word, attributes
from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.to_dependencies.schema import Universal


class Tags:
    """Every pattern that matches sets its values, so that a later one overrules an earlier."""

    def __init__(self, wanted: Universal) -> None:
        self._table = [(UserRegex(old), _values(new)) for old, new in wanted.tags.items()]
        self._of = functools.lru_cache(1 << 16)(self._lookup)
        self._lemmatizer = (
            lemmatizers.for_language(wanted.lemmatizer) if wanted.lemmatizer else None
        )

    def _lookup(self, text: str) -> dict[str, str]:
        found = {"upos": "X"}
        for pattern, values in self._table:
            if pattern.fullmatch(text):
                found |= values
        return {key: value for key, value in found.items() if value}

    def apply(self, word: Word, notes: dict[str, str], is_first: bool) -> None:
        """A later word of a split leaf is looked up with `+` before that leaf's tag."""
        tag = word.xpos if word.xpos != BLANK or "_tag" not in notes else f"+{notes['_tag']}"
        notes |= self._of(f"{tag} {word.form.lower()}") | notes
        if word.form[:1].isupper():
            notes["_capital"] = "yes"
        features = attributes(word.feats)
        for key in [key for key in notes if key[0] != "_"]:
            features[key] = notes.pop(key)
        word.upos, word.lemma = features.pop("upos"), features.pop("lemma", word.lemma)
        items = (f"{key}={features[key]}" for key in sorted(features, key=str.lower))
        word.feats = "|".join(items) or BLANK
        if word.upos == "PUNCT" or (word.upos == "X" and word.lemma == BLANK):
            word.lemma = word.form
        elif self._lemmatizer:
            lemma, is_common = self._lemmatizer(word, word.form[0].isupper() and not is_first)
            word.lemma = lemma if word.lemma == BLANK else word.lemma
            notes |= {"_common": "yes"} if is_common else {}
        if word.lemma == BLANK:
            word.lemma = word.form if word.upos == "PROPN" else word.form.lower()


def _values(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in text.split()]
    for key, sign, value in pairs:
        if not (key and sign):
            raise UsageError(f"in [ud.tags], {text!r} must be pairs such as upos=NOUN Number=Sing")
        if key == "upos" and value not in UNIVERSAL_TAGS:
            raise UsageError(unknown("upos", value, sorted(UNIVERSAL_TAGS)))
    return {key: value for key, _, value in pairs}
