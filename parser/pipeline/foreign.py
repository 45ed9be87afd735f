"""Whether some words are of another language than a model's, and which bundled model has it."""

import functools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.spelling import FORM, LETTERS, SUFFIX
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.features.vocabulary import Vocabulary
from arcloom.parser.languages.facts import ANY, commonest_words
from arcloom.parser.languages.identifier import language_among
from arcloom.parser.models.description import Description
from arcloom.parser.models.file import bundled_description, bundled_models
from arcloom.parser.spelling.scripts import script_of

# A language is doubted for a few words in an unknown script, or for more that are mostly unknown.
_FEW_WORDS, _MORE_WORDS, _LONG_WORD = 2, 8, 8
_FOREIGN_LETTERS = re.compile(r"[^\W\d\x00-\u024f]{2,}")
_LEAST_USUAL_SHARE = 0.5
# Of the share of words that a model usually knows: below the first it is lost, and above the second
# it fits. A kindred language leaves it below the third, and has so many more of its common words.
_LOST, _FITTING, _UNSURE, _MORE_HITS = 0.5, 0.75, 0.85, 3
# Of a batch, so many sentences are looked at: those with the most unknown words above twice the
# usual share. One that fits no bundled model must be long, and far from the model's language.
_SUSPECTS, _LEAST_EXCESS, _LONG_SENTENCE, _FAR, _BETTER = 8, 1.5, 10, 0.35, 0.3
# Scripts that tell the language, by Unicode's names, each with its least share of the letters.
_TELLING = (
    ("HIRAGANA", 0.1, "ja"),
    ("KATAKANA", 0.1, "ja"),
    ("HANGUL", 0.3, "ko"),
    ("CJK", 0.5, "zh"),
)


def better_model(forms: list[str], engine: Engine) -> str | None:
    """The name of a bundled model, if the text is not in the language of the engine's."""
    words = [word for form in forms for word in _words_in(engine.core.stand_ins.form(form))]
    description, own = engine.model.description, engine.writing.code
    plain = _plain(words)
    fit = _fit(plain, description, engine.vocabulary) if _can_tell(plain, description) else 1
    is_lost = fit < _LOST or _has_unknown_script(words, engine)
    if not is_lost and fit >= _UNSURE:
        return None
    hits = {
        code: sum(lowered(word) in common for word in words)
        for code, common in commonest_words().items()
    }
    most = max(hits.values())
    if not is_lost and most < 2 * hits.get(own, most) + _MORE_HITS:
        return None
    likely = [code for code in hits if hits[code] == most and _model_for(code) in bundled_models()]
    language = _by_script(words) or _by_vocabulary(plain, likely)
    if language == own:
        return None
    name = language and _model_for(language, bool(engine.pretrained))
    return name if name in bundled_models() else ANY


def foreign_sentences(tokens: Tokens, engine: Engine) -> Iterator[tuple[str, list[str]]]:
    """Some that are in another language than the engine's, each after its code, or ANY."""
    usual = engine.model.description.known_words or 0
    if not (usual and len(tokens.type_of)):
        return
    plain, unknown = engine.vocabulary.weigh_plain_forms(tokens.types)
    sums = np.append(0, np.cumsum((unknown - min(2 * (1 - usual), 0.7) * plain)[tokens.type_of]))
    excess = np.diff(sums[tokens.starts])
    found = np.flatnonzero(excess >= _LEAST_EXCESS)
    lines = tokens.types.split(b"\n") if len(found) else []
    for number in sorted(found[np.argsort(-excess[found])[:_SUSPECTS]]):
        own = tokens.type_of[tokens.starts[number] : tokens.starts[number + 1]].tolist()
        forms = [lines[n].partition(b"\t")[0].decode("utf-8", "surrogatepass") for n in own]
        if language := _language_of_sentence(forms, engine):
            yield language, forms


def _language_of_sentence(forms: list[str], engine: Engine) -> str | None:
    words = [word for form in forms for word in _words_in(engine.core.stand_ins.form(form))]
    own, plain, small = engine.writing.code, _plain(words), set(map(lowered, words))
    hits = {code: len(small.intersection(common)) for code, common in commonest_words().items()}
    likely = [code for code in hits if hits[code] > hits.get(own, 0)]
    fit = _fit(plain, engine.model.description, engine.vocabulary)
    is_strange = _has_unknown_script(words, engine)
    if by_script := _by_script(words):
        return by_script if by_script != own and (is_strange or by_script == "ja") else None
    language = _by_vocabulary(plain, likely) if len(plain) >= _MORE_WORDS // 2 else None
    if language and _fit(plain, *_bundled(language)) > fit + _BETTER:
        return language
    is_long = len(plain) >= _LONG_SENTENCE and _can_tell(plain, engine.model.description)
    is_far = is_long and fit < _FAR and hits.get(own) == 0
    # A list of rare nouns is as far. Such sentences are few, so the slow test can settle it.
    is_far = is_far and language_among(" ".join(forms), {own}, own) != own
    return ANY if is_far or (is_strange and len(words) >= _MORE_WORDS // 2) else None


@functools.cache
def _bundled(language: str) -> tuple[Description, Vocabulary]:
    description = bundled_description(_model_for(language))
    return description, description.vocabulary()


def _model_for(language: str, wants_best: bool = False) -> str:
    return f"{language}-{'best' if wants_best else 'accurate'}"


def _words_in(form: str) -> list[str]:
    """A tokeniser leaves a sentence of an unknown script whole, if it has no spaces."""
    return [form] if form.isalpha() else _FOREIGN_LETTERS.findall(form)


def _plain(words: list[str]) -> list[str]:
    """Names say nothing of a language."""
    return [LETTERS[FORM] + word for word in words if word == lowered(word)]


def _can_tell(plain: list[str], description: Description) -> bool:
    """Unknown words say nothing if the model knows few anyway."""
    knows_many = (description.known_words or 0) >= _LEAST_USUAL_SHARE
    has_enough = len(plain) >= _MORE_WORDS
    return knows_many and has_enough and "form" in description.config.features


def _fit(plain: list[str], description: Description, vocabulary: Vocabulary) -> float:
    """The share of the words that a model knows, as a part of its usual share."""
    usual = description.known_words or 1
    return float(vocabulary.count(plain) / max(len(plain), 1) / usual)


def _has_unknown_script(words: list[str], engine: Engine) -> bool:
    is_enough = len(words) >= _FEW_WORDS or any(len(word) >= _LONG_WORD for word in words)
    if not (is_enough and "suffix" in engine.model.config.features):
        return False
    scripts = engine.core.scripts
    endings = [LETTERS[SUFFIX] + lowered(own[-1]) for own in words if script_of(own[-1]) in scripts]
    return engine.vocabulary.count(endings) < 0.2 * len(words)


def _by_script(words: list[str]) -> str | None:
    counts = Counter(map(script_of, "".join(words)))
    found = (code for name, least, code in _TELLING if counts[name] > least * counts.total())
    return next(found, None)


def _by_vocabulary(plain: list[str], languages: list[str]) -> str | None:
    """The one whose bundled model knows the words best, if it fits."""
    fits = {code: _fit(plain, *_bundled(code)) for code in languages}
    best = max(fits, key=fits.__getitem__, default=None)
    return best if best and fits[best] > _FITTING else None
