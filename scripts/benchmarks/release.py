"""The English models' speed on every way in, as a ratio to an earlier release in the same run."""

import argparse
import statistics
from pathlib import Path

from scripts.benchmarks.measuring import (
    ARCLOOM,
    AVX2,
    Cost,
    distinct_sentences,
    measure,
    print_header,
    print_row,
    write_text,
)

_ROUNDS, _SHORT_ROUNDS = 3, 15
_INPUTS: list[tuple[str, dict[str, str]]] = [
    ("plain text", {}),
    ("plain text", AVX2),
    *((layout, {}) for layout in ("CoNLL-U", "word/TAG", "vertical")),
]


def _memory(rounds: list[list[Cost]]) -> tuple[str, str]:
    now, then = (
        statistics.median(cost.megabytes for cost in side) for side in zip(*rounds, strict=True)
    )
    return f"{now:.0f}", f"{now / then:.2f}"


def time_release(options: argparse.Namespace, folder: Path) -> None:
    """The two releases take turns, so that a busy moment slows both. Short runs get more turns.
    The model `auto` is compared with the earlier `en`."""
    if not options.earlier:
        return
    sentences = distinct_sentences([*options.text, options.test])
    print_header(
        "Model", "Input", "Words/s", "× earlier", "No repeats", "× earlier", "Peak MB", "× earlier"
    )
    for model in options.models:
        commands = [
            [*ARCLOOM, "parse", "--threads", "1", "-m", model],
            [options.earlier, "parse", "--threads", "1", "-m", model.replace("auto", "en")],
        ]
        (path := folder / "text").write_text("The cat sat on the mat.\n")
        rounds = [[measure([*one, path]) for one in commands] for _ in range(_SHORT_ROUNDS)]
        ratio = statistics.median(then.seconds / now.seconds for now, then in rounds)
        print_row(
            f"`{Path(model).stem}`", "one sentence", "", f"{ratio:.2f}", "", "", *_memory(rounds)
        )
        for layout, environment in _INPUTS[: 1 if model == "auto" else None]:
            write_text(sentences, layout, path := folder / "text", 1)
            for command in commands:
                measure([*command, path], **environment)  # compiles, if need be
            cells, every = list[str](), list[list[Cost]]()
            for size in (options.words, None):
                words = write_text(sentences, layout, path, size)
                rounds = []
                while (
                    len(rounds) < _ROUNDS or sum(now.seconds for now, _ in rounds) < options.seconds
                ):
                    rounds.append(
                        [measure([*command, path], **environment) for command in commands]
                    )
                seconds = statistics.median(now.seconds for now, _ in rounds)
                ratio = statistics.median(then.seconds / now.seconds for now, then in rounds)
                cells += f"{words / seconds:,.0f}", f"{ratio:.2f}"
                every += rounds
            name = layout + ", AVX2 only" * bool(environment)
            print_row(f"`{Path(model).stem}`", name, *cells, *_memory(every))
