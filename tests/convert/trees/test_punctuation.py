from arcloom.convert import read
from support import FIXTURES, arcs, forms, rows


def test_dropping_punctuation_renumbers_everything(file):
    text = rows("""
        1 - - PUNCT _ _ 0 root 0:root _
        2-3 don't _ _ _ _ _ _ _ _
        2 do do AUX _ _ 1 aux 1:aux _
        3 n't not PART _ _ 2 advmod 2:advmod _
        4 ! ! PUNCT _ _ 2 punct 2:punct _
    """)
    [sentence] = read(file(text), drop_punct=True)
    assert arcs(sentence) == [(0, "root"), (1, "advmod")]
    assert (sentence.extras[0][1][:3], sentence.words[1].deps) == ("1-2", "1:advmod")


def test_punctuation_is_dropped_from_any_source():
    samples = {"sample.mrg": "ptb", "sample.tbf": "cast3lb", "sample.tgt": None, "sample.txt": None}
    for name, rules in samples.items():
        kept, dropped = (next(read(FIXTURES / name, rules=rules, drop_punct=d)) for d in (0, 1))
        assert forms(dropped) == [form for form in forms(kept) if form not in ",."] != forms(kept)
