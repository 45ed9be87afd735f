"""From a rewritten graph back to a sentence. What no rule has touched stays as it was written."""

import re

from arcloom.convert.core.metadata import renew_text
from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import BLANK, Sentence, Word, attributes
from arcloom.convert.grew.commands import Failure
from arcloom.convert.grew.features import (
    COLUMNS,
    IN_MISC,
    RAW_MISC,
    TEXTFORM,
    WORDFORM,
    features_of,
    is_morphological,
    is_note,
    written_key,
)
from arcloom.convert.grew.graph import Graph, Node
from arcloom.convert.grew.labels import ENHANCED, shown
from arcloom.convert.trees.heads import tree_fault

_RANGE, _EMPTY_NODE = re.compile(r"(\d+)-(\d+)"), re.compile(r"\d+\.\d+")


def sentence_of(graph: Graph, old: Sentence) -> Sentence:
    """It is a `Failure` if the graph has lost the shape of a tree."""
    new = Sentence([], old.comments[:], [], old.tree, old.path, old.line)
    ids = {str(node.number): str(node.position) for node in graph.nodes}
    new.extras = _extras(old, graph, ids)
    for node in graph.nodes[1:]:
        before = old[node.number - 1] if node.number else Word(BLANK)
        word = _word(node, before)
        edges = [edge for edge in node.ins if edge.is_basic]
        if len(edges) > 1 or (
            not edges and (before.head is not None or (not node.number and old.has_heads))
        ):
            raise _no_tree(node, f"has {len(edges) or 'no'} head{'s' * bool(edges)}")
        if edges:
            word.head, word.deprel = edges[0].source.position, edges[0].label
        word.deps = _deps(node, before, word, ids)
        new.words.append(word)
    if graph.nodes[0].ins or not new.words:
        raise _no_tree(
            graph.nodes[0], "has a head" if new.words else "is all that is left", graph.fired[-1]
        )
    new.number_words()
    if new.has_heads and (fault := tree_fault(new.heads)):
        raise _no_tree(_latest_in_cycle(graph, fault[0]), "lies on a cycle")
    if [token[::3] for token in surface(new)] != [token[::3] for token in surface(old)]:
        renew_text(new)
    return new


def _no_tree(node: Node, fault: str, rule: str = "") -> Failure:
    word = (
        f"word {node.position}, {node.get('form') or BLANK!r}," if node.position else "the anchor"
    )
    return Failure(f"the rule {node.changed_by or rule} leaves no tree: {word} {fault}")


def _latest_in_cycle(graph: Graph, position: int) -> Node:
    path = [graph.nodes[position]]
    while (head := next(edge.source for edge in path[-1].ins if edge.is_basic)) not in path:
        path.append(head)
    order = {name: place for place, name in enumerate(graph.fired)}
    return max(path[path.index(head) :], key=lambda node: order.get(node.changed_by, -1))


def _word(node: Node, old: Word) -> Word:
    word, before, now = old.copy(), features_of(old), node.features
    if now == before:
        return word
    feats, misc = attributes(old.feats), attributes(old.misc)
    for key in dict.fromkeys([*before, *now]):
        if before.get(key) == now.get(key) or is_note(key) or key in (TEXTFORM, RAW_MISC):
            continue
        if key in COLUMNS:
            setattr(word, key, now.get(key, BLANK))
            continue
        name = written_key(key)
        is_listed = name in feats and not key.startswith(IN_MISC)
        column = feats if is_listed or is_morphological(key) else misc
        if key in now and (key, now[key]) != (WORDFORM, now.get("form")):
            column[name] = now[key].replace("|", "\\p")
        else:
            column.pop(name, None)
    if feats != attributes(old.feats):
        word.feats = _column({name: feats[name] for name in sorted(feats, key=str.lower)})
    if misc != attributes(old.misc):
        word.misc = _column(misc)
    return word


def _column(items: dict[str, str]) -> str:
    return "|".join(f"{key}={value}" if value else key for key, value in items.items()) or BLANK


def _deps(node: Node, old: Word, new: Word, ids: dict[str, str]) -> str:
    """Edges from empty nodes were no part of the graph, and stay."""
    enhanced = (edge for edge in node.ins if not edge.is_basic)
    arcs = {(str(e.source.position), shown(e.label).removeprefix(ENHANCED)) for e in enhanced}
    if old.head is not None and (ids.get(str(old.head)), old.deprel) != (str(new.head), new.deprel):
        # An arc such as obl:in is the old basic one with a marker, and goes where that has gone.
        for head, label in sorted(arcs):
            if head == ids.get(str(old.head)) and label.startswith(f"{old.deprel}:"):
                marker = label.removeprefix(old.deprel) * (old.deprel == new.deprel)
                if (head, label) != (str(new.head), new.deprel):
                    arcs -= {(head, label), (str(new.head), new.deprel)}
                    arcs.add((str(new.head), new.deprel + marker))
    given = [part.partition(":")[::2] for part in old.deps.split("|") if old.deps != BLANK]
    arcs |= {(ids[head], label) for head, label in given if "." in head and head in ids}
    return old.deps if arcs == set(given) else _joined(arcs)


def _joined(arcs: set[tuple[str, str]]) -> str:
    ordered = sorted(arcs, key=lambda arc: ([*map(int, arc[0].split("."))], arc[1]))
    return "|".join(map(":".join, ordered)) or BLANK


def _extras(old: Sentence, graph: Graph, ids: dict[str, str]) -> list[tuple[int, str]]:
    """Multiword tokens and empty nodes under their new numbers, which are added to `ids`."""
    places = {node.number: node.position for node in graph.nodes}
    rows, counts = list[tuple[int, list[str]]](), dict[int, int]()
    for before, line in old.extras:
        cells = line.split("\t")
        place = next(places[number] for number in range(before, -1, -1) if number in places)
        if span := _RANGE.fullmatch(cells[0]):
            kept = [places[n] for n in range(int(span[1]), int(span[2]) + 1) if n in places]
            if len(kept) < 2:
                continue
            place, cells[0] = kept[0] - 1, f"{kept[0]}-{kept[-1]}"
        elif _EMPTY_NODE.fullmatch(cells[0]):
            counts[place] = counts.get(place, 0) + 1
            ids[cells[0]] = cells[0] = f"{place}.{counts[place]}"
        rows.append((place, cells))
    for _, cells in rows:
        if _EMPTY_NODE.fullmatch(cells[0]):
            arcs = (part.partition(":") for part in cells[8].split("|"))
            cells[8] = _joined({(ids[head], label) for head, _, label in arcs if head in ids})
    return [(place, "\t".join(cells)) for place, cells in rows]
