"""Lemmas in a treebank without features, such as the Japanese and the Korean one.

There XPOS tells how a word inflects, and a tagger often gets it wrong for a rare word. So the
endings of a whole part of speech are learned too, and the lemmas by which to choose among them.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from arcloom.convert.core.sentence import Word
from arcloom.parser.tagger.edits import Edit
from arcloom.parser.tagger.hangul import in_letters
from arcloom.parser.tagger.lemmas import LONGEST_REMOVED, MORPHEME_MARK, RANKS

PREDICATES = ("VERB", "ADJ", "AUX")
# A morpheme that so many edits hold is an ending, whose followers can join any of its spellings.
_COMMON_MORPHEME = 20
# So large a share of the lemmas must end with a letter for a teacher's lemma to end with it.
_USUAL_END = 0.005
# An ending in letters, and what replaces it.
_Change = tuple[str, str]


def ranked_edits(
    pairs: Iterable[tuple[str, str]], is_predicate: bool, fusions: str
) -> Iterator[tuple[int, Edit, bool]]:
    """From the forms and lemmas of one part of speech: each edit with its rank among those that
    remove the same ending, and whether it is common. Only predicates keep the rare ones, and gain
    those that follow from the language's `fusions`."""
    counts = Counter(_change(in_letters(form), in_letters(lemma)) for form, lemma in pairs)
    if is_predicate:
        counts.update(dict.fromkeys(_recombined(counts), 0))
        counts.update(dict.fromkeys(_fused(counts, fusions), 0))
    taken = Counter[str]()
    for (old, new), count in counts.most_common():
        if (count > 1 or is_predicate) and taken[old] < RANKS and len(old) <= LONGEST_REMOVED:
            yield taken[old], ("", "", old, new), count > 1 and bool(old)
            taken[old] += 1


def spelled_lemmas(taught: Iterable[Word], known: set[tuple[str, str]]) -> set[tuple[str, str]]:
    """The UPOS and the first morpheme of a teacher's predicates whose forms spell their lemmas.
    These need no guess. They must end as the `known` ones do."""
    ends, totals = Counter((u, lemma[-1:]) for u, lemma in known), Counter(u for u, _ in known)
    found = {
        (word.upos, first_morpheme(word.lemma))
        for word in taught
        if word.upos in PREDICATES and word.lemma.replace(MORPHEME_MARK, "") == word.form
    }
    return {(u, lemma) for u, lemma in found if ends[u, lemma[-1:]] > _USUAL_END * totals[u]}


def first_morpheme(lemma: str) -> str:
    """The whole lemma, unless it lists several."""
    return lemma[:1] + lemma[1:].partition(MORPHEME_MARK)[0]


def _change(form: str, lemma: str) -> _Change:
    size = len(os.path.commonprefix([form, lemma]))  # noqa: RUF071
    return form[size:], lemma[size:]


def _recombined(changes: Iterable[_Change]) -> Iterator[_Change]:
    """If 갔다 is 가+았+다 and 잡았으나 is 잡+았+으나, then 갔으나 is 가+았+으나."""
    heads, tails = defaultdict[str, list[_Change]](list), defaultdict[str, list[_Change]](list)
    for old, new in changes:
        parts = new.split(MORPHEME_MARK)
        for cut in range(2, len(parts)):
            if old.endswith(spelled := "".join(parts[cut:])):
                head = MORPHEME_MARK.join(parts[:cut])
                heads[parts[cut - 1]].append((old.removesuffix(spelled), head))
                tails[parts[cut - 1]].append((spelled, new.removeprefix(head)))
    for morpheme, some in heads.items():
        common = [head for head, count in Counter(some).items() if count > 1]
        for old, new in common if len(some) >= _COMMON_MORPHEME else ():
            yield from ((old + end, new + rest) for end, rest in dict.fromkeys(tails[morpheme]))


def _fused(changes: Iterable[_Change], fusions: str) -> Iterator[_Change]:
    """If 잡았다 is 잡+았+다, then by 모르+아=몰라 올랐다 is 오르+았+다."""
    regular = [(old, new) for old, new in changes if new.startswith(MORPHEME_MARK)]
    for example in fusions.split():
        stem, start, form = map(in_letters, re.split("[+=]", example))
        # Where the stem is spelled whole, its last letter is what the fusion depends on.
        same = min(len(os.path.commonprefix([stem, form])), len(stem) - 1)  # noqa: RUF071
        for old, new in regular:
            if old.startswith(start):
                yield form[same:] + old.removeprefix(start), stem[same:] + new
