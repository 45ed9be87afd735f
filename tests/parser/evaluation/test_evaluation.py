import pytest
from udtools import udeval

from arcloom.convert import DataError, read
from arcloom.parser import Parser, evaluate
from support import SAMPLE, data

TEXT = SAMPLE.read_text("utf-8")


def test_each_score_counts_what_it_should(file):
    parsed = (
        TEXT.replace("4\tpunct", "5\tpunct")
        .replace("4\tobj", "4\tobl")
        .replace("3\tobl:unmarked", "3\tobl")
    )
    scores = evaluate(SAMPLE, file(parsed)).to_dict()
    counts = [round(scores[name] * 19 / 100, 6) for name in ("uas", "las", "las_full")]
    assert (counts, round(scores["exact_match"])) == ([18, 17, 16], 67)
    assert list(scores["relations"]["obj"].values())[:5] == [2, 1, 1, 100, 50]
    plain = evaluate(SAMPLE, file(parsed), punctuation=False)
    assert (plain.words, plain.uas, scores["no_punct"]["uas"]) == (18, 100, 100)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace("\tmice", "\trats"), r"input:12: .*sample.conllu:12: word 3 is 'rats'"),
        (TEXT[: TEXT.index("# sent_id = s3")], r"sample.conllu:23: the system data ends after 2"),
    ],
)
def test_files_that_do_not_align_say_where(file, text, message):
    with pytest.raises(DataError, match=message):
        evaluate(SAMPLE, file(text))


@pytest.mark.parametrize("real", [False, True])
def test_scores_equal_those_of_udeval(model, tmp_path, real):
    gold = data("ud/en_ewt-ud-dev.conllu") if real else SAMPLE
    Parser.load(model).parse_files(gold, tmp_path / "out")
    theirs = udeval.evaluate(*(udeval.load_conllu_file(str(p)) for p in (gold, tmp_path / "out")))
    ours = evaluate(read(gold), tmp_path / "out")
    assert 0 < ours.las < ours.uas < 100
    assert (ours.uas, ours.las) == pytest.approx((100 * theirs["UAS"].f1, 100 * theirs["LAS"].f1))
