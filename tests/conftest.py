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
