"""Telling the language of sentences, with py3langid."""

import re
from collections.abc import Sequence, Set

# In nats. A text's language must lead by the first margin. A sentence has a language of its own if
# that beats its text's by the second.
_LEAST_LEAD, _LEAD_OF_SENTENCE = 3, 25
# What a language gains by having a model, and by being that of the text before. A text of few
# words must be plainly in another.
_HAS_MODEL, _GOES_ON, _IF_SHORT, _FEW_WORDS = 6, 2, 15, 4
_SAMPLE_CHARACTERS, _LONGEST_SENTENCE = 3000, 500
_CHINESE = ("zh", "wuu", "yue", "lzh")
_KANA = re.compile("[\u3041-\u3096\u30a1-\u30fa]")
_NO_WORDS = re.compile(r"\w+://\S+|\S*@\S+")


def _scores(text: str) -> dict[str, float]:
    """The likeliest language comes first."""
    import py3langid

    return {code: float(score) for code, score in py3langid.rank(text)}


def language_among(text: str, usual: Set[str], before: str) -> str:
    """The code for one text. It is likely to be among the `usual` ones, or the one `before`."""
    middle = max(len(text) - _SAMPLE_CHARACTERS, 0) // 2
    sample = _NO_WORDS.sub(" ", text[middle : middle + _SAMPLE_CHARACTERS])
    if not any(map(str.isalpha, sample)):
        return before
    scores = _scores(sample)
    if len(set(scores.values())) == 1:  # nothing in it tells any language
        return before
    bonus = _IF_SHORT if len(sample.split()) < _FEW_WORDS else _HAS_MODEL
    best = max(
        scores,
        key=lambda code: (
            scores[code] + (bonus + _GOES_ON if code == before else bonus * (code in usual))
        ),
    )
    if best in _CHINESE:
        return "ja" if 10 * len(_KANA.findall(sample)) > len(sample) else "zh"
    return best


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
