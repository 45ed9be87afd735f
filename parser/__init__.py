"""Training, parsing, scoring, and checking oracles.

Names are imported on first use, so that a command loads only what it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arcloom.parser.for_spacy.pipeline import spacy_pipeline
    from arcloom.parser.oracles.bench import bench_oracle
    from arcloom.parser.oracles.exhaustive import prove_oracle
    from arcloom.parser.oracles.survey import check_oracle
    from arcloom.parser.oracles.tracing import trace_oracle
    from arcloom.parser.oracles.verify import verify_sequences
    from arcloom.parser.parser import Parser, to_frame
    from arcloom.parser.scoring.evaluation import evaluate
    from arcloom.parser.training.trainer import train

__all__ = [
    "Parser",
    "bench_oracle",
    "check_oracle",
    "evaluate",
    "prove_oracle",
    "spacy_pipeline",
    "to_frame",
    "trace_oracle",
    "train",
    "verify_sequences",
]
_MODULES = {
    "Parser": "parser",
    "bench_oracle": "oracles.bench",
    "check_oracle": "oracles.survey",
    "evaluate": "scoring.evaluation",
    "prove_oracle": "oracles.exhaustive",
    "spacy_pipeline": "for_spacy.pipeline",
    "to_frame": "parser",
    "trace_oracle": "oracles.tracing",
    "train": "training.trainer",
    "verify_sequences": "oracles.verify",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
