"""Reading a request."""

from typing import NamedTuple

from arcloom.convert.grew.feature_tests import (
    DISTANCES,
    DOTTED,
    LABEL,
    NUMBER,
    compared,
    feature_name,
    labels,
    sentence_test,
)
from arcloom.convert.grew.lexer import NAME, Text
from arcloom.convert.grew.lexicons import Lexicon, Reference
from arcloom.convert.grew.request import (
    Block,
    Check,
    EdgeClause,
    Features,
    Labels,
    Limit,
    Lookup,
    Op,
    Request,
    Test,
)

_FAR = 1 << 30
# The least and the most that a second node's position exceeds a first one's by.
_ORDERS = {"<": (1, 1), "<<": (1, _FAR), ">": (-1, -1), ">>": (-_FAR, -1)}
_ID_ORDERS = {"<": (1, _FAR), "<=": (0, _FAR), "=": (0, 0)}
_OF_EDGES = {"><": Op.CROSSES, "<<": Op.COVERED, "<>": Op.APART}
_OF_NODE_FEATURES = {"=": Op.SAME, "<>": Op.DIFFERENT, "<": Op.LESS, "<=": Op.AT_MOST}
_OF_EDGE_FEATURES = {"=": Op.SAME_LABEL, "<>": Op.OTHER_LABEL}
_SIGN = "<>|[<>]=?|="
_ITEMS = r"(?:pattern|with|without|global)\b"


class _Mention(NamedTuple):
    """A constraint, whose meaning depends on whether its names are nodes, edges or lexicons."""

    at: int
    relation: str
    names: tuple[str, ...]
    keys: tuple[str, ...] = ()
    detail: Test | tuple[int, int] | None = None


def read_requests(text: Text) -> list[Request]:
    """All of a text: one request, or several with `or` between them."""
    found = [RequestReader(text).finished()]
    while text.skip("or"):
        at = text.place()
        found.append(RequestReader(text).finished())
        if not set(found[0].pattern.nodes) <= set(found[-1].pattern.nodes):
            text.fail("a request after or must have all the nodes of the first", at)
    if not text.is_done():
        text.expected("pattern, with, without or global")
    return found


class RequestReader:
    """Reads the items that come next. The `request` has its nodes and edges at once, and its checks
    once it is `finished`, since a rule's lexicons may stand after it."""

    def __init__(self, text: Text) -> None:
        self.request, self._text = Request(), text
        self._mentions: list[tuple[Block, _Mention]] = []
        if not text.sees(_ITEMS):
            text.expected("pattern, with, without or global")
        while keyword := text.take(_ITEMS):
            block = self.request.pattern if keyword in ("pattern", "global") else Block()
            if block is not self.request.pattern:
                self.request.filters.append((keyword == "with", block))
            self._read_block(block, is_global=keyword == "global")

    def _read_block(self, block: Block, is_global: bool = False) -> None:
        """The clauses between two braces."""
        text = self._text
        text.pass_over("{")
        while not text.skip("}"):
            if is_global or text.sees(r"!?\s*(?:meta|global)\."):
                block.checks.append(Check(Op.SENTENCE, (), sentence_test(text)))
            else:
                self._mentions += [(block, mention) for mention in _clause(text, block)]
            if not (text.is_on_new_line() or text.skip(";") or text.sees("}")):
                text.expected("; or }")
            text.skip(";")

    def finished(self, lexicons: dict[str, Lexicon] | None = None) -> Request:
        """The whole request."""
        pattern, lookups = self.request.pattern, list[tuple[Block, _Mention]]()
        for block, mention in self._mentions:
            if mention.keys and mention.names[1] in (lexicons or ()):
                lookups.append((block, mention))
            else:
                block.checks.append(_resolved(self._text, mention, pattern, block))
        for block in (pattern, *(block for _, block in self.request.filters)):
            for name in dict.fromkeys(m.names[1] for owner, m in lookups if owner is block):
                # A filter sees only the rows that the pattern has left.
                mentions = [
                    mention
                    for owner, mention in lookups
                    if mention.names[1] == name and (owner is block or owner is pattern)
                ]
                block.checks += self._lookup(mentions, block, lexicons or {})
        return self.request

    def _lookup(
        self, mentions: list[_Mention], block: Block, lexicons: dict[str, Lexicon]
    ) -> list[Check]:
        """The check of all fields together, and one of each alone, which narrows the search."""
        text, checks = self._text, list[Check]()
        for at, relation, (name, lexicon_name), (key, field), _ in mentions:
            lexicon = Reference(at, lexicon_name, field).resolved(text, lexicons)
            if relation != "=":
                text.refuse(f"{relation} with a lexicon: use = in a without clause", at)
            test = Test(key, frozenset(row[field] for row in lexicon.rows))
            alone = _Mention(at, "test", (name,), detail=test)
            checks.append(_resolved(text, alone, self.request.pattern, block))
        keys, fields = zip(*(mention.keys for mention in mentions), strict=True)
        names = tuple(mention.names[0] for mention in mentions)
        return [*checks, Check(Op.LOOKUP, names, Lookup(lexicon_name, lexicon, fields, keys))]


