import itertools

import pytest

from scripts.fuzz import TARGETS, fuzz


@pytest.mark.parametrize("reader", TARGETS)
def test_mutated_input_gives_a_result_or_a_located_error(tmp_path, reader):
    for mutant, fault in itertools.islice(fuzz(reader, 1, tmp_path), 300):
        assert not fault, mutant
