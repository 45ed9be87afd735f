"""Reading a file of rules, packages and strategies."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field

from arcloom.convert.core.errors import unknown
from arcloom.convert.grew import strategies
from arcloom.convert.grew.commands import read_commands
from arcloom.convert.grew.lexer import NAME, Text
from arcloom.convert.grew.lexicons import read_inline_lexicons, read_lexicon_files
from arcloom.convert.grew.sources import SHIPPED, text_in
from arcloom.convert.grew.strategies import Rule, Strategy
from arcloom.convert.grew.syntax import RequestReader

MAIN = "main"
# A strategy is made once all names are known.
_Maker = Callable[[], Strategy]
_PARTS = {"Onf": 1, "Iter": 1, "Pick": 1, "Try": 1, "If": 3, "Seq": None, "Alt": None}
_DEEPEST = 40


@dataclass
class _Package:
    prefix: str
    parent: "_Package | None"
    members: dict[str, "Rule | _Package | _Maker"] = field(default_factory=dict)

    def rules(self) -> list[Rule]:
        """Also those of the packages within."""
        inner = (
            member.rules() if isinstance(member, _Package) else [member]
            for member in self.members.values()
        )
        return [rule for group in inner for rule in group if isinstance(rule, Rule)]

    def strategy(self) -> Strategy:
        """Any one of its own rules."""
        return strategies.Alternatives(
            [member for member in self.members.values() if isinstance(member, Rule)]
        )

    def find(self, path: list[str]) -> "Rule | _Package | _Maker | None":
        """In this package, or else in those around it."""
        found: Rule | _Package | _Maker | None = self
        for name in path:
            found = found.members.get(name) if isinstance(found, _Package) else None
        return found or (self.parent.find(path) if self.parent else None)


class RuleSet:
    """The `strategy` is written as in a file. By default it is `main`; without that, the rules
    outside packages apply until none does. With `sweeps`, `Onf` works as `Sweeps` does."""

    def __init__(self, text: Text, strategy: str | None = None, sweeps: bool = False) -> None:
        top, self._depth, self._sweeps = _Package("", None), 0, sweeps
        self._read(text, top, closing=False)
        self.rules = top.rules()
        if not self.rules:
            text.fail("there is no rule")
        if strategy is None and MAIN not in top.members:
            if not any(isinstance(member, Rule) for member in top.members.values()):
                text.fail(f"say how the packages apply, as in: strat {MAIN} {{ Onf(name) }}")
            self.strategy: Strategy = strategies.NormalForm(top.strategy())
            return
        call = Text(strategy or MAIN, "<strategy>")
        self.strategy = self._strategy(call, top)()
        if not call.is_done():
            call.expected("the end")

    def _deeper(self, text: Text, at: int, step: int) -> None:
        self._depth += step
        if self._depth > _DEEPEST:
            text.fail("this leads back to itself, or is nested too deeply", at)

    def _read(self, text: Text, package: _Package, closing: bool) -> None:
        self._deeper(text, text.place(), 1)
        while not (text.skip("}") if closing else text.is_done()):
            if text.sees(r"(?:features|labels)\b"):
                text.refuse("domains")
            keyword = text.need(
                r"(?:rule|package|strat|import|include)\b", "rule, package or strat"
            )
            at = text.place()
            if keyword in ("import", "include"):
                self._read_file(text, package, keyword == "import")
            elif (name := text.need(NAME, "a name")) in package.members:
                text.fail(f"the name {name} is used twice", at)
            elif keyword == "rule":
                package.members[name] = _rule(text, package.prefix + name)
            else:
                text.pass_over("{")
                package.members[name] = self._member(text, package, keyword, name)
        self._depth -= 1

    def _member(
        self, text: Text, package: _Package, keyword: str, name: str
    ) -> "_Package | _Maker":
        if keyword == "package":
            self._read(text, inner := _Package(f"{package.prefix}{name}.", package), closing=True)
            return inner
        found = self._strategy(text, package)
        text.pass_over("}")
        return found

    def _read_file(self, text: Text, package: _Package, as_package: bool) -> None:
        """A copy of a shipped file finds the shipped ones that it names."""
        at, name = text.place(), text.string() or text.expected("a file's name in quotation marks")
        folders = (os.path.dirname(text.origin), SHIPPED / "enhanced", SHIPPED / "rules")
        paths = (os.path.join(folder, name) for folder in folders)
        path = next(filter(os.path.isfile, paths), None) or text.fail(
            f"there is no file {name}", at
        )
        if as_package:
            stem = os.path.splitext(os.path.basename(name))[0]
            package.members[stem] = inner = _Package(f"{package.prefix}{stem}.", package)
            package = inner
        self._read(text_in(path), package, closing=False)

    def _strategy(self, text: Text, package: _Package) -> _Maker:
        at, name = text.place(), text.need(rf"{NAME}(?:\.{NAME})*", "a strategy")
        if not text.skip("("):
            return lambda: self._named(text, at, name, package)
        if name not in _PARTS:
            text.fail(unknown("strategy", name, _PARTS), at)
        self._deeper(text, at, 1)
        makers: list[_Maker] = []
        while not text.skip(")"):
            makers.append(self._strategy(text, package))
            if not (text.skip(",") or text.sees(r"\)")):
                text.expected(", or )")
        self._depth -= 1
        if _PARTS[name] not in (None, len(makers)):
            text.fail(f"{name} takes {_PARTS[name]} in its brackets, not {len(makers)}", at)
        return lambda: _made(name, [make() for make in makers], self._sweeps)

    def _named(self, text: Text, at: int, name: str, package: _Package) -> Strategy:
        found = package.find(name.split("."))
        if found is None:
            if name != "Empty":
                text.fail(unknown("rule, package or strategy", name, package.members), at)
            return strategies.Sequence([])
        if isinstance(found, Rule | _Package):
            return found if isinstance(found, Rule) else found.strategy()
        self._deeper(text, at, 1)
        strategy = found()
        self._depth -= 1
        return strategy


def _rule(text: Text, name: str) -> Rule:
    lexicons = read_lexicon_files(text)
    text.pass_over("{")
    reader = RequestReader(text)
    text.need(r"commands\b", "commands")
    commands, references = read_commands(text, reader.request)
    text.pass_over("}")
    lexicons |= read_inline_lexicons(text)
    for reference in references:
        reference.resolved(text, lexicons)
    return Rule(name, reader.finished(lexicons), commands, lexicons)


def _made(name: str, parts: list[Strategy], sweeps: bool) -> Strategy:
    if name in ("Seq", "Alt"):
        return strategies.Sequence(parts) if name == "Seq" else strategies.Alternatives(parts)
    if name in ("If", "Try"):
        return strategies.Choice(
            *(parts if name == "If" else [*parts, *parts, strategies.Sequence([])])
        )
    return (
        strategies.First(parts[0]) if name == "Pick" else strategies.normal_form(parts[0], sweeps)
    )
