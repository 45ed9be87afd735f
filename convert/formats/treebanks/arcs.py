"""Sentences whose nodes name their heads."""

from dataclasses import dataclass, field

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.notation import word_row
from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.convert.formats import phantoms
from arcloom.convert.trees.heads import tree_fault


@dataclass
class Node:
    """A word or a phantom. A root has no `head`. `secondary` arcs are a head and a relation."""

    name: str
    word: Word
    line: int
    head: str | None = None
    is_phantom: bool = False
    secondary: list[tuple[str, str]] = field(default_factory=list)


def numbers_of(names: list[str], lines: list[int]) -> dict[str, int]:
    """Counted from 1. A name may be empty, but must not come twice."""
    numbers: dict[str, int] = {}
    for number, (name, line) in enumerate(zip(names, lines, strict=True), 1):
        if name and numbers.setdefault(name, number) != number:
            raise DataError(f"duplicate id {quoted(name)}", line=line)
    return numbers


def linked(nodes: list[Node]) -> Sentence:
    """Where no node has a head or a relation, the sentence is not annotated yet, and gets none."""
    is_phantom, words = [node.is_phantom for node in nodes], [node.word for node in nodes]
    if all(is_phantom) or len(nodes) > MAX_WORDS:
        raise DataError("a sentence without words" if all(is_phantom) else TOO_MANY_WORDS)
    for node in nodes:
        if not (node.word.form.strip() or node.is_phantom):
            raise DataError("a word without a form", line=node.line)
        node.word.form = node.word.form or BLANK
    if all(node.head is None and node.word.deprel == BLANK for node in nodes):
        return _without_heads(words, is_phantom)
    numbers = numbers_of([node.name for node in nodes], [node.line for node in nodes])

    def number(name: str, node: Node) -> int:
        if name not in numbers:
            raise DataError(f"the head {quoted(name)} names no word", line=node.line)
        return numbers[name]

    for node in nodes:
        node.word.head = 0 if node.head is None else number(node.head, node)
    if fault := tree_fault([word.head for word in words]):
        raise DataError(fault[1], line=nodes[fault[0] - 1].line)
    more = [[(number(head, node), label) for head, label in node.secondary] for node in nodes]
    return phantoms.sentence_of(words, is_phantom, more)


def _without_heads(nodes: list[Word], is_phantom: list[bool]) -> Sentence:
    sentence = Sentence([])
    for name, node, phantom in zip(phantoms.ids_of(is_phantom)[1:], nodes, is_phantom, strict=True):
        if phantom:
            sentence.extras.append((len(sentence), word_row(name, node)))
        else:
            sentence.words.append(node)
    return sentence
