import pytest

from arcloom.convert import UsageError, read
from arcloom.convert.to_dependencies.rules import Rules
from support import FIXTURES, arcs, data, forms

# The examples of Gelbukh, Torres and Calvo, each with the heuristic that decides it. Those of 10
# and 11 leave one candidate, and so does `va @vm`, which the paper gives under 9.
CAST3LB = {
    "only candidate": "grupnom @n; gv va @vm; infinitiu va @vm; gv va @vs; sn espec @grupnom; "
    "sn espec @sp",
    "2": "grupnom grupnom @coord grupnom; S @coord sn gv sn",
    "3": "S @coord S coord S; sp @coord sp coord sp",
    "4": "S sn @gv sn; S sadv sn @gv S F",
    "5": "sp prep @relatiu; sn @relatiu grupnom",
    "6": "sp @prep sn; sp @prep sp",
    "7": "S @infinitiu S sn; S conj @infinitiu; S neg @infinitiu sa",
    "8": "S @gerundi S",
    "9": "gv morf @vm",
    "12": "grupnom s @n sp; grupnom @n sn; grupnom s @n S",
    "13": "grupnom @grupnom s; grupnom @grupnom sn",
    "14": "espec @da di; espec @da dn",
    "15": "S sadv @aq sadv; sa sadv @aq sp sp",
    "fallback": "sn espec @sp sp",
}


@pytest.mark.parametrize(
    ("heuristic", "example"), [(n, e) for n, row in CAST3LB.items() for e in row.split("; ")]
)
def test_the_cast3lb_examples(heuristic, example):
    parent, *children = example.split()
    head, rule = Rules.load("cast3lb").decide(parent, tuple(c.lstrip("@") for c in children))
    assert (children[head][0], rule.partition(":")[0]) == ("@", heuristic)


def test_cast3lb_trees_have_lemmas_functions_and_no_elided_subjects():
    first, second = read(FIXTURES / "sample.tbf", rules="cast3lb")
    assert first.heads == [2, 3, 0, 3, 4, 5, 3]
    assert [word.deprel for word in first] == "espec SUJ root CD sp sn punct".split()
    assert first.words[2].lemma == "comprar"
    assert (forms(second), second.heads) == (["Ha", "llovido", "hoy", "."], [2, 0, 2, 2])


def test_the_cast3lb_papers_sentence():
    [sentence] = read(data("worked/reservas.tbf"), rules="cast3lb")
    assert sentence.heads == [2, 9, 2, 5, 3, 5, 2, 7, 0, 9]


def test_punctuation_heads_only_what_has_nothing_else(file):
    [sentence] = read(file("(S (x (Fia ¿ ¿) (Fit ? ?)) (y (rg sí sí)))"), rules="cast3lb")
    assert sentence.heads == [3, 1, 0]


def test_english_arcs_have_useful_labels():
    first = next(read(FIXTURES / "sample.mrg", rules="ptb"))
    assert arcs(first) == [
        (2, "det"), (3, "subj"), (0, "root"), (3, "vc"), (4, "tmp"), (5, "pobj"), (3, "punct"),
    ]  # fmt: skip


def test_an_unlisted_chinese_phrase_falls_back_to_the_right(file):
    [sentence] = read(file("(XYZ (NN 猫) (NN 狗) (NN 鱼))"), rules="ctb")
    assert sentence.heads == [3, 3, 0]


def test_all_chinese_heads_equal_the_reference():
    ours = read(data("ctb/ctb.bracketed"), rules="ctb")
    heads = [head for sentence in ours for head in sentence.heads]
    assert len(heads) == 43240
    assert heads == [head for sentence in read(data("ctb/ctb.conll")) for head in sentence.heads]


def test_english_heads_equal_the_reference():
    pairs = zip(read(data("ptb/mrg"), rules="ptb"), read(data("ptb/dp")), strict=True)
    same = [a == b for x, y in pairs for a, b in zip(x.heads, y.heads, strict=True)]
    assert len(same) == 78375
    assert sum(same) / len(same) >= 0.985


def test_a_users_file_can_extend_a_shipped_one(file):
    rules = file('extends = "ptb"\n[table]\nPP = "r NP"\n', "mine.toml")
    assert next(read(FIXTURES / "sample.mrg", rules=rules)).heads == [2, 3, 0, 3, 6, 4, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('falback = "left"', "Did you mean 'fallback'"),
        ('heuristics = [{ chld = "n" }]', "Did you mean 'child'"),
        ('[table]\nNP = "up NN"', "must start with l or r"),
        ('[categories]\n"(" = "x"', "regular expression"),
        ("\nfallback = ", r"mine.toml:2: not TOML"),
    ],
)
def test_a_bad_rule_file_is_explained(file, text, message):
    with pytest.raises(UsageError, match=message):
        Rules.load(file(text + "\n\n", "mine.toml"))
