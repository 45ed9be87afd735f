import pytest
from hypothesis import given

from arcloom.convert import read
from arcloom.parser import check_oracle, trace_oracle
from arcloom.parser.oracles import treebank
from arcloom.parser.oracles.exhaustive import all_trees, is_projective
from arcloom.parser.transitions.state import LEFT_ARC, RIGHT_ARC
from support import SAMPLE, data, head_lists, tree

NON_PROJECTIVE = {
    "en_ewt-ud-dev": 31,
    "la_perseus-ud-train": 547,
    "la_perseus-ud-test": 386,
    "hu_szeged-ud-train": 177,
    "ja_gsd-ud-dev": 4,
    "ru_gsd-ud-dev": 33,
}


def test_an_underivable_sentence_is_named_with_its_crossing_arcs():
    report = check_oracle(SAMPLE)
    [problem] = report.problems
    assert (report.reproduced, report.underivable, problem["id"]) == (2, 1, "s3")
    assert (2, 7) in problem["crossing"][0]
    assert report.moves == {"shift": 12, "left-arc": 5, "right-arc": 7, "swap": 0}
    assert report.uas_ceiling == pytest.approx(100 * 18 / 19)


def test_pseudo_projective_encoding_reaches_it():
    assert check_oracle(SAMPLE, pseudo_projective=True).reproduced == 3


@given(head_lists(5))
def test_the_ceiling_is_that_of_the_best_projective_tree(heads):
    projective = filter(is_projective, all_trees(len(heads)))
    best = max(sum(a == b for a, b in zip(other, heads, strict=True)) for other in projective)
    assert check_oracle([tree(heads)]).uas_ceiling == pytest.approx(100 * best / len(heads))


def test_a_broken_oracle_is_called_wrong(monkeypatch):
    sound = treebank.derive

    def broken(*arguments):
        derivations = sound(*arguments)
        derivations.moves[derivations.moves == LEFT_ARC] = RIGHT_ARC
        return derivations

    monkeypatch.setattr(treebank, "derive", broken)
    assert check_oracle(SAMPLE).wrong == 3


@pytest.mark.parametrize("name", NON_PROJECTIVE)
def test_real_treebanks(name):
    sentences = list(read(data(f"ud/{name}.conllu")))
    for system in ("arc-standard", "arc-standard-queue"):
        report = check_oracle(sentences, system)
        assert (report.underivable, report.wrong) == (NON_PROJECTIVE[name], 0)
    lazy, eager = (check_oracle(sentences, "swap", oracle) for oracle in ("lazy", "eager"))
    assert lazy.reproduced == eager.reproduced == len(sentences)
    assert 0 < lazy.moves["swap"] <= eager.moves["swap"]


def test_the_lectures_file():
    [sentence] = read(data("worked/economic-news.conllu"))
    steps = trace_oracle(sentence, "arc-standard-queue")[:-1]
    assert len(steps) == 17
    assert [step.label for step in steps if step.arc][:3] == ["nmod", "sbj", "nmod"]
