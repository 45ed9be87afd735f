"""Stage 3, PS+ to PS: the four transformations towards the Penn Treebank's style.

None changes which word governs which, so that the dependencies can still be read back.
"""

from arcloom.convert.to_phrases.chains import PUNCTUATION
from arcloom.convert.to_phrases.nodes import MOVED_UP, WH_TRACE, Node, trace_of
from arcloom.convert.to_phrases.tables import COORDINATED, WH, Table


def transform(wrapper: Node, table: Table) -> None:
    """Apply all four, in place."""
    bottom_up = wrapper.nodes()[::-1]
    for node in bottom_up:
        _relabel_subordination(node, table)
        _merge_coordination(node, table)
    _move_wh_phrases(wrapper, bottom_up, table)
    _remove_intermediate_nodes(wrapper)


def _with_role(node: Node, role: str) -> list[Node]:
    return [child for child in node.children if child.role == role]


def _relabel_subordination(node: Node, table: Table) -> None:
    """A conjunction with its subordinate clause is an SBAR, and so is what adjoins to it."""
    is_adjunction = node.head and node.head.category == table.subordinate
    if is_adjunction or _with_role(node, "subordinate"):
        node.category = table.subordinate if node.category != table.clause else node.category


def _merge_coordination(node: Node, table: Table) -> None:
    """A coordinator's phrase takes its conjunct's label, and a coordination its members'."""
    if conjuncts := _with_role(node, "conjunct"):
        node.category = conjuncts[0].category
    if COORDINATED in node.marks and node.head:
        members = {child.category for child in (node.head, *_with_role(node, "coordinate"))}
        if members <= {table.clause, table.verb_phrase} and len(members) > 1:
            members = {table.clause}
        node.category = members.pop() if len(members) == 1 else table.unlike


def _move_wh_phrases(wrapper: Node, bottom_up: list[Node], table: Table) -> None:
    """Put a relative clause, or one that opens with a wh-phrase, under an SBAR with that phrase."""
    clauses = (table.clause, table.verb_phrase, table.subordinate)
    # A phrase passes the feature up, as in `with whose help`. A clause or a free relative does not.
    has_wh: set[Node] = set()
    for node in bottom_up:
        passes = node.category not in clauses and not _with_role(node, "relative")
        if WH in node.marks or (passes and not has_wh.isdisjoint(node.children)):
            has_wh.add(node)
    heads = {node.head for node in bottom_up}
    for top in bottom_up:
        if top in heads or top is wrapper or not top.head or top.category == table.subordinate:
            continue
        is_relative = top.role == "relative"
        if not (is_relative or top.category in clauses):
            continue
        opening = _opening(top)
        moves = bool(opening) and opening[-1][1] in has_wh
        if moves or is_relative:
            _wrap(top, opening if moves else [], table)


def _opening(top: Node) -> list[tuple[Node, Node]]:
    """The punctuation before a phrase's first dependent, then that, each with its parent."""
    found = []
    for parent in top.chain():
        for child in parent.children:
            if child is parent.head:
                break
            if not child.antecedent:
                found.append((parent, child))
                if child.role != PUNCTUATION:
                    return found
    return []


def _wrap(top: Node, opening: list[tuple[Node, Node]], table: Table) -> None:
    """`top` becomes the SBAR, since traces may point at it, and its contents move down."""
    if opening:
        origin, phrase = opening[-1]
        below = (child for parent in top.chain() for child in parent.children)
        trace = next((c for c in below if c.antecedent is phrase and c.leaf == MOVED_UP), None)
        if trace is None:
            trace = trace_of(phrase, WH_TRACE, phrase.link)
            origin.children.insert(origin.children.index(phrase), trace)
        trace.leaf, phrase.link = WH_TRACE, ""
        phrase.marks.add(WH)
        for parent, child in opening:
            parent.children.remove(child)
    clause = Node(top.category, top.children, top.head, marks=top.marks)
    top.category, top.head, top.marks = table.subordinate, clause, set()
    top.children = [*(child for _, child in opening), clause]


def _remove_intermediate_nodes(wrapper: Node) -> None:
    """Dissolve the phrases between an antecedent and the lowest node that is above its trace."""
    nodes = wrapper.nodes()
    traces = [node for node in nodes if node.antecedent]
    if not traces:
        return
    rank = {node: position for position, node in enumerate(nodes)}
    parent_of = {child: node for node in nodes for child in node.children}
    last: dict[Node, int] = {}
    for node in reversed(nodes):
        last[node] = last[node.children[-1]] if node.children else rank[node]
    dissolved = set()
    for trace in traces:
        above = parent_of[trace.antecedent or trace]
        while not rank[above] <= rank[trace] <= last[above]:
            dissolved.add(above)
            above = parent_of[above]
    for node in reversed(nodes):
        if node.head in dissolved and node.head:
            place = node.children.index(node.head)
            node.children[place : place + 1], node.head = node.head.children, node.head.head
