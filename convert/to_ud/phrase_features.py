"""What the rewriting rules learn of the phrases, as features of the words that head them."""

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.to_dependencies.rules import Rules
from arcloom.convert.to_ud.tokens import Notes


def add_notes(top: Phrase, rules: Rules, empties: dict[Phrase, list[str]], notes: Notes) -> None:
    """The tree has its heads. A word's spine is the chain of the nodes that it heads."""
    waiting = [(top, top, 0)]
    numbers = {node: number for number, node in enumerate(top.nodes())}
    for highest, parent, place in waiting:
        spine = [highest]
        while (node := spine[-1]).children:
            waiting += [(child, node, n) for n, child in enumerate(node.children) if n != node.head]
            spine.append(node.children[node.head or 0])
        assert node.word
        node_notes = notes.setdefault(node, {})
        node_notes |= {f"_{name}": "yes" for one in spine for name in rules.functions(one)}
        node_notes |= {
            "_lower": node.word.form.lower(),
            "_cat": rules.category(highest),
            "_spine": " ".join(rules.category(one) for one in reversed(spine)),
        }
        if empty := [text for one in reversed(spine) for text in empties.get(one, ())]:
            node_notes["_empty"] = " ".join(empty)
        if highest is not top:
            node_notes |= {"_parent": rules.category(parent), "_in": str(numbers[parent])}
            node_notes |= {"_last": "yes"} if place == len(parent.children) - 1 else {}
