"""Reading a request."""

from typing import NamedTuple

from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.grew.lexer import NAME, Text
from arcloom.convert.grew.request import (
    Block,
    Check,
    EdgeClause,
    Features,
    Labels,
    Op,
    Request,
    Test,
)

KEY = r"\w+(?:(?:-|::)\w+)*"
STRUCTURES = ("is_projective", "is_tree", "is_forest", "is_cyclic")
LABEL_KEYS = ("1", "2", "deep", "enhanced", "label")
_VALUE = r"-?\w+(?:[-.]\w+)*"
LABEL = r"[\w@]+(?:[-:@.$/]+\w+)*"
_FAR = 1 << 30
_ORDERS = {"<": (1, 1), "<<": (1, _FAR), ">": (-1, -1), ">>": (-_FAR, -1)}
_OF_EDGES = {"><": Op.CROSSES, "<<": Op.COVERED, "<>": Op.APART}
_ITEMS = r"(?:pattern|with|without|global)\b"
_NOT_TAKEN = ("textform", "wordform", "position", "length", "delta")


class _Mention(NamedTuple):
    """A constraint, whose meaning depends on whether its names are those of nodes or of edges."""

    at: int
    relation: str
    names: tuple[str, ...]
    keys: tuple[str, ...] = ()
    detail: Test | tuple[int, int] | None = None


def read_requests(text: Text) -> list[Request]:
    """All of a text: one request, or several with `or` between them."""
    found = [read_request(text)]
    while text.skip("or"):
        at = text.place()
        found.append(read_request(text))
        if not set(found[0].pattern.nodes) <= set(found[-1].pattern.nodes):
            text.fail("a request after or must have all the nodes of the first", at)
    if not text.is_done():
        text.expected("pattern, with, without or global")
    return found


def read_request(text: Text) -> Request:
    """The items that come next."""
    request, mentions = Request(), list[tuple[Block, _Mention]]()
    if not text.sees(_ITEMS):
        text.expected("pattern, with, without or global")
    while keyword := text.take(_ITEMS):
        block = request.pattern if keyword in ("pattern", "global") else Block()
        if block is not request.pattern:
            request.filters.append((keyword == "with", block))
        text.pass_over("{")
        while not text.skip("}"):
            if keyword == "global":
                block.checks.append(Check(Op.SENTENCE, (), _global(text)))
            elif mention := _clause(text, block):
                mentions.append((block, mention))
            is_parted = text.is_on_new_line() or text.skip(";") or text.sees("}")
            if not is_parted:
                text.expected("; or }")
            text.skip(";")
    for block, mention in mentions:
        block.checks.append(_resolved(text, mention, request.pattern, block))
    return request


def _global(text: Text) -> Test:
    if name := text.take(r"is_\w+(?!\w|\s*[=<])"):
        if (key := name.replace("is_not_", "is_")) not in STRUCTURES:
            text.fail(
                f"unknown constraint {name}: choose from {', '.join(STRUCTURES)}",
                text.at - len(name),
            )
        return Test(key, None, key != name)
    is_absent = text.skip("!")
    text.take(r"meta\.")
    return Test(text.need(KEY, "a key"), None, True) if is_absent else _test(text)


def _test(text: Text) -> Test:
    if text.skip("!"):
        return Test(feature_name(text), None, True)
    return _compared(text, feature_name(text))


def feature_name(text: Text) -> str:
    """One that Arcloom has."""
    at, key = text.place(), text.need(KEY, "a feature")
    if key in _NOT_TAKEN:
        text.refuse(f"feature {key}", at)
    if text.sees(r"\[\w+\]"):
        text.fail(f"a layered feature is written as {key}__psor")
    return key


def _compared(text: Text, key: str, bare: str = _VALUE) -> Test:
    if text.sees("!=|=="):
        text.fail("write = for equal, and <> for unequal")
    sign = text.take("=|<>")
    if not sign or (sign == "=" and text.skip("*")):
        return Test(key, None)
    if text.sees(rf"{NAME}\.[^\W\d]"):
        text.fail("quote the value, or compare nodes in a clause such as X.lemma = Y.lemma")
    return Test(key, _values(text, bare), sign == "<>")


def _values(text: Text, bare: str) -> frozenset[str] | UserRegex:
    if regex := text.regex():
        return regex
    values = [value(text, bare)]
    while text.take(r"\|(?!\s*\[)"):
        values.append(value(text, bare))
    return frozenset(values)


def value(text: Text, bare: str = _VALUE) -> str:
    """One with quotation marks or without."""
    quoted = text.string()
    return text.need(bare, "a value") if quoted is None else quoted


def _features(text: Text) -> Features:
    alternatives: Features = []
    while not alternatives or text.skip("|"):
        text.pass_over("[")
        alternatives.append([])
        while not text.skip("]"):
            alternatives[-1].append(_test(text))
            if not (text.skip(",") or text.sees(r"\]")):
                text.expected(", or ]")
    return alternatives


