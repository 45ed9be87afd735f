import inspect

import pytest

from arcloom.convert import UsageError, check, extract_grammar, learn_rules, read
from arcloom.parser import Parser, train
from support import SAMPLE

SHARED = {"format": None, "rules": None, "encoding": None, "drop_punct": False}


@pytest.mark.parametrize(
    "function", [read, check, extract_grammar, learn_rules, train, Parser.parse_files]
)
def test_each_function_that_reads_names_the_options(function):
    defaults = {
        name: parameter.default
        for name, parameter in inspect.signature(function).parameters.items()
    }
    assert SHARED.items() <= defaults.items() and "reading" not in defaults


def test_a_wrong_option_is_refused():
    with pytest.raises(
        TypeError, match=r"check\(\) got an unexpected keyword argument 'skip_invalid'"
    ):
        check(SAMPLE, skip_invalid=True)
    with pytest.raises(UsageError, match="encoding must be a string"):
        read(SAMPLE, encoding=8)
