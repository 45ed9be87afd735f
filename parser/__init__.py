"""Training, parsing, searching, rewriting, scoring, and checking oracles.

These parameters mean the same wherever they occur:

- `model`: a model file, or the name of a bundled model, such as `en-fast` or `de`.
- `beam`: how many derivations the search keeps, up to 64. With 1 it is greedy.
- `tags`: what becomes of given tags: `keep` them, `fill` their empty columns, or `replace` them.
- `confidence`: give each word the chance that its head and its relation are right.
- `keep_arcs`: keep every head and relation that the input has, and parse around them.
- `enhanced`: fill DEPS with the enhanced graph, as `enhance` does.
- `offsets`: add each token's place in plain text to MISC, as `TokenRange`.
- `lines`: each line of the text is one sentence.
- `lexicon`: tokens that must stay whole, as `Parser.load` describes.
- `text_column`, `id_column`, `header`, `quoting`: how to read a table of texts, as
  `Parser.parse_files` describes.
- `threads`: how many threads to use. By default, one for each core.
- `system`: a transition system, such as `arc-standard` or `swap`.
- `oracle`: which static oracle of `swap` to use: `lazy` or `eager`.
"""

from typing import TYPE_CHECKING

from arcloom.convert.core.lazy_imports import deferred_names

if TYPE_CHECKING:
    from arcloom.parser.corpus_search.frequencies import frequencies
    from arcloom.parser.corpus_search.rewriter import rewrite
    from arcloom.parser.corpus_search.search import search
    from arcloom.parser.evaluation.comparison import compare
    from arcloom.parser.evaluation.evaluate import evaluate
    from arcloom.parser.oracles.bench import bench_oracle
    from arcloom.parser.oracles.exhaustive import prove_oracle
    from arcloom.parser.oracles.survey import check_oracle
    from arcloom.parser.oracles.trace import trace_oracle
    from arcloom.parser.oracles.verify import verify_sequences
    from arcloom.parser.parser import Parser, to_frame
    from arcloom.parser.pipeline.enhancer import enhance
    from arcloom.parser.spacy.pipeline import spacy_pipeline
    from arcloom.parser.training.folds import cross_validate
    from arcloom.parser.training.trainer import train

__all__ = [
    "Parser",
    "bench_oracle",
    "check_oracle",
    "compare",
    "cross_validate",
    "enhance",
    "evaluate",
    "frequencies",
    "prove_oracle",
    "rewrite",
    "search",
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
    "compare": "evaluation.comparison",
    "cross_validate": "training.folds",
    "enhance": "pipeline.enhancer",
    "frequencies": "corpus_search.frequencies",
    "rewrite": "corpus_search.rewriter",
    "search": "corpus_search.search",
    "evaluate": "evaluation.evaluate",
    "prove_oracle": "oracles.exhaustive",
    "spacy_pipeline": "spacy.pipeline",
    "to_frame": "parser",
    "trace_oracle": "oracles.trace",
    "train": "training.trainer",
    "verify_sequences": "oracles.verify",
}
__getattr__, __dir__ = deferred_names(__name__, _MODULES)
