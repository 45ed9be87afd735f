"""Rewriting by rules, and enhanced graphs."""

import re

import pytest

from arcloom.convert import DataError, UsageError, read, write
from arcloom.parser import enhance, evaluate, rewrite
from support import SAMPLE, arcs, assert_valid, bundled, data, forms, rows, run

OLD = rows("""
    # sent_id = 1
    # text = Voy al río
    1 Voy ir VERB _ Person=1 0 root 0:root _
    2-3 al _ _ _ _ _ _ _ _
    2 a a ADP _ _ 1 prep 1:prep _
    3 el el DET _ _ 4 det 4:det _
    4 río río NOUN _ _ 2 pobj 2:pobj Note=x
""")


def rule(pattern, commands, name="r"):
    return f"rule {name} {{ pattern {{ {pattern} }} commands {{ {commands} }} }}\n"


@pytest.fixture
def rewritten(file):
    return lambda rules, **options: next(rewrite(rules, file(OLD), **options))


def test_edges_are_moved_and_relabelled_and_deps_follows(rewritten):
    commands = (
        "del_edge e; del_edge f; add_edge V -[obl]-> N; add_edge N -[case]-> P; shift P ==> N"
    )
    counts = {}
    found = rewritten(rule("e: V -[prep]-> P; f: P -[pobj]-> N", commands), counts=counts)
    assert arcs(found) == [(0, "root"), (4, "case"), (4, "det"), (1, "obl")]
    assert [word.deps for word in found] == ["0:root", "4:case", "4:det", "1:obl"]
    assert counts == {"r": 1}


def test_features_go_to_their_columns(rewritten):
    commands = (
        'N.Number = Sing; N.Gender = Masc; N.Stem = N.lemma[:-1] + "-"; del_feat N.Note; e.2 = x'
    )
    word = rewritten(rule("e: P -> N; N [Note]", commands))[3]
    assert (word.feats, word.misc, word.deprel) == ("Gender=Masc|Number=Sing", "Stem=rí-", "pobj:x")


def test_words_are_added_and_deleted_with_all_that_counts_them(rewritten):
    adding = "add_node S :< V; S.form = Yo; add_edge V -[nsubj]-> S; del_feat V.Person"
    found = rewritten(rule("V [Person=1]", adding))
    assert found.text == "Yo Voy al río" and found.multiword_tokens()[0][:2] == (3, 4)
    assert found.heads == [2, 0, 2, 5, 3] and found[4].deps == "3:pobj"
    found = rewritten(rule("D [upos=DET]", "del_node D"))
    assert forms(found) == ["Voy", "a", "río"] and not found.extras


@pytest.mark.parametrize(
    ("strategy", "lemmas"),
    [
        ("p.one", "1 a el río"),
        ("Onf(p)", "1 1 1 1"),
        ("Iter(p)", "1 1 1 1"),
        ("Seq(p, p.one, Try(never))", "1 1 el río"),
        ("Seq(p, never)", "ir a el río"),
        ("Alt(Seq(Onf(p), never), p)", "1 a el río"),
        ("If(never, p, Empty)", "ir a el río"),
        ("Seq(p, noun)", "ir a el 2"),
        ("Seq(Pick(p), noun)", "ir a el río"),
    ],
)
def test_strategies(rewritten, strategy, lemmas):
    rules = "package p {" + rule("X [lemma<>1]", "X.lemma = 1", "one") + "}"
    rules += rule("X [upos=X]", "del_node X", "never") + rule(
        "X [lemma=1, upos=NOUN]", "X.lemma = 2", "noun"
    )
    assert " ".join(word.lemma for word in rewritten(rules, strategy=strategy)) == lemmas


