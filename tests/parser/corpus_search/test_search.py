"""Search: the compiled matcher, and the one for rules, against a naive one; and what users see."""

import itertools
import random
import re

import pytest

from arcloom.convert import Sentence, UsageError, Word, read, to_frame
from arcloom.convert.grew.graph import Graph
from arcloom.convert.grew.graph_matcher import walker
from arcloom.convert.grew.lexer import Text
from arcloom.convert.grew.plan import plan_of
from arcloom.convert.grew.syntax import read_requests
from arcloom.parser import search
from support import rows, run

LABELS = ["nsubj", "nsubj:pass", "obj"]
CORPUS = rows("""
    # newdoc id = tale
    # meta::genre = fiction
    # sent_id = a
    1 Ann Ann PROPN _ Number=Sing 2 nsubj 2:nsubj|6:nsubj _
    2 gave give VERB _ Tense=Past 0 root 0:root _
    3 us we PRON _ Number[psor]=Plur 2 iobj 2:iobj Gloss=1PL
    4 tea tea NOUN _ Number=Sing 2 obj 2:obj _
    5 and and CCONJ _ _ 6 cc 6:cc _
    6 baked bake VERB _ Tense=Past 2 conj 2:conj:and _
    7 buns bun NOUN _ Number=Plur 6 obj 6:obj _
""") + rows("""
    # newdoc id = report
    # meta::genre = news
    # sent_id = b
    1 Tea tea NOUN _ Number=Sing 3 nsubj:pass _ _
    2 was be AUX _ _ 3 aux:pass _ _
    3 sold sell VERB _ _ 0 root _ _
""")


def random_tree(chance):
    order = chance.sample(range(1, size + 1), size) if (size := chance.randint(1, 6)) else []
    words = [Word(chance.choice("ab"), chance.choice("ab_"), chance.choice("NV")) for _ in order]
    for place, number in enumerate(order):
        word = words[number - 1]
        word.head, word.deprel = chance.choice(order[:place] or [0]), chance.choice(LABELS)
        word.feats, word.misc = chance.choice(["_", "A=x", "A=y|B=x"]), chance.choice(["_", "C=x"])
    return Sentence(words)


def value(sentence, node, key):
    word = sentence[node - 1] if node else Word("__0__")
    found = {"form": word.form, "lemma": word.lemma, "upos": word.upos, **word.features}
    return {k: v for k, v in found.items() if v != "_"}.get(
        key, "x" * (key + "=x" == word.misc) or None
    )


def above(sentence, node):
    return {head := sentence[node - 1].head} | above(sentence, head) if node else set()


