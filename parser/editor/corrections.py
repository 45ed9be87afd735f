"""One edit of a sentence, and how the parser makes the rest follow."""

from typing import Literal

import msgspec

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.convert.core.metadata import renew_text
from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import BLANK, Sentence, Word, with_attribute, without_attributes
from arcloom.convert.core.surface import change_misc
from arcloom.convert.trees.heads import tree_fault
from arcloom.parser.editor import marks, segmentation
from arcloom.parser.engine.engine import FILL, KEEP, Engine

Kind = Literal[
    "head", "relation", "release", "columns", "fill",
    "split", "multiword", "join", "group", "ungroup", "split sentence", "join sentences",
]  # fmt: skip


class Edit(msgspec.Struct, forbid_unknown_fields=True):
    """Of a `word`. `value` is a relation, the parts to split into, or a new sentence's id."""

    kind: Kind
    word: int = 1
    head: int = 0
    value: str = ""
    columns: dict[Literal["form", "lemma", "upos", "xpos", "feats"], str] = {}
    space_after: bool | None = None


def edited(
    sentences: list[Sentence], edit: Edit, engine: Engine | None, reparse: bool
) -> list[Sentence]:
    """What takes the place of some sentences. With `reparse`, all arcs that the user has not set
    may change; without, only those that the edit leaves open. Without an `engine`, those stay
    open."""
    if len(sentences) != 1 + (edit.kind == "join sentences"):
        raise UsageError("a correction needs one sentence, and joining needs two")
    old = sentences[0]
    if not (0 < edit.word <= len(old) and 0 <= edit.head <= len(old)):
        raise UsageError("the sentence has no such word")
    columns = [c for c in marks.TAG_COLUMNS if any(getattr(word, c) != BLANK for word in old)]
    results = _changed(sentences, edit, reparse)
    for sentence in results:
        for word in sentence if reparse else ():
            if (mark := marks.arc_mark(word)) != marks.ARC:
                word.head, word.deprel = word.head if mark else None, BLANK
        if engine:
            is_new = edit.kind not in ("head", "relation", "release")
            _fill_tags(
                sentence,
                engine,
                columns or list(marks.TAG_COLUMNS),
                edit if is_new else None,
                reparse,
            )
            _fill_arcs(sentence, engine)
    if [(w.head, w.deprel) for w in results[0]] != [(w.head, w.deprel) for w in old]:
        return [sentence.without_deps() for sentence in results]
    return results


def _changed(sentences: list[Sentence], edit: Edit, reparse: bool) -> list[Sentence]:
    sentence = sentences[0].copy()
    if edit.kind in ("head", "relation", "release"):
        _set_arc(sentence, edit)
    elif edit.kind == "columns":
        _set_columns(sentence, edit, reparse)
    elif edit.kind == "join sentences":
        return [segmentation.joined(*sentences)]
    elif edit.kind != "fill":
        tokens = segmentation.Tokens(sentence)
        if edit.kind == "split sentence":
            return tokens.split_sentence(edit.word, sentence.comments, _one_word(edit.value))
        if edit.kind in ("split", "multiword"):
            tokens.split_word(edit.word, edit.value.split(), edit.kind == "multiword")
        else:
            methods = {"join": tokens.join_words, "group": tokens.group, "ungroup": tokens.ungroup}
            methods[edit.kind](edit.word)
        sentence = tokens.sentence(sentence.comments)
    return [sentence]


def _one_word(text: str) -> str:
    if text.split() != [text] or "\0" in text:
        raise UsageError("a relation, a tag or an id has no spaces, and is not empty")
    return text


def _set_arc(sentence: Sentence, edit: Edit) -> None:
    word = sentence[edit.word - 1]
    if edit.kind == "release":
        word.head, word.deprel = None, BLANK
        marks.mark_arc(word, "")
    elif edit.kind == "relation" and edit.value != "root":
        word.deprel = _one_word(edit.value)
        marks.mark_arc(word, marks.ARC)
    elif edit.head == edit.word:
        raise UsageError("a word cannot be its own head")
    else:
        keeps_relation = marks.arc_mark(word) == marks.ARC and bool(word.head) == bool(edit.head)
        word.head, word.deprel = edit.head, word.deprel if keeps_relation else BLANK
        marks.mark_arc(word, marks.ARC if keeps_relation else marks.HEAD)
        _make_room(sentence, edit.word)


