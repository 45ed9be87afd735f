"""Reading a rule's commands, each as a function that changes a graph."""

from collections.abc import Callable
from typing import Any

from arcloom.convert.grew.feature_tests import DISTANCES, KEY, LABEL, feature_name, labels, value
from arcloom.convert.grew.features import COLUMNS, RAW_MISC, TEXTFORM, WORDFORM
from arcloom.convert.grew.graph import Edge, Graph, Node
from arcloom.convert.grew.labels import REPEATED, label_of, label_parts
from arcloom.convert.grew.lexer import NAME, Text
from arcloom.convert.grew.lexicons import Reference
from arcloom.convert.grew.request import Labels, Request

# The nodes, the edges and the matched rows of lexicons, by their names.
Names = dict[str, Any]
# How much a command did: nothing, since Grew passes it over; or it set what was so; or more.
INEFFECTIVE, SAME, CHANGED = range(3)
Command = Callable[[Graph, Names], int]
_Value = Callable[[Names], str]
_NOT_TAKEN = r"(?:unorder|insert)\b"
_LONGEST_VALUE = 100_000


class Failure(Exception):
    """A command cannot be carried out."""


class Growth(Failure):
    """A rule makes a sentence larger and larger."""


def read_commands(text: Text, request: Request) -> tuple[list[Command], list[Reference]]:
    """Those between the braces that come next, and the fields of lexicons that they read."""
    reader, found = _Reader(text, request), []
    text.pass_over("{")
    while not text.skip("}"):
        found.append(reader.command())
        if not (text.skip(";") or text.is_on_new_line() or text.sees("}")):
            text.expected("; or }")
    return found, reader.references


