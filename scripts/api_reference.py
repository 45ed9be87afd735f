"""Write docs/reference.md from the docstrings. A test fails if that page is out of date."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import arcloom.convert
import arcloom.parser

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"
PACKAGES = (arcloom.convert, arcloom.parser)
_OPENING = """# API reference

This page lists every public name. [Using Python](api.md) shows them at work.
`scripts/api_reference.py` makes the page from the docstrings, so change those and not this file."""


def public(package: Any) -> Iterator[tuple[str, Any]]:
    """Each name of a package, and of the methods and properties of its classes."""
    for name in package.__all__:
        yield name, (value := getattr(package, name))
        for key in vars(value) if inspect.isclass(value) else ():
            member = getattr(value, key)
            if key[0] != "_" and (inspect.isroutine(member) or isinstance(member, property)):
                yield f"{name}.{key}", member


def parameters(value: Any) -> list[inspect.Parameter] | None:
    """Without their types. None for what users do not call."""
    if isinstance(value, property) or value is arcloom.parser.Parser:
        return None
    if inspect.isclass(value) and "__init__" not in vars(value):
        return None
    signature_parameters = inspect.signature(value).parameters.values()
    return [p.replace(annotation=p.empty) for p in signature_parameters if p.name != "self"]


def _entry(name: str, value: Any) -> str:
    parts = [f"{'####' if '.' in name else '###'} {name}"]
    if (listed := parameters(value)) is not None:
        call = f"{name}{inspect.Signature(listed)}"
        call = call.replace("<factory>", "[]") if dataclasses.is_dataclass(value) else call
        parts.append(f"```text\n{textwrap.fill(call, 100, subsequent_indent='    ')}\n```")
    return "\n\n".join([*parts, _prose(value)])


def _prose(value: Any) -> str:
    text = inspect.getdoc(value) or ""
    return re.sub(r"(?m)^>>> .*(\n.+)*", lambda example: f"```pycon\n{example[0]}\n```", text)


def reference() -> str:
    """The whole page."""
    parts = [_OPENING]
    for package in PACKAGES:
        parts += [f"## {package.__name__}", _prose(package)]
        parts += (_entry(*pair) for pair in public(package))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
