"""Finding a request's matches in a batch. Each test runs once for each distinct value."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.units import Metadata
from arcloom.convert.grew.feature_tests import STRUCTURES
from arcloom.convert.grew.labels import label_parts
from arcloom.convert.grew.plan import Step, plan_of
from arcloom.convert.grew.request import Features, Labels, Op, Request, Test, number_in
from arcloom.convert.grew.structure import has_structure
from arcloom.parser.compiler.arrays import FlagRows, Flags, IntRows, Ints, ints, starts_of
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.corpus_search import kernel
from arcloom.parser.corpus_search.batch import MISSING, Batch, Values


class Matcher:
    """Threads may share it."""

    def __init__(self, request: Request) -> None:
        self.request, self.plan = request, plan_of(request)
        details = [step.detail for step in self.plan.steps()]
        self.labels = [detail for detail in details if isinstance(detail, Labels)]
        self.is_enhanced = any(label.are_enhanced for label in self.labels)
        self.node_tests = [
            test for detail in details if isinstance(detail, list) for row in detail for test in row
        ]
        self.metadata_tests = [
            detail
            for detail in details
            if isinstance(detail, Test) and detail.key not in STRUCTURES
        ]

    def matches(self, batch: Batch, metadata: list[Metadata]) -> Iterator[IntRows]:
        """Rows as the machine gives them, some whole sentences at a time. `metadata` is needed
        only for `metadata_tests`."""
        plan, program = self.plan, self._program(batch, metadata)
        graphs = kernel.Graphs(batch.starts, batch.heads, batch.edges(self.is_enhanced)[0])
        sizes = len(plan.names) + 1, len(program.steps), kernel.STEPS + 1
        state = kernel.State(*(np.zeros(size, np.int32) for size in sizes))
        outcome = kernel.FULL
        while outcome == kernel.FULL:
            check_stop()
            rows = np.empty((kernel.MOST_MATCHES, plan.width + 1), np.int32)
            outcome = kernel.run(program, graphs, state, rows)
            yield rows[: state.counts[kernel.ROWS]].copy()
        if outcome == kernel.EXPLODED:
            cause = (
                f"the request has over {kernel.MOST_MATCHES:,} matches in one sentence, or too "
                "many ways to try: tie its nodes together with edges or with their order"
            )
            raise UsageError(str(batch.sentence(state.counts[kernel.SENTENCE]).error(cause)))

    def _program(self, batch: Batch, metadata: list[Metadata]) -> kernel.Program:
        plan, tables = self.plan, _Tables(batch, metadata, self.is_enhanced)
        steps = [
            [step.op, *[*step.slots, 0, 0, 0][:3], *tables.entered(step)] for step in plan.steps()
        ]
        width = max(map(len, tables.values), default=1)
        return kernel.Program(
            np.array(steps, np.int32).reshape(-1, kernel.COLUMNS),
            starts_of([len(plan.pattern), *(len(checks) for _, checks in plan.filters)]),
            np.array([True, *(is_wanted for is_wanted, _ in plan.filters)]),
            np.array([*plan.is_alone, False]),
            _stacked(tables.of_nodes),
            _stacked(tables.of_labels),
            _stacked(tables.of_sentences),
            np.array([np.resize(row, width) for row in tables.values or [ints([0])]]),
        )


def _stacked(rows: list[Flags]) -> FlagRows:
    return np.array(rows or [np.zeros(1, np.bool_)], np.bool_)


class _Tables:
    def __init__(self, batch: Batch, metadata: list[Metadata], is_enhanced: bool) -> None:
        self._batch, self._metadata, self._labels = batch, metadata, batch.edges(is_enhanced)[1]
        self.of_nodes = list[Flags]()
        self.of_labels = list[Flags]()
        self.of_sentences = list[Flags]()
        self.values: list[Ints] = []

    def entered(self, step: Step) -> tuple[int, int]:
        """A step's LOW and HIGH."""
        detail = step.detail
        if isinstance(detail, list):
            self.of_nodes.append(self._of_nodes(detail))
            return len(self.of_nodes) - 1, 0
        if isinstance(detail, Labels):
            self.of_labels.append(np.array([*map(detail.__getitem__, self._labels), False]))
            binds = [slot in step.fresh for slot in step.slots[1:]] if step.op <= Op.IN else []
            is_loop = len(set(step.slots[1:])) == 1
            ends = (kernel.BINDS_SOURCE, kernel.BINDS_TARGET * (not is_loop))
            return len(self.of_labels) - 1, sum(itertools.compress(ends, binds))
        if isinstance(detail, Test):
            self.of_sentences.append(np.array([*map(detail.holds, self._of_sentences(detail.key))]))
            return len(self.of_sentences) - 1, 0
        if detail and isinstance(detail[0], str):
            self._enter_values(step.op, cast(tuple[str, str], detail))
            return len(self.values) - 2, len(self.values) - 1
        return detail or (0, 0)

    def _enter_values(self, op: Op, keys: tuple[str, str]) -> None:
        """Those of two features, as ranks that compare as the values do."""
        is_of_edges = op in (Op.SAME_LABEL, Op.OTHER_LABEL)
        columns = [(self._of_edges if is_of_edges else self._batch.values)(key) for key in keys]
        meaning: Callable[[str], Any] = number_in if op in (Op.LESS, Op.AT_MOST) else str
        distinct = {meaning(name) for _, names in columns for name in names} - {None}
        ranks = {value: rank for rank, value in enumerate(sorted(distinct))}
        for numbers, names in columns:
            table = [ranks.get(meaning(name), MISSING) for name in names]
            self.values.append(ints([*table, MISSING])[numbers])

    def _of_edges(self, key: str) -> Values:
        """Each label's value of one feature."""
        names = [label_parts(label).get(key, "") for label in self._labels]
        return Values(ints([n if name else MISSING for n, name in enumerate(names)]), names)

    def _of_nodes(self, alternatives: Features) -> Flags:
        found = np.zeros(self._batch.starts[-1], np.bool_)
        for tests in alternatives:
            holds = np.ones_like(found)
            for test in tests:
                numbers, names = self._batch.values(test.key)
                is_listed = isinstance(test.values, frozenset) and not test.is_negated
                check = cast(frozenset[str], test.values).__contains__ if is_listed else test.holds
                holds &= np.array([*map(check, names), test.holds(None)])[numbers]
            found |= holds
        return found

    def _of_sentences(self, key: str) -> list[str | None]:
        if key not in STRUCTURES:
            return [entry.get(key) for entry in self._metadata]
        heads, found = self._batch.heads.tolist(), list[str | None]()
        for first, stop in itertools.pairwise(self._batch.starts.tolist()):
            node_heads = [[head - first] * (head != MISSING) for head in heads[first:stop]]
            found.append("" if has_structure(key, node_heads) else None)
        return found
