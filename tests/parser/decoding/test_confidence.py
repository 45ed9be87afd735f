import json

import numpy as np
import pytest

from arcloom.convert import read, write
from arcloom.convert.core.sentence import relation
from arcloom.parser import Parser
from support import SAMPLE, arcs, data, run


@pytest.mark.parametrize("beam", [1, 3])
def test_confidence_changes_no_arc_and_is_the_same_in_the_api(model, file, beam):
    output = run("parse", SAMPLE, "-m", model, "--confidence", "--beam", beam).stdout
    parser, printed = Parser.load(model), list(read(file(output)))
    assert printed == list(parser.parse_all(SAMPLE, beam=beam, confidence=True))
    assert list(map(arcs, printed)) == list(map(arcs, parser.parse_all(SAMPLE, beam=beam)))
    assert all(0 <= word.confidence <= 1 for sentence in printed for word in sentence)
    again = run("parse", "-m", model, "--confidence", "--beam", beam, stdin=output).stdout
    assert again == output


@pytest.mark.parametrize("tags", ["keep", "replace"])
@pytest.mark.parametrize("name", ["en-fast", "en-accurate"])
def test_the_bundled_models_know_when_they_err(name, tags):
    gold = list(read(data("ud/en_ewt-ud-dev.conllu")))
    parsed = Parser.load(name).parse_all(gold, confidence=True, tags=tags)
    pairs = [pair for both in zip(gold, parsed, strict=True) for pair in zip(*both, strict=True)]
    right = np.array(
        [(g.head, relation(g.deprel)) == (p.head, relation(p.deprel)) for g, p in pairs]
    )
    chance = np.array([word.confidence for _, word in pairs])
    tenths = np.array_split(np.argsort(chance, kind="stable"), 10)
    assert (~right[tenths[0]]).sum() > 0.35 * (~right).sum()
    assert np.mean([abs(right[tenth].mean() - chance[tenth].mean()) for tenth in tenths]) < 0.03


def test_spoiled_arcs_are_the_most_firmly_disputed(tmp_path):
    text = "The old man wrote a letter. She gave him the book. We saw a small dog in the park."
    sentences = Parser.load().parse_text(text)
    sentences[0][0].head, sentences[2][0].deprel = 4, "obj"
    write(sentences, tmp_path / "spoiled")
    report = json.loads(run("check", tmp_path / "spoiled", "-m", "en-accurate", "--json").stdout)
    found = {(d["sentence"], d["word"], d["head"], d["label"]) for d in report["disputes"][:2]}
    assert found == {("1", 1, 3, "det"), ("3", 1, 2, "nsubj")}
    assert (
        "the model says det of 3 man" in run("check", tmp_path / "spoiled", "-m", "en-fast").stdout
    )
