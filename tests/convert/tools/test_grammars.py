import pytest

from arcloom.convert import DataError, extract_grammar, learn_rules, read, write
from support import TREEBANK, data


def test_productions_are_counted_with_their_heads_and_rules(file):
    path = file("(S (NP (DT a) (NN b)) (VP (VB c) (NP (DT d) (NN e)) (ZZ (X f) (Y g))))")
    grammar = extract_grammar(path, "ptb")
    assert (str(grammar.productions[0]), grammar.productions[0].count) == ("NP <- DT @NN", 2)
    assert list(map(str, grammar.undecided)) == ["ZZ <- X @Y"]
    assert [row["by_rule"] for row in grammar.coverage().values()] == [75, 80]


def test_cast3lb_coverage_is_at_least_the_papers():
    files = sorted(data("cess_esp").glob("[a-z]*.tbf"))
    grammar = extract_grammar(files, "cast3lb", drop_punct=True)
    assert grammar.coverage()["types"]["by_rule"] >= 79.2
    assert list(map(str, grammar.productions[:3])) == [
        "sn <- espec @grupnom",
        "sp <- @prep sn",
        "grupnom <- @n sp",
    ]


def test_learned_rules_reproduce_the_gold_heads(file, treebank):
    rules = file(learn_rules(TREEBANK, treebank), "learned.toml")
    assert [s.heads for s in read(TREEBANK, rules=rules)] == [s.heads for s in treebank]


def test_gold_trees_must_align(treebank):
    with pytest.raises(DataError, match=r"train.mrg:\d+ has \d+"):
        learn_rules(TREEBANK, treebank[1:])


@pytest.mark.parametrize(
    ("trees", "gold", "rules"),
    [("ptb/mrg", "ptb/dp", "ptb"), ("ctb/ctb.bracketed", "ctb/ctb.conll", "ctb")],
)
def test_rules_learned_from_two_thirds_serve_the_last(file, tmp_path, trees, gold, rules):
    sentences, right = list(read(data(trees), rules=rules)), list(read(data(gold)))
    cut = 2 * len(right) // 3
    write(sentences[:cut], tmp_path / "first", "brackets")
    write(sentences[cut:], tmp_path / "last", "brackets")
    learned = file(learn_rules(tmp_path / "first", right[:cut]), "learned.toml")
    pairs = zip(read(tmp_path / "last", rules=learned), right[cut:], strict=True)
    same = [a == b for x, y in pairs for a, b in zip(x.heads, y.heads, strict=True)]
    assert sum(same) / len(same) >= 0.98