@pytest.mark.parametrize(
    ("pattern", "commands", "message"),
    [
        ("X [upos=DET]", "X.upos = DET", "the rule r loops"),
        ("X [upos=DET]", 'X.lemma = X.lemma + "x"', "the rule r loops"),
        ("e: X -[det]-> Y", "del_edge e", "the rule r leaves no tree: word 3, 'el', has no head"),
        ("X [upos=DET]; V [upos=VERB]", "add_edge V -[x]-> X", "has 2 heads"),
        ("e: V -[prep]-> P; P -> N", "del_edge e; add_edge N -[x]-> P", "lies on a cycle"),
        ("X [upos=DET]", "X.upos = X.Case", "X has no Case"),
    ],
)
def test_a_bad_result_names_the_rule_and_the_sentence(rewritten, pattern, commands, message):
    with pytest.raises(DataError, match=rf":1: .*{re.escape(message)}.*\(sentence 1\)"):
        rewritten(rule(pattern, commands))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (rule("X []", "del_node Y"), "Y is not a node"),
        (rule("X []", "unorder X"), "does not take Grew's command unorder"),
        (
            rule("X []", "del_node X") + "strat main { Onf(s) }",
            "unknown rule, package or strategy 's'",
        ),
        (rule("X []", "del_node X") + "strat main { Try(main) }", "leads back to itself"),
    ],
)
def test_a_mistake_in_the_rules(rewritten, rules, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        rewritten(rules)


def test_untouched_sentences_keep_their_bytes(file):
    rules, text = file(rule("e: X -[pobj]-> Y", "e.label = obl"), "rules.grs"), SAMPLE.read_text()
    result = run("rewrite", rules, stdin=text + OLD + text)
    assert result.stdout == text + OLD.replace("pobj", "obl") + text
    assert "1  r\n" in result.stderr
    shown = run("rewrite", rules, "--diff", stdin=OLD).stdout.split("\n")
    assert [line[:3] for line in shown[2:4]] == ["- 4", "+ 4"] and "obl" in shown[3]


def test_the_four_enhancements():
    text = "The man who called wants to sit in the park and read."
    (sentence,) = enhance(bundled("en").parse_text(text), language="en")
    deps = {word.form: set(word.deps.split("|")) for word in sentence}
    assert deps["man"] == {"4:nsubj", "5:nsubj", "7:nsubj:xsubj", "12:nsubj:xsubj"}
    assert (deps["who"], deps["park"]) == ({"2:ref"}, {"7:obl:in"})
    assert deps["read"] == {"5:xcomp", "7:conj:and"}


@pytest.mark.parametrize(
    ("name", "text", "label"),
    [
        ("de", "Der Hund, der bellt, schläft in dem Garten.", "obl:in:dat"),
        ("fr", "Il dort dans le jardin.", ":dans"),
    ],
)
def test_parse_gives_valid_graphs(name, text, label, tmp_path):
    run("parse", "-m", name, "--text", text, "--enhanced", "-o", tmp_path / "out.conllu")
    assert label in (tmp_path / "out.conllu").read_text()
    assert_valid(tmp_path / "out.conllu")


def test_scores_on_a_treebank_equal_those_of_udeval(tmp_path):
    from udtools import udeval

    gold, found = tmp_path / "gold.conllu", tmp_path / "found.conllu"
    write(list(read(data("ud/en_ewt-ud-dev.conllu")))[:400], gold)
    write(enhance(gold), found)
    metrics = evaluate(gold, found).metrics
    theirs = udeval.evaluate(*(udeval.load_conllu_file(str(one)) for one in (gold, found)))
    assert all(metrics[name] == pytest.approx(100 * theirs[name].f1) for name in ("ELAS", "EULAS"))
    assert metrics["ELAS"] > 98.5
    assert_valid(found)


def test_sentences_may_have_a_comment_that_declares_columns(file):
    sentence = next(iter(read(file(OLD))))
    sentence.comments.insert(
        0, "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"
    )
    found = next(rewrite(rule("W [upos=DET]", "W.upos = X"), [sentence]))
    assert found[2].upos == "X" and found.comments == sentence.comments
