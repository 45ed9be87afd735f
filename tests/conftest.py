import importlib.util

import pytest
from hypothesis import HealthCheck, settings

from arcloom.convert import read
from support import TINY, TREEBANK

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
HAS_TORCH = importlib.util.find_spec("torch") is not None
collect_ignore = [] if HAS_TORCH else ["parser/training", "parser/network/test_scorer.py"]


def pytest_addoption(parser):
    parser.addoption(
        "--train-with",
        action="append",
        metavar="KEY=VALUE",
        help="another default for all training in the tests, such as seed=2 or precision=float32",
    )


def pytest_configure(config):
    if assignments := config.getoption("--train-with"):
        from arcloom.parser.model.config import parse_assignments
        from arcloom.parser.training import trainer

        defaults, settle = parse_assignments(assignments), trainer.settle
        trainer.settle = lambda name, changes: settle(name, defaults | changes)


def pytest_runtest_setup(item):
    if not HAS_TORCH and (item.get_closest_marker("torch") or is_trained(item)):
        pytest.skip("torch is not installed")


def is_trained(item):
    """Whether a test takes the fixture `model`, and not a parameter of that name."""
    parameters = item.callspec.params if hasattr(item, "callspec") else ()
    return "model" in item.fixturenames and "model" not in parameters


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def make(content, name="input"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return make


@pytest.fixture(scope="session")
def treebank():
    return list(read(TREEBANK, rules="ptb"))


@pytest.fixture(scope="session")
def model(treebank, tmp_path_factory):
    """The file of a small trained model."""
    from arcloom.parser import train

    path = tmp_path_factory.mktemp("model") / "small.safetensors"
    train(treebank, path, config="fast", settings=TINY | {"epochs": 10}, threads=1)
    return path