def random_clause(chance, names):
    """Its text, its nodes, and its meaning for a sentence and a binding."""
    x, y, z = (chance.choice(names) for _ in range(3))
    key, number = chance.choice(["upos", "lemma", "A", "C"]), chance.randint(-2, 2)
    label, fits = chance.choice([
        ("-[obj]->", lambda one: one == "obj"),
        ("-[^obj|nsubj]->", lambda one: one == "nsubj:pass"),
        ("-[1=nsubj]->", lambda one: one != "obj"),
        ("-[1=nsubj, !2]->", lambda one: one == "nsubj"),
        ('-[re"n.*s"]->', lambda one: one == "nsubj:pass"),
        ("->", lambda one: True),
    ])  # fmt: skip

    def edge(s, source, target):
        return target > 0 and s[target - 1].head == source and fits(s[target - 1].deprel)

    def crosses(s, b):
        (p, q), (r, t) = sorted((b[x], b[y])), sorted((b[z], b[names[0]]))
        return (
            edge(s, b[x], b[y]) and edge(s, b[z], b[names[0]]) and (p < r < q < t or r < p < t < q)
        )

    def same(s, b):
        return {value(s, b[x], "form"), value(s, b[y], "lemma")}

    e, f = (f"e{chance.getrandbits(40)}" for _ in range(2))
    return chance.choice([
        (f"{x} [{key}=N|a|x]", {x}, lambda s, b: value(s, b[x], key) in ("N", "a", "x")),
        (f"{x} [{key}<>N|a|x]", {x}, lambda s, b: value(s, b[x], key) in ("V", "b", "y")),
        (f"{x} [!{key}]|[form=/A/i]", {x},
            lambda s, b: not value(s, b[x], key) or value(s, b[x], "form") == "a"),
        *[(f"{x} {label} {y}", {x, y}, lambda s, b: edge(s, b[x], b[y]))] * 4,
        (f"{x} {label} *", {x}, lambda s, b: any(edge(s, b[x], n) for n in range(len(s) + 1))),
        (f"* {label} {x}", {x}, lambda s, b: any(edge(s, n, b[x]) for n in range(len(s) + 1))),
        (f"{x} ->> {y}", {x, y}, lambda s, b: b[x] in above(s, b[y])),
        (f"{x} < {y}", {x, y}, lambda s, b: b[x] + 1 == b[y]),
        (f"{x} << {y}", {x, y}, lambda s, b: b[x] < b[y]),
        (f"delta({x},{y}) <= {number}", {x, y}, lambda s, b: b[y] - b[x] <= number),
        (f"length({x},{y}) > {number}", {x, y}, lambda s, b: abs(b[y] - b[x]) > number),
        (f"{x}.form = {y}.lemma", {x, y}, lambda s, b: len(same(s, b)) == 1),
        (f"{x}.form <> {y}.lemma", {x, y}, lambda s, b: len(same(s, b) - {None}) == 2),
        (f"{e}: {x} {label} {y}; {f}: {z} {label} {names[0]}; {e} >< {f}",
            {x, y, z, names[0]}, crosses),
    ])  # fmt: skip


def random_block(chance, names):
    clauses = [random_clause(chance, names) for _ in range(chance.randint(1, 3))]
    nodes = sorted(set().union(*(one for _, one, _ in clauses)))
    text = "; ".join([f"{name} []" for name in nodes] + [one for one, _, _ in clauses])
    return f"{{ {text} }}", nodes, [meaning for _, _, meaning in clauses]


def naive(sentence, nodes, meanings, outer):
    free = [name for name in nodes if name not in outer]
    for chosen in itertools.product(range(len(sentence) + 1), repeat=len(free)):
        bound = outer | dict(zip(free, chosen, strict=True))
        alone = [node for name, node in bound.items() if name[-1] != "$"]
        if len(set(alone)) == len(alone) and all(meaning(sentence, bound) for meaning in meanings):
            yield bound


@pytest.mark.parametrize("seed", range(4))
def test_both_matchers_agree_with_a_naive_one(seed):
    chance, total = random.Random(seed), 0
    trees = [random_tree(chance) for _ in range(12)]
    for _ in range(80):
        text, nodes, meanings = random_block(chance, ["X", "Y", "Z$"])
        filters = [
            (chance.random() < 0.5, *random_block(chance, ["X", "Y", "W"]))
            for _ in range(chance.randint(0, 2))
        ]
        request = f"pattern {text}" + "".join(
            f" with{'out' * (not one[0])} {one[1]}" for one in filters
        )
        expected = [
            (number, *(bound[name] for name in nodes))
            for number, tree in enumerate(trees)
            for bound in naive(tree, nodes, meanings, {})
            if all(
                any(True for _ in naive(tree, *one, bound)) == wanted for wanted, _, *one in filters
            )
        ]
        numbers = {id(tree): number for number, tree in enumerate(trees)}
        found = search(request, trees, threads=1)
        assert [(numbers[id(m.sentence)], *(m[n].id for n in nodes)) for m in found] == expected, (
            request
        )
        assert walked(request, trees, len(nodes)) == expected, request
        total += len(expected)
    assert total > 500


def walked(request, trees, width):
    plan, found = plan_of(read_requests(Text(request, ""))[0]), []

    def note(graph, bound):
        found.append((graph.metadata["number"], *(one.position for one in bound[:width])))

    for number, tree in enumerate(trees):
        walker(plan, note)(Graph.of(tree, {"number": number}), [None] * len(plan.names))
    return sorted(found)


@pytest.fixture
def corpus(file):
    return file(CORPUS, "corpus.conllu")


