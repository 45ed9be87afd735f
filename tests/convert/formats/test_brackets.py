import pytest

from arcloom.convert import DataError, UsageError, read, write
from support import FIXTURES, arcs, data, forms

TREE = "(S (NP-SBJ (NNS Dogs)) (VP (VBP bark)))"
INDENTED = "( (S\n    (NP-SBJ (NNS Dogs) )\n    (VP (VBP bark) )))\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{TREE}\n{TREE}\n",
        f"{TREE} {TREE}\n",
        f"( {TREE} )\n({TREE})\n",
        f"(ROOT {TREE})\n(TOP {TREE})\n",
        INDENTED * 2,
        f"# one\n{TREE}\n#two\n{TREE}\n",
        f"<DOC>\n<HEADER>\n<DATE>1999</DATE>\nnews\n</HEADER>\n<S ID=1>\n{INDENTED}</S>\n"
        f"<S ID=2>{TREE}</S>\n</DOC>\n",
    ],
)
def test_every_layout_gives_the_same_trees(file, text):
    assert list(map(arcs, read(file(text), rules="ptb"))) == [[(2, "subj"), (0, "root")]] * 2


def test_empty_elements_go_with_the_phrases_that_they_leave_empty(tmp_path):
    first = next(read(FIXTURES / "sample.mrg", rules="ptb"))
    write([first], tmp_path / "out", "brackets")
    assert forms(first) == ["The", "café", "was", "sold", "in", "May", "."]
    assert "(VBN sold) (PP-TMP" in (tmp_path / "out").read_text("utf-8")


def test_unescaped_brackets_may_be_words(file):
    [sentence] = read(file("(IP (PU () (NN t() (PU )))\n"), rules="ctb")
    assert forms(sentence) == ["(", "t(", ")"]


@pytest.mark.parametrize("good", [TREE + "\n", INDENTED], ids=["one a line", "indented"])
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Dogs)", "Dogs", "unbalanced|no tag"),
        (")))\n", "))\n", "unbalanced"),
        ("Dogs)", "Dogs))", "unbalanced"),
        ("Dogs", "Big dogs", "extra words"),
    ],
)
def test_a_bad_tree_is_located_and_spares_its_neighbours(file, good, old, new, cause):
    path, lines = file(good + good.replace(old, new) + good), good.count("\n")
    with pytest.raises(DataError, match=cause) as caught:
        list(read(path, rules="ptb"))
    assert lines < caught.value.line <= 2 * lines
    assert list(map(forms, read(path, rules="ptb", skip_invalid=True))) == [["Dogs", "bark"]] * 2


def test_trees_without_rules_say_what_they_need(file):
    with pytest.raises(UsageError, match="--rules"):
        list(read(file(TREE)))


def test_nesting_past_the_limit_is_refused(file):
    with pytest.raises(DataError, match=r"input:1: .*nested deeper"):
        list(read(file("(S " * 100_001 + "(NN a)" + ")" * 100_001), rules="ptb"))


def test_cess_loses_only_its_three_unbalanced_trees(caplog):
    sentences = list(read(data("cess_esp"), rules="cast3lb", skip_invalid=True))
    skipped = [message for message in caplog.messages if "unbalanced" in message]
    names = ["10585_20000313", "14827_20000719_3", "16563_20001121"]
    assert all(f"{name}.tbf:" in message for name, message in zip(names, skipped, strict=True))
    assert len(sentences) == 5719
