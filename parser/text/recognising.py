"""Telling the language of sentences, with py3langid."""

import functools
import importlib.util
from collections.abc import Sequence

# In nats. A text's language must lead by the first margin. A sentence has a language of its own if
# that beats its text's by the second.
_LEAST_LEAD, _LEAD_OF_SENTENCE = 3, 25
_SAMPLE_CHARACTERS, _LONGEST_SENTENCE = 3000, 500


@functools.cache
def can_recognise() -> bool:
    """Whether py3langid is installed."""
    return importlib.util.find_spec("py3langid") is not None


def _scores(text: str) -> dict[str, float]:
    """The likeliest language comes first."""
    import py3langid

    return {code: float(score) for code, score in py3langid.rank(text)}


def languages_of(sentences: Sequence[str]) -> list[str]:
    """The code for each sentence of a text, or the empty string where there is too little to tell.
    A short sentence is taken to be in the language of the whole."""
    step = sum(map(len, sentences)) // _SAMPLE_CHARACTERS + 1
    (usual, best), (_, second), *_ = _scores(" ".join(sentences[::step])).items()
    found = []
    for sentence in sentences:
        scores = _scores(sentence[:_LONGEST_SENTENCE])
        own = next(iter(scores))
        is_clear = scores[own] - scores[usual] > _LEAD_OF_SENTENCE
        found.append(own if is_clear else usual * (best - second > _LEAST_LEAD))
    return found