@pytest.mark.parametrize(
    ("request_", "forms"),
    [
        ("pattern { X -[root]-> Y }", ["__0__ gave", "__0__ sold"]),
        ("pattern { X [Number__psor=Plur, Gloss=/1.*/] }", ["us"]),
        ('pattern { X [lemma=re"b\\(e\\|un\\)"] }', ["buns", "was"]),
        ("pattern { X -[1=nsubj]-> Y }", ["gave Ann", "sold Tea"]),
        ("pattern { X -[E:nsubj|E:conj:and]-> Y }", ["gave Ann", "gave baked", "baked Ann"]),
        ("pattern { X [upos=VERB] } global { genre = news; is_projective }", ["sold"]),
        ('pattern { X [upos=AUX]; meta.sent_id <> "b" } % none', []),
        ("global { is_not_tree }", []),
        ("pattern { e: X -[obj]-> Y; Z [upos=PRON]; Z << e }", ["gave tea us"]),
        ("triples", ["Ann gave tea", "Ann baked buns"]),
        ("passives", ["sold"]),
    ],
)
def test_requests(corpus, request_, forms):
    found = search(request_, corpus)
    assert [" ".join(word.form for word in match.nodes.values()) for match in found] == forms


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ("pattern { X [upos=VERB }", ":1:24: expected , or ]"),
        ("pattern { X [];\n X < Y }", ":2:2: Y is not declared"),
        ("pattern { X [lemma=/(/] }", "regular expression '(' is bad"),
        ("pattern { X [upos!=VERB] }", "<> for unequal"),
        ("pattern { X [position=1] }", "does not take Grew's feature position"),
        ("pasives", "Did you mean 'passives'"),
    ],
)
def test_a_mistake_is_shown_at_its_place(corpus, request_, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        search(request_, corpus)


def test_what_the_corpus_never_has_draws_a_warning(corpus, caplog):
    assert not list(search("pattern { X -[dobj|obj]-> Y; Y [Numbr=Sing] }", corpus))
    assert [record.message for record in caplog.records] == [
        "the corpus never has the label dobj. Did you mean obj?",
        "the corpus never has the feature Numbr",
    ]


def test_many_matches_stream_and_an_explosion_is_refused():
    flat = Sentence([Word("a", head=0, deprel="root") for _ in range(39)])
    request = "pattern { A []; B []; C [] }"
    assert sum(1 for _ in search(request, [flat] * 3)) == 3 * 40 * 39 * 38
    with pytest.raises(UsageError, match="tie its nodes together"):
        list(search(request.replace("C []", "C []; D []"), [flat]))


def test_matches_make_a_frame(corpus):
    pytest.importorskip("pandas")
    frame = to_frame(search("pattern { e: V -[obj]-> O }", corpus))
    assert frame[["doc_id", "V.lemma", "O.form", "e.label"]].values.tolist() == [
        ["tale", "give", "tea", "obj"],
        ["tale", "bake", "buns", "obj"],
    ]


def test_the_command_line(corpus, tmp_path):
    request = "pattern { V -[obj]-> O }"
    assert run("search", request, corpus, "--count").stdout == "2\n"
    assert "Ann [gave] us [tea] and baked" in run("search", request, corpus).stdout
    table = run("search", request, corpus, "--by", "meta.genre").stdout.split("\n")
    assert [line.split() for line in table[1:3]] == [
        ["fiction", "2", "285714.29"],
        ["news", "0", "0.00"],
    ]
    for ending in ("conllu", "tsv", "html"):
        run("search", request, corpus, "-o", tmp_path / f"out.{ending}")
    assert list(read(tmp_path / "out.conllu")) == list(read(corpus))[:1]
    assert len((tmp_path / "out.tsv").read_text().splitlines()) == 3
    assert (tmp_path / "out.html").read_text().count('fill="#ffe066"') == 4
    text = "She wrote a poem. It rained."
    assert "write  poem" in re.sub(
        " +",
        "  ",
        run(
            "search", request, "-m", "en-fast", "--by", "V.lemma", "--by", "O.lemma", stdin=text
        ).stdout,
    )