def labels(text: Text) -> Labels:
    """What stands between the brackets of an edge."""
    if not text.sees(r"!|\w+\s*(?:=|<>)"):
        is_negated = text.skip("^")
        return Labels([Test("label", _values(text, LABEL), is_negated)])
    tests: list[Test] = []
    while not tests or text.skip(","):
        is_absent, at, key = (
            text.skip("!"),
            text.place(),
            text.need(r"\w+", "a feature of the edge"),
        )
        if key not in LABEL_KEYS or not (is_absent or text.sees("=|<>")):
            text.fail(f"a label's features are {', '.join(LABEL_KEYS[:-1])}, each with a value", at)
        tests.append(Test(key, None, True) if is_absent else _compared(text, key, LABEL))
    return Labels(tests)


def _clause(text: Text, block: Block) -> _Mention | None:
    at = text.place()
    if text.sees(r"!?\s*meta\."):
        block.checks.append(Check(Op.SENTENCE, (), _global(text)))
    elif measure := text.take(r"(?:length|delta)(?=\s*\()"):
        return _distance(text, at, measure)
    elif text.sees(rf"{NAME}\s*:|(?:{NAME}|\*)\s*-(?:\[|>)"):
        _edge(text, block)
    elif text.skip("!"):
        name = text.need(NAME, "a node")
        text.pass_over(".")
        return _Mention(at, "test", (name,), detail=Test(feature_name(text), None, True))
    else:
        name = text.need(NAME, "a clause or }")
        if text.sees(r"\["):
            _declare(block, name)
            block.checks.append(Check(Op.FEATURES, (name,), _features(text)))
        elif text.skip("."):
            return _of_features(text, at, name)
        else:
            relation = text.need("><|<>|<<|>>|<|>", "[, ->, <, << or a feature after a dot")
            return _Mention(at, relation, (name, text.need(NAME, "a node or an edge")))
    return None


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
        block.checks.append(
            Check(
                op, tuple(short_name for short_name in (source, target) if short_name != "*"), tests
            )
        )
    elif name in (*block.nodes, *(edge.name for edge in block.edges)):
        text.fail(f"the name {name} is used twice", at)
    else:
        block.edges.append(EdgeClause(name or f"#{at}", source, target, tests))


def _distance(text: Text, at: int, measure: str) -> _Mention:
    text.pass_over("(")
    first = text.need(NAME, "a node")
    text.pass_over(",")
    second = text.need(NAME, "a node")
    text.pass_over(")")
    sign, number = text.need("[<>]=?|=", "=, < or >"), int(text.need(r"-?[0-9]{1,8}\b", "a number"))
    least = -_FAR if "<" in sign else number + (sign == ">")
    most = _FAR if ">" in sign else number - (sign == "<")
    return _Mention(at, measure, (first, second), detail=(least, most))


def _of_features(text: Text, at: int, name: str) -> _Mention:
    key = feature_name(text)
    if not text.sees(rf"(?:=|<>|<|>)\s*{NAME}\.\w"):
        if text.sees("<(?!>)|>"):
            text.refuse("comparison of numbers")
        return _Mention(at, "test", (name,), detail=_compared(text, key, LABEL))
    sign, other = text.take("=|<>|<|>"), text.take(NAME)
    text.pass_over(".")
    keys = key, feature_name(text)
    if sign in "<>" and sign != "<>":
        if keys != ("__id__", "__id__"):
            text.refuse("comparison of numbers", at)
        return _Mention(at, 2 * sign, (name, other))
    return _Mention(at, sign, (name, other), keys)


def _resolved(text: Text, mention: _Mention, pattern: Block, block: Block) -> Check:
    at, relation, names, keys, detail = mention
    edges = {edge.name for edge in pattern.edges + block.edges}
    for name in set(names) - edges - {*pattern.nodes, *block.nodes}:
        text.fail(f"{name} is not declared: add a clause such as {name} []", at)
    kinds = "".join("e" if name in edges else "n" for name in names)
    if isinstance(detail, Test):
        if kinds == "e" and detail.key not in LABEL_KEYS:
            text.fail(f"an edge's features are {', '.join(LABEL_KEYS)}", at)
        is_node = kinds == "n"
        return (
            Check(Op.FEATURES, names, [[detail]])
            if is_node
            else Check(Op.LABEL, names, Labels([detail], is_bound=True))
        )
    if keys and kinds == "nn":
        return Check(Op.SAME if relation == "=" else Op.DIFFERENT, names, (keys[0], keys[1]))
    if keys == ("label", "label") and kinds == "ee":
        return Check(Op.SAME_LABEL if relation == "=" else Op.OTHER_LABEL, names)
    if not keys and kinds == "nn" and (detail or relation in _ORDERS):
        return Check(
            Op.LENGTH if relation == "length" else Op.DELTA, names, detail or _ORDERS[relation]
        )
    if not keys and kinds == "ee" and relation in _OF_EDGES:
        return Check(_OF_EDGES[relation], names)
    if kinds == "ne" and relation == "<<":
        return Check(Op.UNDER, names)
    return text.fail(f"{relation} does not hold between {names[0]} and {names[1]}", at)
