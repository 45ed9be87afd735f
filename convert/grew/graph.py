"""A sentence as a graph that rules can change."""

import itertools
from collections.abc import Iterable, Iterator

from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.core.units import Metadata
from arcloom.convert.grew.features import TEXTFORM, WORDFORM, features_of, textforms
from arcloom.convert.grew.labels import ENHANCED, REPEATED, label_parts, shown
from arcloom.convert.grew.request import ANCHOR, Labels

# The label of an edge that only helps the rules, from a conjunct to the next.
NEXT_CONJUNCT = "_next"
# No rule that ends makes a sentence so many times as long, and then so many words longer.
_MOST_GROWTH, _MOST_NEW_WORDS = 10, 100


class Node:
    """`number` is that of its word in the sentence as it came, or None if a rule has added it.
    `changed_by` is the last rule that has given it a head or taken one."""

    __slots__ = ("changed_by", "features", "ins", "number", "outs", "position")

    def __init__(self, features: dict[str, str], position: int, number: int | None) -> None:
        self.features, self.position, self.number = features, position, number
        self.ins, self.outs, self.changed_by = list[Edge](), EdgeSet(), ""

    def get(self, key: str) -> str | None:
        """A feature's value. `deprel` is the label of the basic edge to the node."""
        if key in (TEXTFORM, WORDFORM) and self.number != 0:
            return self.features.get(key) or self.features.get("form")
        if key != "deprel":
            return self.features.get(key)
        return next(
            (edge.label for edge in self.ins if edge.is_basic and edge.label != BLANK), None
        )


class Edge:
    """A basic edge `is_shared` if DEPS has it too. The graph then also has it as a REPEATED one."""

    __slots__ = ("is_shared", "label", "source", "target")

    def __init__(self, source: Node, label: str, target: Node, is_shared: bool = False) -> None:
        self.source, self.label, self.target, self.is_shared = source, label, target, is_shared

    @property
    def is_basic(self) -> bool:
        """Whether it belongs to the tree."""
        return not self.label.startswith((ENHANCED, NEXT_CONJUNCT))

    def get(self, key: str) -> str | None:
        """A feature's value."""
        delta = self.target.position - self.source.position
        distances = {"delta": str(delta), "length": str(abs(delta))}
        return distances.get(key) or label_parts(self.label).get(key)


class EdgeSet:
    """Edges by their labels, so that those of one label are found without a look at the others."""

    __slots__ = ("_by_label",)

    def __init__(self) -> None:
        self._by_label: dict[str, dict[Edge, None]] = {}

    def __iter__(self) -> Iterator[Edge]:
        return itertools.chain.from_iterable(self._by_label.values())

    def add(self, edge: Edge) -> None:
        """Put an edge in."""
        self._by_label.setdefault(edge.label, {})[edge] = None

    def remove(self, edge: Edge) -> None:
        """Take an edge out."""
        del self._by_label[edge.label][edge]

    def labelled(self, labels: Labels) -> list[Edge]:
        """Those whose label passes some tests."""
        return [edge for label, edges in self._by_label.items() if labels[label] for edge in edges]

    def has(self, labels: Labels) -> bool:
        """Whether there is any such edge."""
        return any(edges and labels[label] for label, edges in self._by_label.items())


