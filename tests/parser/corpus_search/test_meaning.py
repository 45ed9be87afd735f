"""Requests and rules mean what they mean in Grew."""

import pytest

from arcloom.convert import UsageError
from arcloom.parser import frequencies, rewrite, search
from support import arcs, rows

CORPUS = rows("""
    # sent_id = a
    1 Ann Ann PROPN _ _ 2 nsubj 2:nsubj Case=Loc|Duration=250
    2 drinks drink VERB _ _ 0 root 0:root Duration=90
    3 cafe\u0301 cafe\u0301 NOUN _ Case=Loc 2 obj 2:obj _
    4-5 zum _ _ _ _ _ _ _ _
    4 zu zu ADP _ AdpType=Prep|Case=Dat 6 case 6:case _
    5 dem der DET _ ExtPos=PRON 6 mod@x/m 6:det _
    6 Dr. Dr. NOUN _ _ 2 obl 2:obl wordform=Doctor
""") + rows("""
    # sent_id = b
    1 Tea tea NOUN _ _ 4 obj _ _
    2 hot hot ADJ _ _ 3 amod _ _
    3 he he PRON _ _ 4 nsubj _ _
    4 drinks drink VERB _ _ 0 root _ _
    5 cold cold ADJ _ _ 3 amod _ _
""")


@pytest.fixture
def corpus(file):
    return file(CORPUS)


@pytest.mark.parametrize(
    ("request_", "count"),
    [
        ("pattern { X -[E:nsubj]-> Y }", 1),
        ("pattern { X -[nsubj|E:nsubj]-> Y }", 2),
        ("pattern { X [Case=Loc] }", 1),
        ("pattern { X [__MISC__Case] }", 1),
        (r'pattern { X [form=re".*\\."] }', 1),
        ("pattern { X [form=/[[:upper:]].*/] }", 3),
        ('pattern { X [form="café"] }', 1),
        ("pattern { X -[obj]-> Y; X -> Z$; Y.__id__ <> Z$.__id__ }", 3),
        ("pattern { X -[1=mod, deep=x, type=m]-> Y }", 1),
        ("pattern { X -[obj]-> Y; global.is_projective }", 1),
        ("pattern { e: X -[obj]-> Y; f: X -> Z; e.1 <> f.1 }", 3),
        ("pattern { e: X -[obj]-> Y; e.length > 1 }", 1),
        ("pattern { X [textform=zum] }", 1),
        ("pattern { X [wordform=Doctor] }", 1),
        ("pattern { X [Duration >= 100] }", 1),
    ],
)
def test_counts(corpus, request_, count):
    assert len(list(search(request_, corpus))) == count


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("V#S#O", {"S << V << O", "O << S << V"}),
        ("e.length", {1, 3}),
        ("e.delta", {1, -3}),
        ("O.Case/upos", {"Loc", "NOUN"}),
        ("S<->V", {"-nsubj"}),
        ("S.Duration[gap=100]", {"[200, 300[", "_"}),
        ("global.is_projective", {"Yes", "No"}),
        ("{ V -[obl]-> N }", {"Yes", "No"}),
    ],
)
def test_clustering_keys(corpus, key, values):
    request = "pattern { V -[nsubj]-> S; e: V -[obj]-> O }"
    assert {row[key] for row in frequencies(request, corpus, key)} == values


def test_a_frequency_list_is_of_words(corpus):
    assert sum(row["count"] for row in frequencies("pattern { X [] }", corpus, "X.form")) == 11


def once(pattern, commands, corpus, after=""):
    rules = f"rule r {{ pattern {{ {pattern} }} commands {{ {commands} }} }}\n{after}\n"
    return next(rewrite(rules + "strat main { Try(r) }", corpus))


def test_a_feature_goes_to_the_column_that_grew_gives_it(corpus):
    word = once("X [form=Ann]", "X.Case = Nom; X.AdpType = Post; X.__MISC__Gender = Fem", corpus)[0]
    assert word.feats == "AdpType=Post|Case=Nom"
    assert set(word.misc.split("|")) == {"Case=Loc", "Duration=250", "Gender=Fem"}


def test_shift_leaves_the_edges_to_new_nodes(corpus):
    commands = "add_node D :< N; D.form = the; add_edge N -[det]-> D; shift_out N ==> V"
    assert arcs(once("V -[obj]-> N", commands, corpus))[2] == (4, "det")


def test_features_are_appended(corpus):
    word = once("X [form=zu]; Y [Case=Loc]", 'append_feats "+" X ==> Y', corpus)[2]
    assert word.features == {"AdpType": "Prep", "Case": "Loc+Dat"}


def test_an_edge_takes_any_feature(corpus):
    commands = "e.seen = yes; O.Note = e.seen; del_feat e.seen"
    word = once("e: V -[obj]-> O", commands, corpus)[2]
    assert (word.deprel, word.misc) == ("obj", "Note=yes")


def test_a_lexicon_chooses_matches_and_gives_values(corpus, file):
    table = "noun\tGender\n% a comment\nBob\tMasc\nAnn\tFem\n"
    parts = "N [lemma=names.noun]", "N.Gender = names.Gender"
    assert once(*parts, corpus, f"#BEGIN names\n{table}#END")[0].feats == "Gender=Fem"
    file(table, "names.lex")
    rules = """rule r (names from "names.lex") {{
        pattern {{ {} }} without {{ N [Gender] }} commands {{ {} }} }}"""
    first, second = rewrite(file(rules.format(*parts), "rules.grs"), corpus)
    assert [word.form for word in [*first, *second] if "Gender" in word.feats] == ["Ann"]
    file(table + "Eve\n", "names.lex")
    with pytest.raises(UsageError, match=r"names.lex:5.*2 cells"):
        list(rewrite(corpus.with_name("rules.grs"), corpus))
