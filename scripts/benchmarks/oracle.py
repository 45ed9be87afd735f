"""The speed of the static oracles against that of NLTK's, reading excluded."""

import argparse
import contextlib
import io
import time
from pathlib import Path
from unittest import mock

from nltk.parse import DependencyGraph, transitionparser

from arcloom.convert import Sentence, read
from arcloom.convert.formats.conll import to_conllx
from arcloom.convert.trees.heads import non_projective
from arcloom.parser import check_oracle
from arcloom.parser.oracles.survey import every_oracle
from scripts.benchmarks.measuring import print_header, print_row


def nltk_speed(sentences: list[Sentence]) -> float:
    """Transitions a second. NLTK's oracle is part of a training loop, whose other work is cut."""
    graphs = [
        DependencyGraph(to_conllx(s), cell_separator="\t", top_relation_label="root")
        for s in sentences
    ]
    parser = transitionparser.TransitionParser("arc-standard")
    parser._convert_to_binary_features = parser._write_to_file = lambda *_: None
    parser._is_projective = lambda _: True
    with (
        mock.patch.object(transitionparser.Configuration, "extract_features", lambda _: None),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        began = time.perf_counter()
        moves = parser._create_training_examples_arc_std(graphs, None)
        return len(moves) / (time.perf_counter() - began)


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path, help="its projective trees are used")
    sentences = [s for s in read(parser.parse_args().treebank) if not non_projective(s.heads)]
    baseline = nltk_speed(sentences)
    print_header("Oracle", "Transitions/s", "× NLTK")
    print_row("NLTK, arc-standard", f"{baseline:,.0f}", 1)
    for system, oracle, _ in every_oracle(pseudo_projective=False):
        speed = check_oracle(sentences, system, oracle).transitions_per_second
        print_row(f"{system}, {oracle}", f"{speed:,.0f}", f"{speed / baseline:.0f}")


if __name__ == "__main__":
    main()
