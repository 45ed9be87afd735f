import json

import pytest

from arcloom.convert import DataError, read
from arcloom.parser import check_oracle, verify_sequences
from support import SAMPLE, SYSTEMS


def verify(file, heads, moves, **others):
    record = {"heads": heads, "moves": moves and moves.split()} | others
    return verify_sequences(file(json.dumps(record)))


@pytest.mark.parametrize("system", SYSTEMS)
def test_exported_sequences_pass(tmp_path, system):
    exported = check_oracle(SAMPLE, system, export=tmp_path / "moves")
    report = verify_sequences(tmp_path / "moves", read(SAMPLE))
    assert report.faults == []
    assert (report.reproduced, report.transitions) == (exported.reproduced, exported.transitions)


def test_any_order_that_builds_the_tree_is_right(file):
    report = verify(file, [2, 0, 2], "shift shift shift right-arc left-arc right-arc")
    assert (report.reproduced, report.faults) == (1, [])


@pytest.mark.parametrize(
    ("heads", "moves", "cause"),
    [
        ([2, 0], "shift left-arc", "step 2, 'left-arc', is illegal"),
        ([2, 0], "shift reduce", "step 2, 'reduce', is illegal"),
        ([2, 0], "shift shift right-arc", "step 3, 'right-arc', is wrong"),
        ([2, 0], "shift shift left-arc:obj", "step 3, 'left-arc:obj', is wrong: the label"),
        ([2, 0], "shift shift left-arc", "step 4 is missing"),
        ([2, 3, 0], "shift shift shift left-arc", "step 3, 'shift', is wrong"),
        ([0, 1, 2], "shift shift right-arc", "step 3, 'right-arc', is wrong: it removes word 2"),
        ([2, 0], None, "derivable, but there are no moves"),
    ],
)
def test_the_first_bad_step_is_named(file, heads, moves, cause):
    [fault] = verify(file, heads, moves, labels=["dep"] * len(heads)).faults
    assert cause in str(fault)


def test_a_line_that_is_no_sequence_is_located(file):
    with pytest.raises(DataError, match="input:2: not a sequence"):
        verify_sequences(file('{"heads": [0], "moves": ["shift", "right-arc"]}\n[1, 2]\n'))
