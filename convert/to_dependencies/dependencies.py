"""The one step from a phrase tree to dependencies, however its head children are found."""

from collections.abc import Iterator
from typing import NamedTuple

from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.phrase import WRAPPERS, Phrase, Tree
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.core.surface import join_words
from arcloom.convert.to_dependencies.coverage import Fit
from arcloom.convert.to_dependencies.rules import Decision, Rules, fits
from arcloom.convert.trees.word_order import in_text_order, lower

ROOT_LABEL, _ID = "root", "ID"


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
    """The tree without wrapper, notes, empty elements and perhaps punctuation; None if nothing
    is left. An `ID` node becomes the comment `sent_id`, and a note a comment of its name."""
    top, gone = tree.top, set[Phrase]()
    for node in top.nodes():
        is_id = node.label == _ID and node.word and top.label in WRAPPERS and node in top.children
        if is_id or (node not in gone and rules.is_note(node)):
            gone.update(node.nodes())
            text = " ".join(leaf.word.form for leaf in node.leaves() if leaf.word)
            tree.comments = [*tree.comments, f"# {'sent_id' if is_id else node.label} = {text}"]

    def unwanted(leaf: Phrase) -> bool:
        return leaf in gone or rules.is_empty(leaf) or (drop_punct and rules.is_punctuation(leaf))

    if not top.prune(unwanted):
        return None
    if rules.file.lower_punctuation and rules.category(top) in WRAPPERS:
        lower(top, rules.is_punctuation)
    if rules.file.leaf_functions:
        for leaf in top.leaves():
            if leaf.word and leaf.word.xpos == leaf.label and rules.functions(leaf):
                leaf.word.xpos = leaf.label.partition("-")[0]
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
        children = tuple(rules.seen(node.children[index]) for index in places)
        yield Production(node, rules.seen(node), children, places)


def _members(phrase: Phrase, rules: Rules) -> Iterator[tuple[int, Phrase]]:
    """The children with their places. A field stands for the phrases in it."""
    for place, child in enumerate(phrase.children):
        is_field = rules.file.fields and fits(rules.file.fields, rules.category(child))
        yield from ((place, part) for part in (is_field and child.children) or [child])


def to_dependencies(tree: Tree, top: Phrase, rules: Rules, fit: Fit) -> Sentence:
    """Attach the head word of each phrase's other children to that of its head child."""
    is_marked = top.head is not None
    leaves = in_text_order(top)
    words = [leaf.word for leaf in leaves if leaf.word]
    head_word = HeadWords(leaves)
    for production in productions(top, rules):
        phrase = production.phrase
        decision = production.decide(rules)
        fit.note(production.parent, production.children, decision)
        phrase.head = index = production.places[decision.head]
        head_word[phrase] = head_word[phrase.children[index]]
        head = rules.seen(phrase.children[index])
        for place, child in _members(phrase, rules):
            if place != index:
                word, side = words[head_word[child] - 1], "left" if place < index else "right"
                category, functions = rules.seen(child), rules.functions(child)
                if child.is_bare_mark and rules.file.punctuation:
                    category = rules.file.punctuation.rpartition("|")[2]
                word.head = head_word[phrase]
                word.deprel = rules.label(category, functions, production.parent, head, side)
    root = words[head_word[top] - 1]
    root.head = 0
    root.deprel = rules.category(top.children[top.head or 0]) if is_marked else ROOT_LABEL
    _add_secondary_edges(top, words, head_word)
    sentence = Sentence(words, tree.comments, [], top, tree.path, tree.line)
    if tree.joined:
        join_words(sentence, [leaf in tree.joined for leaf in leaves])
    return sentence


def _add_secondary_edges(top: Phrase, words: list[Word], head_word: HeadWords) -> None:
    """If the tree has any, DEPS gets them and the basic arcs."""
    nodes = top.nodes()
    if not any(node.secondary for node in nodes):
        return
    present, arcs = set(nodes), [{(word.head or 0, word.deprel)} for word in words]
    for node in nodes:
        for parent, edge in node.secondary:
            if parent in present and head_word[parent] != head_word[node]:
                arcs[head_word[node] - 1].add((head_word[parent], edge))
    for word, arc in zip(words, arcs, strict=True):
        word.deps = "|".join(f"{head}:{label}" for head, label in sorted(arc))
