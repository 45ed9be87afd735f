"""Multiword tokens in projected trees: an empty element before the first of their words.

`(-NONE- *MWT*2^don't)` says that the next two words are written `don't`. Tools that strip empty
elements see the tree as it would be without it.
"""

import re

from arcloom.convert.core.phrase import EMPTY_TAG, Phrase
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.formats.escapes import escape_tag, unescape
from arcloom.convert.to_phrases.nodes import COLUMN_SEPARATOR

_MARK = re.compile(r"\*MWT\*([1-9][0-9]{0,4})\^([^^]+)(?:\^([^^]+)\^([^^]+))?")
_FORM, _FEATS, _MISC = 1, 5, 9


def multiword_leaves(
    sentence: Sentence, is_phantom: list[bool], all_columns: bool
) -> dict[int, str]:
    """The text that goes before some nodes, which are counted from 1 with the phantoms."""
    nodes = [number for number, phantom in enumerate(is_phantom, 1) if not phantom]
    leaves = {}
    for first, last, cells in sentence.multiword_tokens():
        kept = (_FORM, _FEATS, _MISC) if all_columns else (_FORM,)
        text = COLUMN_SEPARATOR.join(escape_tag(cells[column]) for column in kept)
        leaves[nodes[first - 1]] = f"({EMPTY_TAG} *MWT*{last - first + 1}^{text}) "
    return leaves


def take_multiword_tokens(top: Phrase) -> list[tuple[int, str]]:
    """Remove their elements from a tree, and give their lines as `Sentence.extras` has them."""
    rows, marks, words = [], set(), 0
    for leaf in top.leaves():
        found = _MARK.fullmatch(leaf.word.form) if leaf.word and leaf.label == EMPTY_TAG else None
        if found:
            form, feats, misc = map(unescape, found.groups(BLANK)[1:])
            cells = [
                f"{words + 1}-{words + int(found[1])}",
                form,
                *[BLANK] * 3,
                feats,
                *[BLANK] * 3,
                misc,
            ]
            rows.append((words, "\t".join(cells)))
            marks.add(leaf)
        words += leaf.label != EMPTY_TAG
    if marks:
        top.prune(marks.__contains__)
    return rows
