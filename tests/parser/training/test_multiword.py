import pytest

from arcloom.parser.tagger.columns import cells_of
from arcloom.parser.tokenizer.multiword import Expander
from arcloom.parser.training.components.tokenizer.corpus import Line, Piece
from arcloom.parser.training.components.tokenizer.multiword import learn_multiword


@pytest.mark.parametrize(
    ("whole", "split", "may_split"), [(20, 1, False), (20, 2, True), (5, 1, True), (200, 2, False)]
)
def test_a_slip_of_the_pen_makes_no_multiword_token(whole, split, may_split):
    pieces = [Piece("cats", True)] * whole + [Piece("cats", True, words=("cat", "s"))] * split
    found = Expander(*learn_multiword([Line(pieces, True)])).expansions(
        cells_of(b"cats\t_\t_\t_\t_\n")
    )
    assert (found.starts[1] > 0) == may_split
