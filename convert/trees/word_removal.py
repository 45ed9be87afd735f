"""Taking words out of a sentence, with all that refers to their numbers."""

import re

from arcloom.convert.core.metadata import renew_text
from arcloom.convert.core.notation import Token, surface
from arcloom.convert.core.sentence import (
    BLANK,
    Sentence,
    Word,
    attributes,
    with_attribute,
    without_attributes,
)
from arcloom.convert.core.surface import change_misc, escaped_spaces
from arcloom.convert.trees.heads import bypass, tree_fault


def without_words(sentence: Sentence, dropped: list[bool]) -> Sentence:
    """A renumbered copy. The dependents of a dropped word attach further up."""
    copy, numbers = sentence.copy(), [0]
    for is_dropped in dropped:
        numbers.append(numbers[-1] + (not is_dropped))
    if sentence.has_heads and not tree_fault(sentence.heads):
        heads, stand_for = bypass(sentence.heads, dropped)
        for word, head, original in zip(copy, heads, stand_for, strict=True):
            word.head, word.deprel = head, sentence.words[original - 1].deprel
    for word in copy:
        if word.head and 0 < word.head <= len(dropped):
            word.head = None if dropped[word.head - 1] else numbers[word.head]
    copy.extras = _renumber(sentence, copy.words, dropped, numbers)
    copy.words = [word for word, is_dropped in zip(copy, dropped, strict=True) if not is_dropped]
    copy.number_words()
    renew_text(copy)
    return copy


def without_space_words(sentence: Sentence) -> Sentence:
    """White space that is a word, as spaCy has it, becomes `SpacesAfter` of the word before.

    Before the first word, it becomes that word's `SpacesBefore`.
    """
    dropped = [not word.form.strip() for word in sentence]
    if not any(dropped):
        return sentence
    copy, spaces, following = sentence.copy(), "", None
    for token in reversed(surface(copy)):
        if all(dropped[token.first : token.stop]):
            spaces = token.form + spaces
            continue
        if spaces:
            _note_spaces(copy, token, "SpacesAfter", " " * token.space_after + spaces)
        spaces, following = "", token
    if spaces and following:
        _note_spaces(copy, following, "SpacesBefore", spaces)
    return without_words(copy, dropped)


def _note_spaces(sentence: Sentence, token: Token, key: str, spaces: str) -> None:
    def noted(misc: str) -> str:
        earlier = attributes(misc).get(key, "").removesuffix("\\s" * spaces.startswith(" "))
        misc = without_attributes(misc, key, key.replace("Spaces", "Space"))
        return with_attribute(misc, key, earlier + escaped_spaces(spaces))

    change_misc(sentence, token, noted)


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
