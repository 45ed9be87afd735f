"""The manual's examples work.

Blocks marked `sh` and `python` are run, and a `toml` block is saved under the name in its first
line. Blocks marked `shell` and `py` need other data or machines, so only their form is checked.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from arcloom.convert.to_dependencies.schema import (
    Condition,
    Coordination,
    Fixed,
    Label,
    RuleFile,
    Universal,
)
from arcloom.convert.to_phrases.tables import Table
from arcloom.parser import verify_sequences
from arcloom.parser.cli.app import make_app
from arcloom.parser.models.config import Config
from scripts import api_reference
from support import ROOT

PAGES = [
    ROOT / name
    for name in ("README.md", "CHANGELOG.md", "CONTRIBUTING.md", "parser/models/README.md")
]
PAGES += sorted(ROOT.glob("docs/*.md"))
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@every_page
def test_commands_and_snippets_run(page, tmp_path):
    if re.search(r"arcloom train|\btrain\(", "".join(blocks(page, "sh") + blocks(page, "python"))):
        pytest.importorskip("torch")
    for name in ("scripts", "tests"):
        (tmp_path / name).symlink_to(ROOT / name)
    for text in blocks(page, "toml"):
        (tmp_path / text.split()[1]).write_text(text, "utf-8")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for kind, program in (("sh", ["bash", "-eo", "pipefail"]), ("python", [sys.executable])):
        result = subprocess.run(
            [*program, "-c", "".join(blocks(page, kind))],
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            encoding="utf-8",
        )
        assert result.returncode == 0, result.stderr
        if kind == "sh" and page.name == "study.md":
            assert all(shown in result.stdout for shown in blocks(page, "text"))


@every_page
def test_other_examples_are_well_formed(page):
    verbs = typer.main.get_command(make_app()).commands
    for line in "".join(blocks(page, "shell")).replace("\\\n", "").splitlines():
        words = shlex.split(line, comments=True)
        assert all((ROOT / word).exists() for word in words if word.startswith("scripts/"))
        if words[:1] == ["arcloom"]:
            known = {name for option in verbs[words[1]].params for name in option.opts}
            assert {word for word in words if word.startswith("-")} <= known
    for text in blocks(page, "py"):
        compile(text, page, "exec")


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = target or page.name
        assert (page.parent / target).exists()
        if anchor:
            assert (
                f"# {anchor.replace('-', ' ')}\n"
                in (page.parent / target).read_text("utf-8").lower()
            )


def test_the_example_sequence_verifies(file):
    [line] = blocks(ROOT / "docs/oracles.md", "json")
    assert verify_sequences(file(line)).reproduced == 1


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("training", Config.__struct_fields__),
        (
            "rules",
            RuleFile.__struct_fields__ + Condition.__struct_fields__ + Label.__struct_fields__,
        ),
        (
            "ud",
            Universal.__struct_fields__ + Coordination.__struct_fields__ + Fixed.__struct_fields__,
        ),
        ("phrase-structure", Table.__struct_fields__),
    ],
)
def test_every_key_is_documented(page, names):
    assert set(names) <= set(re.findall(r"`(\w+)", (ROOT / f"docs/{page}.md").read_text("utf-8")))


def test_the_reference_is_up_to_date():
    written = api_reference.PAGE.read_text("utf-8")
    assert written == api_reference.reference(), "run scripts/api_reference.py"


def test_every_public_parameter_is_explained():
    shared, lacking = "".join(package.__doc__ for package in api_reference.PACKAGES), []
    for package in api_reference.PACKAGES:
        for name, value in api_reference.public(package):
            explained = re.findall(r"`(\w+)`", shared + value.__doc__)
            one = (parameter.name for parameter in api_reference.parameters(value) or ())
            lacking += [f"{name}: {key}" for key in one if key not in explained]
    assert lacking == []


@pytest.mark.parametrize(
    ("page", "opening"), [("README.md", 'echo "The cat'), ("docs/tutorial.md", 'echo "(S')]
)
def test_the_output_that_is_shown_is_the_real_one(page, opening):
    pattern = rf"```sh\n({re.escape(opening)}[^\n]*)\n```\n\n```text\n(.*?)```"
    [(command, shown)] = re.findall(pattern, (ROOT / page).read_text("utf-8"), re.DOTALL)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {"env": os.environ | {"PATH": path}, "encoding": "utf-8"}
    assert shown.strip() in subprocess.check_output(["bash", "-c", command], **options)
