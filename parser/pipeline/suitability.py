"""Noticing input that a model was not made for: another language, or another tagset."""

from collections import Counter

import numpy as np

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.sentence import BLANK
from arcloom.parser.engine.engine import FILL, REPLACE, UNREAD, UNREAD_FILL, Engine
from arcloom.parser.features.spelling import FORM, LETTERS, normalised
from arcloom.parser.features.tokens import Tokens, gather_runs, sentence_texts
from arcloom.parser.languages.facts import ANY, language_name
from arcloom.parser.languages.identifier import LANGUAGES
from arcloom.parser.languages.tracker import language_of

# Of a chunk, so many sentences are identified: those with the most unknown words above twice the
# usual share. A chunk with fewer words than a paragraph needs less of an excess, and is
# also identified as a whole.
_SUSPECTS, _LEAST_EXCESS, _LEAST_EXCESS_IF_SHORT, _SHORT = 8, 2.5, 0.5, 30
_USUALLY_KNOWN, _MOST_TOLERATED = 0.8, 0.6
# Foreign tagsets share some tags with any model's, such as NN, so a third is already alarming.
# A few words may have as many rare tags by chance, and should be parsed as among others.
_ALARMING_SHARE, _ALARMING_SHARE_OF_FEW = 1 / 3, 1 / 2
_SAMPLE_WORDS, _CONCLUSIVE_WORDS, _FOUND_SHOWN, _EXPECTED_SHOWN = 200, 50, 12, 80


def language_warnings(tokens: Tokens, engine: Engine) -> dict[str, str]:
    """A message for each other language than the model's that some sentence is in."""
    if engine.model.config.language == ANY or engine.writing.code == ANY or not len(tokens.type_of):
        return {}
    tolerated = min(
        2 * (1 - (engine.model.description.known_words or _USUALLY_KNOWN)), _MOST_TOLERATED
    )
    plain, unknown = engine.vocabulary.weigh_plain_forms(tokens.types)
    sums = np.append(0, np.cumsum((unknown - tolerated * plain)[tokens.type_of]))
    excess = np.diff(sums[tokens.starts])
    is_short = len(tokens.type_of) <= _SHORT
    least = _LEAST_EXCESS_IF_SHORT if is_short else _LEAST_EXCESS
    if not len(found := np.flatnonzero(excess >= least)):
        return {}
    suspects = found[np.argsort(-excess[found])[:_SUSPECTS]].astype(np.int32)
    words, starts = gather_runs(tokens.starts, suspects)
    expected, warnings = engine.language, dict[str, str]()
    texts = list(sentence_texts(Tokens(tokens.types, tokens.type_of[words], starts)))
    texts += [" ".join(sentence_texts(tokens))] if is_short else []
    for text in dict.fromkeys(texts):
        code = language_of(text, expected if expected in LANGUAGES else "")
        # A model whose language has no name can only be told of those that are bundled.
        if code not in ("", expected) and (
            expected in LANGUAGES or (code in LANGUAGES and code != _language_of_forms(engine))
        ):
            warnings.setdefault(
                code,
                f"some text is in another language than the model's, so its parses will be poor: "
                f"{quoted(text, 60)} seems to be {language_name(code)}. Without -m, or with -m "
                "auto, each passage gets the model for its language",
            )
    return warnings


def _language_of_forms(engine: Engine) -> str:
    forms = [name[1:] for name in engine.model.description.features if name[0] == LETTERS[FORM]]
    return language_of(" ".join(forms[:: len(forms) // _SAMPLE_WORDS + 1]))


def way_with_tags(tokens: Tokens, engine: Engine, asked: str) -> tuple[str, dict[str, str]]:
    """The way to treat the given tags, and perhaps a warning. Tags of another tagset would mislead
    the parser, so it does not read them. A model that cannot do without tags refuses those."""
    known = engine.vocabulary.tags
    if asked == REPLACE or not known:
        return asked, {}
    lines = normalised(b"\n".join(tokens.types.split(b"\n", _SAMPLE_WORDS)[:-1])).split("\n")
    pairs = [lines[number].split("\t")[2:4] for number in tokens.type_of[:_SAMPLE_WORDS].tolist()]
    needed = (tags for tags in pairs if not engine.can_tag or tags != [BLANK, BLANK])
    lost = [tags for tags in needed if known.isdisjoint(tags)]
    is_conclusive = len(pairs) >= _CONCLUSIVE_WORDS
    if len(lost) <= (_ALARMING_SHARE if is_conclusive else _ALARMING_SHARE_OF_FEW) * len(pairs):
        return asked, {}
    found = Counter(tag for tags in lost for tag in tags if tag != BLANK).most_common(_FOUND_SHOWN)
    fault = (
        f"{len(lost) / len(pairs):.0%} of the words have no tag that the model knows "
        f"({' '.join(tag for tag, _ in found) or 'they have no tags'})"
    )
    shown = " ".join(sorted(known)[:_EXPECTED_SHOWN]) + " …" * (len(known) > _EXPECTED_SHOWN)
    if engine.can_tag:
        outcome = "so it parses by tags of its own. Yours are kept, unless you give --tags replace"
        way = UNREAD_FILL if asked == FILL else UNREAD
        return way, {"tags": f"{fault}, {outcome}. The model expects the tags {shown}"}
    message = f"{fault}, and it has no tagger. The model expects the tags {shown}"
    if is_conclusive:
        raise DataError(message, skippable=False)
    return asked, {"tags": message}
