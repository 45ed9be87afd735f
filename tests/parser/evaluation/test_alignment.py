"""Scores of differing tokens and sentences, against UD's own scorer."""

import io
import json
import random

import pytest
from udtools import udeval

from arcloom.convert import DataError, Sentence, Word, read, write
from arcloom.parser import Parser, evaluate
from support import SAMPLE, data, run, tree


def assert_equals_udeval(gold, system):
    texts = (io.StringIO(path.read_text("utf-8")) for path in (gold, system))
    theirs = udeval.evaluate(*(udeval.load_conllu(text, "file", {}) for text in texts))
    ours = evaluate(gold, system).metrics
    assert len(ours) == 13
    assert ours == pytest.approx({name: 100 * theirs[name].f1 for name in ours}, abs=1e-9)


def analysis(text, chance):
    """Random sentences, tokens, multiword tokens, tags and trees over the same characters."""
    while text:
        words, extras = [], []
        for _ in range(chance.randint(1, 5)):
            size = chance.choice([1, 2, 2, 2])
            token, text = text[:size], text[size:]
            parts = [token] * bool(token)
            if token and chance.random() < 0.2:
                parts = [chance.choice([token, "a", "B"]) for _ in range(2)]
                extras.append(
                    (len(words), f"{len(words) + 1}-{len(words) + 2}\t{token}" + "\t_" * 8)
                )
            for form in parts:
                columns = ("x_", ["NOUN", "X"], "ab", ["_", "Case=Nom", "Case=Nom|Odd=Yes"])
                head = chance.randint(max(1, len(words) - 1), len(words)) if words else 0
                label = chance.choice(["obj", "obj:x", "det", "punct"]) if head else "root"
                words.append(Word(form, *map(chance.choice, columns), head, label))
        yield Sentence(words, [], extras)


@pytest.mark.parametrize("seed", range(20))
def test_every_metric_equals_udevals(tmp_path, seed):
    chance = random.Random(seed)
    text = "".join(chance.choices("ab", k=300))
    for name in ("gold", "system"):
        write(analysis(text, chance), tmp_path / name)
    assert_equals_udeval(tmp_path / "gold", tmp_path / "system")


def test_a_real_parse_of_plain_text_scores_as_with_udeval(tmp_path):
    gold = data("ud/en_ewt-ud-dev.conllu")
    text = " ".join(sentence.text for sentence in read(gold))
    write(Parser.load("en-fast").parse_text(text), tmp_path / "system")
    assert_equals_udeval(gold, tmp_path / "system")


def test_another_text_is_refused():
    with pytest.raises(DataError):
        evaluate([tree([0, 1])], [Sentence([Word("other", head=0)])])


@pytest.mark.parametrize("given", ["text", "tokens", "tagged"])
def test_a_model_is_scored_in_one_step(given):
    scores = json.loads(run("eval", SAMPLE, "-m", "en-fast", "--input", given, "--json").stdout)
    assert scores == evaluate(SAMPLE, Parser.load("en-fast"), input=given).to_dict()
    assert 50 < scores["las"] <= 100