def _clause(text: Text, block: Block) -> list[_Mention]:
    """What is clear already goes into the block."""
    at = text.place()
    if measure := text.take(r"(?:length|delta)(?=\s*\()"):
        text.pass_over("(")
        first = text.need(NAME, "a node")
        text.pass_over(",")
        second = text.need(NAME, "a node")
        text.pass_over(")")
        return [_Mention(at, measure, (first, second), detail=_range(text))]
    if text.sees(rf"{NAME}\s*:|(?:{NAME}|\*)\s*-(?:\[|>)"):
        _edge(text, block)
        return []
    if number := text.take(NUMBER):
        sign = text.need("[<>]=?", "< or >").translate(str.maketrans("<>", "><"))
        name, key = _dotted(text)
        return [_Mention(at, "test", (name,), detail=Test(key, Limit(sign, float(number))))]
    if text.skip("!"):
        name, key = _dotted(text)
        return [_Mention(at, "test", (name,), detail=Test(key, None, True))]
    if text.sees(rf"{NAME}\s*\."):
        return [_of_features(text, at)]
    name = text.need(NAME, "a clause or }")
    if text.sees(r"\["):
        return _node(text, block, name)
    relation = text.need("><|<>|<<|>>|<|>", "[, ->, <, << or a feature after a dot")
    return [_Mention(at, relation, (name, text.need(NAME, "a node or an edge")))]


def _dotted(text: Text) -> tuple[str, str]:
    name = text.need(NAME, "a node or an edge")
    text.pass_over(".")
    return name, feature_name(text)


def _node(text: Text, block: Block, name: str) -> list[_Mention]:
    alternatives: Features = []
    mentions: list[_Mention] = []
    while not alternatives or text.skip("|"):
        text.pass_over("[")
        alternatives.append([])
        while not text.skip("]"):
            is_absent, at, key = text.skip("!"), text.place(), feature_name(text)
            if not is_absent and text.sees(rf"(?:=|<>)\s*{DOTTED}"):
                sign, (other, field) = text.take(_SIGN), _dotted(text)
                mentions.append(_Mention(at, sign, (name, other), (key, field)))
            else:
                alternatives[-1].append(Test(key, None, True) if is_absent else compared(text, key))
            if not (text.skip(",") or text.sees(r"\]")):
                text.expected(", or ]")
    if mentions and len(alternatives) > 1:
        text.refuse("lexicons among alternatives", mentions[0].at)
    _declare(block, name)
    block.checks.append(Check(Op.FEATURES, (name,), alternatives))
    return mentions


def _declare(block: Block, *names: str) -> None:
    block.nodes += [name for name in dict.fromkeys(names) if name not in (*block.nodes, "*")]


