"""Reading the tests of features: those of a node, of an edge's label, and of a sentence."""

from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.grew.lexer import NAME, Text
from arcloom.convert.grew.request import Labels, Limit, Test

KEY = r"\w+(?:(?:-|::)\w+)*"
LABEL = r"[\w@]+(?:[-:@.$/]+\w+)*"
NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?![\w.])"
# A feature of another node or edge, or a field of a lexicon.
DOTTED = rf"{NAME}\.[^\W\d]"
STRUCTURES = ("is_projective", "is_tree", "is_forest", "is_cyclic")
DISTANCES = ("length", "delta")
_VALUE = r"-?\w+(?:[-.]\w+)*"


def sentence_test(text: Text) -> Test:
    """Of its structure, or of its metadata."""
    is_absent = text.skip("!")
    text.take(r"(?:meta|global)\.")
    if name := text.take(r"is_\w+(?!\w|\s*[=<])"):
        if (key := name.replace("is_not_", "is_")) not in STRUCTURES:
            cause = f"unknown constraint {name}: choose from {', '.join(STRUCTURES)}"
            text.fail(cause, text.at - len(name))
        return Test(key, None, (key != name) != is_absent)
    key = text.need(KEY, "a key")
    return Test(key, None, True) if is_absent else compared(text, key)


def feature_name(text: Text) -> str:
    """That of a node or an edge."""
    at, key = text.place(), text.need(KEY, "a feature")
    if key == "position":
        text.refuse("feature position: compare nodes with << or delta(X,Y)", at)
    if text.sees(r"\[\w+\]"):
        text.fail(f"a layered feature is written as {key}__psor")
    return key


def compared(text: Text, key: str, bare: str = _VALUE) -> Test:
    """What follows a feature's name. A value without quotation marks must be `bare`."""
    if text.sees("!=|=="):
        text.fail("write = for equal, and <> for unequal")
    sign = text.take("<>|[<>]=?|=")
    if not sign or (sign == "=" and text.skip("*")):
        return Test(key, None)
    if sign not in ("=", "<>"):
        return Test(key, Limit(sign, float(text.need(NUMBER, "a number"))))
    if text.sees(DOTTED):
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


def labels(text: Text) -> Labels:
    """What stands between the brackets of an edge."""
    if not text.sees(r"!|\w+\s*(?:=|<>)"):
        is_negated = text.skip("^")
        return Labels([Test("label", _values(text, LABEL), is_negated)])
    tests: list[Test] = []
    while not tests or text.skip(","):
        is_absent, at = text.skip("!"), text.place()
        key = text.need(r"\w+", "a feature of the edge")
        if key in DISTANCES:
            text.fail(f"name the edge, and add a clause such as e.{key} = 1", at)
        if not (is_absent or text.sees("=|<>")):
            text.fail(f"a label's feature needs a value: write {key}=* for any", at)
        tests.append(Test(key, None, True) if is_absent else compared(text, key, LABEL))
    return Labels(tests)
