"""Vertical files as corpus projects publish them."""

import pytest

from arcloom.convert import read
from arcloom.parser import frequencies
from support import arcs


def vertical(*lines):
    return "".join(
        (x if x[0] == "<" else x.replace(" ", "\t").replace("~", " ")) + "\n" for x in lines
    )


PARLAMINT = vertical(
    '<s id="s{0}">',
    "Old Old old ADJ Degree=Pos tok1 amod cat NOUN Number=Plur~Case=Nom tok2",
    "cats cats cat NOUN Number=Plur~Case=Nom tok2 nsubj nap VERB Tense=Pres tok3",
    "nap nap nap VERB Tense=Pres tok3 root - - - -",
    "</s>",
)
KORP = vertical(
    '<sentence id="s{0}">',
    "Old 1 old ADJ Degree=Pos 2 amod",
    "cats 2 cat NOUN Case=Nom|Number=Plur 3 nsubj",
    "nap 3 nap VERB Tense=Pres 0 root",
    "</sentence>",
)
NAMES = "<!-- #vrt positional-attributes: word ref lemma pos msd dephead deprel -->\n"


@pytest.mark.parametrize("count", [2, 300])
@pytest.mark.parametrize(
    ("start", "unit", "sentence"), [("", "speech", PARLAMINT), (NAMES, "text", KORP)]
)
def test_trees_lemmas_features_and_structures_are_kept(file, start, unit, sentence, count):
    body = "".join(map(sentence.format, range(count)))
    path = file(f'{start}<{unit} id="u1" party="Green">\n{body}</{unit}>\n', "a.vert")
    *_, last = read(path)
    assert arcs(last) == [(2, "amod"), (3, "nsubj"), (0, "root")]
    assert (last[1].lemma, last[1].upos, last[1].xpos) == ("cat", "NOUN", "_")
    assert last[1].features == {"Case": "Nom", "Number": "Plur"}
    [row] = frequencies("pattern { V -[nsubj]-> S }", path, "meta.party")
    assert (row["meta.party"], row["count"]) == ("Green", count)


def test_sketch_engines_lemmas_lose_their_part_of_speech(file):
    lines = "<s>", "Old JJ old-j", "dogs NNS dog-n", "co-exist VVP co-exist-v", "</s>"
    assert [w.lemma for w in next(read(file(vertical(*lines), "a.vert")))] == [
        "old",
        "dog",
        "co-exist",
    ]