class Graph:
    """`nodes` start with the anchor. `fired` lists the rules that have applied. It `is_stuck` if
    the last has changed nothing."""

    def __init__(self, nodes: Iterable[Node], metadata: Metadata) -> None:
        self.nodes, self.metadata, self.fired = list(nodes), metadata, list[str]()
        self.is_stuck = self.has_deps = False
        self.edges, self._between = EdgeSet(), dict[tuple[Node, Node], list[Edge]]()
        self.most_nodes = _MOST_GROWTH * len(self.nodes) + _MOST_NEW_WORDS

    @classmethod
    def of(cls, sentence: Sentence, metadata: Metadata) -> "Graph":
        """Edges of empty nodes are no part of it."""
        nodes = (Node(features_of(word), n, n) for n, word in enumerate(sentence, 1))
        graph = cls([Node({"form": ANCHOR}, 0, 0), *nodes], metadata)
        graph.has_deps = any(word.deps != BLANK for word in sentence)
        for number, form in textforms(sentence).items():
            graph.nodes[number].features[TEXTFORM] = form
        for node, word in zip(graph.nodes[1:], sentence, strict=True):
            deps = [] if word.deps == BLANK else word.deps.split("|")
            basic = f"{word.head}:{word.deprel}"
            if word.head is not None:
                graph.add(Edge(graph.nodes[word.head], word.deprel, node, basic in deps))
            for head, _, label in (dep.partition(":") for dep in deps if dep != basic):
                if head.isdecimal() and int(head) < len(graph.nodes):
                    graph.add(Edge(graph.nodes[int(head)], ENHANCED + label, node))
        return graph

    def copy(self) -> "Graph":
        """An independent one, whose matches come in the same order."""
        nodes = (Node(dict(node.features), node.position, node.number) for node in self.nodes)
        other = Graph(nodes, self.metadata)
        other.fired, other.most_nodes, copies = self.fired[:], self.most_nodes, dict[Edge, Edge]()
        other.has_deps = self.has_deps
        for edge in self.edges:
            source, target = other.nodes[edge.source.position], other.nodes[edge.target.position]
            copies[edge] = Edge(source, edge.label, target, edge.is_shared)
            other.edges.add(copies[edge])
            other._between.setdefault((source, target), []).append(copies[edge])
        for old, new in zip(self.nodes, other.nodes, strict=True):
            new.ins = [copies[edge] for edge in old.ins]
            for edge in old.outs:
                new.outs.add(copies[edge])
            new.changed_by = old.changed_by
        return other

    def between(self, source: Node, target: Node) -> list[Edge]:
        """The edges from one node to another."""
        return self._between.get((source, target), [])

    def find(self, source: Node, label: str, target: Node) -> Edge | None:
        """The edge, if the graph has it."""
        return next((e for e in self.between(source, target) if shown(e.label) == label), None)

    def add(self, edge: Edge) -> None:
        """Put an edge in."""
        edge.source.outs.add(edge)
        edge.target.ins.append(edge)
        self._between.setdefault((edge.source, edge.target), []).append(edge)
        self.edges.add(edge)
        self._note(edge)
        is_repeated = self.has_deps and edge.is_shared and edge.is_basic
        if is_repeated and not self.find(edge.source, ENHANCED + edge.label, edge.target):
            self.add(Edge(edge.source, REPEATED + edge.label, edge.target))

    def remove(self, edge: Edge) -> None:
        """Take an edge out. A basic one takes its repetition along, and a repetition leaves the
        basic one unshared."""
        self._unlink(edge)
        self._note(edge)
        for other in self.between(edge.source, edge.target)[:]:
            if other.label == REPEATED + edge.label:
                self._unlink(other)
            elif edge.label == REPEATED + other.label:
                other.is_shared = False
        edge.label = shown(edge.label)

    def _unlink(self, edge: Edge) -> None:
        self.between(edge.source, edge.target).remove(edge)
        for edges in (edge.source.outs, edge.target.ins, self.edges):
            edges.remove(edge)

    def _note(self, edge: Edge) -> None:
        if self.fired and edge.is_basic:
            edge.target.changed_by = self.fired[-1]

    def insert(self, position: int, node: Node) -> None:
        """Put a node in."""
        self.nodes.insert(position, node)
        self._renumber()

    def take_out(self, node: Node) -> None:
        """Take a node out of the order. Its edges stay."""
        self.nodes.remove(node)
        self._renumber()

    def _renumber(self) -> None:
        for position, node in enumerate(self.nodes):
            node.position = position
