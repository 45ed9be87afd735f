"""Parsing around given arcs, and within the rules of Universal Dependencies."""

import functools
import io
import random

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert import DataError, Sentence, Word, check, read
from arcloom.convert.trees.ud_guidelines import RULES, breaches
from arcloom.parser import Parser
from arcloom.parser.models.file import Model
from arcloom.parser.oracles import given_arcs_proof
from arcloom.parser.transitions.systems import SYSTEMS
from scripts.benchmarks.ud import validator_errors
from support import SAMPLE, arcs, bundled, head_lists, is_tree, rows, run, tree
from untrained import random_model

KINDS = [{"system": name} for name in SYSTEMS] + [{"projectivize": "pseudo"}]


@functools.cache
def random_parser(kind, keeps=()):
    model = random_model(**KINDS[kind])
    return Parser(
        Model(msgspec.structs.replace(model.description, keeps=list(keeps)), model.weights)
    )


@pytest.mark.parametrize("kind", range(len(KINDS)))
@given(heads=head_lists(25), seed=st.integers(0, 99), beam=st.sampled_from([1, 4]))
def test_every_given_head_and_relation_is_kept_in_a_tree(kind, heads, seed, beam):
    chance, share = random.Random(seed), seed / 99
    sentence = tree(heads, [chance.choice(["nsubj", "obj", "new"]) if h else "root" for h in heads])
    for word in sentence:
        word.head = word.head if chance.random() < share else None
        word.deprel = word.deprel if chance.random() < share else "_"
    parser = random_parser(kind, RULES * (seed % 2))
    parsed = parser.parse(sentence, beam=beam, confidence=seed % 3 == 0, keep_arcs=True)
    assert is_tree(parsed.heads)
    for word, found in zip(sentence, parsed, strict=True):
        assert word.head in (None, found.head) and word.deprel in ("_", found.deprel)
        assert (found.deprel == "root") == (found.head == 0)


def test_without_given_arcs_the_parse_is_the_usual_one():
    words = "I saw the man with the telescope".split()
    assert bundled("en").parse(words, keep_arcs=True) == bundled("en").parse(words)


def test_the_rest_is_parsed_around_a_corrected_arc(file):
    sentence = Sentence([Word(form) for form in "I saw the man with the telescope".split()])
    for head, label in ((4, "nmod"), (2, "obl")):
        sentence[6].head = head
        path = file(f"{sentence}\n")
        output = run("parse", path, "--keep-arcs", "--confidence").stdout
        assert arcs(next(read(io.StringIO(output))))[4:] == [(7, "case"), (7, "det"), (head, label)]


@pytest.mark.parametrize(
    ("heads", "labels", "cause"),
    [
        ([2, 1, None], None, "cycle: 1 -> 2 -> 1"),
        ([0, None, 0], None, "1 w1, 3 w3 are all roots"),
        ([None, 1], ["nsubj", "_"], "1 w1 must be the root"),
    ],
)
def test_arcs_that_no_tree_can_hold_are_named(file, heads, labels, cause):
    sentence = tree(heads, labels or ["_"] * len(heads))
    with pytest.raises(DataError, match=cause):
        bundled("en-fast").parse(sentence, keep_arcs=True)
    path = file(f"{sentence}\n{tree([0, 1])}\n")
    assert f"{path}:1: " in run("parse", path, "--keep-arcs", status=1).stderr
    assert run("parse", path, "--keep-arcs", "--skip-invalid").stdout.count("root") == 1


def test_the_proof_notices_a_mask_that_bars_nothing(monkeypatch):
    assert list(given_arcs_proof.keeping_failures(SYSTEMS["arc-standard"], 4)) == []
    monkeypatch.setattr(
        given_arcs_proof.Machine, "keeping_moves", lambda self, _: self.legal_moves()
    )
    assert list(given_arcs_proof.keeping_failures(SYSTEMS["arc-standard"], 3))


def _salad(count):
    words, chance = [word.form for sentence in read(SAMPLE) for word in sentence], random.Random(1)
    return [chance.choices(words, k=chance.randint(3, 20)) for _ in range(count)]


@pytest.mark.parametrize("name", ["en-fast", "en", "de"])
@pytest.mark.parametrize("beam", [1, 4])
def test_a_bundled_model_keeps_the_rules_even_in_a_word_salad(name, beam):
    model = bundled(name)._engine.model
    free = Parser(Model(msgspec.structs.replace(model.description, keeps=[]), model.weights))
    without, with_rules = (
        sum(any(breaches(sentence)) for sentence in parser.parse_all(_salad(300), beam=beam))
        for parser in (free, bundled(name))
    )
    assert without > 20 and with_rules <= without / 10


def test_a_users_tags_are_only_evidence():
    pairs = [("The", "NOUN"), ("cat", "NOUN"), ("sleeps", "VERB")]
    assert arcs(bundled("en").parse(pairs))[0] == (2, "det")


def test_check_finds_what_the_validator_finds(file):
    chance, sentences = random.Random(2), list(bundled("en-fast").parse_all(_salad(150)))
    labels = "nsubj obj obl det case mark aux cop cc conj advmod nummod fixed punct flat".split()
    for number, sentence in enumerate(sentences):
        sentence.comments = [f"# sent_id = s{number}", f"# text = {sentence.text}"]
        word = chance.choice([word for word in sentence if word.head])
        word.deprel = chance.choice(labels)
        if word not in sentence.subtree(sentence[0]) and number % 3 == 0:
            word.head = word.head if sentence[0] in sentence.subtree(word) else 1
    theirs = {
        (line.split()[3].rstrip("]:"), line.split("]")[1].split()[-1])
        for line in validator_errors(sentences, "ud")
        if "[L3 " in line
    }
    ours = {(sentence.id, breach.rule) for sentence in sentences for breach in breaches(sentence)}
    assert len(theirs) > 80 and ours == theirs


def test_check_names_the_line_of_a_breach(file):
    path = file(
        rows(
            """# sent_id = a
            1 Cats _ NOUN _ _ 3 nsubj _ _
            2 dogs _ NOUN _ _ 3 nsubj _ _
            3 sleep _ VERB _ _ 0 root _ _"""
        )
    )
    assert check(path).errors == []
    assert [error.line for error in check(path, ud=True).errors] == [3]
    assert f"{path}:3: word 2 dogs is nsubj" in run("check", "--ud", path, status=1).stdout