def _edge(text: Text, block: Block) -> None:
    at, name = text.place(), text.take(rf"{NAME}(?=\s*:)")
    text.take(":" if name else "")
    source, tests = text.need(rf"{NAME}|\*", "a node"), Labels([])
    if has_label := text.skip("-["):
        tests = labels(text)
        text.pass_over("]")
    arrow, target = text.need("->>?", "->"), text.need(rf"{NAME}|\*", "a node")
    _declare(block, source, target)
    if arrow == "->>" or "*" in (source, target):
        if (
            name
            or source == target == "*"
            or (arrow == "->>" and (has_label or "*" in (source, target)))
        ):
            text.refuse("name or label for a path, or a name for an edge with *", at)
        op = Op.ABOVE if arrow == "->>" else Op.HAS_IN if source == "*" else Op.HAS_OUT
        block.checks.append(Check(op, tuple(end for end in (source, target) if end != "*"), tests))
    elif name in (*block.nodes, *(edge.name for edge in block.edges)):
        text.fail(f"the name {name} is used twice", at)
    else:
        block.edges.append(EdgeClause(name or f"#{at}", source, target, tests))


def _range(text: Text) -> tuple[int, int]:
    """The least and the most of a distance."""
    sign = text.need("[<>]=?(?!>)|=", "=, < or >")
    number = int(text.need(r"-?[0-9]{1,8}\b", "a number"))
    least = -_FAR if "<" in sign else number + (sign == ">")
    return least, _FAR if ">" in sign else number - (sign == "<")


def _of_features(text: Text, at: int) -> _Mention:
    name, key = _dotted(text)
    if key in DISTANCES:
        return _Mention(at, key, (name,), detail=_range(text))
    if not text.sees(rf"(?:{_SIGN})\s*{NAME}\.\w"):
        return _Mention(at, "test", (name,), detail=compared(text, key, LABEL))
    sign, (other, other_key) = text.take(_SIGN), _dotted(text)
    if sign[0] == ">":
        return _Mention(at, sign.replace(">", "<"), (other, name), (other_key, key))
    return _Mention(at, sign, (name, other), (key, other_key))


def _resolved(text: Text, mention: _Mention, pattern: Block, block: Block) -> Check:
    at, relation, names, keys, detail = mention
    edges = {edge.name: edge for edge in pattern.edges + block.edges}
    for name in set(names) - {*edges, *pattern.nodes, *block.nodes}:
        advice = ", or quote the value" * bool(keys)
        text.fail(f"{name} is not declared: add a clause such as {name} []{advice}", at)
    if relation in DISTANCES and len(names) == 1 and names[0] in edges:
        names = edges[names[0]].source, edges[names[0]].target
    kinds = "".join("e" if name in edges else "n" for name in names)
    if isinstance(detail, Test):
        if kinds == "n":
            return Check(Op.FEATURES, names, [[detail]])
        return Check(Op.LABEL, names, Labels([detail], is_bound=True))
    if keys == ("__id__", "__id__") and kinds == "nn":
        op = Op.LENGTH if relation == "<>" else Op.DELTA
        return Check(op, names, _ID_ORDERS.get(relation, (1, _FAR)))
    if keys and kinds == "nn":
        return Check(_OF_NODE_FEATURES[relation], names, (keys[0], keys[1]))
    if keys and kinds == "ee" and relation in _OF_EDGE_FEATURES and keys[1] not in DISTANCES:
        return Check(_OF_EDGE_FEATURES[relation], names, (keys[0], keys[1]))
    if not keys and kinds == "nn" and (detail or relation in _ORDERS):
        op = Op.LENGTH if relation == "length" else Op.DELTA
        return Check(op, names, detail or _ORDERS[relation])
    if not keys and kinds == "ee" and relation in _OF_EDGES:
        return Check(_OF_EDGES[relation], names)
    if kinds == "ne" and relation == "<<":
        return Check(Op.UNDER, names)
    if len(names) == 1:
        text.fail(f"only an edge has a {relation}: for nodes, write {relation}(X,Y)", at)
    return text.fail(f"{relation} does not hold between {names[0]} and {names[1]}", at)
