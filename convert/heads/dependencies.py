"""The one step from a phrase tree to dependencies, however its head children are found."""

from collections.abc import Iterator
from typing import NamedTuple

from arcloom.convert.heads.rules import Decision, Rules
from arcloom.convert.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.phrase import EMPTY_TAG, WRAPPERS, Phrase, Tree

ROOT_LABEL = "root"


class Production(NamedTuple):
    """A phrase as the rules see it. `places` are the indices of the children that can head it."""

    phrase: Phrase
    parent: str
    children: tuple[str, ...]
    places: list[int]

    def decide(self, rules: Rules) -> Decision:
        """Choose among `children`."""
        head = self.phrase.head
        marked = self.places.index(head) if head is not None and head in self.places else None
        return rules.decide(self.parent, self.children, self.phrase.rule, marked)


class HeadWords(dict[Phrase, int]):
    """The number of each phrase's head word. A phrase with one child has that child's."""

    def __init__(self, leaves: list[Phrase]) -> None:
        super().__init__({leaf: number for number, leaf in enumerate(leaves, 1)})

    def __missing__(self, phrase: Phrase) -> int:
        while phrase not in self:
            phrase = phrase.children[0]
        return self[phrase]


def cleaned(tree: Tree, rules: Rules, drop_punct: bool = False) -> Phrase | None:
    """The tree without wrapper, empty elements and perhaps punctuation; None if nothing is left."""

    def unwanted(leaf: Phrase) -> bool:
        is_empty = leaf.word is not None and leaf.word.form in rules.file.empty_words
        return is_empty or leaf.label == EMPTY_TAG or (drop_punct and rules.is_punctuation(leaf))

    top = tree.top
    if not top.prune(unwanted):
        return None
    while top.label in WRAPPERS and len(top.children) == 1:
        top = top.children[0]
    if len(top.leaves()) > MAX_WORDS:
        raise tree.error(TOO_MANY_WORDS)
    return top


def productions(top: Phrase, rules: Rules) -> Iterator[Production]:
    """The phrases of a tree that have several children, bottom-up."""
    mute: set[Phrase] = set()  # punctuation, and phrases of nothing else, where it cannot head
    for node in reversed(top.nodes()):
        if node.word:
            if not rules.file.punctuation_can_head and rules.is_punctuation(node):
                mute.add(node)
            continue
        if len(node.children) == 1:
            node.head = 0
            if node.children[0] in mute:
                mute.add(node)
            continue
        places = [index for index, child in enumerate(node.children) if child not in mute]
        if not places:
            mute.add(node)
            places = list(range(len(node.children)))
        children = tuple(rules.category(node.children[index]) for index in places)
        yield Production(node, rules.category(node), children, places)


def to_dependencies(tree: Tree, top: Phrase, rules: Rules) -> Sentence:
    """Attach the head word of each phrase's other children to that of its head child."""
    is_marked = top.head is not None
    leaves = sorted(top.leaves(), key=lambda leaf: leaf.position)
    words = [leaf.word for leaf in leaves if leaf.word]
    head_word = HeadWords(leaves)
    for production in productions(top, rules):
        phrase = production.phrase
        phrase.head = index = production.places[production.decide(rules).head]
        head_word[phrase] = head_word[phrase.children[index]]
        head = rules.category(phrase.children[index])
        for place, child in enumerate(phrase.children):
            if place != index:
                word, side = words[head_word[child] - 1], "left" if place < index else "right"
                category, functions = rules.category(child), rules.functions(child)
                word.head = head_word[phrase]
                word.deprel = rules.label(category, functions, production.parent, head, side)
    root = words[head_word[top] - 1]
    root.head = 0
    root.deprel = rules.category(top.children[top.head or 0]) if is_marked else ROOT_LABEL
    return Sentence(words, tree.comments, [], top, tree.path, tree.line)
