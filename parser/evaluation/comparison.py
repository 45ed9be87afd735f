"""Several systems side by side, with the paired bootstrap over sentences."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.type_checks import typed
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.evaluation.evaluate import is_parser, scored
from arcloom.parser.evaluation.scores import Scores
from arcloom.parser.evaluation.tables import Rows

if TYPE_CHECKING:
    from arcloom.parser.parser import Parser

SAMPLES = 10_000
_METRICS, _INTERVAL, _RELATIONS_SHOWN, _DRAWS_AT_ONCE = ("uas", "las"), (2.5, 97.5), 10, 1 << 21


@dataclass(frozen=True)
class Comparison:
    """The `scores` of each system by its name, and its UAS and LAS in each of the `resamples`."""

    scores: dict[str, Scores]
    resamples: dict[str, Rows]

    def to_dict(self) -> dict[str, Any]:
        """What `arcloom eval --json` prints for several systems."""
        names = list(self.scores)
        pairs = [(one, other) for n, one in enumerate(names) for other in names[n + 1 :]]
        return {
            "sentences": self.scores[names[0]].sentences,
            "samples": len(self.resamples[names[0]]),
            "systems": [self._system(name) for name in names],
            "differences": [self._difference(*pair) for pair in pairs],
            "relations": self._relations() if pairs else [],
        }

    def _system(self, name: str) -> dict[str, Any]:
        score = self.scores[name]
        intervals = np.percentile(self.resamples[name], _INTERVAL, axis=0).T.tolist()
        found: dict[str, Any] = {"name": name, "uas": score.uas, "las": score.las}
        found |= {f"{key}_interval": pair for key, pair in zip(_METRICS, intervals, strict=True)}
        return found | {"metrics": score.metrics, "given": score.given}

    def _difference(self, base: str, other: str) -> dict[str, Any]:
        """`p` is two-sided: how often a resample's gain is as far from the observed one as 0 is."""
        found: dict[str, Any] = {"system": other, "against": base}
        for column, key in enumerate(_METRICS):
            gain = getattr(self.scores[other], key) - getattr(self.scores[base], key)
            gains = self.resamples[other][:, column] - self.resamples[base][:, column]
            extreme = int(np.count_nonzero(np.abs(gains - gain) >= abs(gain) - 1e-9))
            found[key], found[f"{key}_p"] = gain, (extreme + 1) / (len(gains) + 1)
            found[f"{key}_interval"] = np.percentile(gains, _INTERVAL).tolist()
        return found

    def _relations(self) -> list[dict[str, Any]]:
        """Those on which the systems differ most. A gap in F1 counts by the relation's size."""
        tables = [score.to_dict()["relations"] for score in self.scores.values()]
        rows = []
        for name in sorted({name for table in tables for name in table}):
            other_rows = [table.get(name, {"gold": 0, "f1": 0.0}) for table in tables]
            f1 = dict(zip(self.scores, (row["f1"] for row in other_rows), strict=True))
            gap = max(f1.values()) - min(f1.values())
            rows.append({"relation": name, "gold": other_rows[0]["gold"], "f1": f1, "gap": gap})
        rows = sorted(
            (row for row in rows if row["gap"]), key=lambda row: -row["gap"] * row["gold"]
        )
        return rows[:_RELATIONS_SHOWN]


@typed
def compare(
    gold: Sentences,
    systems: Iterable[Sentences | Parser] | Mapping[str, Sentences | Parser],
    *,
    punctuation: bool = True,
    input: str = "tagged",
    samples: int = SAMPLES,
    seed: int = 1,
    threads: int | None = None,
) -> Comparison:
    """Score several `systems` against `gold`, each as `evaluate` does with `punctuation` and
    `input`. A dictionary names them.

    So many `samples` of the sentences are drawn with a `seed`. They give 95% confidence intervals,
    and a paired test for each two systems. The result has `scores` and `to_dict()`.
    """
    return compared(gold, systems, Reading(), punctuation, input, samples, seed, threads)


def compared(
    gold: Sentences,
    systems: Any,
    reading: Reading,
    punctuation: bool,
    input: str,
    samples: int,
    seed: int,
    threads: int | None,
) -> Comparison:
    """`compare`, with options for reading the files."""
    if samples < 1 or seed < 0:
        raise UsageError("the samples must be 1 or more, and the seed 0 or more")
    if isinstance(systems, str | os.PathLike) or is_parser(systems):
        systems = [systems]
    if not (by_name := dict(systems) if isinstance(systems, Mapping) else _named(systems)):
        raise UsageError("there is no system to score")
    trees = list(Reader(reading).given(gold))
    scores = {
        name: scored(
            trees,
            system,
            reading,
            punctuation=punctuation,
            input=input,
            by_sentence=True,
            threads=threads,
        )
        for name, system in by_name.items()
    }
    counts = [np.vstack(list(map(np.hstack, score.by_sentence or []))) for score in scores.values()]
    sums = np.hsplit(_resampled(np.hstack(counts), samples, seed), len(scores))
    shares = (100 * counts[:, ::2] / counts[:, 1::2].clip(1) for counts in sums)
    return Comparison(scores, dict(zip(scores, shares, strict=True)))


def _named(systems: Iterable[Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for number, system in enumerate(systems, 1):
        name = system.name if is_parser(system) else ""
        name = os.fspath(system) if isinstance(system, str | os.PathLike) else name
        found[name if name and name not in found else f"{name or 'system'} {number}"] = system
    return found


def _resampled(counts: Rows, samples: int, seed: int) -> Rows:
    """The columns' sums in each sample of the rows, which are drawn with replacement."""
    random, size = np.random.default_rng(seed), len(counts)
    sums, step, values = [], max(_DRAWS_AT_ONCE // size, 1), counts.astype(float)
    for first in range(0, samples, step):
        count = min(step, samples - first)
        drawn = random.integers(size, size=(count, size)) + size * np.arange(count)[:, None]
        sums.append(np.bincount(drawn.ravel(), minlength=count * size).reshape(-1, size) @ values)
    return np.vstack(sums)
