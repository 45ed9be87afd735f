"""Trees with phantom nodes, which stand for elided words, and their form in CoNLL-U.

There a phantom is an empty node. DEPS holds the whole tree, and in the basic tree the phantom's
first dependent takes its place.
"""

from collections.abc import Sequence

from arcloom.convert.core.notation import word_row
from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.convert.trees.heads import bypass, tree_fault
from arcloom.convert.trees.punctuation import is_punctuation


def ids_of(is_phantom: list[bool]) -> list[str]:
    """The CoNLL-U ids of the root and of each node."""
    ids, words, empties = ["0"], 0, 0
    for phantom in is_phantom:
        words, empties = (words, empties + 1) if phantom else (words + 1, 0)
        ids.append(f"{words}.{empties}" if phantom else str(words))
    return ids


def sentence_of(
    nodes: list[Word], is_phantom: list[bool], secondary: Sequence[list[tuple[int, str]]] = ()
) -> Sentence:
    """The sentence for a tree whose heads count words and phantoms alike. So do those of each
    node's `secondary` arcs."""
    sentence = Sentence(nodes)
    if not (any(is_phantom) or any(secondary)):
        return sentence
    heads, stand_for = bypass(sentence.heads, is_phantom, [is_punctuation(n) for n in nodes])
    ids, basic = ids_of(is_phantom), Sentence([])
    for index, node in enumerate(nodes):
        word = node.copy()
        arcs = {(node.head or 0, node.deprel), *(secondary[index] if secondary else ())}
        word.deps = "|".join(f"{ids[head]}:{label}" for head, label in sorted(arcs))
        if is_phantom[index]:
            word.head, word.deprel = None, BLANK
            basic.extras.append((len(basic), word_row(ids[index + 1], word)))
        else:
            word.head, word.deprel = int(ids[heads[index]]), nodes[stand_for[index] - 1].deprel
            basic.words.append(word)
    return basic


def nodes_of(sentence: Sentence) -> tuple[list[Word], list[bool]]:
    """Undo `sentence_of`. Any other sentence, such as one with UD's graphs, gives its words."""
    plain = sentence.words, [False] * len(sentence)
    rows = [(at, line.split("\t")) for at, line in sentence.extras if line[0] != "#"]
    empties = [(at, cells) for at, cells in rows if "." in cells[0]]
    if not empties:
        return plain
    named = [(str(number), word.copy()) for number, word in enumerate(sentence, 1)]
    for at, (name, form, lemma, upos, xpos, feats, _, _, deps, misc) in reversed(empties):
        named.insert(at, (name, Word(form, lemma, upos, xpos, feats, deps=deps, misc=misc)))
    number_of = {"0": 0} | {name: number for number, (name, _) in enumerate(named, 1)}
    for _, node in named:
        head, _, node.deprel = node.deps.partition(":")
        if head not in number_of or "|" in node.deps:
            return plain
        node.head = number_of[head]
    nodes, is_phantom = [node for _, node in named], ["." in name for name, _ in named]
    if tree_fault([node.head for node in nodes]):
        return plain
    return (nodes, is_phantom) if sentence_of(nodes, is_phantom).words == sentence.words else plain
