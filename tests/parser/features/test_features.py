import numpy as np

from arcloom.convert import Sentence, Word
from arcloom.parser.features.spelling import spell
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.features.vocabulary import UNKNOWN, Vocabulary
from arcloom.parser.features.word_types import new_type_table


def names(line):
    spelling = spell(line.encode())
    return [spelling.name(row) for row in range(len(spelling.features))]


def test_a_form_is_known_by_its_affixes_and_its_shape():
    assert set(names("B-52s\t_\t_\t_\t_\n")) == {
        *("wb-00s", "vb-00s", "ss", "s0s", "s00s", "s-00s", "pb-", "pb-0"),
        *("ib", "y", "c", "d"),
    }


def test_columns_that_repeat_others_add_nothing():
    tags = [name for name in names("a\ta\tX\tX\tA=1|B=2\n") if name[0] in "twfF"]
    assert tags == ["wa", "tX", "FA=1|B=2", "fA=1", "fB=2"]


def test_a_vocabulary_numbers_what_it_knows():
    spelling = spell(b"ox\t_\t_\t_\t_\n")
    numbers = Vocabulary(["sx", "wcat", "wox"]).numbers(spelling)
    known = {spelling.name(row): number for row, number in enumerate(numbers) if number != UNKNOWN}
    assert known == {"sx": 0, "wox": 2}


def test_words_that_agree_in_every_column_share_a_type():
    tokens = tokens_of([Sentence([Word("a"), Word("a", upos="X")]), Sentence([Word("a")])])
    assert (tokens.type_of.tolist(), tokens.starts.tolist()) == ([0, 1, 0], [0, 2, 3])


def test_a_table_keeps_the_numbers_of_earlier_types():
    table, numbers = new_type_table(9, 99), np.empty(3, np.int32)
    assert table.number(b"one\ntwo\none\n", 0, numbers) == 2
    assert table.number(b"two\nthree and more\none\n", 2, numbers) == 3
    assert numbers.tolist() == [1, 2, 0] and table.lines(1, 3) == b"two\nthree and more\n"
