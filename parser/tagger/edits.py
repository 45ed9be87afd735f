"""Edits of a form's two ends, and the rules that say which edit a form gets.

They make lemmas, and the words of multiword tokens. A rule is one 64-bit integer: a hash of its
kind, its class of words and its text, and in the low bits its value. Rules are kept sorted.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Hashes, IntRows, Ints, ints, starts_of
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import LOWER, UPPER, cases, code_points, in_case
from arcloom.parser.features.vocabulary import mix

# In lower case: the start that a form must have and what replaces it, then the same for its end.
Edit = tuple[str, str, str, str]
Rule = tuple[int, int, str]
# Packed rules, and the edits that their values number.
Rules = tuple[Hashes, list[Edit]]
NO_RULE = MISFIT = -1
_OLD_START, _NEW_START, _OLD_END, _NEW_END = range(4)
_PARTS = 4
_VALUE_BITS = 20
MOST_VALUES = 1 << _VALUE_BITS
MOST_EDITS = MOST_VALUES // 2
_INDEX_BITS = 15
_INDEX_SHIFT = 63 - _INDEX_BITS
# A rule may have a short key, which lacks the bits of its hash below this one. That saves
# room in a file.
SHORT_SHIFT = 34
_SHORT_KEY = -1 << SHORT_SHIFT
_TAB = ord("\t")


class Editor(NamedTuple):
    """Rules, and the parts of all edits: part `p` of edit `e` starts at `starts[4 * e + p]`.

    The rules whose highest bits are `b` start at `firsts[b]`. They have the `key_bits` of a hash.
    """

    rules: Hashes
    firsts: Ints
    text: Ints
    starts: Ints
    cases: IntRows
    key_bits: int


def make_editor(rules: Hashes, edits: Sequence[Edit]) -> Editor:
    """Prepare a model's rules and edits for kernels."""
    parts = [part for edit in edits for part in edit]
    counts = np.bincount(rules >> _INDEX_SHIFT & (1 << _INDEX_BITS) - 1, minlength=1 << _INDEX_BITS)
    firsts = np.concatenate([[0], counts.cumsum()]).astype(np.int32)
    text, starts = code_points("".join(parts)), starts_of(map(len, parts))
    return Editor(rules, firsts, text, starts, cases(), _SHORT_KEY if are_short(rules) else -1)


def are_short(rules: Hashes) -> bool:
    """Whether some rules have short keys."""
    return len(rules) > 2 and not np.any(rules & ~_SHORT_KEY & -MOST_VALUES)


def shortened(rules: Hashes) -> Hashes:
    """The rules with short keys."""
    return rules & (_SHORT_KEY | MOST_VALUES - 1)


def packed_rules(values: Mapping[Rule, int] | Sequence[tuple[Rule, int]]) -> Hashes:
    """Rules given as (kind, class, text), as a model stores them. In a list, a rule may have
    several values."""
    pairs = list(values.items()) if isinstance(values, Mapping) else values
    keys, rules = np.empty(len(pairs), np.int64), [rule for rule, _ in pairs]
    texts = [text for _, _, text in rules]
    kinds, classes = ints(rule[0] for rule in rules), ints(rule[1] for rule in rules)
    _hash_rules(kinds, classes, code_points("".join(texts)), starts_of(map(len, texts)), keys)
    return np.sort(keys | ints(value for _, value in pairs))


def merged_rules(*packed: Hashes) -> Hashes:
    """All the rules. Of those that differ only in their value, the first counts."""
    rules = np.concatenate(packed)
    rules = shortened(rules) if any(map(are_short, packed)) else rules
    return rules[np.unique(rules >> _VALUE_BITS, return_index=True)[1]]


@routine
def start_hash(kind: int, word_class: int) -> int:
    """That of a rule without its text. `mix` adds each character."""
    return mix(mix(1, kind), word_class)


@routine
def key_of(hashed: int) -> int:
    """A rule without its value."""
    return (mix(hashed, 0) >> _VALUE_BITS) << _VALUE_BITS


@routine
def _key(kind: int, word_class: int, text: Ints, begin: int, stop: int) -> int:
    hashed = start_hash(kind, word_class)
    for position in range(begin, stop):
        hashed = mix(hashed, text[position])
    return key_of(hashed)


@kernel
def _hash_rules(kinds: Ints, classes: Ints, text: Ints, starts: Ints, keys: Hashes) -> None:
    for rule in range(len(keys)):
        keys[rule] = _key(kinds[rule], classes[rule], text, starts[rule], starts[rule + 1])


@routine
def rules_near(editor: Editor, key: int) -> Hashes:
    """The few among which are those with a key. For these, `rule ^ key` is below MOST_VALUES."""
    bucket = key >> _INDEX_SHIFT
    return editor.rules[editor.firsts[bucket] : editor.firsts[bucket + 1]]


@routine
def rule_for(editor: Editor, kind: int, word_class: int, text: Ints, begin: int, stop: int) -> int:
    """The value of the rule for a stretch of text, or NO_RULE."""
    key = _key(kind, word_class, text, begin, stop) & editor.key_bits
    for rule in rules_near(editor, key):
        if 0 <= rule ^ key < MOST_VALUES:
            return int(rule ^ key)
    return NO_RULE


@routine
def to_lower(editor: Editor, text: Ints, size: int, lower: Ints) -> None:
    """Copy the first characters in lower case."""
    for position in range(size):
        lower[position] = in_case(editor.cases, LOWER, text[position])


@routine
def apply_edit(editor: Editor, edit: int, form: Ints, lower: Ints, size: int, result: Ints) -> int:
    """Edit a form, whose capitals stay where they are. Give the result's size, or MISFIT."""
    if not 0 <= edit < len(editor.starts) // _PARTS:
        return MISFIT
    text, at = editor.text, editor.starts[_PARTS * edit :]
    old_start = text[at[_OLD_START] : at[_NEW_START]]
    new_start = text[at[_NEW_START] : at[_OLD_END]]
    old_end, new_end = text[at[_OLD_END] : at[_NEW_END]], text[at[_NEW_END] : at[_PARTS]]
    stop = size - len(old_end)
    fits = stop >= len(old_start)
    for place in range(len(old_start) * fits):
        fits &= lower[place] == old_start[place]
    for place in range(len(old_end) * fits):
        fits &= lower[stop + place] == old_end[place]
    count = len(new_start) + stop - len(old_start)
    if not fits or (count == 0 and (len(new_end) == 0 or new_end[0] == _TAB)):
        return MISFIT
    for place in range(count):
        is_new = place < len(new_start)
        result[place] = new_start[place] if is_new else form[place - count + stop]
    for code in new_end:
        model = min(stop, size - 1)
        is_capital = form[model] != lower[model] and (stop < size or size > 1)
        result[count] = in_case(editor.cases, UPPER, code) if is_capital else code
        if stop < size and lower[stop] == code:
            result[count] = form[stop]
        count, stop = count + 1, stop + (code != _TAB)
    return count


def longest_growth(edits: Sequence[Edit]) -> int:
    """The most characters that an edit adds."""
    return max((len(edit[_NEW_START]) + len(edit[_NEW_END]) for edit in edits), default=0)
