"""Rules, and the strategies that apply them.

In Grew a strategy gives a set of graphs. Here each gives them one by one, and a rewriting keeps
the first.
"""

import itertools
from collections.abc import Iterator

from arcloom.convert.grew.commands import CHANGED, INEFFECTIVE, Command, Failure, Growth
from arcloom.convert.grew.graph import Graph
from arcloom.convert.grew.graph_matcher import Bound, rows_found, sweeper, walker
from arcloom.convert.grew.lexicons import Lexicon
from arcloom.convert.grew.plan import plan_of
from arcloom.convert.grew.request import Lookup, Request

# No rule that ends is applied so often for each word of a sentence.
_MOST_PER_WORD, _MOST_ANYWAY = 50, 200


class Strategy:
    """It `is_total` if it always gives a graph."""

    is_total = False

    def results(self, graph: Graph, may_change: bool) -> Iterator[Graph]:
        """Unless it `may_change` the graph, that stays as it is."""
        raise NotImplementedError

    def advanced(self, graph: Graph) -> Graph | None:
        """The first result, which may be the graph itself. Without one, the graph is as it was."""
        return next(self.results(graph, self.is_total), None)


class Rule(Strategy):
    """A match whose commands are all ineffective does not count. Of the rows of a lexicon that
    fit a match, the commands read the first."""

    def __init__(
        self, name: str, request: Request, commands: list[Command], lexicons: dict[str, Lexicon]
    ) -> None:
        self.name, self.request, self._commands = name, request, commands
        self._plan = plan_of(request)
        self._first_rows = {name: lexicon.rows[0] for name, lexicon in lexicons.items()}
        self._lookups = {
            step.detail.name: step for step in self._plan.pattern if isinstance(step.detail, Lookup)
        }
        self._first = walker(self._plan, self._apply)
        self._sweep = sweeper(self._plan, self._apply)

    def _apply(self, graph: Graph, bound: Bound) -> bool:
        names = dict(zip(self._plan.names[: self._plan.width], bound, strict=False))
        names |= self._first_rows
        names |= {name: rows_found(step, bound)[0] for name, step in self._lookups.items()}
        graph.fired.append(self.name)
        try:
            effect = max([command(graph, names) for command in self._commands], default=INEFFECTIVE)
        except Growth as error:
            raise Failure(f"the rule {self.name} loops: {error}. Add a without clause") from None
        except Failure as error:
            raise Failure(f"the rule {self.name} fails: {error}") from None
        graph.is_stuck = effect < CHANGED
        if effect == INEFFECTIVE:
            graph.fired.pop()
        return effect > INEFFECTIVE

    def advanced(self, graph: Graph) -> Graph | None:
        return graph if self._first(graph, [None] * len(self._plan.names)) else None

    def exhaust(self, graph: Graph, most: int) -> None:
        """Apply the rule until it no longer matches, or `most` rules have fired in all. Passes run
        over the sentence in both directions, so that a change can spread along it either way."""
        for backwards in itertools.cycle((False, True)):
            count = len(graph.fired)
            for _ in self._sweep(graph, backwards):
                if graph.is_stuck or len(graph.fired) > most:
                    raise _loop([self.name])
            if len(graph.fired) == count:
                return

    def results(self, graph: Graph, may_change: bool) -> Iterator[Graph]:
        for skipped in itertools.count():
            other, counter = graph.copy(), itertools.count()

            def at_match(
                copy: Graph,
                bound: Bound,
                skipped: int = skipped,
                counter: Iterator[int] = counter,
            ) -> bool:
                return next(counter) >= skipped and self._apply(copy, bound)

            if not walker(self._plan, at_match)(other, [None] * len(self._plan.names)):
                return
            yield other


