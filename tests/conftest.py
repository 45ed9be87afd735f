import importlib.util
import os
import shutil
import signal
import threading

import pytest
from hypothesis import HealthCheck, settings

from arcloom.convert import read
from support import TINY, TREEBANK, serving
from tiny_encoders import ARCHITECTURES, REAL, build, real
from toy_english import trees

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
    # A shell's background job ignores Ctrl-C, and so would the processes that the tests interrupt.
    # So it is with a hang-up under nohup.
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.default_int_handler)
    # The tiny encoders' prepared weights would pile up in the user's own cache.
    os.environ.setdefault("ARCLOOM_CACHE", str(config.cache.mkdir("arcloom")))
    if assignments := config.getoption("--train-with"):
        from arcloom.parser.models.config import parse_assignments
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


@pytest.fixture(scope="session", params=[*ARCHITECTURES, REAL])
def any_encoder(request, tmp_path_factory):
    """The folder of a tiny encoder of each architecture, and the name of a real one."""
    is_real = request.param == REAL
    return real() if is_real else build(tmp_path_factory.mktemp(request.param), request.param)


@pytest.fixture(scope="session")
def encoder(tmp_path_factory):
    return build(tmp_path_factory.mktemp("encoder"), "xlm-roberta")


@pytest.fixture(scope="session")
def best(encoder, tmp_path_factory):
    """The file of a small model with an encoder."""
    from arcloom.parser import train

    path, settings = tmp_path_factory.mktemp("best") / "best.safetensors", TINY | {"lstm": 24}
    settings |= {"encoder": encoder, "epochs": 6}
    train(trees(200), path, config="best", settings=settings, threads=1)
    return path


@pytest.fixture(scope="module")
def playwright():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as started:
        yield started


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{names[0]} is not on PATH")


@pytest.fixture(scope="module")
def browser(playwright):
    path = program("chromium", "chromium-browser", "google-chrome")
    return playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def firefox(playwright):
    from playwright.sync_api import Error

    path = program("firefox", "firefox-esr")
    try:
        started = playwright.firefox.launch(channel="moz-firefox", executable_path=path)
        started.new_context().close()
    except Error as error:
        pytest.skip(f"this Playwright cannot drive this Firefox: {error.message.splitlines()[0]}")
    return started


@pytest.fixture(params=["browser", "firefox"])
def tabs(request):
    """Open the editor at an address. It must raise no error, and ask no other host for anything."""
    from editor_tab import Tab, new_context

    context, trouble = new_context(request.getfixturevalue(request.param)), []
    yield lambda address: Tab(context, address, trouble)
    context.close()
    assert trouble == []


@pytest.fixture(scope="module")
def server():
    """The address of a server with its usual settings."""
    with serving() as address:
        yield address


@pytest.fixture
def offline(tmp_path):
    """The environment of a machine without the encoder."""
    hidden = ("HF_", "ARCLOOM_ENCODERS")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    return kept | {"HF_HOME": str(tmp_path / "hub"), "HF_HUB_OFFLINE": "1"}