def _make_room(sentence: Sentence, number: int) -> None:
    """Open the one arc that stands in the way of a word's new head: that of the old root, or that
    which closes a cycle. It must not be the user's own."""
    rivals: list[int] = []
    if (ancestor := sentence[number - 1].head) == 0:
        rivals = [n for n, word in enumerate(sentence, 1) if word.head == 0 and n != number][:1]
    else:
        while (
            ancestor and ancestor != number and ancestor not in rivals and ancestor <= len(sentence)
        ):
            rivals.append(ancestor)
            ancestor = sentence[ancestor - 1].head
        rivals *= ancestor == number
    free = [sentence[n - 1] for n in rivals if not marks.arc_mark(sentence[n - 1])]
    if free:
        free[-1].head, free[-1].deprel = None, BLANK
    elif rivals:
        other = sentence[rivals[-1] - 1].form
        raise UsageError(f"no tree can hold this with your arc of {other}: release that first")


def _set_columns(sentence: Sentence, edit: Edit, reparse: bool) -> None:
    word, before = sentence[edit.word - 1], surface(sentence)
    for column, typed in edit.columns.items():
        value = " ".join(typed.replace("\0", " ").split())
        if column == "feats":
            value = "|".join(sorted(value.replace("|", " ").split(), key=str.lower))
        if column == "form" and not value:
            raise UsageError("a word needs a form")
        setattr(
            word, column, _one_word(value or BLANK) if column.endswith("pos") else value or BLANK
        )
    marks.mark_columns(word, marks.edited_columns(word) + list(edit.columns))
    if reparse and not edit.columns.keys().isdisjoint(("form", "upos", "xpos")):
        marks.clear_tags(word)
    if edit.space_after is not None:
        token = next(token for token in before if token.stop >= edit.word)
        change_misc(sentence, token, lambda misc: _spaced(misc, bool(edit.space_after)))
    if surface(sentence) != before:
        renew_text(sentence)


def _spaced(misc: str, has_space: bool) -> str:
    misc = without_attributes(misc, "SpaceAfter", "SpacesAfter")
    return misc if has_space else with_attribute(misc, "SpaceAfter", "No")


def _fill_tags(
    sentence: Sentence, engine: Engine, columns: list[str], edit: Edit | None, reparse: bool
) -> None:
    """Tag the words that have lost their tags, in the `columns` that the sentence uses."""
    if edit is None or not engine.can_tag:
        return

    def is_open(number: int, word: Word) -> bool:
        if edit.kind == "columns":
            return reparse and number == edit.word
        return (edit.kind == "join" and number == edit.word) or word.tag == BLANK

    if numbers := [n for n, word in enumerate(sentence, 1) if is_open(n, word)]:
        [tagged] = engine.parse([sentence], tags=FILL)
        for word, found in ((sentence[n - 1], tagged[n - 1]) for n in numbers):
            for column in set(columns) - set(marks.edited_columns(word)):
                setattr(word, column, getattr(found, column))


def without_faults(sentence: Sentence) -> tuple[Sentence, dict[int, str]]:
    """A copy without the arcs that no tree can hold, and what is wrong with each."""
    sound, faults = sentence.copy(), dict[int, str]()
    while fault := tree_fault([word.head for word in sound]):
        faults[fault[0]], sound[fault[0] - 1].head = fault[1], None
    return sound, faults


def _fill_arcs(sentence: Sentence, engine: Engine) -> None:
    """Only what is open changes, so that a fault elsewhere stays for the user to mend."""
    if not engine.has_tree or all(w.head is not None and w.deprel != BLANK for w in sentence):
        return
    given = without_faults(sentence)[0]
    for word in [word for word in given if word.head == 0][1:]:
        word.head = None
    for word in (word for word in given if word.head is None):
        word.deprel = BLANK
    try:
        [parsed] = engine.parse([given], tags=KEEP, keep_arcs=True)
    except DataError as error:
        raise UsageError(error.cause) from None
    for word, found in zip(sentence, parsed, strict=True):
        word.head = found.head if word.head is None else word.head
        word.deprel = found.deprel if word.deprel == BLANK else word.deprel
