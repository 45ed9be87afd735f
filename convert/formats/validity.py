"""Making sure that what is written can be read back."""

import re

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.formats.conll import ConllReader
from arcloom.convert.trees.heads import tree_fault
from arcloom.convert.trees.word_removal import without_space_words

_COLUMNS = ("lemma", "upos", "xpos", "feats", "deprel", "deps", "misc")
_UNWRITABLE = re.compile("[\0\r\ud800-\udfff]")
# Empty, padded or quoted cells, and padded comments.
_ODD = re.compile(r'\t[\s"]|\s\t|[^\S\n]\n')


def writable(sentence: Sentence) -> Sentence:
    """The sentence, or a copy without words of white space and with `_` in empty columns.

    It is an error if reading its CoNLL-U would give anything else.
    """
    text = to_conllu(sentence)
    lines, rows = len(sentence.comments) + len(sentence) + 1, len(sentence)
    is_plain = (
        not (sentence.extras or _ODD.search(text) or _UNWRITABLE.search(text))
        and (text.count("\n"), text.count("\t")) == (lines, 9 * rows)
        and all(line[:1] == "#" for line in sentence.comments)
        and 0 < rows <= MAX_WORDS
    )
    if fault := tree_fault([word.head for word in sentence.words]):
        raise _refusal(sentence, fault[1])
    return sentence if is_plain else _verified(_tidied(sentence))


def _tidied(sentence: Sentence) -> Sentence:
    tidy = without_space_words(sentence).copy()
    tidy.tree = sentence.tree
    for word in tidy:
        for name in _COLUMNS:
            if getattr(word, name) == "":
                setattr(word, name, BLANK)
    return tidy


def _verified(sentence: Sentence) -> Sentence:
    if not 0 < len(sentence) <= MAX_WORDS:
        raise _refusal(sentence, TOO_MANY_WORDS if sentence.words else "it has no words")
    for number, word in enumerate(sentence, 1):
        for name in ("form", *_COLUMNS):
            cell = getattr(word, name)
            if re.search("[\t\n]", cell) or _UNWRITABLE.search(cell) or cell != cell.strip(" "):
                raise _refusal(sentence, f"the {name.upper()} of word {number} is {quoted(cell)}")
    text = to_conllu(sentence)
    again = list(ConllReader("", sample=text).read(enumerate(text.split("\n"), 1)))
    if errors := [item for item in again if isinstance(item, DataError)]:
        raise _refusal(sentence, errors[0].cause)
    is_same = (
        len(again) == 1 and isinstance(again[0], Sentence) and again[0].words == sentence.words
    )
    if not is_same or _UNWRITABLE.search(text) or any("\n" in line for line in sentence.comments):
        raise _refusal(sentence, "a comment or a quoted cell would be read differently")
    return sentence


def _refusal(sentence: Sentence, cause: str) -> DataError:
    start = quoted(" ".join(word.form for word in sentence.words[:8]))
    return sentence.error(f"cannot write the sentence {start}: {cause}", skippable=False)