class _Reader:
    def __init__(self, text: Text, request: Request) -> None:
        self._text, self.references = text, list[Reference]()
        self._nodes, self._edges = set(request.pattern.nodes), set(request.named_edges)

    def command(self) -> Command:
        text = self._text
        if refused := text.sees(_NOT_TAKEN):
            text.refuse(f"command {refused[0]}")
        if keyword := text.take(r"shift(?:_in|_out)?\b"):
            return self._shift(keyword)
        if keyword := text.take(r"(?:append|prepend)_feats\b"):
            return self._copy_features(is_appended=keyword == "append_feats")
        if keyword := text.take(r"(?:add_edge|del_edge|add_node|del_node|del_feat)\b"):
            command: Command = getattr(self, f"_{keyword}")()
            return command
        if not text.sees(rf"{NAME}\s*\."):
            text.expected("a command, such as add_edge or X.upos = NOUN")
        name, key = self._feature(is_set=True)
        text.pass_over("=")
        new = self._value()
        return lambda graph, names: _set(graph, names[name], key, new(names))

    def _name(self, known: set[str], what: str) -> str:
        at, name = self._text.place(), self._text.need(NAME, what)
        if name not in known:
            self._text.fail(f"{name} is not {what} of the pattern, or it is deleted", at)
        return name

    def _node(self) -> str:
        return self._name(self._nodes, "a node")

    def _new(self, known: set[str]) -> str:
        at, name = self._text.place(), self._text.need(NAME, "a new name")
        if name in self._nodes | self._edges:
            self._text.fail(f"the name {name} is used twice", at)
        known.add(name)
        return name

    def _feature(self, is_set: bool = False) -> tuple[str, str]:
        name = self._name(self._nodes | self._edges, "a node or an edge")
        self._text.pass_over(".")
        at, key = self._text.place(), feature_name(self._text)
        if is_set and key in (*DISTANCES, TEXTFORM, RAW_MISC):
            self._text.refuse(f"changes of {key}", at)
        if is_set and key == "deprel":
            self._text.fail("to change a relation, name its edge, and set e.label", at)
        return name, key

    def _value(self) -> _Value:
        parts = [self._part()]
        while self._text.skip("+"):
            parts.append(self._part())
        return lambda names: "".join([part(names) for part in parts])

    def _part(self) -> _Value:
        text = self._text
        if not text.sees(rf"{NAME}\.{KEY}"):
            constant = value(text, LABEL)
            return lambda _: constant
        if (named := text.sees(NAME)) and named[0] not in self._nodes | self._edges:
            at, name, _, key = text.place(), text.take(NAME), text.skip("."), text.take(KEY)
            self.references.append(Reference(at, name, key))
        else:
            name, key = self._feature()
        cut = text.take(r"\[\s*(?:-?[0-9]+)?\s*:\s*(?:-?[0-9]+)?\s*\]")[1:-1].split(":")
        part = slice(*(int(end) if end.strip() else None for end in cut))

        def found(names: Names) -> str:
            given: str | None = names[name].get(key)
            if given is None:
                raise Failure(f"{name} has no {key}: ask for it in the pattern")
            return given[part]

        return found

    def _arrow(self) -> tuple[str, _Value, str]:
        text, source, parts = self._text, self._node(), dict[str, _Value]()
        if text.skip("-["):
            while text.sees(r"\w+\s*="):
                key = text.take(r"\w+")
                text.pass_over("=")
                parts[key] = self._value()
                text.skip(",")
            whole = "" if parts else value(text, LABEL)
            text.pass_over("]")
        else:
            whole = "_"
        text.pass_over("->")
        return (
            source,
            lambda names: whole or label_of({k: part(names) for k, part in parts.items()}),
            self._node(),
        )

    def _add_edge(self) -> Command:
        name = self._new(self._edges) if self._text.sees(rf"{NAME}\s*:") else ""
        self._text.skip(":")
        source, label, target = self._arrow()

        def add(graph: Graph, names: Names) -> int:
            ends = names[source], _checked(label(names)), names[target]
            names[name] = old = graph.find(*ends)
            if old is None:
                names[name] = Edge(*ends, is_shared=True)
                graph.add(names[name])
            return INEFFECTIVE if old else CHANGED

        return add

    def _del_edge(self) -> Command:
        if not self._text.sees(rf"{NAME}\s*-[\[>]"):
            name = self._name(self._edges, "an edge")
            return lambda graph, names: _remove(graph, names[name])
        source, label, target = self._arrow()
        return lambda graph, names: _remove(
            graph, graph.find(names[source], label(names), names[target])
        )

    def _add_node(self) -> Command:
        at, name = self._text.place(), self._new(self._nodes)
        if not (side := self._text.take(":[<>]")):
            self._text.refuse("nodes without a place: add :< or :> and a neighbour", at)
        if self._text.sees(rf"{name}\b"):
            self._text.expected("another node")
        neighbour = self._node()

        def add(graph: Graph, names: Names) -> int:
            if len(graph.nodes) > graph.most_nodes:
                raise Growth(f"the sentence has grown past {graph.most_nodes:,} words")
            names[name] = Node({}, 0, None)
            names[name].changed_by = graph.fired[-1]
            graph.insert(max(names[neighbour].position + (side == ":>"), 1), names[name])
            return CHANGED

        return add

    def _del_node(self) -> Command:
        self._nodes.remove(name := self._node())

        def delete(graph: Graph, names: Names) -> int:
            if (node := names[name]).number == 0 or node not in graph.nodes:
                raise Failure(f"{name} is the anchor, or it is deleted already")
            for edge in [*node.ins, *node.outs]:
                _remove(graph, edge)
            graph.take_out(node)
            return CHANGED

        return delete

    def _del_feat(self) -> Command:
        name, key = self._feature(is_set=True)
        return lambda graph, names: _set(graph, names[name], key, None)

    def _copy_features(self, is_appended: bool) -> Command:
        text, separator, source, keys = self._text, self._text.string() or "", self._node(), None
        if text.skip("=["):
            keys = text.regex() or text.expected('a regular expression, such as re"Case"')
            text.pass_over("]=>")
        else:
            text.pass_over("==>")
        target, left_out = self._node(), (*COLUMNS, TEXTFORM, WORDFORM, RAW_MISC)

        def copy(graph: Graph, names: Names) -> int:
            effect = INEFFECTIVE
            for key, new in list(names[source].features.items()):
                if new and key not in left_out and (keys is None or keys.accepts(key)):
                    parts = filter(None, (names[target].get(key), new)[:: 1 if is_appended else -1])
                    effect = max(effect, _set(graph, names[target], key, separator.join(parts)))
            return effect

        return copy

    def _shift(self, keyword: str) -> Command:
        text, old, tests = self._text, self._node(), Labels([])
        if text.skip("=["):
            tests = labels(text)
            text.pass_over("]=>")
        else:
            text.pass_over("==>")
        new = self._node()

        def shift(graph: Graph, names: Names) -> int:
            named, effect = list(names.values()), INEFFECTIVE
            for side, other, edges in (("target", "source", "ins"), ("source", "target", "outs")):
                is_moved = keyword in ("shift", f"shift_{edges[:-1]}")
                for edge in list(getattr(names[old], edges)) if is_moved else ():
                    fits = tests[edge.label] if tests.tests else not edge.label.startswith(REPEATED)
                    if fits and getattr(edge, other) not in named:
                        effect = _remove(graph, edge)
                        setattr(edge, side, names[new])
                        if not graph.find(edge.source, edge.label, edge.target):
                            graph.add(edge)
            return effect

        return shift


def _checked(text: str) -> str:
    if len(text) > _LONGEST_VALUE:
        raise Growth(f"a value has grown past {_LONGEST_VALUE:,} characters")
    if not text or any(mark in text for mark in "\t\n\r"):
        raise Failure(f"{text!r} cannot stand in a column")
    return text


def _remove(graph: Graph, edge: Edge | None) -> int:
    if edge is None or edge not in edge.target.ins:
        return INEFFECTIVE
    graph.remove(edge)
    return CHANGED


def _set(graph: Graph, item: Node | Edge, key: str, new: str | None) -> int:
    """None deletes the feature."""
    features = item.features if isinstance(item, Node) else label_parts(item.label)
    if features.get(key) == new:
        return INEFFECTIVE if new is None else SAME
    if new is None:
        del features[key]
    else:
        features[key] = _checked(new)
    if isinstance(item, Edge):
        was_there = _remove(graph, item)
        item.label = features.get("label", "_") if key == "label" else label_of(features)
        if was_there and not graph.find(item.source, item.label, item.target):
            graph.add(item)
    return CHANGED
