from arcloom.parser.training.voting import vote
from support import arcs, tree


def parse(heads, labels, confidence):
    sentence = tree(heads, list(labels))
    for word, share in zip(sentence, confidence, strict=True):
        word.misc = f"Confidence={share}"
    return sentence


def test_each_word_gets_the_arc_with_the_most_confidence():
    first, second = parse([2, 0, 2], "arb", [0.9, 1, 0.3]), parse([3, 0, 2], "arc", [0.4, 1, 0.8])
    assert arcs(vote([first, second])) == [(2, "a"), (0, "r"), (2, "c")]


def test_arcs_that_make_no_tree_give_way_to_the_best_whole_parse():
    first, second = parse([2, 0], "ar", [0.9, 0.1]), parse([0, 1], "rb", [0.3, 0.8])
    assert arcs(vote([first, second])) == arcs(second)
