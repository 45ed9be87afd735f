"""Noticing text that a model was not made for: another tagset, or another language."""

import re
from collections import Counter

from arcloom.convert.errors import log
from arcloom.convert.sentence import BLANK
from arcloom.parser.compiled.unicode import lowered
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.spelling import FORM, LETTERS, SUFFIX, normalised
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.features.vocabulary import Vocabulary
from arcloom.parser.model.description import Description
from arcloom.parser.model.file import bundled_models, load_model

# Foreign tagsets share some tags with any model's, such as NN, so a third is already alarming.
_ALARMING_SHARE = 1 / 3
_SAMPLE_WORDS, _FOUND_SHOWN, _EXPECTED_SHOWN = 200, 12, 80
# A language is doubted for a few words in an unknown script, or for more that are mostly unknown.
_FEW_WORDS, _MORE_WORDS, _LONG_WORD = 2, 8, 8
_FOREIGN_LETTERS = re.compile(r"[^\W\d\x00-\u024f]{2,}")
_LEAST_USUAL_SHARE = 0.5
# A model fits a text if it knows so much of the share of words that it usually knows.
_FITTING_SHARE = 0.7


class Suitability:
    """Looks at the first words of a text, and gives each warning once."""

    def __init__(self, engine: Engine, checks_tags: bool = True) -> None:
        self._description = engine.model.description
        self._vocabulary, self._can_tag = engine.vocabulary, engine.can_tag
        self._checks_tags, self._checks_language = checks_tags, True
        self._rows: list[list[str]] = []
        self._engine = engine

    @property
    def wants_words(self) -> bool:
        """Whether more words are wanted."""
        return len(self._rows) < _SAMPLE_WORDS and (self._checks_tags or self._checks_language)

    def restart(self) -> None:
        """Go on to another file."""
        self._rows = []

    def inspect(self, tokens: Tokens) -> None:
        """Look at some more words."""
        sample = tokens.type_of[:_SAMPLE_WORDS].tolist()
        lines = normalised(b"\n".join(tokens.types.split(b"\n", _SAMPLE_WORDS)[:-1])).split("\n")
        self._rows += [lines[number].split("\t") for number in sample]
        if self._checks_tags:
            self._check_tags()
        if self._checks_language:
            self._check_language()

    def _check_tags(self) -> None:
        known = self._vocabulary.tags
        pairs = [row[2:4] for row in self._rows if not self._can_tag or row[2:4] != [BLANK, BLANK]]
        lost = [tags for tags in pairs if known.isdisjoint(tags)]
        if not known or len(lost) <= _ALARMING_SHARE * len(self._rows):
            return
        self._checks_tags = False
        found = Counter(tag for tags in lost for tag in tags if tag != BLANK)
        log.warning(
            "%d%% of the words have no tag that the model knows (%s), so the parses will be "
            "poor%s. The model expects the tags %s%s",
            round(100 * len(lost) / len(self._rows)),
            " ".join(tag for tag, _ in found.most_common(_FOUND_SHOWN)) or "they have no tags",
            " unless it tags anew, with --tags replace" * self._can_tag,
            " ".join(sorted(known)[:_EXPECTED_SHOWN]),
            " …" if len(known) > _EXPECTED_SHOWN else "",
        )

    def _check_language(self) -> None:
        words = [
            word for row in self._rows for word in _words_in(self._engine.respeller.form(row[0]))
        ]
        if not _is_foreign(words, self._description, self._vocabulary):
            return
        self._checks_language = False
        fitting = _fitting_model(words)
        advice = f"try -m {fitting}" if fitting else "no bundled model fits it: train one"
        log.warning(
            "the model knows few of these words, so the text seems to be in another language, and "
            "the parses will be poor; %s",
            advice,
        )


def _words_in(form: str) -> list[str]:
    """A tokeniser leaves a sentence of an unknown script whole, if it has no spaces."""
    return [form] if form.isalpha() else _FOREIGN_LETTERS.findall(form)


def _fitting_model(words: list[str]) -> str | None:
    """The bundled model that knows the most of these words, as it cuts them, if that is many."""
    text, fits = " ".join(words), {}
    for name in bundled_models():
        if name.endswith("-accurate") and (engine := Engine(load_model(name))).segmenter:
            cut = engine.segmenter.segment(text, True)
            spans = list(zip(cut.begins.tolist(), cut.ends.tolist(), strict=True))
            forms = ["".join(map(chr, cut.text[begin:end])) for begin, end in spans]
            plain = [LETTERS[FORM] + form for form in forms if form == lowered(form)]
            usual = engine.model.description.training["known_words"]
            fits[name] = engine.vocabulary.count(plain) / max(len(plain), 1) / usual
    best = max(fits, key=fits.__getitem__, default=None)
    return best if best and fits[best] > _FITTING_SHARE else None


def _is_foreign(words: list[str], description: Description, vocabulary: Vocabulary) -> bool:
    """Names say nothing of a language. Nor do unknown words, if the model knows few anyway."""
    features = description.config.features
    is_enough = len(words) >= _FEW_WORDS or any(len(word) >= _LONG_WORD for word in words)
    if "suffix" in features and is_enough:
        endings = [LETTERS[SUFFIX] + lowered(word[-1]) for word in words]
        if vocabulary.count(endings) < 0.2 * len(words):
            return True
    usual = description.training.get("known_words")
    plain = [LETTERS[FORM] + word for word in words if word == lowered(word)]
    if not isinstance(usual, float) or usual < _LEAST_USUAL_SHARE or len(plain) < _MORE_WORDS:
        return False
    return "form" in features and vocabulary.count(plain) < 0.5 * usual * len(plain)
