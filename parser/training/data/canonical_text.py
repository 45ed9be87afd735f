"""Training text as the model will see all text: canonical, and with like characters folded."""

import itertools
import os
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from arcloom.convert.core.errors import log
from arcloom.convert.core.notation import has_space_after
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.settings import shipped
from arcloom.parser.compiler.unicode import code_points, lowered
from arcloom.parser.languages.facts import DEFAULT, guess_language, load_language, required_code
from arcloom.parser.models.config import Config
from arcloom.parser.spelling.canonical import canonical_form
from arcloom.parser.spelling.classes import UNSPACED_STOP, Folding, count_members, opens
from arcloom.parser.spelling.orthography import Writing

_ABBREVIATION = re.compile(r"[^\W\d_]{1,5}\.")


def describe_writing(
    sentences: list[Sentence], config: Config, old: Writing | None
) -> dict[str, Any]:
    """The fields of a `Description` that say how the treebank is written."""
    forms = [canonical_form(word.form) for sentence in sentences for word in sentence]
    counts = Counter(count_members(code_points("".join(forms)))) + Counter(
        old.counts if old else {}
    )
    if counts["."] > counts[UNSPACED_STOP]:
        # Where both kinds of script are mixed, the marks of spaced text must not read as Chinese.
        del counts[UNSPACED_STOP]
    fields: dict[str, Any] = {"characters": dict(sorted(counts.items()))}
    code, known = config.language, set(map(lowered, forms))
    if code and code not in shipped("languages") and not os.path.isfile(code):
        code = required_code(code)
        if code not in shipped("languages"):
            return fields | {"language": DEFAULT, "lemma_language": code}
    if code:
        language = load_language(code)
        if code not in shipped("languages"):
            return fields | {"language": DEFAULT, "language_file": language}
    else:
        code = guess_language(lambda words: len(known.intersection(words)))
        if code == DEFAULT and old:
            is_own = old.language != load_language(old.code)
            return fields | {
                "language": old.code,
                "language_file": old.language if is_own else None,
            }
        if code != DEFAULT:
            name = load_language(code).name
            log.info("The language seems to be %s. If not, say --set language=default.", name)
    return fields | {"language": code}


def keeps_dots(sentences: Iterable[Sentence]) -> bool:
    """Whether a dot after a short word, inside a sentence, is mostly part of its token."""
    balance = 0
    for sentence in sentences:
        for word, following in itertools.pairwise(sentence.words[:-2]):
            balance += bool(_ABBREVIATION.fullmatch(word.form))
            is_parted = following.form == "." and not has_space_after(word.misc)
            balance -= is_parted and bool(_ABBREVIATION.fullmatch(word.form + "."))
    return balance >= 0


def normalised(sentences: list[Sentence], folding: Folding) -> list[Sentence]:
    """Those that change are copied."""
    forms: dict[str, str] = {}

    def seen(form: str) -> str:
        return forms.get(form) or forms.setdefault(form, folding.word(canonical_form(form)))

    result = []
    for sentence in sentences:
        if any(seen(w.form) != w.form or seen(w.lemma) != w.lemma for w in sentence):
            sentence, is_open = sentence.copy(), False
            firsts = ["", *(word.form[:1] for word in sentence), ""]
            for place, word in enumerate(sentence):
                form = seen(word.form)
                if word.form in folding.undirected:
                    is_open = opens(firsts[place], firsts[place + 2], is_open)
                    form = folding.word(word.form, not is_open)
                word.form, word.lemma = form, form if word.lemma == word.form else seen(word.lemma)
            for place, (position, line) in enumerate(sentence.extras):
                cells = line.split("\t")
                line = "\t".join([cells[0], *map(seen, cells[1:2]), *cells[2:]])
                sentence.extras[place] = position, line
        result.append(sentence)
    return result
