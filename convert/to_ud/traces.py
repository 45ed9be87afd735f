"""What empty elements tell, before they are removed."""

import re

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.to_dependencies.rules import Rules
from arcloom.convert.trees.word_order import parents_in

_INDEX = re.compile(r"-([0-9]+)(?:=[0-9]+)?$")
_TRACE = re.compile(r"\*(\w+)\*-([0-9]+)")


def move_antecedents(top: Phrase, rules: Rules, kinds: str) -> None:
    """Put each phrase in the place of its first trace, unless it is empty or holds that trace."""
    traces = [
        (leaf, found[2])
        for leaf in top.leaves()
        if leaf.word
        and (found := _TRACE.fullmatch(leaf.word.form))
        and found[1] in kinds.split("|")
    ]
    if not traces:
        return
    parents = parents_in(top)
    indexed = {found[1]: node for node in parents if (found := _INDEX.search(node.label))}
    for trace, index in traces:
        moved = indexed.get(index)
        if moved is None or trace in (leaves := moved.leaves()) or all(map(rules.is_empty, leaves)):
            continue
        if not parents[moved].children[1:] and parents[moved] is top:
            continue
        del indexed[index]
        parents[moved].children.remove(moved)
        parents[moved] = site = parents[trace]
        site.children[site.children.index(trace)] = moved


def empty_children(top: Phrase, rules: Rules) -> dict[Phrase, list[str]]:
    """For each phrase, those of its children that hold no word, written as in `NP-SBJ:*T*`."""
    empty, found = dict[Phrase, str](), dict[Phrase, list[str]]()
    for node in reversed(top.nodes()):
        if node.word:
            if rules.is_empty(node):
                empty[node] = _INDEX.sub("", node.word.form)
        elif (
            empty_children := [child for child in node.children if child in empty]
        ) == node.children:
            empty[node] = "+".join(empty[child] for child in empty_children)
        elif empty_children:
            labels = (
                "-".join((rules.category(one), *rules.functions(one))) for one in empty_children
            )
            found[node] = [
                f"{label}:{empty[one]}" for label, one in zip(labels, empty_children, strict=True)
            ]
    return found
