"""Which words are punctuation, and removing them from a dependency tree."""

import re
import unicodedata

from arcloom.convert.sentence import BLANK, UNIVERSAL_TAGS, Sentence, Word
from arcloom.convert.structure.trees import bypass

_TAGS = frozenset({"``", "''", ",", ".", ":", "-LRB-", "-RRB-", "PU", "PUNCT"})
_POSSESSIVE_TAG = "POS"
_SIGNS_FOR_WORDS = frozenset("%‰&#@§")
BEFORE, AFTER = "PunctBefore", "PunctAfter"
_TEXT_COMMENT = re.compile(r"#\s*text\s*=")


def is_punctuation(word: Word) -> bool:
    """By the universal tag if there is one; else by the Penn and CTB tags, or by the characters."""
    if word.upos in UNIVERSAL_TAGS:
        return word.upos == "PUNCT"
    return word.tag in _TAGS or (
        word.tag != _POSSESSIVE_TAG
        and all(unicodedata.category(c)[0] == "P" and c not in _SIGNS_FOR_WORDS for c in word.form)
    )


def without_punctuation(sentence: Sentence) -> Sentence:
    """The sentence renumbered without its punctuation, whose dependents attach further up."""
    dropped = [is_punctuation(word) for word in sentence]
    words = [word.copy() for word in sentence]
    numbers = [0]
    for is_dropped in dropped:
        numbers.append(numbers[-1] + (not is_dropped))
    if sentence.has_heads:
        heads, stand_for = bypass(sentence.heads, dropped)
        for word, head, original in zip(words, heads, stand_for, strict=True):
            word.head, word.deprel = head, sentence.words[original - 1].deprel
    for word in words:
        if word.head:
            word.head = None if dropped[word.head - 1] else numbers[word.head]
        items = [item for item in word.misc.split("|") if not item.startswith((BEFORE, AFTER))]
        word.misc = "|".join(items) or BLANK
    if words == sentence.words and not any(dropped):
        return sentence
    extras = _renumber(sentence, words, dropped, numbers)
    kept = [word for word, is_dropped in zip(words, dropped, strict=True) if not is_dropped]
    comments = [line for line in sentence.comments if not _TEXT_COMMENT.match(line)]
    return Sentence(kept, comments, extras, None, sentence.path, sentence.line)


def _renumber(
    sentence: Sentence, words: list[Word], dropped: list[bool], numbers: list[int]
) -> list[tuple[int, str]]:
    """Bring DEPS, in place, and the multiword tokens and empty nodes to the new numbers."""
    new_id = {str(n): str(numbers[n]) for n in range(len(numbers)) if not n or not dropped[n - 1]}
    rows = [(numbers[position], line.split("\t")) for position, line in sentence.extras]
    empties = [0] * len(numbers)
    for position, cells in rows:
        if re.fullmatch(r"\d+\.\d+", cells[0]):
            empties[position] += 1
            new_id[cells[0]] = f"{position}.{empties[position]}"

    def moved(deps: str) -> str:
        arcs = (arc.partition(":") for arc in deps.split("|"))
        return "|".join(f"{new_id[h]}:{label}" for h, _, label in arcs if h in new_id) or BLANK

    for word in words:
        word.deps = moved(word.deps)
    extras = []
    for position, cells in rows:
        if span := re.fullmatch(r"(\d+)-(\d+)", cells[0]):
            last = numbers[min(int(span[2]), len(words))]
            if last <= position + 1:
                continue
            cells[0] = f"{position + 1}-{last}"
        elif cells[0] in new_id:
            cells[0], cells[8] = new_id[cells[0]], moved(cells[8])
        extras.append((position, "\t".join(cells)))
    return extras