class Alternatives(Strategy):
    """`Alt`, or a package."""

    def __init__(self, parts: list[Strategy]) -> None:
        self.parts, self.is_total = parts, any(part.is_total for part in parts)

    def advanced(self, graph: Graph) -> Graph | None:
        for part in self.parts:
            if (found := part.advanced(graph)) is not None:
                return found
        return None

    def results(self, graph: Graph, may_change: bool) -> Iterator[Graph]:
        return (result for part in self.parts for result in part.results(graph, False))


class Sequence(Strategy):
    """`Seq`, and without parts `Empty`."""

    def __init__(self, parts: list[Strategy]) -> None:
        self._parts, self.is_total = parts, all(part.is_total for part in parts)

    def results(self, graph: Graph, may_change: bool, first: int = 0) -> Iterator[Graph]:
        if first == len(self._parts):
            yield graph
            return
        for result in self._parts[first].results(graph, may_change):
            yield from self.results(result, may_change or result is not graph, first + 1)


class Choice(Strategy):
    """`If`, and with the test as its second part `Try`."""

    def __init__(self, test: Strategy, then: Strategy, otherwise: Strategy) -> None:
        self._test, self._then, self._otherwise = test, then, otherwise
        self.is_total = (then is test or then.is_total) and otherwise.is_total

    def results(self, graph: Graph, may_change: bool) -> Iterator[Graph]:
        tried = self._test.results(graph, False)
        if (first := next(tried, None)) is None:
            return self._otherwise.results(graph, may_change)
        is_try = self._then is self._test
        return itertools.chain([first], tried) if is_try else self._then.results(graph, may_change)


class First(Strategy):
    """`Pick`"""

    def __init__(self, part: Strategy) -> None:
        self._part, self.is_total = part, part.is_total

    def results(self, graph: Graph, may_change: bool) -> Iterator[Graph]:
        return itertools.islice(self._part.results(graph, may_change), 1)


class NormalForm(Strategy):
    """`Onf`, and `Iter`, of whose normal forms it finds one."""

    is_total = True

    def __init__(self, part: Strategy) -> None:
        self._part = part

    def results(self, graph: Graph, may_change: bool) -> Iterator[Graph]:
        graph = graph if may_change else graph.copy()
        most = len(graph.fired) + _MOST_ANYWAY + _MOST_PER_WORD * len(graph.nodes)
        while True:
            count = len(graph.fired)
            found = self._part.advanced(graph)
            if found is None or len(found.fired) == count:
                yield graph
                return
            graph = found
            is_idle = graph.is_stuck and len(graph.fired) == count + 1
            if is_idle or len(graph.fired) > most:
                raise _loop(graph.fired[-1 if is_idle else -_MOST_ANYWAY // 2 :])


class Sweeps(Strategy):
    """`Onf` of a rule or a package, in linear time. `NormalForm` starts from the first word and the
    first rule after every change. This finishes with one rule before it takes the next."""

    is_total = True

    def __init__(self, rules: list[Rule]) -> None:
        self._rules = rules

    def results(self, graph: Graph, may_change: bool) -> Iterator[Graph]:
        graph = graph if may_change else graph.copy()
        most = len(graph.fired) + _MOST_ANYWAY + _MOST_PER_WORD * len(graph.nodes)
        idle_rules, rules = 0, itertools.cycle(self._rules)
        while idle_rules < len(self._rules):
            count = len(graph.fired)
            next(rules).exhaust(graph, most)
            idle_rules = 1 if len(graph.fired) > count else idle_rules + 1
        yield graph


def normal_form(part: Strategy, sweeps: bool) -> Strategy:
    """`Onf(part)`. With `sweeps`, a package's rules may apply in another order."""
    parts = part.parts if isinstance(part, Alternatives) else [part]
    rules = [rule for rule in parts if isinstance(rule, Rule)]
    return Sweeps(rules) if sweeps and rules == parts else NormalForm(part)


def _loop(rules: list[str]) -> Failure:
    names = " with ".join(sorted(set(rules)))
    return Failure(
        f"the rule {names} loops, since it still matches what it has made: add a without clause"
    )
