"""NLTK's two oracles, as functions that `arcloom oracle --function` can test.

    arcloom oracle --function scripts/nltk_oracles.py:arc_standard --system arc-standard-queue
    arcloom oracle --function scripts/nltk_oracles.py:arc_eager --system arc-eager

They are part of a training loop that gives whole derivations. So each is run on the gold tree,
and asked for the move that it made in the state at hand. Off its own path, it has no answer.
"""

import contextlib
import functools
import io
from unittest import mock

from nltk.parse import DependencyGraph, transitionparser

from arcloom.parser.oracles.user_oracle import Gold, State

Moves = dict[tuple[tuple[int, ...], tuple[int, ...]], str]


@functools.lru_cache(maxsize=1)
def moves_of(algorithm: str, gold: Gold) -> Moves:
    """NLTK's move in each state of its derivation, by its stack and buffer."""
    rows = (f"w{n}\tX\t{gold.heads[n]}\t{gold.labels[n]}" for n in range(1, len(gold.heads)))
    top = gold.labels[gold.dependents[0][0]]
    graph = DependencyGraph("\n".join(rows), cell_separator="\t", top_relation_label=top)
    parser, states = transitionparser.TransitionParser(algorithm), []
    parser._convert_to_binary_features = parser._write_to_file = lambda *_: None
    suffix = "std" if algorithm == "arc-standard" else "eager"

    def note(state: transitionparser.Configuration) -> None:
        states.append((tuple(state.stack), tuple(state.buffer)))

    with (
        mock.patch.object(transitionparser.Configuration, "extract_features", note),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        moves = getattr(parser, f"_create_training_examples_arc_{suffix}")([graph], None)
    return dict(zip(states, moves, strict=True))


def arc_standard(state: State, gold: Gold) -> str | None:
    """NLTK's arc-standard joins the stack and the queue."""
    return moves_of("arc-standard", gold).get((state.stack, state.buffer))


def arc_eager(state: State, gold: Gold) -> str | None:
    """NLTK's arc-eager."""
    return moves_of("arc-eager", gold).get((state.stack, state.buffer))
