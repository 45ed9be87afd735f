import csv
import json
import random

import pytest

from arcloom.convert import write
from arcloom.parser import compare, evaluate
from support import SAMPLE, run, tree

GOLD = [tree([0, 1, 1, 1], ["root", "obj", "obl", "punct"]) for _ in range(300)]


def spoilt(share, seed):
    chance, copies = random.Random(seed), [sentence.copy() for sentence in GOLD]
    for sentence in copies:
        sentence[2].deprel = "nmod" if chance.random() < share else "obl"
    return copies


def test_an_interval_is_that_of_the_binomial_distribution():
    [row] = compare(GOLD, [system := spoilt(0.5, 1)]).to_dict()["systems"]
    half = 1.96 * 25 * (0.25 / len(GOLD)) ** 0.5
    assert row["las"] == evaluate(GOLD, system).las
    assert row["las_interval"] == pytest.approx([row["las"] - half, row["las"] + half], abs=0.15)


def test_the_test_is_paired_and_seeded():
    systems = {"a": spoilt(0.5, 1), "same": spoilt(0.5, 1), "better": spoilt(0.45, 1)}
    result = compare(GOLD, systems).to_dict()
    same, better, _ = result["differences"]
    assert same["las_p"] == 1 and better["las_p"] < 0.01 and better["uas_p"] == 1
    assert result["systems"][0]["las_interval"][1] > result["systems"][2]["las_interval"][0]
    assert [row["relation"] for row in result["relations"]] == ["obl"]
    assert compare(GOLD, systems).to_dict() == result != compare(GOLD, systems, seed=2).to_dict()


def test_equally_good_systems_seldom_differ():
    systems = [spoilt(0.3, seed) for seed in range(12)]
    tests = [row["las_p"] for row in compare(GOLD, systems, samples=500).to_dict()["differences"]]
    assert sum(p < 0.05 for p in tests) < 0.2 * len(tests)


def test_tables_come_in_each_style(tmp_path):
    paths = [tmp_path / name for name in ("gold", "a_1", "b|2")]
    for path, sentences in zip(paths, (GOLD, spoilt(1, 1), GOLD), strict=True):
        write(sentences, path)
    text = {
        style: run("eval", *paths, "--to", style).stdout for style in ("csv", "markdown", "latex")
    }
    rows = list(csv.reader(text["csv"].splitlines()))
    assert [row[6] for row in rows[:3]] == ["LAS", "75.00", "100.00"]
    assert "b\\|2 | 100.00 |" in text["markdown"]
    assert "a\\_1 & 100.00" in text["latex"] and text["latex"].count("\\end{tabular}") == 3


def test_models_and_files_are_compared_from_plain_text():
    call = ("eval", SAMPLE, SAMPLE, "en-fast", "-m", "en", "--input", "text", "--json")
    systems = json.loads(run(*call).stdout)["systems"]
    assert [row["name"] for row in systems] == [str(SAMPLE), "en-fast", "en"]
    assert systems[0]["las"] == 100 > systems[1]["las_interval"][0]
