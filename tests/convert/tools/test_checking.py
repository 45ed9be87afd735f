from arcloom.convert import check
from support import SAMPLE, rows


def test_sizes_inventories_crossings_and_overlap():
    report = check(SAMPLE, SAMPLE).to_dict()
    assert (report["sentences"], report["words"], report["overlap"]) == (3, 19, 3)
    assert (report["upos"]["VERB"], report["labels"]["nsubj"]) == (3, 3)
    assert round(report["non_projective_share"]) == 33
    assert report["warnings"] == ["3 dev sentences are also in the training data"]


def test_every_problem_is_listed_in_one_pass(file, tmp_path):
    file(rows("a DT 1 x\n\nb NN 0 y\nc NN 1 y\n\nd NN 7 z\n\ne NN 0 y\nf NN _ y"), "data/one")
    file("<Sentences>\n<Sentence>", "data/two")
    report = check(tmp_path / "data")
    assert [(e.path[-3:], e.line) for e in report.errors] == [
        ("one", 1), ("one", 6), ("two", 2),
    ]  # fmt: skip
    assert report.data.sentences == 2  # A head that is left open is no fault.


def test_data_that_looks_wrong_is_doubted(file):
    warnings = check(file("".join(f"w\tT{n}\t0\troot\n\n" for n in range(50_000)))).warnings
    assert [warning.partition(":")[0] for warning in warnings] == [
        "every sentence has one word",
        "50,000 distinct tags",
    ]
